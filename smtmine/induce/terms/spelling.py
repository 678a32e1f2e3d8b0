"""Terms that are spelled alike, in one script or across two."""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import csr_array

from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.vectors import Vectors, unit_rows
from smtmine.lexicon.counts import Lexicon
from smtmine.lexicon.likeness import spelling_likeness
from smtmine.lexicon.words import describe_words
from smtmine.runtime.arrays import Ints, row_of
from smtmine.runtime.sparse import cell_matrix
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Text
from smtmine.text.spelling import skeletons

_NGRAM_SIZES = (2, 3, 4)
_MAX_LOG_RATIO = 10
_BLOCK = 256


def letter_vectors(src: Inventory, tgt: Inventory) -> Vectors:
    """Describe each term by the letter n-grams of its stems, written in plain Latin letters."""
    stems = skeletons([*src.terms.vocabulary.words, *tgt.terms.vocabulary.words])
    ngrams, offsets = (described := Text.of(map(_ngrams, stems))).corpus
    rarity = np.log((1 + len(stems)) / described.counts())
    shape = len(stems), len(rarity)
    of_stems = cell_matrix(row_of(offsets), ngrams, rarity[ngrams], *shape)
    return Vectors(
        unit_rows(src.bags @ of_stems[: src.stem_count]),
        unit_rows(tgt.bags @ of_stems[src.stem_count :]),
    )


def _ngrams(stem: str) -> list[str]:
    letters = f"^{stem}"
    return [letters[at : at + n] for n in _NGRAM_SIZES for at in range(len(letters) - n + 1)]


def lookalikes(
    src: Inventory, tgt: Inventory, lexicon: Lexicon, sources: Ints, targets: Ints
) -> csr_array:
    """Rate from 0 to 1 how surely two stems are cognates or transliterations, as [source, target].

    Across scripts it uses the correspondences of letters that the model learned from its seed.
    """
    src_words, tgt_words = (
        describe_words(side.terms.vocabulary, own, side.counts[: side.stem_count])
        for side, own in ((src, lexicon), (tgt, lexicon.reversed))
    )
    cells = [(sources[:0], targets[:0], np.zeros(0))]
    for start, stop in chunks(len(sources), _BLOCK):
        block = sources[start:stop]
        ratios = spelling_likeness(tgt_words[targets], src_words[block], lexicon.correspondences)
        rows, columns = np.nonzero(ratios > math.e)
        scores = np.minimum(np.log(ratios[rows, columns]) / _MAX_LOG_RATIO, 1)
        cells.append((block[rows], targets[columns], scores))
    rows, columns, scores = map(np.concatenate, zip(*cells, strict=True))
    return cell_matrix(rows, columns, scores, len(src), len(tgt))
