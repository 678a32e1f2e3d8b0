"""The extract command."""

from typing import Annotated

import typer

from smtmine.cli.mining_options import (
    PRECISION_HELP,
    Extractor,
    Lines,
    MaxHoles,
    MaxStopWords,
    MinLength,
    Model,
    Reverse,
    RuleTable,
    SrcCheck,
    TgtCheck,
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
from smtmine.runtime.choices import ModelAOptions
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
def extract(
    model: Model,
    file: Lines = STREAM,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    method: Extractor = "auto",
    precision: Annotated[
        float | None,
        typer.Option(
            min=0,
            max=1,
            help=PRECISION_HELP,
            show_default="0.95; no cut for a published method on plain lines",
        ),
    ] = None,
    rule_table: RuleTable = None,
    reverse: Reverse = False,
    min_length: MinLength = ModelAOptions.min_length,
    max_holes: MaxHoles = ModelAOptions.max_holes,
    max_stop_words: MaxStopWords = ModelAOptions.max_stop_words,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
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
        precision=precision,
        model_a=ModelAOptions(reverse, min_length, max_holes, max_stop_words),
        rule_table=rule_table,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
    )
    log.info(f"found {count:,} pairs")
