"""The command eval pairs."""

import typer

app = typer.Typer()
