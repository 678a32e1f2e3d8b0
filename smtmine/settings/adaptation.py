"""The settings of `adapt`."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from smtmine.runtime.errors import SmtmineError
from smtmine.settings.mining import SEED_HELP, AgreementMode, RunSettings
from smtmine.settings.shared import File
from smtmine.settings.translation import MosesBinary


@dataclass(frozen=True, kw_only=True)
class AdaptSettings(RunSettings):
    """What `adapt` takes beyond the settings of mining."""

    seed: Annotated[File, Option(help=SEED_HELP)]
    model: Annotated[File | None, Option(help="A trained model to mine round 1 with.")] = None
    rounds: Annotated[int, Option(min=0, help="Mine at most this often.")] = 3
    dev: Annotated[File, Option(help="Parallel text that tunes and picks the best round.")]
    test: Annotated[list[File], Option(help="Parallel text to report on; may be repeated.")]
    tune: Annotated[bool, Option(help="Tune each system's weights on dev.")] = True
    lm: Annotated[
        list[File] | None, Option(help="Your own target language model; may be repeated.")
    ] = None
    agreement: AgreementMode = None
    induce: Annotated[
        bool, Option("--induce", help="Also try the terms that induce finds, if dev gains.")
    ] = False
    subwords: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Cut source words into N kinds of piece, such as 8000."),
    ] = None
    pool: Annotated[
        File | None,
        Option(help="General parallel text; as much of its best part is added as helps on dev."),
    ] = None
    moses: MosesBinary = None
    hierarchical: Annotated[
        bool, Option("--hierarchical", help="Hierarchical systems; needs --moses.")
    ] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rounds < 0:
            raise SmtmineError("--rounds cannot be negative")
        if self.subwords is not None and self.subwords < 1:
            raise SmtmineError("--subwords must be at least 1")
        if self.hierarchical and self.moses is None:
            raise SmtmineError("--hierarchical needs --moses: the built-in decoder is phrase-based")
