"""The lm commands."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.options import STREAM, Encoding, Jobs, OutFile, Quiet
from smtmine.cli.translation import Memory
from smtmine.runtime.progress import log

app = typer.Typer(no_args_is_help=True)

TokenisedText = Annotated[Path, typer.Argument(help="Tokenised text, one sentence a line.")]


@app.command()
def train(
    text: TokenisedText = STREAM,
    order: Annotated[int, typer.Option(min=1, max=6, help="Longest n-gram.")] = 3,
    out: OutFile = STREAM,
    memory: Memory = 1024,
    encoding: Encoding = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Estimate a modified Kneser-Ney model, as lmplz does, and write it as ARPA.

    Example: smtmine lm train corpus.en --order 4 -o en.arpa.gz
    """
    from smtmine.commands.language_model import train_lm

    sizes = train_lm(text, out=out, order=order, memory=memory, encoding=encoding, jobs=jobs)
    log.info("wrote " + ", ".join(f"{size:,} {n}-grams" for n, size in enumerate(sizes, 1)))


@app.command()
def score(
    lm: Annotated[Path, typer.Argument(help="ARPA file, perhaps compressed, or KenLM binary.")],
    text: TokenisedText = STREAM,
    out: OutFile = STREAM,
    encoding: Encoding = None,
    quiet: Quiet = False,
) -> None:
    """Print the log10 probability of each line, and report the perplexity of all.

    Example: smtmine lm score en.arpa.gz test.en
    """
    from smtmine.commands.language_model import score_lm
    from smtmine.formats.files.text_files import write_text

    total, predicted, unknown = 0.0, 0, 0
    with write_text(out) as file:
        for sentence in score_lm(lm, text, encoding=encoding):
            file.write(f"{sentence.log10_prob:.6f}\n")
            total += sentence.log10_prob
            predicted += sentence.words + 1
            unknown += sentence.unknown
    if predicted:
        perplexity = 10 ** (-total / predicted)
        log.info(f"perplexity {perplexity:.2f} on {predicted:,} tokens, {unknown:,} unknown")
