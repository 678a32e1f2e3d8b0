"""The mine command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtmine.cli.bundles import any_input, bundled
from smtmine.cli.mining_options import (
    PRECISION_HELP,
    AsPublished,
    Days,
    DocumentPairs,
    Extractor,
    Filter,
    Lexicon,
    MinConfidence,
    Ranker,
    RuleTable,
    Source,
    Target,
    model_a_options,
)
from smtmine.cli.options import (
    Casing,
    Dates,
    Encoding,
    Jobs,
    OutFolder,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import DEFAULT_PRECISION, InputOptions, ModelAOptions
from smtmine.runtime.progress import log
from smtmine.text.repair import describe_repairs

if TYPE_CHECKING:
    from smtmine.commands.mining import MiningSummary

app = typer.Typer()


@app.command()
@bundled(input_options=any_input, model_a=model_a_options)
def mine(
    src: Source,
    tgt: Target,
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    out: OutFolder,
    seed: Annotated[Path | None, typer.Option(help="Parallel text: a prefix, TSV or TMX.")] = None,
    model: Annotated[Path | None, typer.Option(help="A trained model, in place of a seed.")] = None,
    lexicon: Lexicon = None,
    method: Extractor = "auto",
    as_published: AsPublished = False,
    precision: Annotated[
        float, typer.Option(min=0, max=1, help=PRECISION_HELP)
    ] = DEFAULT_PRECISION,
    min_confidence: MinConfidence = None,
    document_pairs: DocumentPairs = None,
    rounds: Annotated[
        int,
        typer.Option(min=1, help="Mine at most this often, learning in between, while it pays."),
    ] = 8,
    days: Days = 7,
    preset: Filter = "partial",
    bm25: Ranker = "index",
    rule_table: RuleTable = None,
    model_a: ModelAOptions | None = None,
    case: Casing = "lower",
    tokenized: Tokenized = False,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Mine two collections into Moses training files.

    Example: smtmine mine es.jsonl en.jsonl -s es -t en --seed seed -o mined
    """
    from smtmine.commands import mining

    summary = mining.mine(
        src,
        tgt,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        seed=seed,
        model=model,
        lexicon=lexicon,
        method=method,
        as_published=as_published,
        precision=precision,
        min_confidence=min_confidence,
        document_pairs=document_pairs,
        rounds=rounds,
        days=days,
        preset=preset,
        bm25=bm25,
        model_a=model_a,
        rule_table=rule_table,
        case=case,
        tokenized=tokenized,
        scheduler=scheduler,
        jobs=jobs,
        encoding=encoding,
        date_order=date_order,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    log_summary(summary)


def log_summary(summary: "MiningSummary") -> None:
    found = f"found {summary.sentences:,} sentence pairs and {summary.fragments:,} fragments"
    if summary.expected_precision is not None:
        found += f", at an expected precision of {summary.expected_precision:.1%}"
    if summary.repairs:
        log.info(f"repaired in all: {describe_repairs(summary.repairs)}")
    log.info(found)
    log.info(f"wrote corpus.*, *.tsv, model/ and report.html to {summary.folder}")
