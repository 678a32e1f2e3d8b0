"""The score command."""

import typer

from smtmine.cli.bundles import bundled, parallel_input
from smtmine.cli.mining_options import (
    Lines,
    Model,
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
from smtmine.runtime.choices import InputOptions

app = typer.Typer()


@app.command()
@bundled(input_options=parallel_input)
def score(
    model: Model,
    file: Lines = STREAM,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Add a confidence column to `source TAB target` lines.

    Example: paste corpus.es corpus.en | smtmine score --model model > scored.tsv
    """
    from smtmine.commands.scoring import score_pairs

    score_pairs(
        file,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
        input_options=input_options,
    )
