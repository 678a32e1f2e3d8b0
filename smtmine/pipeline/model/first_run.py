"""Compiling on several cores in the first run.

Numba compiles one kernel at a time, when it is first called. So while the run compiles the aligner,
other processes call the kernels of later stages on a toy text, which leaves them in the cache.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy import sparse

from smtmine.align.table import Table
from smtmine.extract.classifier.network import TrainingSet, fit, logits
from smtmine.extract.classifier.pair_scores import UNTRAINED, classify
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.classifier.training import describe_synthetic
from smtmine.extract.documents.lattice import Collection, Lattice
from smtmine.extract.documents.regions import Regions
from smtmine.extract.documents.sentences import Sentences
from smtmine.extract.fragments.search import Auto
from smtmine.extract.interface import Candidates
from smtmine.pipeline.model.folder import Description
from smtmine.pipeline.model.lexical_counts import LexicalCounts, Wording
from smtmine.retrieve.candidates import Neighbourhood, closest_in
from smtmine.retrieve.index import search
from smtmine.runtime.jit import awaits_cache, reporting_compilation
from smtmine.runtime.processes import helped_by
from smtmine.runtime.sparse import Rows
from smtmine.runtime.threads import busy_helpers
from smtmine.text.corpus import Bitext, Links, Text


@contextmanager
def compiling_ahead(jobs: int | None) -> Iterator[None]:
    """Around a run that trains or mines. With a full cache, or with none, it starts nothing."""
    cold = awaits_cache(logits)
    with reporting_compilation(), helped_by(HELPERS if cold else (), jobs):
        yield


def compile_while_waiting() -> None:
    """A helper needs longer for the classifier than the run for the aligner: use the difference."""
    for task in HELPERS[1:]:
        if busy_helpers and awaits_cache(logits):
            task()


def start_numba() -> None:
    """The first kernel takes half a second to load. This one is the first that training needs."""
    Table.of([], 0, 0)


def _classifier() -> None:
    """In one process, since they have their callees in common."""
    text, tables = _toy()
    describe_synthetic(tables, text.src.corpus, text.tgt.corpus)
    classify(tables, UNTRAINED, Candidates.of(text))
    Auto(tables, UNTRAINED.tokens).extract(Candidates.of(text), jobs=1)


def _networks_and_search() -> None:
    one, offsets = np.ones((1, 1), np.float32), np.arange(2)
    fit(TrainingSet.of(one, one > 0), (1, 1), 1)
    matrix = sparse.csr_array(one)
    rows = Rows.of(matrix)
    hits = search(rows, matrix, offsets.reshape(1, 1, 2), top=1, budget=1)
    closest_in(Neighbourhood(offsets, offsets, hits.units.astype(np.int64), one), rows, rows, 1)


def _documents() -> None:
    (text, tables), zero = _toy(), np.zeros(1, np.int64)
    sentences = Sentences(zero, zero, zero, zero > 0, np.ones(1, np.float32), zero)
    corner = np.zeros((1, 2), np.int64)
    regions = Regions(corner, corner + 1, corner, np.arange(2))
    sides = zip((text.src, text.tgt), tables[:2], strict=True)
    Lattice.of(regions, *(Collection(sentences, *side) for side in sides))


def _toy() -> tuple[Bitext, WordTables]:
    side, places = Text.of([["two", "words"]]), np.arange(2, dtype=np.int32)
    text, links = Bitext(side, side), Links(places, places, np.array([0, 2]))
    counts = LexicalCounts(Wording(text, Description("", "", tokenized=True, sentences=1)), links)
    return text, counts.model_of(np.arange(1)).word_tables_of(text)


HELPERS = _classifier, _networks_and_search, _documents
