"""The commands tables, translate, tune and adapt."""

import typer

app = typer.Typer()
