"""The induce command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags, ColumnFlags
from smtmine.runtime.progress import log
from smtmine.settings.induction import InduceSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Induce(Command, ColumnFlags, CollectionFlags, InduceSettings):
    """Learn a lexicon and phrase pairs from two phrase lists or collections.

    Example: smtmine induce fr.txt en.txt -s fr -t en --lexicon seed.tsv -o induced
    """

    def __post_init__(self) -> None:
        if self.reverse and self.agreement != "none":
            raise typer.BadParameter("--reverse needs --agreement none")
        super().__post_init__()

    def run(self) -> None:
        from smtmine.commands.induction import induce_lexicon

        summary = self.call(induce_lexicon)
        entries = summary.new_lexicon_entries
        log.info(f"found {summary.pairs:,} phrase pairs and {entries:,} new word pairs")
        log.info(f"wrote corpus.*, pairs.tsv, lexicon.tsv, model/ and report.html to {self.out}")
