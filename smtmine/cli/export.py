"""The export command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import InputFlags
from smtmine.runtime.progress import log
from smtmine.settings.export import ExportSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Export(Command, InputFlags, ExportSettings):
    """Write mined pairs in another format, or with a stricter cut.

    Example: smtmine export out/pairs.tsv -s es -t en --format tmx -o mined.tmx
    """

    def run(self) -> None:
        from smtmine.commands.export import export

        result = self.call(export)
        log.info(f"wrote {result.written:,} of {result.read:,} pairs")
