"""The settings of `select`."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from smtmine.runtime.errors import SmtmineError
from smtmine.settings.shared import (
    STREAM,
    DayOrMonthFirst,
    File,
    JobSettings,
    LanguageSettings,
    OutFile,
    ParallelText,
    ReadingSettings,
)


@dataclass(frozen=True, kw_only=True)
class SelectSettings(JobSettings, ReadingSettings, LanguageSettings):
    """Which corpus is ranked, by which sample, and how much of it is written."""

    corpus: ParallelText = STREAM
    like: Annotated[
        list[File],
        Option(
            help="A sample of the domain: parallel text, or text or a collection in either "
            "language; may be repeated."
        ),
    ]
    top: Annotated[
        int | None, Option(min=1, help="How many pairs to write.", show_default="all")
    ] = None
    out: OutFile = STREAM
    date_order: DayOrMonthFirst = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.top is not None and self.top < 1:
            raise SmtmineError("--top must be at least 1")
        if not self.like:
            raise SmtmineError("--like must name at least one sample")
        if list(map(str, [self.corpus, *self.like])).count("-") > 1:
            raise SmtmineError("only one of the corpus and the samples can be standard input")
