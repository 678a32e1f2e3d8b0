"""The commands that mine: mine, train, retrieve, extract and score."""

import typer

app = typer.Typer()
