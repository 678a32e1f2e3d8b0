"""sample.json: what the report shows, but cannot find in the other files of a run.

Format 2 added document pairs and the pairs to mark. Format 3 added the documents' texts, and leaves
the pairs to mark empty, because the report draws them from pairs.tsv.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.formats.run.marks import DrawnPair

_FORMAT = 3
_EARLIER: dict[int, dict[str, Any]] = {1: {"documents": []}, 2: {}}


@dataclass(frozen=True)
class Passage:
    """One side of a pair, between the rest of its sentence."""

    doc: str
    before: str
    text: str
    after: str
    words: str  # `start-end` in `text` for each token
    sentences: int = 1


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
class Step:
    """A mined pair, by its offsets in the two texts of its `AlignedDocuments`."""

    kind: str  # as in pairs.tsv, or `joined`
    src_start: int
    src_end: int
    tgt_start: int
    tgt_end: int
    confidence: float | None = None
    closeness: float | None = None


@dataclass(frozen=True)
class DocumentText:
    text: str  # a sentence a line
    is_whole: bool  # or else it is a part of a long document
    unmatched: str  # `start-end` in `text` for each word of a pair that has no counterpart


@dataclass(frozen=True)
class AlignedDocuments:
    """A row of documents.tsv, the path of its pairs, and from format 3 on the two texts."""

    src_doc: str
    tgt_doc: str
    src_share: float
    tgt_share: float
    confidence: float
    pairs: int
    path: list[Step]
    src: DocumentText | None = None
    tgt: DocumentText | None = None


@dataclass(frozen=True)
class Sample:
    pairs: list[SampledPair]
    new_entries: list[NewEntry]
    documents: list[AlignedDocuments]
    to_mark: list[DrawnPair] = field(default_factory=list)


def write_sample(path: StrPath, sample: Sample) -> None:
    write_versioned(path, _FORMAT, asdict(sample))


def read_sample(path: StrPath) -> Sample:
    return read_versioned(path, _FORMAT, Sample, _EARLIER)
