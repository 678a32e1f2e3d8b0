"""The work on one shard of candidates. It reads and writes only files, so it can run anywhere."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smtmine.confidence.fragments import describe_fragments
from smtmine.confidence.matching import Origins
from smtmine.extract.classifier.pair_scores import Predictions, classify
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.documents.sentences import Sentences
from smtmine.extract.fragments.search import Auto
from smtmine.extract.interface import Candidates
from smtmine.formats.stores.array_folder import (
    load_record,
    map_array,
    map_arrays,
    save_arrays,
    save_record,
)
from smtmine.formats.stores.collection import Store
from smtmine.lexicon.words import WORD, Side
from smtmine.pipeline.mine.methods import Extraction, published_spans
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats, Ints

LEFTOVERS = "numbers", "context"
"""The arrays that list the candidates to be searched for fragments."""

SIDES = ("src", "tgt")


@dataclass(frozen=True)
class Job:
    """Candidates between two stores, and the model that is to score them."""

    src: Store
    tgt: Store
    candidates: Path
    model: Model
    model_key: str
    retrieved: bool  # as against pairs that the user made

    def sentences(self) -> list[Ints]:
        """The source and the target sentence of each candidate."""
        return map_arrays(self.candidates, SIDES)

    def take(self, numbers: Ints | slice) -> Candidates:
        return Candidates(self.src.text, self.tgt.text, *self.sentences()).take(numbers)


@dataclass(frozen=True)
class Described:
    """What `preparation.describe` leaves. Each property maps its files anew, source first."""

    folder: Path

    @property
    def tables(self) -> WordTables:
        src, tgt = (load_record(self.folder / side / "words", Side) for side in SIDES)
        # The file does not say that the records are aligned.
        return WordTables.of(*(side._replace(words=side.words.view(WORD)) for side in (src, tgt)))

    @property
    def origins(self) -> list[Origins]:
        return [load_record(self.folder / side / "origins", Origins) for side in SIDES]


@dataclass(frozen=True)
class Prepared(Described):
    """And what `preparation.screen` leaves."""

    screened: Path

    @property
    def sentences(self) -> list[Sentences]:
        return [load_record(self.screened / side / "sentences", Sentences) for side in SIDES]

    @property
    def foreign(self) -> list[Floats]:
        """The log odds that each sentence is in a third language."""
        return [map_array(self.screened / side, "foreign") for side in SIDES]


def classify_shard(job: Job, described: Described, start: int, stop: int, folder: Path) -> None:
    predictions = classify(described.tables, job.model.networks, job.take(slice(start, stop)))
    save_arrays(folder, predictions=np.stack(predictions))


def load_predictions(folder: Path) -> Predictions:
    return Predictions(*map_array(folder, "predictions"))


def search_shard(
    job: Job,
    prepared: Prepared,
    leftovers: Path,
    start: int,
    stop: int,
    extraction: Extraction,
    folder: Path,
) -> None:
    """Find the fragments of some of the candidates that `leftovers` lists."""
    numbers, context = (column[start:stop] for column in map_arrays(leftovers, LEFTOVERS))
    candidates, tables = job.take(numbers), prepared.tables
    auto = Auto(tables, job.model.networks.tokens)
    if extraction.method == "auto":
        spans = auto.extract(candidates, jobs=1)
    else:
        spans = auto.rescore(
            candidates, published_spans(job.model, job.model_key, extraction, candidates)
        )
    fragments = describe_fragments(tables, candidates, numbers, context, spans)
    save_record(folder, fragments.take((fragments.consistency > 0) | extraction.as_published))
