"""The two phrase lists with their seed, and what every model of them has in common.

Whatever exists once per language is a pair indexed by `side`: 0 for the source, 1 for the target.
A score or a probability of `side` belongs to the direction that generates that side.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from smtmine.induce.phrases import MAX_WORDS, Phrases
from smtmine.induce.search import Ranking
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.choices import PhraseAgreement
from smtmine.text.corpus import Bitext, Text, Vocabulary

SIDES = SRC, TGT = 0, 1

_MAX_ENTRY_WORDS = 3  # a longer entry of a word list is an explanation

Counts = Mapping[str, NDArray[Any]]
"""The expected counts of one side, which are all that a model hands to the next iteration."""


@dataclass(frozen=True)
class Settings:
    """The form of the algorithm, as `--agreement`, `--plain` and `--reverse` choose it."""

    agreement: PhraseAgreement = "inner"
    plain: bool = False
    reverse: bool = False

    @property
    def generated(self) -> int:
        """The side that the one direction of `agreement="none"` generates."""
        return SRC if self.reverse else TGT


class Pairs(NamedTuple):
    """Candidate pairs as the numbers of their phrases, sorted by source and then by target."""

    src: Ints  # int32
    tgt: Ints  # int32

    def take(self, chosen: Any) -> "Pairs":
        return Pairs(self.src[chosen], self.tgt[chosen])


class Estimate(NamedTuple):
    """The result of an E-step: which candidates are accepted, and the counts that they give."""

    confidence: Floats  # [pair]
    accepted: NDArray[np.bool_]  # [pair]
    links: csr_array  # [source word, target word]: expected links, without the seed's
    counts: tuple[Counts, Counts]


class Model(Protocol):
    """What the EM loop needs of the published and of the default model."""

    def ranking(self, side: int) -> Ranking:
        """Return the approximate score by which the search finds partners for phrases of `side`."""

    def score(self, pairs: Pairs, jobs: int | None) -> Floats:
        """Return, as [side, pair], the log odds of the partner against the empty phrase."""

    def estimate(self, pairs: Pairs, scores: Floats, jobs: int | None) -> Estimate:
        """Choose among the scored candidates, and count the word links of the likely ones."""


@dataclass(frozen=True)
class PhraseLists:
    """Distinct phrases of 1 to `MAX_WORDS` words, and the seed over their vocabularies."""

    texts: tuple[Text, Text]
    origins: tuple[Ints, Ints]  # see `Phrases.origins`
    seed: csr_array  # [source word, target word]: 1 for an entry

    @staticmethod
    def of(src_phrases: Phrases, tgt_phrases: Phrases, lexicon: Bitext) -> "PhraseLists":
        """Join two lists and a word list. An entry of several words shares its count among them."""
        src, tgt = src_phrases.text.compacted(), tgt_phrases.text.compacted()
        lengths = lexicon.src.corpus.lengths, lexicon.tgt.corpus.lengths
        weight = (np.maximum(*lengths) <= _MAX_ENTRY_WORDS) / np.maximum(lengths[0] * lengths[1], 1)
        seed = _bags(lexicon.src, src.vocabulary).T @ diags_array(weight)
        seed = csr_array(seed @ _bags(lexicon.tgt, tgt.vocabulary), dtype=np.float32).minimum(1)
        return PhraseLists((src, tgt), (src_phrases.origins(), tgt_phrases.origins()), seed)

    @property
    def sizes(self) -> tuple[int, int]:
        return len(self.texts[SRC]), len(self.texts[TGT])

    def words_by_origin(self, side: int) -> Ints:
        """Return the word at each place of the input, as `Phrases.origins` numbers the places."""
        origins = self.origins[side]
        words = np.empty(origins.max() + 1, np.int32)
        words[origins] = self.texts[side].corpus.tokens
        return words

    def lengths(self, pairs: Pairs) -> tuple[Ints, Ints]:
        src, tgt = self.texts
        return src.corpus.lengths[pairs.src], tgt.corpus.lengths[pairs.tgt]

    def length_counts(self, pairs: Pairs, weights: Floats | None = None) -> Floats:
        """Count the pairs, or add up their weights, by source length and target length."""
        shape = (MAX_WORDS + 1, MAX_WORDS + 1)
        cells = np.ravel_multi_index(self.lengths(pairs), shape)
        return np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)


def _bags(entries: Text, vocabulary: Vocabulary) -> csr_array:
    """Count how often each entry has each word of the vocabulary, as [entry, word]."""
    words = vocabulary.find(entries.vocabulary.words)[entries.corpus.tokens]
    shape = (len(entries), len(vocabulary) + 1)
    return csr_array((np.ones(len(words)), words + 1, entries.corpus.offsets), shape)[:, 1:]
