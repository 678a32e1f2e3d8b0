"""The filters that prepare text, and export."""

import typer

app = typer.Typer()
