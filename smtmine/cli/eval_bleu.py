"""The command eval bleu."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from smtmine.cli.options import AsJson, Encoding, Quiet

app = typer.Typer()


@app.command()
def bleu(
    translations: Annotated[Path, typer.Argument(help="Detokenised text; - is standard input.")],
    references: Annotated[list[Path], typer.Argument(help="One file for each reference.")],
    baseline: Annotated[
        Path | None, typer.Option(help="Another system's output, for a paired bootstrap test.")
    ] = None,
    tgt_lang: Annotated[
        str, typer.Option("-t", "--tgt-lang", help="Language, to choose BLEU's tokeniser.")
    ] = "",
    lowercase: Annotated[bool, typer.Option("--lowercase", help="Ignore letter case.")] = False,
    tokenize: Annotated[
        Literal["13a", "intl", "zh", "char", "none", "ja-mecab", "ko-mecab"] | None,
        typer.Option(help="BLEU's tokeniser.", show_default="by language"),
    ] = None,
    as_json: AsJson = False,
    encoding: Encoding = None,
    quiet: Quiet = False,
) -> None:
    """BLEU and chrF by sacreBLEU, each with its signature.

    Example: smtmine eval bleu adapted.en test.en --baseline seed.en --lowercase
    """
    from smtmine.pipeline.translation_scores import evaluate_bleu

    scores = evaluate_bleu(
        translations,
        references,
        baseline=baseline,
        tgt_lang=tgt_lang,
        lowercase=lowercase,
        tokenize=tokenize,
        encoding=encoding,
    )
    fields = {
        name if key == "score" else f"{name}_{key}": (
            value if isinstance(value, str) else round(value, 4 if key == "p_value" else 2)
        )
        for name, metric in asdict(scores).items()
        for key, value in metric.items()
        if value is not None
    }
    lines = "\n".join(f"{name}\t{value}" for name, value in fields.items())
    typer.echo(json.dumps(fields) if as_json else lines)
