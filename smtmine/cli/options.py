"""Options that only the command line has.

Python callers pass `InputOptions` and `ModelAOptions` as one argument each. Here, each of their
fields is a flag, and a command inherits the flags that apply to it.
"""

from dataclasses import dataclass, field, fields
from typing import Annotated, Any

from typer import BadParameter, Option

from smtmine.runtime.choices import InputOptions, LineKind, ModelAOptions
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.shared import Settings, input_option


def _silence(quiet: bool) -> bool:
    if quiet:
        log.setLevel("WARNING")
    return quiet


Quiet = Annotated[
    bool, Option("-q", "--quiet", callback=_silence, help="Only warnings and errors.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]


def _given(flags: Settings, record: type) -> dict[str, Any]:
    """The values of those fields of `record` for which the command has a flag that is set."""
    values = {each.name: getattr(flags, each.name, None) for each in fields(record)}
    return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class InputFlags(Settings):
    """Gathers the flags of its subclasses into `input_options`."""

    input_options: InputOptions | None = field(init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        given = _given(self, InputOptions)
        given["text_fields"] = tuple(given.get("text_fields", ()))
        if "columns" in given:
            words = map(str.strip, given["columns"].split(","))
            given["columns"] = tuple(int(word) if word.isdecimal() else word for word in words)
        try:
            object.__setattr__(self, "input_options", InputOptions(**given))
        except SmtmineError as error:
            raise BadParameter(str(error)) from None


@dataclass(frozen=True, kw_only=True)
class ColumnFlags(InputFlags):
    """The flags of a command that reads parallel text or a word list."""

    columns: Annotated[
        str | None,
        input_option(
            metavar="I,J", help="The source and target column, by name or counted from 1."
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RepairFlags(InputFlags):
    """The flags of a command that repairs the text that it reads."""

    repair: Annotated[
        bool,
        input_option(help="Repair tags, entities, double encoding, ligatures and wrapped lines."),
    ] = InputOptions.repair


@dataclass(frozen=True, kw_only=True)
class CollectionFlags(RepairFlags):
    """The flags of a command that reads collections."""

    text_fields: Annotated[
        list[str] | None,
        input_option(
            "--text-field",
            metavar="NAME",
            help="The field with the text, such as page.body; may be repeated.",
        ),
    ] = None
    id_field: Annotated[
        str | None, input_option(metavar="NAME", help="The field with a document's id.")
    ] = None
    date_field: Annotated[
        str | None, input_option(metavar="NAME", help="The field with a document's date.")
    ] = None
    lines: Annotated[LineKind | None, input_option(help="What a line of a collection is.")] = None
    whole_files: Annotated[
        bool,
        input_option(
            "--whole-files", help="SRC and TGT are one document each: a text and its translation."
        ),
    ] = InputOptions.whole_files


def _model_a(name: str, explanation: str, **bounds: Any) -> Any:
    flag, default = f"--{name.replace('_', '-')}", str(getattr(ModelAOptions, name))
    return Option(flag, help=explanation, show_default=default, rich_help_panel="Model A", **bounds)


@dataclass(frozen=True, kw_only=True)
class ModelAFlags(Settings):
    """Gathers the flags of Model A into `model_a`, which stays None if none of them is given."""

    model_a: ModelAOptions | None = field(init=False)
    reverse: Annotated[bool | None, _model_a("reverse", "Generate the source from the target.")] = (
        None
    )
    min_length: Annotated[int | None, _model_a("min_length", "Words in a fragment.", min=1)] = None
    max_holes: Annotated[
        float | None, _model_a("max_holes", "Share of unaligned words.", min=0, max=1)
    ] = None
    max_stop_words: Annotated[
        float | None, _model_a("max_stop_words", "Share of stop words.", min=0, max=1)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        given = _given(self, ModelAOptions)
        object.__setattr__(self, "model_a", ModelAOptions(**given) if given else None)
