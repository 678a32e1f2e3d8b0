"""Translations that no phrase pair has shown yet, guessed from the spelling of the words."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from smtmine.lexicon.parts import Parts
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Text
from smtmine.text.spelling import is_chinese, simplified, skeletons

_MIN_DICE = 0.4
_DICE_POWER = 4  # a near miss is worth much less than the same spelling
_WORDS_PER_PRODUCT = 1024
_MIN_LINKS = 0.05
_MIN_RATIO = 60  # weaker guesses would only fill the table


def lookalikes(src: Text, tgt: Text) -> csr_array:
    """Give each word pair a prior count of up to 1 for similar spelling and similar frequency."""
    words = src.vocabulary.words
    trigrams = _features(map(_trigrams, skeletons([*words, *tgt.vocabulary.words])))
    src_trigrams, tgt_trigrams = trigrams[: len(words)], trigrams[len(words) :]
    src_sizes, tgt_sizes = np.diff(src_trigrams.indptr), np.diff(tgt_trigrams.indptr)
    src_counts, tgt_counts = src.counts(), tgt.counts()
    by_trigram = csr_array(tgt_trigrams.T)
    blocks = []
    for start, stop in chunks(len(words), _WORDS_PER_PRODUCT):
        shared = (src_trigrams[start:stop] @ by_trigram).tocoo()
        dice = 2 * shared.data / (src_sizes[start + shared.row] + tgt_sizes[shared.col])
        alike = dice >= _MIN_DICE
        rows, columns = shared.row[alike], shared.col[alike]
        counts = src_counts[start + rows], tgt_counts[columns]
        links = dice[alike] ** _DICE_POWER * np.minimum(*counts) / np.maximum(*counts)
        blocks.append(csr_array((links, (rows, columns)), shared.shape, np.float32))
    return _at_least(vstack(blocks), _MIN_LINKS)


def word_parts(text: Text) -> csr_array:
    """Return a matrix that spreads each word evenly over its stems, or its Chinese characters."""
    words = text.vocabulary.words
    parts = _features(map(_parts, words, *Parts().views(words)[1:]))
    return csr_array(diags_array(1 / parts.sum(axis=1)) @ parts)


def guesses_by_parts(links: csr_array, src_parts: csr_array, tgt_parts: csr_array) -> csr_array:
    """Rate each word pair by how much more often than by chance its parts are linked.

    Only other word pairs count, and each at most twice, however frequent it is.
    """
    types = links.copy()
    types.data = 2 * links.data / (1 + links.data) * (links.data > _MIN_LINKS)
    types.eliminate_zeros()
    joint = csr_array(src_parts.T @ types @ tgt_parts)
    total = max(joint.sum(), min(links.shape) / 2)  # while few words have links, as if half had
    src_scale, tgt_scale = total / (joint.sum(axis=1) + 1), 1 / (joint.sum(axis=0) + 1)
    ratio = _scaled(_at_least(joint, _MIN_LINKS), src_scale, tgt_scale)
    guesses = src_parts @ _at_least(ratio, _MIN_RATIO) @ tgt_parts.T
    own = _scaled(types, src_parts.power(2) @ src_scale, tgt_parts.power(2) @ tgt_scale)
    return _at_least(guesses - own, _MIN_RATIO)


def _features(of_words: Iterable[Iterable[str]]) -> csr_array:
    described = Text.of(sorted(set(own)) for own in of_words)
    features, offsets = described.corpus
    shape = (len(described), len(described.vocabulary))
    return csr_array((np.ones(len(features), np.float32), features, offsets), shape)


def _trigrams(skeleton: str) -> list[str]:
    """List the letter trigrams of a word. A number stays whole, so that only its equal matches."""
    letters = f"^{skeleton}$"
    if any(map(str.isdigit, letters)):
        return [letters]
    return [letters[start : start + 3] for start in range(len(letters) - 2)]


def _parts(word: str, *stems: str) -> Iterable[str]:
    return simplified(word) if is_chinese(word) else stems


def _scaled(matrix: csr_array, rows: np.ndarray, columns: np.ndarray) -> csr_array:
    return csr_array(diags_array(rows) @ matrix @ diags_array(columns))


def _at_least(matrix: csr_array, least: float) -> csr_array:
    matrix = csr_array(matrix, copy=True)
    matrix.data[matrix.data < least] = 0
    matrix.eliminate_zeros()
    return matrix
