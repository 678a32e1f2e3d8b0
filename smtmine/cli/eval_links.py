"""The command eval links."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.options import AsJson, Quiet

app = typer.Typer()


@app.command()
def links(
    links: Annotated[Path, typer.Argument(help="Lines of i-j links; - is standard input.")],
    gold: Annotated[Path, typer.Argument(help="For the first lines: i-j sure, i?j possible.")],
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Alignment error rate, precision and recall of word links, in percent.

    Example: smtmine eval links corpus.links gold.links
    """
    from smtmine.pipeline.links import evaluate_links

    scores = {name: round(value, 1) for name, value in asdict(evaluate_links(links, gold)).items()}
    lines = "\n".join(f"{name}\t{value}" for name, value in scores.items())
    typer.echo(json.dumps(scores) if as_json else lines)
