"""The settings of `export`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, get_args

from typer import Argument, Option

from smtmine.runtime.choices import ExportFormat
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.shared import STREAM, Casing, File, JobSettings, ReadingSettings, check_share

if TYPE_CHECKING:  # Python callers may give a dictionary, but Typer takes no union of types
    Sizes = str | Mapping[str, int]
else:
    Sizes = str

Dedupe = Annotated[
    bool, Option("--dedupe", help="Keep only the best of pairs that are near copies.")
]
_HELD_OUT = "dev", "test"


@dataclass(frozen=True, kw_only=True)
class ExportSettings(JobSettings, ReadingSettings):
    """Which mined pairs are exported, and in what form."""

    pairs: Annotated[
        File, Argument(metavar="[DIR|FILE]", help="A run's folder, a pairs.tsv or a terms.tsv.")
    ] = STREAM
    src_lang: Annotated[
        str | None, Option("-s", "--src-lang", help="Source language.", show_default="the run's")
    ] = None
    tgt_lang: Annotated[
        str | None, Option("-t", "--tgt-lang", help="Target language.", show_default="the run's")
    ] = None
    format: Annotated[
        ExportFormat, Option(help="moses is tokenised, text is not; xlsx is for spreadsheets.")
    ] = "moses"
    out: Annotated[
        File, Option("-o", "--out", help="Output file; a prefix for moses, text and --split.")
    ] = STREAM
    min_confidence: Annotated[
        float, Option(min=0, max=1, help="Drop pairs whose confidence is lower.")
    ] = 0.0
    min_closeness: Annotated[
        float, Option(min=0, max=1, help="Drop pairs whose closeness is lower.")
    ] = 0.0
    dedupe: Dedupe = False
    split: Annotated[
        Sizes | None,
        Option(
            metavar="dev=N,test=N",
            help="Hold out so many pairs, and write OUT.train.*, OUT.dev.* and OUT.test.*.",
        ),
    ] = None
    case: Casing = "lower"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_share("--min-confidence", self.min_confidence, 0.9)
        check_share("--min-closeness", self.min_closeness, 0.8)
        if self.format not in (formats := get_args(ExportFormat)):
            raise SmtmineError(f"the format {self.format!r} is none of {', '.join(formats)}")
        if self.split_sizes and str(self.out) == "-":
            raise SmtmineError("--split writes several files, so it needs -o with their prefix")

    @property
    def split_sizes(self) -> dict[str, int]:
        """The size of each set that is held out. Dev comes first, and an empty set is left out."""
        if self.split is None:
            return {}
        if isinstance(self.split, Mapping):
            parts = [(name, str(size)) for name, size in self.split.items()]
        else:
            parts = [part.partition("=")[::2] for part in str(self.split).split(",")]
        sizes = {name.strip(): int(size) for name, size in parts if size.strip().isdecimal()}
        if len(sizes) < len(parts) or sizes.keys() - set(_HELD_OUT) or not any(sizes.values()):
            raise SmtmineError(
                f"--split cannot be {self.split!r}; give the number of pairs for dev, test or "
                "both, as in dev=500,test=1000"
            )
        return {name: sizes[name] for name in _HELD_OUT if sizes.get(name)}
