"""The settings of `export`."""

from dataclasses import dataclass
from typing import Annotated, get_args

from typer import Argument, Option

from smtmine.runtime.choices import ExportFormat
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.shared import (
    STREAM,
    Casing,
    File,
    JobSettings,
    LanguageSettings,
    ReadingSettings,
)


@dataclass(frozen=True, kw_only=True)
class ExportSettings(JobSettings, ReadingSettings, LanguageSettings):
    """Which mined pairs are exported, and in what form."""

    pairs: Annotated[File, Argument(help="A pairs.tsv.")] = STREAM
    format: Annotated[ExportFormat, Option(help="text is untokenised.")] = "moses"
    out: Annotated[
        File, Option("-o", "--out", help="Output file; a prefix for moses and text.")
    ] = STREAM
    min_confidence: Annotated[float, Option(min=0, max=1, help="Drop pairs below.")] = 0.0
    case: Casing = "lower"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.format not in (formats := get_args(ExportFormat)):
            raise SmtmineError(f"the format {self.format!r} is none of {', '.join(formats)}")
