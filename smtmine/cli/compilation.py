"""The compile command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.runtime.progress import log
from smtmine.settings.shared import JobSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Compile(Command, JobSettings):
    """Compile and cache the kernels of every command, as for an image or a cluster.

    Example: smtmine compile
    """

    def run(self) -> None:
        from smtmine.commands import compilation

        self.call(compilation.compile_kernels)
        log.info("all kernels are compiled")
