"""The report command."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.options import Quiet
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(help="Output folder of mine, induce or adapt.")],
    quiet: Quiet = False,
) -> None:
    """Draw the report of a finished run again.

    Example: smtmine report out
    """
    from smtmine.commands.reporting import draw_report

    log.info(f"wrote {draw_report(folder)}")
