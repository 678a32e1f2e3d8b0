"""The named choices of options, kept apart so that `--help` loads nothing heavy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from smtmine.runtime.errors import SmtmineError

Case = Literal["lower", "true", "keep"]
DateOrder = Literal["day-first", "month-first"]
Agreement = Literal["none", "hard", "soft", "segment"]
Heuristic = Literal["intersect", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]
PhraseAgreement = Literal["none", "outer", "inner"]
Method = Literal["auto", "sentences", "model-a", "model-b", "force-decode", "munteanu", "pesa"]
Kind = Literal["sentence", "fragment", "phrase"]
ExportFormat = Literal["moses", "text", "tmx", "jsonl", "xlsx"]
Preset = Literal["partial", "high-precision", "high-recall"]
Bm25Engine = Literal["index", "reference"]
LineKind = Literal["sentence", "paragraph", "wrapped", "document"]


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """How to read input whose content does not settle it. Dots reach into nested fields."""

    text_fields: Sequence[str] = ()  # their texts are joined, each on a line
    id_field: str | None = None
    date_field: str | None = None
    lines: LineKind | None = None
    columns: Sequence[int | str] | None = None  # source and target: names, or numbers from 1
    repair: bool = True
    whole_files: bool = False  # a plain file is one document, and its name is the id

    def __post_init__(self) -> None:
        if isinstance(self.text_fields, str):
            object.__setattr__(self, "text_fields", (self.text_fields,))
        if self.lines not in (None, *get_args(LineKind)):
            raise SmtmineError(f"--lines must be one of {', '.join(get_args(LineKind))}")
        if self.columns is not None and not (
            len(self.columns) == len(set(self.columns)) == 2
            and all(column > 0 if isinstance(column, int) else column for column in self.columns)
        ):
            raise SmtmineError("--columns takes two names, or two numbers from 1, as in 3,4")


@dataclass(frozen=True)
class ModelAOptions:
    """Model A's direction, and the filters of Quirk et al. (2007), section 2.1."""

    reverse: bool = False  # generate the source from the target
    min_length: int = 3
    max_holes: float = 0.3
    max_stop_words: float = 0.7
