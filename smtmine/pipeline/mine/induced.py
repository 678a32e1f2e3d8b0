"""Induced phrase pairs and words, traced back to the collections that they came from."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from smtmine.formats.run.lexicon import LexiconEntry, LexiconTable
from smtmine.formats.run.pairs import Pair
from smtmine.formats.stores.collection import Store, Stretch
from smtmine.induce.em import Inducer, Iteration, until_settled
from smtmine.induce.lists import SIDES, SRC, TGT, Pairs, PhraseLists, Settings
from smtmine.induce.phrases import Phrases, gathered
from smtmine.runtime.arrays import Bools, Floats
from smtmine.runtime.progress import track
from smtmine.text.corpus import Bitext


@dataclass(frozen=True)
class Induced:
    """The accepted pairs of an iteration, in the order of the source phrases."""

    stores: Sequence[Store]
    phrases: Sequence[Phrases]
    numbers: Pairs
    confidence: Floats

    @staticmethod
    def of(stores: Sequence[Store], phrases: Sequence[Phrases], last: Iteration) -> Induced:
        accepted = last.accepted
        return Induced(stores, phrases, last.pairs.take(accepted), last.confidence[accepted])

    def __len__(self) -> int:
        return len(self.confidence)

    def bitext(self) -> Bitext:
        """Lower-cased and unescaped."""
        return Bitext(*(self.phrases[side].text.take(self.numbers[side]) for side in SIDES))

    def pairs(self) -> Iterator[Pair]:
        rows = zip(self._places(SRC), self._places(TGT), self.confidence.tolist(), strict=True)
        for src, tgt, confidence in rows:
            yield Pair(
                *(src.doc, src.start, src.end, tgt.doc, tgt.start, tgt.end),
                *("phrase", "induce", confidence, src.text, tgt.text),
            )

    def _places(self, side: int) -> Iterator[Stretch]:
        phrases, numbers = self.phrases[side], self.numbers[side]
        starts, lengths = phrases.starts[numbers], phrases.text.corpus.lengths[numbers]
        return self.stores[side].spans(phrases.sentences[numbers], starts, starts + lengths)


def induce_from_articles(
    stores: Sequence[Store], usable: Sequence[Bools], lexicon: Bitext, jobs: int | None = None
) -> Induced:
    """Pair the phrases of the usable sentences of two collections, from lower-cased entries."""
    src, tgt = (gathered(stores[side].text.mapped(str.lower), usable[side]) for side in SIDES)
    if not (len(src.text) and len(tgt.text)):
        nothing = np.zeros(0, np.int32)
        return Induced(stores, (src, tgt), Pairs(nothing, nothing), np.zeros(0))
    inducer = Inducer(PhraseLists.of(src, tgt, lexicon), Settings(), jobs)
    (last,) = deque(track(until_settled(inducer.iterate), "inducing phrases"), maxlen=1)
    return Induced.of(stores, (src, tgt), last)


def lexicon_table(lists: PhraseLists, last: Iteration, seed: Bitext) -> LexiconTable:
    """The induced word pairs, and the rest of the seed, so that the file can take its place."""
    given = {(" ".join(src), " ".join(tgt)) for src, tgt in zip(seed.src, seed.tgt, strict=True)}
    src_words, tgt_words = (text.vocabulary.words for text in lists.texts)
    figures = {
        (src_words[src], tgt_words[tgt]): tuple(numbers)
        for src, tgt, *numbers in zip(*(column.tolist() for column in last.lexicon), strict=True)
    }
    src_entries, tgt_entries = (Counter(entry[side] for entry in given) for side in SIDES)
    for src, tgt in given - figures.keys():
        figures[src, tgt] = 1 / src_entries[src], 1 / tgt_entries[tgt], 1
    entries = [
        LexiconEntry(src, tgt, forward, backward, count, (src, tgt) in given)
        for (src, tgt), (forward, backward, count) in figures.items()
    ]
    return LexiconTable.of(sorted(entries, key=lambda entry: (-entry.count, entry.src, entry.tgt)))
