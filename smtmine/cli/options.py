"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.process import note_jobs
from smtmine.runtime.choices import Case, DateOrder
from smtmine.runtime.progress import log


def _silence(quiet: bool) -> bool:
    if quiet:
        log.setLevel("WARNING")
    return quiet


SrcLang = Annotated[str, typer.Option("-s", "--src-lang", help="Source language, such as es.")]
TgtLang = Annotated[str, typer.Option("-t", "--tgt-lang", help="Target language, such as en.")]
OutFolder = Annotated[Path, typer.Option("-o", "--out", help="Output folder.")]
OutFile = Annotated[Path, typer.Option("-o", "--out", help="Output file; - is standard output.")]
Jobs = Annotated[
    int | None,
    typer.Option(
        "-j", "--jobs", min=1, callback=note_jobs, help="Cores to use.", show_default="all"
    ),
]
Tokenized = Annotated[bool, typer.Option("--tokenized", help="Split at spaces, nothing more.")]
Quiet = Annotated[
    bool, typer.Option("-q", "--quiet", callback=_silence, help="Only warnings and errors.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Casing = Annotated[Case, typer.Option("--case", help="Letter case of the tokenised output.")]
Encoding = Annotated[
    str | None, typer.Option("--encoding", help="Encoding of input that is not Unicode.")
]
Dates = Annotated[
    DateOrder | None, typer.Option("--date-order", help="How to read a date such as 01/02/2024.")
]
SkipBad = Annotated[
    bool, typer.Option("--skip-bad", help="Go on after a bad record, and list it in a file.")
]

STREAM = Path("-")
