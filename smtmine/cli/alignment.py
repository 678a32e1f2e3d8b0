"""The commands align and symmetrize."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import ColumnFlags, Quiet
from smtmine.runtime.choices import Heuristic
from smtmine.runtime.progress import log
from smtmine.settings.alignment import DEFAULT_HEURISTIC, AlignSettings
from smtmine.settings.shared import STREAM, OutFile

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Align(Command, ColumnFlags, AlignSettings):
    """Link the words of parallel text: one line of i-j for each input line.

    Example: smtmine align corpus -s es -t en --tokenized -o corpus.links
    """

    def run(self) -> None:
        from smtmine.commands.alignment import align_corpus

        summary = self.call(align_corpus)
        log.info(
            f"{summary.links:,} links in {summary.pairs:,} pairs; "
            f"agreement of the two directions: {summary.agreement:.1f}%"
        )


@app.command()
def symmetrize(
    forward: Annotated[Path, typer.Argument(help="Source-target links of one direction.")],
    reverse: Annotated[Path, typer.Argument(help="Those of the other, also source first.")],
    heuristic: Annotated[Heuristic, typer.Option(help="How to join them.")] = DEFAULT_HEURISTIC,
    out: OutFile = STREAM,
    quiet: Quiet = False,
) -> None:
    """Join the word links of two directions.

    Example: smtmine symmetrize forward.links reverse.links --heuristic grow-diag
    """
    from smtmine.commands import alignment

    alignment.symmetrize(forward, reverse, heuristic=heuristic, out=out)
