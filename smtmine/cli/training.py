"""The train command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import ColumnFlags, RepairFlags
from smtmine.runtime.progress import log
from smtmine.settings.mining import TrainSettings
from smtmine.settings.shared import STREAM

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Train(Command, RepairFlags, ColumnFlags, TrainSettings):
    """Train and save the aligner, the lexicon and the language models.

    Example: smtmine train seed -s es -t en -o model
    """

    def run(self) -> None:
        from smtmine.commands import training

        trained = self.call(training.train, seed=self.seed or (None if self.lexicon else STREAM))
        log.info(
            f"wrote a model of {trained.sentences:,} sentence pairs "
            f"and {trained.entries:,} word-list entries to {trained.folder}"
        )
