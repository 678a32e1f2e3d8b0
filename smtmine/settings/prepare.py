"""The settings of the filters that prepare text."""

from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from smtmine.settings.export import Dedupe
from smtmine.settings.shared import (
    STREAM,
    Casing,
    Encoding,
    File,
    JobSettings,
    LanguageSettings,
    OutFile,
    ParallelText,
    ReadingSettings,
    Settings,
    Tokenized,
)


@dataclass(frozen=True, kw_only=True)
class TextSettings(Settings):
    """What a filter of text in one language takes. These are all the settings of `detokenize`."""

    text: Annotated[File, Argument(help="Text, one sentence a line.")] = STREAM
    lang: Annotated[str, Option("-l", "--lang", help="Language, such as en.")]
    out: OutFile = STREAM
    encoding: Encoding = None


@dataclass(frozen=True, kw_only=True)
class TokenizeSettings(JobSettings, TextSettings):
    """The settings of `tokenize`."""

    case: Casing = "keep"
    case_from: Annotated[
        File | None,
        Option(
            help="Text to learn --case true from, or a Moses truecase model.",
            show_default="the input",
        ),
    ] = None
    subwords: Annotated[
        File | None, Option(help="Cut words into pieces, by the subwords.model of adapt.")
    ] = None
    escape: Annotated[bool, Option(help="Escape the characters that Moses reserves.")] = True
    tokenized: Tokenized = False


@dataclass(frozen=True, kw_only=True)
class CleanSettings(ReadingSettings, LanguageSettings):
    """The settings of `clean`."""

    corpus: ParallelText = STREAM
    out: Annotated[
        File, Option("-o", "--out", help="Output prefix; - prints source TAB target.")
    ] = STREAM
    max_length: Annotated[int, Option(min=1, help="Most tokens on a side.")] = 80
    max_ratio: Annotated[float, Option(min=1, help="Longer side over shorter.")] = 9.0
    max_word_length: Annotated[int, Option(min=1, help="Most characters in a word.")] = 1000
    dedupe: Dedupe = False
