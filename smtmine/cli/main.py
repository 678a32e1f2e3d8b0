"""All the commands, gathered under one name."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from smtmine.cli import (
    adaptation,
    alignment,
    compilation,
    demo,
    evaluation,
    export,
    extraction,
    induction,
    language_model,
    mining,
    prepare,
    reporting,
    retrieval,
    scoring,
    selection,
    training,
    translation,
)
from smtmine.cli.command import Command
from smtmine.cli.process import note_jobs, plain_failures
from smtmine.runtime.version import VERSION


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> None:
        with plain_failures():  # in here, or Typer would answer signals and closed pipes itself
            command = super().invoke(ctx)  # a command that is a plain function has now run
            if isinstance(command, Command):
                note_jobs(getattr(command, "jobs", 1))
                command.run()


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    *(demo, mining, training, retrieval, extraction, scoring, export, selection, induction),
    *(alignment, translation, adaptation, prepare, reporting, compilation),
):
    app.add_typer(module.app)
app.add_typer(language_model.app, name="lm", help="Language models over tokenised text.")
app.add_typer(evaluation.app, name="eval", help="Scores against a reference.")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"smtmine {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Mine Moses training data from comparable corpora.

    Example: smtmine mine es.jsonl en.jsonl -s es -t en --seed seed -o mined
    """
