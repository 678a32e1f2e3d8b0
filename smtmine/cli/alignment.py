"""The commands align and symmetrize."""

import typer

app = typer.Typer()
