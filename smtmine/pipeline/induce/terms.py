"""This module makes the rows of terms.tsv from two stored collections and a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from smtmine.formats.run.pairs import Pair
from smtmine.formats.run.terms import TermRow
from smtmine.formats.stores.collection import Store, Stretch
from smtmine.induce.screening import first_of_equals, in_other_language
from smtmine.induce.terms.held_out import SURE_LINKS, HeldOutSeed
from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.parallel import Attested, LinkedPairs
from smtmine.induce.terms.selection import typical_terms
from smtmine.induce.terms.translation import Ranked, Translator
from smtmine.pipeline.induce.quoting import TermSource
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Bools, Ints
from smtmine.text.corpus import Bitext, Text

_TRANSLATIONS = 5  # of a term
_MIN_CONFIDENCE = 0.001  # of any but the first
_MAX_TOKENS = 3_000_000  # of a collection; a larger one is sampled evenly
_NO_QUOTE, _NO_TEXT = Stretch("", 0, 0, ""), Text.of([])


class Translation(NamedTuple):
    """A row of terms.tsv, and the places in the collections that its examples come from."""

    row: TermRow
    src: Stretch
    tgt: Stretch

    def as_pair(self) -> Pair:
        src, tgt = self.src, self.tgt
        places = src.doc, src.start, src.end, tgt.doc, tgt.start, tgt.end
        return Pair(*places, "phrase", "induce", self.row.confidence, src.text, tgt.text)


@dataclass(frozen=True)
class TermFinder:
    """Finds and translates the terms of a source collection."""

    src: TermSource
    tgt: TermSource
    translator: Translator
    typical: Ints  # source terms

    @staticmethod
    def of(
        stores: Sequence[Store],
        model: Model,
        *,
        mined: Bitext | None = None,
        asked: Text | None = None,
        usable: Sequence[Bools] | None = None,
        jobs: int | None = None,
    ) -> TermFinder:
        """Gather the evidence from the `usable` sentences, the model's text and `mined` pairs.

        `asked` holds the terms that `asked_for` will be called with. All text is lower-cased.
        """
        known = LinkedPairs(model.bitext, model.links)
        sentences, entries, mined_earlier = model.about.parts()
        running = known.text.take(sentences)
        src_usable, tgt_usable = usable or (None, None)
        source = _terms_of(stores[0], stores[1], src_usable, running.src, asked or _NO_TEXT)
        target = _terms_of(stores[1], stores[0], tgt_usable, running.tgt, _NO_TEXT)
        src, tgt = source.inventory, target.inventory

        # An entry of a word list is as sure as a translation that running text shows several times.
        seed = known.take(np.concatenate((sentences, np.repeat(entries, SURE_LINKS))))
        held_out = HeldOutSeed.of(src, tgt, seed)
        attested = Attested.count(src, tgt, known.take(mined_earlier))
        if mined:
            links = model.aligner.align(mined, jobs=jobs)
            attested += Attested.count(src, tgt, LinkedPairs(mined, links))
        translator = Translator(src, tgt, held_out, attested, model.lexical_model.lexicon, jobs)

        size = stores[0].corpus.lengths[source.sentences].sum()
        scale = size / len(seed.text.src.corpus.tokens) if len(sentences) else 0
        typical = typical_terms(src, held_out.whole.src_counts.astype(np.float64) * scale)
        return TermFinder(source, target, translator, typical)

    def chosen(self) -> list[Translation]:
        """Translate the typical terms, surest first. One that translates as itself is left out."""
        found = self._translations(self.typical)
        kept = [rows for rows in found.values() if not _is_copy(rows[0].row)]
        kept.sort(key=lambda rows: -rows[0].row.confidence)
        return [translation for rows in kept for translation in rows]

    def asked_for(self, lines: Sequence[str]) -> list[Translation]:
        """Translate the terms that were asked for, in their order and in the user's spelling."""
        terms = self.src.inventory.asked
        found = self._translations(terms[terms >= 0])
        return [
            each._replace(row=each.row._replace(src=line))
            for line, term in zip(lines, terms.tolist(), strict=True)
            for each in found.get(term, ())
        ]

    def _translations(self, terms: Ints) -> dict[int, list[Translation]]:
        best = dict(_best_of_each(self.translator.translate(terms), terms))
        targets = np.array([target for rows in best.values() for target, _ in rows], np.int64)
        src_quotes, tgt_quotes = self.src.quotes(terms), self.tgt.quotes(targets)
        src_counts, tgt_counts = self.src.inventory.whole_counts, self.tgt.inventory.whole_counts

        def translation(term: int, rank: int, target: int, confidence: float) -> Translation:
            src, tgt = src_quotes.get(term, _NO_QUOTE), tgt_quotes[target]
            counts = int(src_counts[term]), int(tgt_counts[target])
            (src_form, src_example), (tgt_form, tgt_example) = _shown(src), _shown(tgt)
            row = TermRow(src_form, tgt_form, confidence, rank, *counts, src_example, tgt_example)
            return Translation(row, src, tgt)

        return {
            term: [translation(term, rank, *row) for rank, row in enumerate(rows, 1)]
            for term, rows in best.items()
        }


def _terms_of(
    store: Store, other: Store, usable: Bools | None, seed: Text, asked: Text
) -> TermSource:
    """List the terms of the usable sentences, but not of repeats or of the other's language."""
    text = store.text.mapped(str.lower)
    kept = first_of_equals(text) & ~in_other_language(text, text, other.text.mapped(str.lower))
    sentences = np.flatnonzero(kept if usable is None else kept & usable)
    sentences = sentences[:: text.corpus.lengths[sentences].sum() // _MAX_TOKENS + 1]
    return TermSource(store, sentences, Inventory.of(text.take(sentences), seed, asked))


def _shown(quote: Stretch) -> tuple[str, str]:
    """Return the term and its sentence, with single spaces."""
    sentence = quote.before + quote.text + quote.after
    return " ".join(quote.text.split()), " ".join(sentence.split())


def _is_copy(row: TermRow) -> bool:
    return row.src.lower() == row.tgt.lower()


def _best_of_each(ranked: Ranked, terms: Ints) -> Iterator[tuple[int, list[tuple[int, float]]]]:
    """Yield each of the source terms with its best target terms and their confidences."""
    pairs, confidence = ranked
    wanted = np.flatnonzero(np.isin(pairs.src, terms))
    order = wanted[np.lexsort((-confidence[wanted], pairs.src[wanted]))]
    rows = zip(*(column[order].tolist() for column in (*pairs, confidence)), strict=True)
    for term, candidates in groupby(rows, key=lambda row: row[0]):
        first, *others = (row[1:] for row in islice(candidates, _TRANSLATIONS))
        yield term, [first, *(row for row in others if row[1] >= _MIN_CONFIDENCE)]
