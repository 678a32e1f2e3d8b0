"""The command eval pairs."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from smtmine.cli.options import AsJson, Encoding, Quiet

app = typer.Typer()


@app.command()
def pairs(
    pairs: Annotated[Path, typer.Argument(help="A pairs.tsv; - is standard input.")],
    gold: Annotated[Path, typer.Argument(help="The right pairs, with columns of the same names.")],
    by: Annotated[
        Literal["spans", "ids", "phrases"] | None,
        typer.Option(help="What must match.", show_default="what the gold file has"),
    ] = None,
    as_json: AsJson = False,
    encoding: Encoding = None,
    quiet: Quiet = False,
) -> None:
    """Precision, recall and F1 of mined pairs, in percent.

    Example: smtmine eval pairs out/pairs.tsv gold.tsv
    """
    from smtmine.pipeline.pair_scores import evaluate_pairs

    scores = evaluate_pairs(pairs, gold, by=by, encoding=encoding).as_dict()
    rounded = {name: round(value, 1) for name, value in scores.items()}
    lines = "\n".join(f"{name}\t{value}" for name, value in rounded.items())
    typer.echo(json.dumps(rounded) if as_json else lines)
