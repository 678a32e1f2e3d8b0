"""The named choices of options, kept apart so that `--help` loads nothing heavy."""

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
