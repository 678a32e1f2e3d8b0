"""The settings of `mine`, and of `train`, `retrieve`, `extract` and `score`, which do its parts."""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option

from smtmine.runtime.choices import Agreement, Bm25Engine, Method, ModelAOptions, Preset
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.shared import (
    STREAM,
    CollectionSettings,
    File,
    FolderSettings,
    JobSettings,
    LanguageSettings,
    OutFile,
    OutFolder,
    ReadingSettings,
    Settings,
    check_share,
)

DEFAULT_PRECISION = 0.95
DEFAULT_MIN_CONFIDENCE = 0.5

SEED_HELP = "Parallel text: a prefix, TSV or TMX."
Lexicon = Annotated[File | None, Option(help="A word list: TSV, CSV, MUSE or CC-CEDICT.")]
AgreementMode = Annotated[Agreement | None, Option(help="As for align.")]
_Lines = Annotated[
    File, Argument(metavar="[FILE]", help="Default: standard input.", show_default=False)
]


def _retrieval(*flags: str, **details: Any) -> Any:
    return Option(*flags, rich_help_panel="Retrieval", **details)


def _extraction(*flags: str, **details: Any) -> Any:
    return Option(*flags, rich_help_panel="Extraction", **details)


def _threshold(**details: Any) -> Any:
    return Option(min=0, max=1, rich_help_panel="Pairs to keep", **details)


@dataclass(frozen=True, kw_only=True)
class RetrievalSettings(Settings):
    """How candidate pairs of articles and sentences are found."""

    days: Annotated[
        int, _retrieval(min=0, help="How far apart the dates of two articles may be.")
    ] = 7
    preset: Annotated[
        Preset, _retrieval(help="The sentence filter: ours, or one of Quirk et al.'s.")
    ] = "partial"
    bm25: Annotated[Bm25Engine, _retrieval(help="Our index, or rank-bm25 (slow).")] = "index"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.days < 0:
            raise SmtmineError(f"--days cannot be {self.days}")


_DocumentPairs = Annotated[
    File | None, _retrieval(help="Documents known to belong together: two ids a line.")
]


@dataclass(frozen=True, kw_only=True)
class ExtractionSettings(Settings):
    """How sentences and fragments are found in the candidates."""

    method: Annotated[Method, _extraction(help="The extractor.")] = "auto"
    as_published: Annotated[
        bool,
        _extraction(
            "--as-published", help="Run a published --method without our gate, filters and cut."
        ),
    ] = False
    min_closeness: Annotated[
        float, _threshold(help="Trim a pair that is less close than this to its close parts.")
    ] = 0.0
    rule_table: Annotated[File | None, _extraction(help="A Moses rule table for force-decode.")] = (
        None
    )
    model_a: ModelAOptions | None = None  # the command line has a flag for each of its fields

    def __post_init__(self) -> None:
        super().__post_init__()
        check_share("--min-closeness", self.min_closeness, 0.8)


@dataclass(frozen=True, kw_only=True)
class CutSettings(Settings):
    """Which of the scored pairs are kept. `Cut.of` fills in a value that was not given."""

    precision: Annotated[
        float | None,
        _threshold(
            help="Keep the largest set of pairs with this expected precision.",
            show_default=f"{DEFAULT_PRECISION}; 0 for a method as published",
        ),
    ] = None
    min_confidence: Annotated[
        float | None,
        _threshold(
            help="Keep no pair below this.",
            show_default=f"{DEFAULT_MIN_CONFIDENCE}; 0 with --precision 0",
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RunSettings(CutSettings, ExtractionSettings, RetrievalSettings, FolderSettings):
    """What `mine` and `adapt` both take. Each has its own meaning for the first three."""

    seed: File | None
    model: File | None
    rounds: int
    lexicon: Lexicon = None
    document_pairs: _DocumentPairs = None
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler.")] = None


@dataclass(frozen=True, kw_only=True)
class MineSettings(RunSettings):
    """The settings of `mine`."""

    seed: Annotated[File | None, Option(help=SEED_HELP)] = None
    model: Annotated[File | None, Option(help="A trained model, in place of a seed.")] = None
    rounds: Annotated[
        int, Option(min=1, help="Mine at most this often, learning in between, while it pays.")
    ] = 8
    append: Annotated[
        bool, Option("--append", help="Add these articles to the finished run in --out.")
    ] = False
    relearn: Annotated[
        bool, Option("--relearn", help="With --append, first train on the sure pairs so far.")
    ] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rounds < 1:
            raise SmtmineError("--rounds must be at least 1")
        if self.relearn and not self.append:
            raise SmtmineError("--relearn goes with --append")


@dataclass(frozen=True, kw_only=True)
class TrainSettings(JobSettings, ReadingSettings, LanguageSettings):
    """The settings of `train`."""

    seed: Annotated[File | None, Argument(metavar="[PREFIX]", help=SEED_HELP)] = None
    out: OutFolder
    lexicon: Lexicon = None
    src_lm: Annotated[File | None, Option(help="Your own ARPA or KenLM model.")] = None
    tgt_lm: Annotated[File | None, Option(help="The same for the target.")] = None
    agreement: AgreementMode = None


@dataclass(frozen=True, kw_only=True)
class FilterSettings(JobSettings):
    """What every command takes that applies a trained model and writes one file."""

    model: Annotated[File, Option(help="A folder from train, or a run's model/.")]
    out: OutFile = STREAM
    src_lang: Annotated[str | None, Option("-s", "--src-lang", help="Must be the model's.")] = None
    tgt_lang: Annotated[str | None, Option("-t", "--tgt-lang", help="Must be the model's.")] = None


@dataclass(frozen=True, kw_only=True)
class RetrieveSettings(RetrievalSettings, CollectionSettings, FilterSettings):
    """The settings of `retrieve`."""

    documents: Annotated[bool, Option("--documents", help="Stop at document pairs.")] = False
    document_pairs: _DocumentPairs = None


@dataclass(frozen=True, kw_only=True)
class ExtractSettings(CutSettings, ExtractionSettings, ReadingSettings, FilterSettings):
    """The settings of `extract`."""

    candidates: _Lines = STREAM


@dataclass(frozen=True, kw_only=True)
class ScoreSettings(ReadingSettings, FilterSettings):
    """The settings of `score`."""

    pairs: _Lines = STREAM
    explain: Annotated[
        bool, Option("--explain", help="Add closeness and a reason too, and count the reasons.")
    ] = False
