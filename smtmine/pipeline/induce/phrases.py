"""Running the iterations that pair phrases, and tracing the pairs back to their collections."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtmine.formats.run.lexicon import LexiconEntry, LexiconTable
from smtmine.formats.run.pairs import Pair
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store, Stretch
from smtmine.induce.em import Inducer, Iteration, has_settled, until_settled
from smtmine.induce.lists import SIDES, SRC, TGT, Pairs, PhraseLists
from smtmine.induce.phrases import Phrases
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.arrays import Floats
from smtmine.runtime.progress import log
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

    def without_copies(self) -> Induced:
        """Drop the pairs that have the same words on both sides, such as names and formulas."""
        text = self.bitext()
        differ = np.array([src != tgt for src, tgt in zip(text.src, text.tgt, strict=True)], bool)
        return replace(self, numbers=self.numbers.take(differ), confidence=self.confidence[differ])

    def bitext(self) -> Bitext:
        """Return the pairs as lower-cased, unescaped tokens."""
        return Bitext(*(self.phrases[side].text.take(self.numbers[side]) for side in SIDES))

    def pairs(self) -> Iterator[Pair]:
        """Yield the rows of pairs.tsv. Each phrase is given by its first occurrence."""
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


def iterate(
    inducer: Inducer,
    limit: int,
    work: Workspace,
    key: object,
    record: RunRecord,
    watched: Sequence[str],
) -> Iteration:
    """Iterate until the `watched` figures settle, storing each iteration. Return the last."""

    def remembered(last: Iteration | None) -> Iteration:
        def build(folder: Path) -> None:
            inducer.iterate(last).save(folder)

        return Iteration.load(work.step("iteration", [key, last.number if last else 0], build))

    history = []
    for last in until_settled(remembered, limit, watched):
        history.append(progress := last.progress)
        rounded = progress._replace(agreement_ratio=round(progress.agreement_ratio, 4))
        record.iterations.append({"iteration": last.number, **rounded._asdict()})
        log.info(
            f"iteration {last.number}: {progress.pairs:,} pairs, agreement ratio "
            f"{progress.agreement_ratio:.3f}, {progress.lexicon_entries:,} lexicon entries"
        )
    if not has_settled(history, watched):
        record.note(f"not settled after iteration {limit}; a higher --iterations goes on")
    return last


def lexicon_table(lists: PhraseLists, last: Iteration, seed: Bitext) -> LexiconTable:
    """List the induced word pairs and the rest of the seed, so that the file can replace it."""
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
