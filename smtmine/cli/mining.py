"""The mine command."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags, ColumnFlags, ModelAFlags
from smtmine.runtime.progress import log
from smtmine.settings.mining import MineSettings
from smtmine.text.repair import describe_repairs

if TYPE_CHECKING:
    from smtmine.commands.mining import MiningSummary

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Mine(Command, ModelAFlags, ColumnFlags, CollectionFlags, MineSettings):
    """Mine two collections, or one crawl of both languages, into Moses training files.

    Example: smtmine mine es.jsonl en.jsonl -s es -t en --seed seed -o mined
    """

    def run(self) -> None:
        from smtmine.commands import mining

        summary = self.call(mining.mine)
        if self.append:
            total = summary.sentences + summary.fragments
            log.info(f"added {summary.added:,} pairs; {summary.folder} now holds {total:,}")
        else:
            log_summary(summary)


def log_summary(summary: "MiningSummary") -> None:
    found = f"found {summary.sentences:,} sentence pairs and {summary.fragments:,} fragments"
    if summary.expected_precision is not None:
        found += f", at an expected precision of {summary.expected_precision:.1%}"
    if summary.repairs:
        log.info(f"repaired in all: {describe_repairs(summary.repairs)}")
    log.info(found)
    if summary.close_share is not None:
        log.info(f"about {summary.close_share:.0%} of them are close translations")
    log.info(f"wrote corpus.*, *.tsv, model/ and report.html to {summary.folder}")
