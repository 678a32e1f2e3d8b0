"""Terms that translate each other occur among words that translate each other (Rapp 1999)."""

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.vectors import Vectors, scaled_rows, unit_rows
from smtmine.runtime.arrays import row_of
from smtmine.runtime.sparse import cell_matrix, largest_in_rows

_MIN_COUNT = 3  # of a stem that serves as context
_SMOOTHING = 0.75  # the power of a context's frequency (Levy, Goldberg and Dagan 2015)
_MAX_CONTEXTS = 150  # of a term
_TRANSLATIONS = 3  # of a stem in a context
_DOUBTFUL = 0.3  # a stem whose translations add up to less than this weighs less


def context_profiles(inventory: Inventory, window: int) -> csr_array:
    """Compute the positive PMI of each term with the stems around it, as [term, stem].

    A term's own stems are left out, so that the lexicon's entries for them cannot vouch for
    themselves.
    """
    terms, starts, ends = inventory.places
    stems = inventory.text.runs.corpus.tokens
    usable = np.where(inventory.counts[stems] >= _MIN_COUNT, stems, -1)
    padded = np.pad(usable, window, constant_values=-1)
    shape = len(inventory), inventory.stem_count
    counts = csr_array(shape, dtype=np.float32)
    for distance in range(window):
        for places in (starts - 1 - distance, ends + distance):
            counts += cell_matrix(terms, padded[places + window], np.ones(len(terms)), *shape)
    counts = csr_array(counts - counts.multiply(inventory.bags))
    counts.eliminate_zeros()
    chance = inventory.counts[: inventory.stem_count] ** _SMOOTHING
    expected = counts.sum(axis=1)[row_of(counts.indptr)] * (chance / chance.sum())[counts.indices]
    # One meeting of two rare words says little, so the weight also grows with the count.
    counts.data = (np.log(counts.data / expected).clip(0) * np.log1p(counts.data)).astype("f4")
    counts.eliminate_zeros()
    return largest_in_rows(counts, _MAX_CONTEXTS)


def context_vectors(src: csr_array, tgt: csr_array, translations: csr_array) -> Vectors:
    """Translate the source profiles by a table [source stem, target stem], to compare them.

    A target stem that the table hardly reaches could match nothing, and so is left out too.
    """
    table = largest_in_rows(translations, _TRANSLATIONS)
    table = scaled_rows(table, table.sum(axis=1).clip(min=_DOUBTFUL))
    reached = table.sum(axis=0).clip(max=1) ** 0.5
    return Vectors(unit_rows(src @ table), unit_rows(csr_array(tgt.multiply(reached[None, :]))))
