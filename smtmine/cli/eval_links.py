"""The command eval links."""

import typer

app = typer.Typer()
