"""The named choices of options, kept apart so that `--help` loads nothing heavy."""

from dataclasses import dataclass
from typing import Literal

Case = Literal["lower", "true", "keep"]
DateOrder = Literal["day-first", "month-first"]
Agreement = Literal["none", "hard", "soft", "segment"]
Heuristic = Literal["intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]
PhraseAgreement = Literal["none", "outer", "inner"]
Method = Literal["auto", "sentences", "model-a", "model-b", "force-decode", "munteanu", "pesa"]
Kind = Literal["sentence", "fragment", "phrase"]
ExportFormat = Literal["moses", "text", "tmx", "jsonl"]
Preset = Literal["partial", "high-precision", "high-recall"]
Bm25Engine = Literal["index", "reference"]


@dataclass(frozen=True)
class ModelAOptions:
    """Model A's direction, and the filters of Quirk et al. (2007), section 2.1."""

    reverse: bool = False  # generate the source from the target
    min_length: int = 3
    max_holes: float = 0.3
    max_stop_words: float = 0.7
