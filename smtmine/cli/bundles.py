"""Groups of options that reach a command as one argument."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from smtmine.runtime.choices import InputOptions, LineKind
from smtmine.runtime.errors import SmtmineError

Command = Callable[..., None]


def bundled(**bundles: Callable[..., object]) -> Callable[[Command], Command]:
    """Show each bundle's parameters as options, and pass its result as the argument so named."""

    def decorate(command: Command) -> Command:
        groups = {name: inspect.signature(bundle).parameters for name, bundle in bundles.items()}

        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            for name, options in groups.items():
                arguments[name] = bundles[name](**{key: arguments.pop(key) for key in options})
            command(**arguments)

        parameters = [
            parameter.replace(kind=parameter.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for parameter in groups.get(name, {name: own}).values()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _input_option(explanation: str, metavar: str | None = None) -> Any:
    return typer.Option(help=explanation, metavar=metavar, rich_help_panel="Input")


_TextField = Annotated[
    list[str] | None,
    _input_option("The field with the text, such as page.body; may be repeated.", "NAME"),
]
_IdField = Annotated[str | None, _input_option("The field with a document's id.", "NAME")]
_DateField = Annotated[str | None, _input_option("The field with a document's date.", "NAME")]
_Lines = Annotated[LineKind | None, _input_option("What a line of a collection is.")]
_Columns = Annotated[
    str | None, _input_option("The source and target column, by name or counted from 1.", "I,J")
]
_Repair = Annotated[
    bool, _input_option("Repair tags, entities, double encoding, ligatures and wrapped lines.")
]
_WholeFiles = Annotated[
    bool,
    typer.Option(
        "--whole-files",
        help="SRC and TGT are one document each: a text and its translation.",
        rich_help_panel="Input",
    ),
]


def any_input(
    text_field: _TextField = None,
    id_field: _IdField = None,
    date_field: _DateField = None,
    lines: _Lines = None,
    columns: _Columns = None,
    repair: _Repair = True,
    whole_files: _WholeFiles = False,
) -> InputOptions:
    """For a command that reads collections, and parallel text or a word list."""
    try:
        return InputOptions(
            text_fields=tuple(text_field or ()),
            id_field=id_field,
            date_field=date_field,
            lines=lines,
            columns=None if columns is None else tuple(map(_column, columns.split(","))),
            repair=repair,
            whole_files=whole_files,
        )
    except SmtmineError as error:
        raise typer.BadParameter(str(error)) from None


def collection_input(
    text_field: _TextField = None,
    id_field: _IdField = None,
    date_field: _DateField = None,
    lines: _Lines = None,
    repair: _Repair = True,
    whole_files: _WholeFiles = False,
) -> InputOptions:
    return any_input(text_field, id_field, date_field, lines, None, repair, whole_files)


def parallel_input(columns: _Columns = None, repair: _Repair = True) -> InputOptions:
    return any_input(columns=columns, repair=repair)


def unrepaired_input(columns: _Columns = None) -> InputOptions:
    """For a command whose output counts the words of the text as it is given."""
    return any_input(columns=columns, repair=False)


def _column(word: str) -> int | str:
    return int(word) if word.strip().isdecimal() else word.strip()
