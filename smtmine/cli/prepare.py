"""The filters that prepare text."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.bundles import bundled, parallel_input
from smtmine.cli.options import (
    STREAM,
    Casing,
    Encoding,
    Jobs,
    OutFile,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.progress import log

app = typer.Typer()

Lang = Annotated[str, typer.Option("-l", "--lang", help="Language, such as en.")]
Lines = Annotated[Path, typer.Argument(help="Text, one sentence a line.")]


@app.command()
def tokenize(
    lang: Lang,
    text: Lines = STREAM,
    out: OutFile = STREAM,
    case: Casing = "keep",
    case_from: Annotated[
        Path | None,
        typer.Option(
            help="Text to learn --case true from, or a Moses truecase model.",
            show_default="the input",
        ),
    ] = None,
    escape: Annotated[bool, typer.Option(help="Escape the characters that Moses reserves.")] = True,
    tokenized: Tokenized = False,
    encoding: Encoding = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Split each line into tokens, as Moses' tokeniser does.

    Example: smtmine tokenize -l es --case lower < news.es > news.tok.es
    """
    from smtmine.commands import prepare

    if case_from and case != "true":
        raise typer.BadParameter("--case-from needs --case true")
    prepare.tokenize(
        text,
        lang=lang,
        out=out,
        case=case,
        case_from=case_from,
        escape=escape,
        tokenized=tokenized,
        encoding=encoding,
        jobs=jobs,
    )


@app.command()
def detokenize(
    lang: Lang,
    text: Lines = STREAM,
    out: OutFile = STREAM,
    encoding: Encoding = None,
    quiet: Quiet = False,
) -> None:
    """Join the tokens of each line into natural text, and undo Moses' escapes.

    Example: smtmine detokenize -l en < output.tok.en > output.en
    """
    from smtmine.commands import prepare

    prepare.detokenize(text, lang=lang, out=out, encoding=encoding)


@app.command()
@bundled(input_options=parallel_input)
def clean(
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    corpus: Annotated[Path, typer.Argument(help="A prefix, or a TMX, TSV or ||| file.")] = STREAM,
    out: Annotated[
        Path, typer.Option("-o", "--out", help="Output prefix; - prints source TAB target.")
    ] = STREAM,
    max_length: Annotated[int, typer.Option(min=1, help="Most tokens on a side.")] = 80,
    max_ratio: Annotated[float, typer.Option(min=1, help="Longer side over shorter.")] = 9.0,
    max_word_length: Annotated[int, typer.Option(min=1, help="Most characters in a word.")] = 1000,
    tokenized: Tokenized = False,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    input_options: InputOptions | None = None,
    quiet: Quiet = False,
) -> None:
    """Drop empty, over-long, lopsided and repeated pairs from parallel text.

    Example: smtmine clean europarl -s es -t en -o europarl.clean
    """
    from smtmine.commands import prepare

    pairs = prepare.clean(
        corpus,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        max_length=max_length,
        max_ratio=max_ratio,
        max_word_length=max_word_length,
        tokenized=tokenized,
        encoding=encoding,
        skip_bad=skip_bad,
        input_options=input_options,
    )
    log.info(
        f"kept {pairs.kept:,} pairs; dropped {pairs.empty:,} empty, {pairs.too_long:,} too long, "
        f"{pairs.bad_ratio:,} with a bad length ratio, {pairs.duplicate:,} duplicate"
    )
