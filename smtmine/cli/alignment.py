"""The commands align and symmetrize."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.bundles import bundled, unrepaired_input
from smtmine.cli.options import (
    STREAM,
    Encoding,
    Jobs,
    OutFile,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import Agreement, Heuristic, InputOptions
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
@bundled(input_options=unrepaired_input)
def align(
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    corpus: Annotated[Path, typer.Argument(help="A prefix, or a TMX, TSV or ||| file.")] = STREAM,
    out: OutFile = STREAM,
    agreement: Annotated[
        Agreement | None,
        typer.Option(help="How the two directions are made to agree.", show_default="hard"),
    ] = None,
    symmetrize: Annotated[
        Heuristic | None,
        typer.Option(
            help="How their links are joined.",
            show_default="by mean posterior for hard, else grow-diag-final-and",
        ),
    ] = None,
    model: Annotated[
        Path | None, typer.Option(help="Do not train: use this folder, from train or --save.")
    ] = None,
    save: Annotated[Path | None, typer.Option(help="Keep the aligner in this folder.")] = None,
    tokenized: Tokenized = False,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Link the words of parallel text: one line of i-j for each input line.

    Example: smtmine align corpus -s es -t en --tokenized -o corpus.links
    """
    from smtmine.commands.alignment import align_corpus

    summary = align_corpus(
        corpus,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        agreement=agreement,
        symmetrize=symmetrize,
        model=model,
        save=save,
        tokenized=tokenized,
        encoding=encoding,
        skip_bad=skip_bad,
        input_options=input_options,
        jobs=jobs,
    )
    log.info(
        f"{summary.links:,} links in {summary.pairs:,} pairs; "
        f"agreement of the two directions: {summary.agreement:.1f}%"
    )


@app.command()
def symmetrize(
    forward: Annotated[Path, typer.Argument(help="Source-target links of one direction.")],
    reverse: Annotated[Path, typer.Argument(help="Those of the other, also source first.")],
    heuristic: Annotated[Heuristic, typer.Option(help="How to join them.")] = "grow-diag-final-and",
    out: OutFile = STREAM,
    quiet: Quiet = False,
) -> None:
    """Join the word links of two directions.

    Example: smtmine symmetrize forward.links reverse.links --heuristic grow-diag
    """
    from smtmine.commands import alignment

    alignment.symmetrize(forward, reverse, heuristic=heuristic, out=out)
