"""Showing a term as its collection spells it, with a sentence that uses it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from smtmine.formats.stores.collection import Store, Stretch
from smtmine.induce.terms.inventory import Inventory
from smtmine.runtime.arrays import Ints, run_starts
from smtmine.text.corpus import Text

_BASE_FORM = 0.25  # a shorter or lower-case form is preferred if it has this share of the commonest
_GOOD_LENGTH = 20  # tokens of an example
_PER_OTHER_TOKEN = 3  # a number or a mark costs as much as so many tokens more or fewer


@dataclass(frozen=True)
class TermSource:
    """The terms of a collection, and the sentences that they were found in."""

    store: Store
    sentences: Ints  # of the store
    inventory: Inventory

    def quotes(self, terms: Ints) -> dict[int, Stretch]:
        """Choose an occurrence of each term that has one: its usual form, in a plain sentence."""
        text, inventory = self.store.text.take(self.sentences), self.inventory
        places = inventory.whole_places.take(np.isin(inventory.whole_places.terms, terms))
        starts = inventory.text.tokens[places.starts]
        ends = inventory.text.tokens[places.ends - 1] + 1
        forms = Text(text.vocabulary, text.corpus.cut(starts, ends))
        sentence = np.searchsorted(text.corpus.offsets, starts, side="right") - 1
        keys = _awkwardness(text)[sentence], *_form_ranks(places.terms, forms), places.terms
        order = np.lexsort(keys)
        best = order[run_starts(places.terms[order])]
        opening = text.corpus.offsets[sentence[best]]
        bounds = starts[best] - opening, ends[best] - opening
        quoted = self.store.spans(self.sentences[sentence[best]], *bounds)
        return dict(zip(places.terms[best].tolist(), quoted, strict=True))


def _form_ranks(terms: Ints, forms: Text) -> tuple[Ints, ...]:
    """Return sort keys, the weakest first, that put the usual form of each term before others.

    That is the commonest form, or one that is nearly as common and lacks a letter or so in each
    word, as a singular does. Its commonest casing wins, unless lower case is nearly as common:
    headings and tables capitalise ordinary words.
    """
    cased, lowered = _frequencies(forms), _frequencies(forms.mapped(str.lower))
    letters = forms.totals(np.fromiter(map(len, forms.vocabulary.words), np.int64))
    order = np.lexsort((-lowered, terms))
    is_top = run_starts(terms[order])
    top = np.empty(len(terms), np.int64)
    top[order] = order[is_top][np.cumsum(is_top) - 1]
    lengths = forms.corpus.lengths
    is_base = (lowered >= _BASE_FORM * lowered[top]) & (lengths == lengths[top])
    is_base &= (letters < letters[top]) & (letters >= letters[top] - lengths)
    has_capital = np.array([word != word.lower() for word in forms.vocabulary.words], np.bool_)
    is_lower = (forms.totals(has_capital) == 0) & (cased >= _BASE_FORM * lowered)
    return -cased, ~is_lower, -lowered, ~is_base


def _frequencies(lines: Text) -> Ints:
    """Count for each line how many lines equal it."""
    _, equal, counts = np.unique(lines.hashes(), return_inverse=True, return_counts=True)
    return counts[equal]


def _awkwardness(text: Text) -> Ints:
    """Rate each sentence as an example. Tables, formulas and headings get high values."""
    is_other = np.array([not word[0].isalpha() for word in text.vocabulary.words], np.bool_)
    return np.abs(text.corpus.lengths - _GOOD_LENGTH) + _PER_OTHER_TOKEN * text.totals(is_other)
