"""The extract command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import ColumnFlags, ModelAFlags, RepairFlags
from smtmine.runtime.progress import log
from smtmine.settings.mining import ExtractSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Extract(Command, ModelAFlags, RepairFlags, ColumnFlags, ExtractSettings):
    """Find sentences and fragments in candidates, or in `source TAB target` lines.

    Example: smtmine extract candidates.tsv --model model > pairs.tsv
    """

    def run(self) -> None:
        from smtmine.commands.extraction import extract_pairs

        count = self.call(extract_pairs)
        log.info(f"found {count:,} pairs")
