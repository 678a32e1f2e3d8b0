"""The commands tables, translate and tune."""

from pathlib import Path
from typing import Annotated, Any

import typer

from smtmine.cli.moses_flags import MosesCommand
from smtmine.cli.options import (
    STREAM,
    Encoding,
    Jobs,
    OutFile,
    OutFolder,
    Quiet,
    SrcLang,
    TgtLang,
)
from smtmine.runtime.progress import log

app = typer.Typer()

MosesText = Annotated[
    Path, typer.Argument(metavar="PREFIX", help="Tokenised, escaped text: PREFIX.SRC, PREFIX.TGT.")
]
Config = Annotated[Path, typer.Option("-f", "--config", "-config", help="The moses.ini.")]
Memory = Annotated[int, typer.Option(min=0, help="Megabytes to use; the rest waits in TMPDIR.")]
MosesBinary = Annotated[
    Path | None, typer.Option("--moses", help="Run this Moses binary, not the built-in decoder.")
]


@app.command()
def tables(
    corpus: MosesText,
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    links: Annotated[Path, typer.Option(help="One line of i-j links for each pair.")],
    lm: Annotated[Path, typer.Option(help="Target language model: ARPA or KenLM binary.")],
    out: OutFolder,
    hierarchical: Annotated[
        bool, typer.Option("--hierarchical", help="Chiang's rules instead of phrases.")
    ] = False,
    memory: Memory = 1024,
    encoding: Encoding = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Write Moses' tables and moses.ini, as train-model.perl does.

    Example: smtmine tables out/corpus -s es -t en --links out/corpus.links --lm en.arpa -o system
    """
    from smtmine.commands.translation import build_tables

    built = build_tables(
        corpus,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        links=links,
        lm=lm,
        out=out,
        hierarchical=hierarchical,
        memory=memory,
        encoding=encoding,
        jobs=jobs,
    )
    log.info(f"wrote {built.entries:,} {'rules' if hierarchical else 'phrase pairs'}: {built.ini}")


def _as_in_moses(*names: str, help: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="As in Moses")


@app.command(cls=MosesCommand)
def translate(
    ctx: typer.Context,
    config: Config,
    text: Annotated[Path, typer.Argument(help="Tokenised, escaped text.")] = STREAM,
    out: OutFile = STREAM,
    n_best_list: Annotated[
        tuple[Path, int] | None,
        typer.Option(
            "--n-best-list",
            "-n-best-list",
            metavar="FILE N",
            help="Also write the N best derivations of each line.",
        ),
    ] = None,
    distinct: Annotated[
        bool, typer.Option("--distinct", help="List each translation only once.")
    ] = False,
    moses: MosesBinary = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
    input_file: Annotated[Path | None, _as_in_moses("-i", "-input-file", help="The text.")] = None,
    stack: Annotated[int | None, _as_in_moses("-s", "-stack", help="Hypotheses a stack.")] = None,
    distortion: Annotated[
        int | None, _as_in_moses("-dl", "-distortion-limit", help="The longest jump.")
    ] = None,
    threads: Annotated[str | None, _as_in_moses("-th", "-threads", help="--jobs, or all.")] = None,
    verbose: Annotated[int | None, _as_in_moses("-v", "-verbose", help="0 is --quiet.")] = None,
) -> None:
    """Translate with a phrase-based moses.ini. Moses' flags override its sections.

    Example: smtmine translate -f system/moses.ini < test.es > test.out
    """
    if n_best_list and n_best_list[1] < 1:
        raise typer.BadParameter("N must be at least 1", param_hint="--n-best-list")
    if input_file and text != STREAM:
        raise typer.BadParameter("the text is named twice", param_hint="-i")
    if threads not in (None, "all"):
        if not threads.isdecimal() or not int(threads):
            raise typer.BadParameter("give a number from 1 up, or all", param_hint="-threads")
        jobs = int(threads)
    if verbose == 0:
        log.setLevel("WARNING")
    flags = list(ctx.meta["flags"])
    for flag, value in (("-s", stack), ("-dl", distortion), ("-v", verbose)):
        flags += [] if value is None else [flag, str(value)]
    from smtmine.commands import translation

    translation.translate(
        input_file or text,
        config=config,
        out=out,
        n_best_list=n_best_list,
        distinct=distinct,
        moses=moses,
        flags=flags,
        encoding=encoding,
        jobs=jobs,
    )


@app.command()
def tune(
    corpus: MosesText,
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    config: Config,
    out: OutFile = STREAM,
    iterations: Annotated[int, typer.Option(min=1, help="The most rounds of tuning.")] = 10,
    nbest: Annotated[int, typer.Option(min=2, help="Translations of each line a round.")] = 100,
    random_seed: Annotated[int, typer.Option(min=0, help="Seed of MERT's directions.")] = 0,
    moses: MosesBinary = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Tune the weights of a moses.ini for BLEU, by minimum risk training and MERT.

    Example: smtmine tune dev -s es -t en -f system/moses.ini -o system/tuned.ini
    """
    from smtmine.commands import translation

    tuning = translation.tune(
        corpus,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        config=config,
        out=out,
        iterations=iterations,
        nbest=nbest,
        random_seed=random_seed,
        moses=moses,
        encoding=encoding,
        jobs=jobs,
    )
    log.info(f"tuning took BLEU from {tuning.bleu_before:.2f} to {tuning.bleu_after:.2f}")
