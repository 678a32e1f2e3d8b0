"""The settings of `align`."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from smtmine.runtime.choices import Agreement, Heuristic
from smtmine.settings.shared import (
    STREAM,
    File,
    JobSettings,
    LanguageSettings,
    OutFile,
    ParallelText,
    ReadingSettings,
)

DEFAULT_HEURISTIC: Heuristic = "grow-diag-final-and"


@dataclass(frozen=True, kw_only=True)
class AlignSettings(JobSettings, ReadingSettings, LanguageSettings):
    """Which aligner is trained or loaded, and how its two directions are joined."""

    corpus: ParallelText = STREAM
    out: OutFile = STREAM
    agreement: Annotated[
        Agreement | None,
        Option(help="How the two directions are made to agree.", show_default="hard"),
    ] = None
    symmetrize: Annotated[
        Heuristic | None,
        Option(
            help="How their links are joined.",
            show_default=f"by mean posterior for hard, else {DEFAULT_HEURISTIC}",
        ),
    ] = None
    model: Annotated[
        File | None, Option(help="Do not train: use this folder, from train or --save.")
    ] = None
    save: Annotated[File | None, Option(help="Keep the aligner in this folder.")] = None
