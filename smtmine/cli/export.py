"""The export command."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.options import (
    STREAM,
    Casing,
    Encoding,
    Jobs,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import ExportFormat
from smtmine.runtime.progress import log

app = typer.Typer()


@app.command()
def export(
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    pairs: Annotated[Path, typer.Argument(help="A pairs.tsv.")] = STREAM,
    format: Annotated[ExportFormat, typer.Option(help="text is untokenised.")] = "moses",
    out: Annotated[
        Path, typer.Option("-o", "--out", help="Output file; a prefix for moses and text.")
    ] = STREAM,
    min_confidence: Annotated[float, typer.Option(min=0, max=1, help="Drop pairs below.")] = 0.0,
    case: Casing = "lower",
    tokenized: Tokenized = False,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Write mined pairs in another format, or with a stricter cut.

    Example: smtmine export out/pairs.tsv -s es -t en --format tmx -o mined.tmx
    """
    from smtmine.commands.export import export

    result = export(
        pairs,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        format=format,
        min_confidence=min_confidence,
        case=case,
        tokenized=tokenized,
        encoding=encoding,
        skip_bad=skip_bad,
        jobs=jobs,
    )
    log.info(f"wrote {result.written:,} of {result.read:,} pairs")
