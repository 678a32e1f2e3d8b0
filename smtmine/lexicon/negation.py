"""The words and affixes that negate a sentence, learned from parallel text.

The plainest negator of one language is enough to start from. Whatever mostly stands opposite it in
the seed is a negator of the other language, such as the Tamil ending `ல்லை`, and those in turn
show the remaining negators of the first.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smtmine.runtime.arrays import Bools, Floats
from smtmine.text.corpus import Bitext, Text, Vocabulary, once_per_vocabulary
from smtmine.text.languages import base_language

# fmt: off
_PLAINEST = {
    "af": "nie", "am": "አይደለም", "ar": "لا لم لن", "az": "deyil", "be": "не", "bg": "не",
    "bn": "না", "bs": "ne nije", "ca": "no", "cs": "není", "da": "ikke", "de": "nicht", "el": "δεν",
    "en": "not 't n't cannot never", "es": "no", "et": "ei", "eu": "ez", "fa": "نیست", "fi": "ei",
    "fr": "ne n' pas", "gl": "non", "he": "לא", "hi": "नहीं", "hr": "ne nije", "hu": "nem",
    "id": "tidak", "is": "ekki", "it": "non", "ja": "ない", "ka": "არ", "kk": "емес", "mk": "не",
    "ms": "tidak", "nl": "niet", "no": "ikke", "pl": "nie", "pt": "não", "ro": "nu", "ru": "не",
    "sk": "nie", "sl": "ne ni", "sq": "nuk", "sr": "ne nije не није", "sv": "inte", "ta": "இல்லை",
    "th": "ไม่", "tl": "hindi", "tr": "değil", "uk": "не", "ur": "نہیں", "vi": "không",
    "zh": "不 没有",
}
# fmt: on
NEGATOR = 0.5  # of the pairs that hold a negator, at least this share is negated on the other side
_IMPLIED = 0.25  # the same for a word such as `unable`, among the pairs that have no negator
_Z = 2.5  # standard deviations


@dataclass(frozen=True, eq=False)
class Negators:
    """Words, beginnings (`ne-`) and endings (`-ல்லை`) of one language.

    The strength of each is the probability that the translation of a sentence with it is negated.
    """

    strengths: dict[str, float]

    def of_words(self, vocabulary: Vocabulary) -> Floats:
        """The strength of each word, which is 0 for most."""
        return _strengths_of(vocabulary, self)


@once_per_vocabulary
def _strengths_of(vocabulary: Vocabulary, negators: Negators) -> Floats:
    known = negators.strengths
    starts = tuple(part[:-1] for part in known if part.endswith("-"))
    ends = tuple(part.removeprefix("-") for part in known)

    def strength(word: str) -> float:
        if not (word.startswith(starts) or word.endswith(ends)):  # as for most words
            return 0
        return max(known.get(part, 0) for part in _parts(word))

    return np.fromiter(
        (strength(w.lower().replace("’", "'")) for w in vocabulary.words), np.float32
    )


def learn_negators(text: Bitext, langs: Sequence[str]) -> tuple[Negators, Negators]:
    """Learn both languages' negators from lower-cased sentence pairs, if either is listed here."""
    names, holds = zip(*map(_part_matrix, (text.src, text.tgt)), strict=True)
    plainest = [
        [
            own.words.index(word)
            for word in _PLAINEST.get(base_language(lang), "").split()
            if word in own
        ]
        for own, lang in zip(names, langs, strict=True)
    ]
    negated = [holds[side][:, plainest[side]].sum(axis=1) > 0 for side in (0, 1)]
    chosen = [list(own) for own in plainest]
    for side in (0, 1, 0, 1):
        chosen[side] += _explaining(holds[side], negated[side], negated[1 - side], NEGATOR)
        negated[side] = holds[side][:, chosen[side]].sum(axis=1) > 0

    def negators(side: int) -> Negators:
        parts, opposite = holds[side], negated[1 - side]
        strength = opposite @ parts / (parts.sum(axis=0) + 1)
        implying = _explaining(parts, negated[side], opposite, _IMPLIED)
        return Negators({names[side].words[k]: float(strength[k]) for k in chosen[side] + implying})

    return negators(0), negators(1)


def _explaining(
    holds: sparse.csr_array, negated: Bools, opposite: Bools, least: float
) -> list[int]:
    """Choose, one by one, the parts that best explain why the `opposite` sentences are negated.

    A sentence that is already `negated` counts no more, or `yet` would become a negator too.
    """
    candidates = np.flatnonzero(_least_share(opposite @ holds, holds.sum(axis=0)) > least)
    holds, unexplained, chosen = holds[:, candidates], ~negated, []
    while len(candidates):
        hits = (unexplained & opposite) @ holds
        worth = hits * (_least_share(hits, unexplained @ holds) - least)
        if worth.max() <= 0:
            break
        chosen.append(int(candidates[worth.argmax()]))
        unexplained &= holds @ (candidates == chosen[-1]) == 0
    return chosen


def _least_share(hits: Floats, total: Floats) -> Floats:
    """The lower end of the Wilson interval of a share, so that a few hits prove little."""
    spread = _Z * np.sqrt(hits * (total - hits) / np.maximum(total, 1) + _Z**2 / 4)
    return (hits + _Z**2 / 2 - spread) / (total + _Z**2)


def _parts(word: str) -> list[str]:
    """The word, its first letters and its last letters."""
    word = word.replace("’", "'")
    starts = (f"{word[:size]}-" for size in (1, 2, 3) if size < len(word))
    return [word, *starts, *(f"-{word[-size:]}" for size in (3, 4, 5) if size < len(word))]


def _part_matrix(text: Text) -> tuple[Vocabulary, sparse.csr_array]:
    """The parts of a text's words, and a matrix with a 1 where a sentence holds a part."""
    names, parts = Vocabulary(), [_parts(word) for word in text.vocabulary.words]
    columns = names.add(part for own in parts for part in own)
    rows = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    of_words = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(parts), len(names)))
    tokens, offsets = text.corpus
    words = sparse.csr_array((np.ones(len(tokens)), tokens, offsets), (len(text), len(parts)))
    return names, (words @ of_words).sign()
