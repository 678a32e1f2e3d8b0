"""The settings of `induce`."""

from dataclasses import dataclass
from typing import Annotated, get_args

from typer import Argument, Option

from smtmine.runtime.choices import PhraseAgreement
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.shared import File, FolderSettings


@dataclass(frozen=True, kw_only=True)
class InduceSettings(FolderSettings):
    """What `induce` reads, and which form of the algorithm it runs."""

    src: Annotated[
        File, Argument(metavar="SRC", help="Source phrases, one a line, or a collection.")
    ]
    tgt: Annotated[File, Argument(metavar="TGT", help="The same for the target.")]
    lexicon: Annotated[File, Option(help="The seed: a word list, of 50 entries or more.")]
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
        if self.iterations < 1:
            raise SmtmineError("--iterations must be at least 1")
