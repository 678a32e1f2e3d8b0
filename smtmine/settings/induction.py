"""The settings of `induce`."""

from dataclasses import dataclass
from typing import Annotated, get_args

from typer import Argument, Option

from smtmine.runtime.choices import PhraseAgreement
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.mining import SEED_HELP
from smtmine.settings.shared import File, FolderSettings

NO_START = "induce needs something to start from: give --lexicon, --seed or --model"


@dataclass(frozen=True, kw_only=True)
class InduceSettings(FolderSettings):
    """What `induce` reads, and which form of the algorithm it runs."""

    src: Annotated[
        File, Argument(metavar="SRC", help="Source phrases, one a line, or a collection.")
    ]
    lexicon: Annotated[File | None, Option(help="A word list, of 50 entries or more.")] = None
    seed: Annotated[File | None, Option(help=SEED_HELP)] = None
    model: Annotated[File | None, Option(help="A trained model, in place of a seed.")] = None
    terms: Annotated[
        File | None,
        Option(help="The terms to translate, one a line.", show_default="the typical ones"),
    ] = None
    agreement: Annotated[
        PhraseAgreement, Option(help="Agree on nothing, on phrases, or on words too.")
    ] = "inner"
    plain: Annotated[bool, Option("--plain", help="The algorithm as published.")] = False
    reverse: Annotated[
        bool, Option("--reverse", help="With --agreement none: target to source.")
    ] = False
    iterations: Annotated[int, Option(min=1, help="Stop here, even if unsettled.")] = 30
    gather: Annotated[
        bool | None,
        Option(help="Find phrases in running text.", show_default="if the lines are long"),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.agreement not in get_args(PhraseAgreement):
            raise SmtmineError(f"--agreement must be one of {', '.join(get_args(PhraseAgreement))}")
        if self.reverse and self.agreement != "none":
            raise SmtmineError("--reverse needs --agreement none: the others use both directions")
        if self.lexicon is None and self.seed is None and self.model is None:
            raise SmtmineError(NO_START)
        if self.terms is not None and (self.plain or self.gather is False):
            raise SmtmineError(
                "--terms needs the running text of two collections, and goes with neither "
                "--no-gather nor --plain"
            )
        if self.iterations < 1:
            raise SmtmineError("--iterations must be at least 1")
