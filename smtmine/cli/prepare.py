"""The filters that prepare text."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import ColumnFlags, RepairFlags
from smtmine.runtime.progress import log
from smtmine.settings.prepare import CleanSettings, TextSettings, TokenizeSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Tokenize(Command, TokenizeSettings):
    """Split each line into tokens, as Moses' tokeniser does.

    Example: smtmine tokenize -l es --case lower < news.es > news.tok.es
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.case_from and self.case != "true":
            raise typer.BadParameter("--case-from needs --case true")

    def run(self) -> None:
        from smtmine.commands import prepare

        self.call(prepare.tokenize)


@app.command()
@dataclass(frozen=True, kw_only=True)
class Detokenize(Command, TextSettings):
    """Join the tokens of each line into natural text, and undo Moses' escapes.

    Example: smtmine detokenize -l en < output.tok.en > output.en
    """

    def run(self) -> None:
        from smtmine.commands import prepare

        self.call(prepare.detokenize)


@app.command()
@dataclass(frozen=True, kw_only=True)
class Clean(Command, RepairFlags, ColumnFlags, CleanSettings):
    """Drop empty, over-long, lopsided and repeated pairs from parallel text.

    Example: smtmine clean europarl -s es -t en -o europarl.clean
    """

    def run(self) -> None:
        from smtmine.commands import prepare

        pairs = self.call(prepare.clean)
        log.info(
            f"kept {pairs.kept:,} pairs; dropped {pairs.empty:,} empty, "
            f"{pairs.too_long:,} too long, {pairs.bad_ratio:,} with a bad length ratio, "
            f"{pairs.duplicate:,} duplicate"
            + (f", {pairs.near_duplicate:,} near-duplicate" if self.dedupe else "")
        )
