"""The score command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import ColumnFlags, RepairFlags
from smtmine.settings.mining import ScoreSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Score(Command, RepairFlags, ColumnFlags, ScoreSettings):
    """Add a confidence column to `source TAB target` lines.

    Example: paste corpus.es corpus.en | smtmine score --model model > scored.tsv
    """

    def run(self) -> None:
        from smtmine.commands.scoring import score_pairs

        self.call(score_pairs)
