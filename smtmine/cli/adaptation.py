"""The adapt command."""

from dataclasses import dataclass

import typer

from smtmine.cli.command import Command
from smtmine.cli.options import CollectionFlags, ColumnFlags, ModelAFlags
from smtmine.runtime.progress import log
from smtmine.settings.adaptation import AdaptSettings

app = typer.Typer()


@app.command()
@dataclass(frozen=True, kw_only=True)
class Adapt(Command, ModelAFlags, ColumnFlags, CollectionFlags, AdaptSettings):
    """Mine, retrain and measure BLEU, round by round.

    Example: smtmine adapt es.jsonl en.jsonl -s es -t en --seed seed --dev dev --test test -o out
    """

    def run(self) -> None:
        from smtmine.commands import adaptation

        result = self.call(adaptation.adapt)
        before, best = result.rounds[0], result.rounds[result.best_round]
        summary = (
            f"round {result.best_round} is the best on dev, with test BLEU {best['test_bleu']:.2f}"
        )
        if result.best_round:
            summary += f" against {before['test_bleu']:.2f} (p = {best['test_p']:.3f})"
        log.info(summary)
        log.info(
            f"wrote corpus.*, pairs.tsv, moses.ini, bleu.tsv and report.html to {result.folder}"
        )
