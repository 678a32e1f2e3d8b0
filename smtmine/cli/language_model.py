"""The lm commands."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import Quiet
from smtmine.runtime.progress import log
from smtmine.settings.shared import STREAM, Encoding, OutFile
from smtmine.settings.translation import LanguageModelSettings, TokenisedText

app = typer.Typer(no_args_is_help=True)


@app.command()
@dataclass(frozen=True, kw_only=True)
class Train(Command, LanguageModelSettings):
    """Estimate a modified Kneser-Ney model, as lmplz does, and write it as ARPA.

    Example: smtmine lm train corpus.en --order 4 -o en.arpa.gz
    """

    def run(self) -> None:
        from smtmine.commands.language_model import train_lm

        sizes = self.call(train_lm)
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
