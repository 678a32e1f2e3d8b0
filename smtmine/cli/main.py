"""The entry point: gathers the commands, and turns errors into messages and exit statuses."""

import logging
import sys

import typer

from smtmine.cli import (
    alignment,
    demo,
    eval_bleu,
    eval_links,
    eval_pairs,
    induction,
    language_model,
    mining,
    prepare,
    reporting,
    translation,
)
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log

app = typer.Typer(
    help="Mine Moses training data from comparable corpora.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for module in (demo, mining, induction, alignment, translation, prepare, reporting):
    app.add_typer(module.app)
app.add_typer(language_model.app, name="lm", help="Language models over tokenised text.")

evaluation = typer.Typer(no_args_is_help=True)
for module in (eval_links, eval_pairs, eval_bleu):
    evaluation.add_typer(module.app)
app.add_typer(evaluation, name="eval", help="Scores against a reference.")


def main() -> None:
    log.addHandler(logging.StreamHandler())
    log.setLevel("INFO")
    try:
        app(prog_name="smtmine")
    except SmtmineError as error:
        sys.exit(f"smtmine: {error}")
