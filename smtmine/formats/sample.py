"""sample.json: the pairs and the lexicon entries that the report shows."""

from dataclasses import asdict, dataclass

from smtmine.formats.files import StrPath
from smtmine.formats.versioned import read_versioned, write_versioned

_FORMAT = 1


@dataclass(frozen=True)
class Passage:
    """One side of a pair, between the rest of its sentence."""

    doc: str
    before: str
    text: str
    after: str
    words: str  # `start-end` in `text` for each token


@dataclass(frozen=True)
class SampledPair:
    kind: str
    method: str
    confidence: float
    src: Passage
    tgt: Passage
    links: str  # `i-j` for each word link


@dataclass(frozen=True)
class NewEntry:
    src: str
    tgt: str
    p_tgt_given_src: float
    p_src_given_tgt: float
    count: float


@dataclass(frozen=True)
class Sample:
    pairs: list[SampledPair]
    new_entries: list[NewEntry]


def write_sample(path: StrPath, sample: Sample) -> None:
    write_versioned(path, _FORMAT, asdict(sample))


def read_sample(path: StrPath) -> Sample:
    return read_versioned(path, _FORMAT, Sample)
