"""The induce command."""

import typer

app = typer.Typer()
