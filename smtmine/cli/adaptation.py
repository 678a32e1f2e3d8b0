"""The adapt command."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.bundles import any_input, bundled
from smtmine.cli.mining_options import (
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
from smtmine.cli.translation import MosesBinary
from smtmine.runtime.choices import DEFAULT_PRECISION, Agreement, InputOptions, ModelAOptions
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
@bundled(input_options=any_input, model_a=model_a_options)
def adapt(
    src: Source,
    tgt: Target,
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    seed: Annotated[Path, typer.Option(help="Parallel text: a prefix, TSV or TMX.")],
    dev: Annotated[Path, typer.Option(help="Parallel text that tunes and picks the best round.")],
    test: Annotated[list[Path], typer.Option(help="Parallel text to report on; may be repeated.")],
    out: OutFolder,
    rounds: Annotated[int, typer.Option(min=0, help="Mine at most this often.")] = 3,
    tune: Annotated[bool, typer.Option(help="Tune each system's weights on dev.")] = True,
    lexicon: Lexicon = None,
    model: Annotated[
        Path | None, typer.Option(help="A trained model to mine round 1 with.")
    ] = None,
    lm: Annotated[
        list[Path] | None, typer.Option(help="Your own target language model; may be repeated.")
    ] = None,
    method: Extractor = "auto",
    as_published: AsPublished = False,
    precision: Annotated[
        float, typer.Option(min=0, max=1, help="The expected precision of the pairs that are used.")
    ] = DEFAULT_PRECISION,
    min_confidence: MinConfidence = None,
    document_pairs: DocumentPairs = None,
    days: Days = 7,
    preset: Filter = "partial",
    bm25: Ranker = "index",
    rule_table: RuleTable = None,
    model_a: ModelAOptions | None = None,
    case: Casing = "lower",
    agreement: Annotated[Agreement | None, typer.Option(help="As for align.")] = None,
    induce: Annotated[
        bool, typer.Option("--induce", help="Also add phrase pairs induced from the collections.")
    ] = False,
    moses: MosesBinary = None,
    hierarchical: Annotated[
        bool, typer.Option("--hierarchical", help="Hierarchical systems; needs --moses.")
    ] = False,
    tokenized: Tokenized = False,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler to mine on.")] = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Mine, retrain and measure BLEU, round by round.

    Example: smtmine adapt es.jsonl en.jsonl -s es -t en --seed seed --dev dev --test test -o out
    """
    from smtmine.commands import adaptation

    result = adaptation.adapt(
        src,
        tgt,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        seed=seed,
        dev=dev,
        test=test,
        out=out,
        rounds=rounds,
        tune=tune,
        lexicon=lexicon,
        method=method,
        precision=precision,
        days=days,
        lm=lm,
        model=model,
        as_published=as_published,
        min_confidence=min_confidence,
        document_pairs=document_pairs,
        preset=preset,
        bm25=bm25,
        rule_table=rule_table,
        model_a=model_a,
        case=case,
        agreement=agreement,
        induce=induce,
        moses=moses,
        hierarchical=hierarchical,
        tokenized=tokenized,
        scheduler=scheduler,
        jobs=jobs,
        encoding=encoding,
        date_order=date_order,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    before, best = result.rounds[0], result.rounds[result.best_round]
    summary = (
        f"round {result.best_round} is the best on dev, with test BLEU {best['test_bleu']:.2f}"
    )
    if result.best_round:
        summary += f" against {before['test_bleu']:.2f} (p = {best['test_p']:.3f})"
    log.info(summary)
    log.info(f"wrote corpus.*, pairs.tsv, moses.ini, bleu.tsv and report.html to {result.folder}")
