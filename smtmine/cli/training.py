"""The train command."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.bundles import bundled, parallel_input
from smtmine.cli.mining_options import (
    Lexicon,
)
from smtmine.cli.options import (
    STREAM,
    Encoding,
    Jobs,
    OutFolder,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import Agreement, InputOptions
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
@bundled(input_options=parallel_input)
def train(
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    out: OutFolder,
    seed: Annotated[
        Path | None, typer.Argument(metavar="[PREFIX]", help="Parallel text: a prefix, TSV or TMX.")
    ] = None,
    lexicon: Lexicon = None,
    src_lm: Annotated[Path | None, typer.Option(help="Your own ARPA or KenLM model.")] = None,
    tgt_lm: Annotated[Path | None, typer.Option(help="The same for the target.")] = None,
    agreement: Annotated[Agreement | None, typer.Option(help="As for align.")] = None,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Train and save the aligner, the lexicon and the language models.

    Example: smtmine train seed -s es -t en -o model
    """
    from smtmine.commands import training

    trained = training.train(
        seed or (None if lexicon else STREAM),
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        lexicon=lexicon,
        src_lm=src_lm,
        tgt_lm=tgt_lm,
        agreement=agreement,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    log.info(
        f"wrote a model of {trained.sentences:,} sentence pairs "
        f"and {trained.entries:,} word-list entries to {trained.folder}"
    )
