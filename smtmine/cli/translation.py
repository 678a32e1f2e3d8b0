"""The commands tables, translate and tune."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from smtmine.cli.command import Command
from smtmine.cli.moses_flags import MosesCommand
from smtmine.runtime.progress import log
from smtmine.settings.shared import STREAM
from smtmine.settings.translation import TablesSettings, TranslateSettings, TuneSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Tables(Command, TablesSettings):
    """Write Moses' tables and moses.ini, as train-model.perl does.

    Example: smtmine tables out/corpus -s es -t en --links out/corpus.links --lm en.arpa -o system
    """

    def run(self) -> None:
        from smtmine.commands.translation import build_tables

        built = self.call(build_tables)
        kind = "rules" if self.hierarchical else "phrase pairs"
        log.info(f"wrote {built.entries:,} {kind}: {built.ini}")


def _as_in_moses(*names: str, help: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="As in Moses")


@app.command(cls=MosesCommand)
@dataclass(frozen=True, kw_only=True)
class Translate(Command, TranslateSettings):
    """Translate with a phrase-based moses.ini. Moses' flags override its sections.

    Example: smtmine translate -f system/moses.ini < test.es > test.out
    """

    ctx: typer.Context
    input_file: Annotated[Path | None, _as_in_moses("-i", "-input-file", help="The text.")] = None
    stack: Annotated[int | None, _as_in_moses("-s", "-stack", help="Hypotheses a stack.")] = None
    distortion: Annotated[
        int | None, _as_in_moses("-dl", "-distortion-limit", help="The longest jump.")
    ] = None
    threads: Annotated[str | None, _as_in_moses("-th", "-threads", help="--jobs, or all.")] = None
    verbose: Annotated[int | None, _as_in_moses("-v", "-verbose", help="0 is --quiet.")] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n_best_list and self.n_best_list[1] < 1:
            raise typer.BadParameter("N must be at least 1", param_hint="--n-best-list")
        if self.input_file and self.text != STREAM:
            raise typer.BadParameter("the text is named twice", param_hint="-i")
        if self.threads not in (None, "all") and not (
            self.threads.isdecimal() and int(self.threads)
        ):
            raise typer.BadParameter("give a number from 1 up, or all", param_hint="-threads")

    def run(self) -> None:
        from smtmine.commands import translation

        if self.verbose == 0:
            log.setLevel("WARNING")
        flags = list(self.ctx.meta["flags"])
        for flag, value in (("-s", self.stack), ("-dl", self.distortion), ("-v", self.verbose)):
            flags += [] if value is None else [flag, str(value)]
        jobs = self.jobs if self.threads in (None, "all") else int(self.threads)
        self.call(translation.translate, text=self.input_file or self.text, flags=flags, jobs=jobs)


@app.command()
@dataclass(frozen=True, kw_only=True)
class Tune(Command, TuneSettings):
    """Tune the weights of a moses.ini for BLEU, by minimum risk training and MERT.

    Example: smtmine tune dev -s es -t en -f system/moses.ini -o system/tuned.ini
    """

    def run(self) -> None:
        from smtmine.commands import translation

        tuning = self.call(translation.tune)
        log.info(f"tuning took BLEU from {tuning.bleu_before:.2f} to {tuning.bleu_after:.2f}")
