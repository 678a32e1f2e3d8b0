"""The eval commands."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import (
    AsJson,
    Quiet,
)
from smtmine.runtime.progress import log
from smtmine.settings.evaluation import PrecisionSettings, SampleSettings
from smtmine.settings.shared import Encoding

app = typer.Typer(no_args_is_help=True)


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
    from smtmine.commands.evaluation import evaluate_links

    scores = {name: round(value, 1) for name, value in asdict(evaluate_links(links, gold)).items()}
    _print(scores, as_json)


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
    from smtmine.commands.evaluation import evaluate_pairs

    scores = evaluate_pairs(pairs, gold, by=by, encoding=encoding).as_dict()
    rounded = {name: round(value, 1) for name, value in scores.items()}
    _print(rounded, as_json)


@app.command()
@dataclass(frozen=True, kw_only=True)
class Sample(Command, SampleSettings):
    """Draw mined pairs at random, to be marked close, loose or wrong.

    Example: smtmine eval sample out -o marks.tsv
    """

    def run(self) -> None:
        from smtmine.commands.evaluation import sample_pairs
        from smtmine.formats.run.marks import HOW_TO_MARK

        drawn = self.call(sample_pairs)
        log.info(f"drew {drawn:,} pairs; from the top, {HOW_TO_MARK}")
        log.info("then `smtmine eval precision` reads the file")


@app.command()
@dataclass(frozen=True, kw_only=True)
class Precision(Command, PrecisionSettings):
    """Measure precision and closeness by your marks, and find the cut that meets a target.

    Example: smtmine eval precision marks.tsv --target 0.98
    """

    as_json: AsJson = False

    def run(self) -> None:
        from smtmine.commands.evaluation import evaluate_precision

        measured = self.call(evaluate_precision)
        tables = {name: _rounded(getattr(measured, name)) for name in ("cuts", "closeness_cuts")}
        if self.as_json:
            typer.echo(json.dumps(asdict(measured) | tables))
            return
        typer.echo("\n\n".join(_tabulated(rows) for rows in tables.values() if rows))
        met, safe = measured.min_confidence, measured.safe_min_confidence
        if met is None:
            log.warning(f"no cut meets the target of {self.target:g}")
            return
        log.info(f"a confidence of {met:g} or more meets the target of {self.target:g}")
        if safe is None:
            log.info("no cut has its whole interval above the target; more marks narrow them")
        else:
            log.info(f"the whole interval meets it from {safe:g}")
        log.info(f"in the run's folder, run `smtmine export . --min-confidence {met:g} -o checked`")


def _rounded(cuts: Sequence[Any]) -> list[dict[str, float]]:
    """Give each record's fields, with all but the cut itself rounded to one decimal."""
    return [
        {name: value if name.startswith("min_") else round(value, 1) for name, value in fields}
        for fields in (asdict(cut).items() for cut in cuts)
    ]


def _tabulated(rows: Sequence[Mapping[str, float]]) -> str:
    lines = [list(rows[0]), *([str(value) for value in row.values()] for row in rows)]
    return "\n".join("\t".join(cells) for cells in lines)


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
    from smtmine.commands.evaluation import evaluate_bleu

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
    _print(fields, as_json)


def _print(scores: Mapping[str, object], as_json: bool) -> None:
    lines = "\n".join(f"{name}\t{value}" for name, value in scores.items())
    typer.echo(json.dumps(scores) if as_json else lines)
