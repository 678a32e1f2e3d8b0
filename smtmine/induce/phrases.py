"""Making a phrase list from the lines of a file, or from the recurring n-grams of articles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smtmine.induce.screening import first_of_equals
from smtmine.runtime.arrays import Bools, Ints, ranges, row_of
from smtmine.text.corpus import Text

MAX_WORDS = 16  # of a phrase
MAX_GATHERED = 200_000

_MAX_NGRAM = 5
_MIN_COUNT = 2
_MIN_COHESION = 4.0  # times as frequent as chance would make it, wherever it is cut in two


@dataclass(frozen=True)
class Phrases:
    """Distinct phrases, each with the place where it first occurs."""

    text: Text
    sentences: Ints
    starts: Ints  # in tokens of the sentence

    def take(self, rows: Ints) -> "Phrases":
        return Phrases(self.text.take(rows), self.sentences[rows], self.starts[rows])

    def origins(self) -> Ints:
        """Number each token by its place in the input, which overlapping phrases have in common."""
        lengths = self.text.corpus.lengths
        starts = self.sentences.astype(np.int64) * (self.starts.max() + MAX_WORDS) + self.starts
        return np.unique(ranges(starts, lengths), return_inverse=True)[1]


def listed(lines: Text) -> tuple[Phrases, dict[str, int]]:
    """Take each line as a phrase. Also return how many lines were dropped for each cause."""
    lengths = lines.corpus.lengths
    fitting = np.flatnonzero((lengths > 0) & (lengths <= MAX_WORDS))
    kept = fitting[first_of_equals(lines.take(fitting))]
    dropped = {
        "blank": int(np.sum(lengths == 0)),
        "repeated": len(fitting) - len(kept),
        "overlong": int(np.sum(lengths > MAX_WORDS)),
    }
    return Phrases(lines.take(kept), kept, np.zeros(len(kept), np.int64)), dropped


def gathered(text: Text, usable: Bools | None = None, limit: int = MAX_GATHERED) -> Phrases:
    """Gather up to `limit` of the commonest n-grams that recur in the usable sentences.

    They hold no punctuation, and are much more frequent than their parts would make them by chance.
    """
    tokens, offsets = text.corpus
    sentence = row_of(offsets)
    is_word = np.array([any(map(str.isalnum, word)) for word in text.vocabulary.words], np.bool_)
    allowed = is_word[tokens] if usable is None else is_word[tokens] & usable[sentence]
    starts, lengths, counts = np.hstack(list(_cohesive_ngrams(tokens, sentence, allowed)))
    commonest = np.sort(np.argsort(-counts, kind="stable")[:limit])
    starts, lengths = starts[commonest], lengths[commonest]
    phrases = Text(text.vocabulary, text.corpus.cut(starts, starts + lengths))
    return Phrases(phrases, sentence[starts], starts - offsets[sentence[starts]])


def _cohesive_ngrams(tokens: Ints, sentence: Ints, allowed: Bools) -> Iterator[Ints]:
    """For each length: the first start, the length and the count of each n-gram, as three rows."""
    total = np.count_nonzero(allowed)
    count_at: dict[int, Ints] = {}  # [length][token]: of the n-gram that starts there, if it recurs
    starts = np.flatnonzero(allowed)
    ngrams = tokens[starts].astype(np.int64)
    for length in range(1, _MAX_NGRAM + 1):
        _, first, ngrams, counts = np.unique(
            ngrams, return_index=True, return_inverse=True, return_counts=True
        )
        recurs, first = counts >= _MIN_COUNT, starts[first]
        count_at[length] = np.zeros(len(tokens) + 1, np.int32)
        count_at[length][starts] = (counts * recurs)[ngrams]
        good = recurs.copy()
        for cut in range(1, length):
            by_chance = count_at[cut][first] / total * count_at[length - cut][first + cut]
            good &= counts >= _MIN_COHESION * by_chance
        yield np.stack((first, np.full(len(first), length), counts))[:, good]

        # An n-gram can recur only if the two shorter ones in it do.
        grows = recurs[ngrams] & (count_at[length][starts + 1] > 0)
        grows[grows] = sentence[starts[grows]] == sentence[starts[grows] + 1]
        starts = starts[grows]
        ngrams = ngrams[grows] * (tokens.max(initial=0) + 1) + tokens[starts + length]
