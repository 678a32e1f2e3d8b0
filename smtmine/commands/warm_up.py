"""Compiling on a second core in the first `demo`, which would otherwise take twice as long.

Numba compiles one kernel at a time, when it is first called. So while the demo compiles the word
aligner, another process calls the kernels of later stages on tiny input, which leaves them in the
cache. If that process fails or comes too late, the demo compiles them itself.
"""

from contextlib import AbstractContextManager, nullcontext

import numpy as np
from scipy import sparse

from smtmine.extract.classifier.network import TrainingSet, fit
from smtmine.extract.documents.aligner import fit as fit_parameters
from smtmine.extract.documents.lattice import Collection
from smtmine.extract.documents.paths import forward_backward
from smtmine.extract.documents.regions import Regions
from smtmine.extract.documents.sentences import Sentences
from smtmine.pipeline.model.folder import Description
from smtmine.pipeline.model.lexical_counts import LexicalCounts, WordAnalysis
from smtmine.retrieve.candidates import Neighbourhood, closest_in
from smtmine.retrieve.index import search
from smtmine.runtime.jit import awaits_cache
from smtmine.runtime.processes import in_background
from smtmine.runtime.sparse import Rows
from smtmine.runtime.threads import usable_cores
from smtmine.text.corpus import Bitext, Links, Text


def warming_up(jobs: int | None) -> AbstractContextManager[None]:
    """Compile the later stages beside the block, if they need it and a second core may be used."""
    pays = (jobs or usable_cores()) > 1 and awaits_cache(forward_backward)
    return in_background(compile_later_stages) if pays else nullcontext()


def compile_later_stages() -> None:
    """Call the kernels that train a network, retrieve candidates and align documents."""
    _train_and_retrieve()
    _align_documents()


def _train_and_retrieve() -> None:
    one, offsets = np.ones((1, 1), np.float32), np.arange(2)
    fit(TrainingSet.of(one, one > 0), (1, 1), 1)
    matrix = sparse.csr_array(one)
    rows = Rows.of(matrix)
    hits = search(rows, matrix, offsets.reshape(1, 1, 2), top=1, budget=1)
    closest_in(Neighbourhood(offsets, offsets, hits.units.astype(np.int64), one), rows, rows, 1)


def _align_documents() -> None:
    words, places = Text.of([["two", "words"]]), np.arange(2, dtype=np.int32)
    text, links = Bitext(words, words), Links(places, places, np.array([0, 2]))
    counts = LexicalCounts(
        WordAnalysis(text, Description("", "", tokenized=True, sentences=1)), links
    )
    tables = counts.model_of(np.arange(1)).word_tables_of(text)
    zero, corner = np.zeros(1, np.int64), np.zeros((1, 2), np.int64)
    sentences = Sentences(zero, zero, zero > 0, np.ones(1, np.float32), zero)
    regions = Regions(corner, corner + 1, corner, np.arange(2))
    fit_parameters(regions, *(Collection(sentences, words, side) for side in tables[:2]))
