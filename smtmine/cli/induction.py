"""The induce command."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.bundles import any_input, bundled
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
from smtmine.runtime.choices import InputOptions, PhraseAgreement
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
@bundled(input_options=any_input)
def induce(
    src: Annotated[
        Path, typer.Argument(metavar="SRC", help="Source phrases, one a line, or a collection.")
    ],
    tgt: Annotated[Path, typer.Argument(metavar="TGT", help="The same for the target.")],
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    lexicon: Annotated[Path, typer.Option(help="The seed: a word list, of 50 entries or more.")],
    out: OutFolder,
    agreement: Annotated[
        PhraseAgreement, typer.Option(help="Agree on nothing, on phrases, or on words too.")
    ] = "inner",
    plain: Annotated[bool, typer.Option("--plain", help="The algorithm as published.")] = False,
    reverse: Annotated[
        bool, typer.Option("--reverse", help="With --agreement none: target to source.")
    ] = False,
    iterations: Annotated[int, typer.Option(min=1, help="Stop here, even if unsettled.")] = 30,
    gather: Annotated[
        bool | None,
        typer.Option(help="Find phrases in running text.", show_default="if the lines are long"),
    ] = None,
    case: Casing = "lower",
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Learn a lexicon and phrase pairs from two phrase lists or collections.

    Example: smtmine induce fr.txt en.txt -s fr -t en --lexicon seed.tsv -o induced
    """
    if reverse and agreement != "none":
        raise typer.BadParameter("--reverse needs --agreement none")
    from smtmine.commands.induction import induce_lexicon

    summary = induce_lexicon(
        src,
        tgt,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        lexicon=lexicon,
        out=out,
        agreement=agreement,
        plain=plain,
        reverse=reverse,
        iterations=iterations,
        gather=gather,
        case=case,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        date_order=date_order,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    log.info(
        f"found {summary.pairs:,} phrase pairs and {summary.new_lexicon_entries:,} new word pairs"
    )
    log.info(f"wrote corpus.*, pairs.tsv, lexicon.tsv, model/ and report.html to {summary.folder}")
