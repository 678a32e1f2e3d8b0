"""The induce command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags, ColumnFlags
from smtmine.runtime.progress import log
from smtmine.settings.induction import NO_START, InduceSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Induce(Command, ColumnFlags, CollectionFlags, InduceSettings):
    """Learn terms, a lexicon and phrase pairs from text that is not parallel.

    Example: smtmine induce fr.jsonl en.jsonl -s fr -t en --seed europarl -o induced
    """

    def __post_init__(self) -> None:
        if self.reverse and self.agreement != "none":
            raise typer.BadParameter("--reverse needs --agreement none")
        if not (self.lexicon or self.seed or self.model):
            raise typer.BadParameter(NO_START)
        super().__post_init__()

    def run(self) -> None:
        from smtmine.commands.induction import induce_lexicon

        summary = self.call(induce_lexicon)
        entries = summary.new_lexicon_entries
        log.info(f"found {summary.pairs:,} phrase pairs and {entries:,} new word pairs")
        tables = "pairs.tsv, lexicon.tsv"
        if summary.terms is not None:
            log.info(f"translated {summary.terms:,} terms, {summary.sure_terms:,} of them surely")
            tables = f"terms.tsv, {tables}"
        log.info(f"wrote corpus.*, {tables}, model/ and report.html to {self.out}")
