"""The settings of the commands that build and run a system: language models, tables, tuning."""

from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from smtmine.settings.shared import (
    STREAM,
    Encoding,
    File,
    JobSettings,
    LanguageSettings,
    OutFile,
    OutFolder,
    Settings,
)

MosesBinary = Annotated[
    File | None, Option(help="Run this Moses binary, not the built-in decoder.")
]
TokenisedText = Annotated[File, Argument(help="Tokenised text, one sentence a line.")]
_MosesText = Annotated[
    File, Argument(metavar="PREFIX", help="Tokenised, escaped text: PREFIX.SRC, PREFIX.TGT.")
]


@dataclass(frozen=True, kw_only=True)
class CountingSettings(JobSettings):
    """What the commands take that count more n-grams or phrases than may fit in memory."""

    memory: Annotated[int, Option(min=0, help="Megabytes to use; the rest waits in TMPDIR.")] = 1024
    encoding: Encoding = None


@dataclass(frozen=True, kw_only=True)
class LanguageModelSettings(CountingSettings):
    """The settings of `lm train`."""

    text: TokenisedText = STREAM
    out: OutFile = STREAM
    order: Annotated[int, Option(min=1, max=6, help="Longest n-gram.")] = 3


@dataclass(frozen=True, kw_only=True)
class TablesSettings(CountingSettings, LanguageSettings):
    """The settings of `tables`."""

    corpus: _MosesText
    links: Annotated[File, Option(help="One line of i-j links for each pair.")]
    lm: Annotated[File, Option(help="Target language model: ARPA or KenLM binary.")]
    out: OutFolder
    hierarchical: Annotated[
        bool, Option("--hierarchical", help="Chiang's rules instead of phrases.")
    ] = False


@dataclass(frozen=True, kw_only=True)
class DecoderSettings(Settings):
    """The system that `translate` and `tune` run, and the decoder that runs it."""

    config: Annotated[File, Option("-f", "--config", "-config", help="The moses.ini.")]
    out: OutFile = STREAM
    moses: MosesBinary = None
    encoding: Encoding = None


@dataclass(frozen=True, kw_only=True)
class TranslateSettings(JobSettings, DecoderSettings):
    """The settings of `translate`. Moses' own flags are passed on as they are."""

    text: Annotated[File, Argument(help="Tokenised, escaped text.")] = STREAM
    n_best_list: Annotated[
        tuple[File, int] | None,
        Option(
            "--n-best-list",
            "-n-best-list",
            metavar="FILE N",
            help="Also write the N best derivations of each line.",
        ),
    ] = None
    distinct: Annotated[bool, Option("--distinct", help="List each translation only once.")] = False


@dataclass(frozen=True, kw_only=True)
class TuneSettings(JobSettings, DecoderSettings, LanguageSettings):
    """The settings of `tune`."""

    corpus: _MosesText
    iterations: Annotated[int, Option(min=1, help="The most rounds of tuning.")] = 10
    nbest: Annotated[int, Option(min=2, help="Translations of each line a round.")] = 100
    random_seed: Annotated[int, Option(min=0, help="Seed of MERT's directions.")] = 0
