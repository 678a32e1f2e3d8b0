"""The compile command."""

import typer

from smtmine.cli.options import Jobs, Quiet
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command("compile")
def compile_kernels(jobs: Jobs = None, quiet: Quiet = False) -> None:
    """Compile and cache the kernels of every command, as for an image or a cluster.

    Example: smtmine compile
    """
    from smtmine.commands import compilation

    compilation.compile_kernels(jobs=jobs)
    log.info("all kernels are compiled")
