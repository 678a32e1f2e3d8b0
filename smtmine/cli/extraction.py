"""The extract command."""

from typing import Annotated

import typer

from smtmine.cli.bundles import bundled, parallel_input
from smtmine.cli.mining_options import (
    PRECISION_HELP,
    AsPublished,
    Extractor,
    Lines,
    MinConfidence,
    Model,
    RuleTable,
    SrcCheck,
    TgtCheck,
    model_a_options,
)
from smtmine.cli.options import (
    STREAM,
    Encoding,
    Jobs,
    OutFile,
    Quiet,
    SkipBad,
    Tokenized,
)
from smtmine.runtime.choices import InputOptions, ModelAOptions
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
@bundled(input_options=parallel_input, model_a=model_a_options)
def extract(
    model: Model,
    file: Lines = STREAM,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    method: Extractor = "auto",
    as_published: AsPublished = False,
    precision: Annotated[
        float | None,
        typer.Option(
            min=0,
            max=1,
            help=PRECISION_HELP,
            show_default="0.95; no cut for a published method on plain lines",
        ),
    ] = None,
    min_confidence: MinConfidence = None,
    rule_table: RuleTable = None,
    model_a: ModelAOptions | None = None,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Find sentences and fragments in candidates, or in `source TAB target` lines.

    Example: smtmine extract candidates.tsv --model model > pairs.tsv
    """
    from smtmine.commands.extraction import extract_pairs

    count = extract_pairs(
        file,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        method=method,
        as_published=as_published,
        precision=precision,
        min_confidence=min_confidence,
        model_a=model_a,
        rule_table=rule_table,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    log.info(f"found {count:,} pairs")
