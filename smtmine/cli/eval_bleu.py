"""The command eval bleu."""

import typer

app = typer.Typer()
