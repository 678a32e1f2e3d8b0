"""The select command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags, ColumnFlags
from smtmine.runtime.progress import log
from smtmine.settings.selection import SelectSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Select(Command, CollectionFlags, ColumnFlags, SelectSettings):
    """Rank parallel text by its likeness to a sample, and write `source TAB target TAB score`.

    Example: smtmine select europarl -s es -t en --like news.en.jsonl --top 50000 -o newslike.tsv
    """

    def run(self) -> None:
        from smtmine.commands.selection import select

        result = self.call(select)
        log.info(f"wrote the best {result.written:,} of {result.read:,} pairs")
