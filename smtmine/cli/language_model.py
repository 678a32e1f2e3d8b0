"""The lm commands."""

import typer

app = typer.Typer()
