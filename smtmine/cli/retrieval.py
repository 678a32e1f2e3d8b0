"""The retrieve command."""

from typing import Annotated

import typer

from smtmine.cli.bundles import bundled, collection_input
from smtmine.cli.mining_options import (
    Days,
    DocumentPairs,
    Filter,
    Model,
    Ranker,
    Source,
    SrcCheck,
    Target,
    TgtCheck,
)
from smtmine.cli.options import (
    STREAM,
    Dates,
    Encoding,
    Jobs,
    OutFile,
    Quiet,
    SkipBad,
    Tokenized,
)
from smtmine.runtime.choices import InputOptions

app = typer.Typer()


@app.command()
@bundled(input_options=collection_input)
def retrieve(
    src: Source,
    tgt: Target,
    model: Model,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    documents: Annotated[bool, typer.Option("--documents", help="Stop at document pairs.")] = False,
    document_pairs: DocumentPairs = None,
    days: Days = 7,
    preset: Filter = "partial",
    bm25: Ranker = "index",
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """List the sentence pairs that are worth a closer look.

    Example: smtmine retrieve es.jsonl en.jsonl --model model > candidates.tsv
    """
    from smtmine.commands.retrieval import retrieve_candidates

    retrieve_candidates(
        src,
        tgt,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        documents=documents,
        document_pairs=document_pairs,
        days=days,
        preset=preset,
        bm25=bm25,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        date_order=date_order,
        skip_bad=skip_bad,
        input_options=input_options,
    )
