"""The retrieve command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags
from smtmine.settings.mining import RetrieveSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Retrieve(Command, CollectionFlags, RetrieveSettings):
    """List the sentence pairs that are worth a closer look.

    Example: smtmine retrieve es.jsonl en.jsonl --model model > candidates.tsv
    """

    def run(self) -> None:
        from smtmine.commands.retrieval import retrieve_candidates

        self.call(retrieve_candidates)
