"""The export command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import InputFlags
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.export import ExportSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Export(Command, InputFlags, ExportSettings):
    """Write mined pairs in another format, with a stricter cut, or as train, dev and test sets.

    Example: smtmine export mined --format text --dedupe --split dev=500,test=500 -o news
    """

    def __post_init__(self) -> None:
        try:
            super().__post_init__()
        except SmtmineError as error:
            raise typer.BadParameter(str(error)) from None

    def run(self) -> None:
        from smtmine.commands.export import export

        result = self.call(export)
        if result.withheld:
            log.info(f"dropped {result.withheld:,} pairs that would give dev or test away")
        if self.dedupe:
            log.info(f"dropped {result.near_duplicates:,} near-duplicate pairs")
        if result.terms:
            log.info(f"wrote {result.terms:,} translations of terms")
        if result.read or not result.terms:
            sets = ", ".join(f"{size:,} for {name}" for name, size in result.sets.items())
            log.info(f"wrote {result.written:,} of {result.read:,} pairs{sets and ': '}{sets}")
