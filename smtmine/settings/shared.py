"""Settings that commands of all kinds share: languages, files, cores and the reading of input."""

from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from typer import Argument, Option

from smtmine.runtime.choices import Case, DateOrder, InputOptions
from smtmine.runtime.errors import SmtmineError

if TYPE_CHECKING:  # Python callers may name a file by a string, but Typer takes no union of types
    File = str | PathLike[str]
else:
    File = Path

STREAM = Path("-")  # standard input or output


def input_option(*flags: str, **details: Any) -> Any:
    """Declare an option that `--help` lists under the heading "Input"."""
    return Option(*flags, rich_help_panel="Input", **details)


def check_share(option: str, value: float, example: float) -> None:
    """Refuse a value that is no share, such as a percentage."""
    if not 0 <= value <= 1:
        raise SmtmineError(f"{option} is a share from 0 to 1, such as {example}, not {value}")


OutFolder = Annotated[File, Option("-o", "--out", help="Output folder.")]
OutFile = Annotated[File, Option("-o", "--out", help="Output file; - is standard output.")]
ParallelText = Annotated[File, Argument(help="A prefix, or a TMX, TSV or ||| file.")]
Casing = Annotated[Case, Option("--case", help="Letter case of the tokenised output.")]
Tokenized = Annotated[bool, input_option("--tokenized", help="Split at spaces, nothing more.")]
Encoding = Annotated[str | None, input_option(help="Encoding of input that is not Unicode.")]
DayOrMonthFirst = Annotated[
    DateOrder | None, input_option(help="How to read a date such as 01/02/2024.")
]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The base of every record of settings."""

    def __post_init__(self) -> None:
        """Check the values. A record that overrides this calls it for its bases too."""

    @classmethod
    def within(cls, record: Self) -> Self:
        """Copy this group's settings, and no others, out of a command's whole record."""
        return cls(**{field.name: getattr(record, field.name) for field in fields(cls)})


@dataclass(frozen=True, kw_only=True)
class LanguageSettings(Settings):
    """The two languages, in any spelling of their codes."""

    src_lang: Annotated[str, Option("-s", "--src-lang", help="Source language, such as es.")]
    tgt_lang: Annotated[str, Option("-t", "--tgt-lang", help="Target language, such as en.")]


@dataclass(frozen=True, kw_only=True)
class JobSettings(Settings):
    """How many cores a command uses. Its output never depends on that."""

    jobs: Annotated[
        int | None, Option("-j", "--jobs", min=1, help="Cores to use.", show_default="all")
    ] = None


@dataclass(frozen=True, kw_only=True)
class ReadingSettings(Settings):
    """How input files are read."""

    tokenized: Tokenized = False
    encoding: Encoding = None
    skip_bad: Annotated[
        bool, input_option("--skip-bad", help="Go on after a bad record, and list it in a file.")
    ] = False
    input_options: InputOptions | None = None  # the command line has a flag for each of its fields


@dataclass(frozen=True, kw_only=True)
class CollectionSettings(ReadingSettings):
    """The two collections of a command, and how they are read."""

    src: Annotated[File, Argument(metavar="SRC", help="The source collection: a file or a folder.")]
    tgt: Annotated[File, Argument(metavar="TGT", help="The target collection.")]
    date_order: DayOrMonthFirst = None


@dataclass(frozen=True, kw_only=True)
class FolderSettings(JobSettings, CollectionSettings, LanguageSettings):
    """What every command takes that turns two collections into an output folder."""

    tgt: Annotated[
        File | None,
        Argument(metavar="TGT", help="The target collection. Without it, SRC has both languages."),
    ] = None  # type: ignore[assignment]
    out: OutFolder
    case: Casing = "lower"

    @property
    def paths(self) -> tuple[File, File]:
        """Where the text of each side comes from."""
        return self.src, self.src if self.tgt is None else self.tgt
