"""The abbreviations of a collection, learned from its own text (Kiss and Strunk 2006).

An abbreviation is a short word that nearly always has a full stop after it. So is the last verb of
a Tamil or Korean sentence, so we add a test to the paper's: an abbreviation seldom ends a line.
"""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import regex

_THRESHOLD = 0.3  # the paper's, on the scaled log-likelihood ratio
_WITH_STOP = 0.99  # the paper's probability of a stop after an abbreviation
_MIN_PLACES = 3  # with different neighbours, since a reprinted sentence is no new evidence
_LONGEST = 5  # letters; the ratio grows with the count, so a common verb would pass at any length
_RARER_AT_LINE_END = 5  # times, than the other words before a stop
_BY_CHANCE = 0.01  # the probability at which a word's places are too odd for a sentence's end
_STRAY = 0.05  # the share of sentence ends that have a small letter or a digit after them

_EDGES = "\"'()[]«»‹›‘’‚“”„¿¡,;:!?-–—"
_WORD = regex.compile(r"\pL[\pL\pM\u200c\u200d]*(?:\.\pL[\pL\pM\u200c\u200d]*)*")
_LETTER = regex.compile(r"\pL")

# Abbreviations that stand before a name or a number, and that Moses' lists lack or have only in
# small letters. They serve where a text is too short to learn from.
_LISTED = {
    "bg": "бул гр проф св ул",
    "cs": "doc ing mj např nám prof resp sv tj tzv ul",
    "hr": "br dr mr npr prof sv tj tzv ul",
    "hu": "dr id ifj kb pl prof ún",
    "id": "bpk dr drs hj ir jend jl jln kab kec kel kol no prof pt rp sdr",
    "lt": "dr gen prof pvz šv",
    "ms": "dr hj jln kg no prof sdn tn",
    "pl": "abp al bp dr gen hab im inż ks m.in mgr mjr np nr ok pl płk por prof pt tj tzw ul "
    "woj św",
    "ro": "bd dl dna dr jud mun nr or prof sf str",
    "ru": "акад ген им напр пер пос проф просп св см ст тов ул",
    "sk": "doc ing napr nám prof resp sv tzv ul",
    "sr": "br dr mr npr prof sv tj tzv ul бр др мр нпр проф св тзв тј ул",
    "ta": "கி.பி கி.மு திரு ரூ",
    "tr": "av cad doç dr mah no op prof sn sok yrd",
    "uk": "акад вул ген див ім напр пл проф просп св смт ст",
    "vi": "bs gs pgs th.s ths tp ts tt tx",
}
_LISTED_WORDS = {lang: frozenset(words.split()) for lang, words in _LISTED.items()}


class Abbreviations(NamedTuple):
    """What a collection shows about the words around its full stops."""

    words: frozenset[str] = frozenset()  # in lower case, and without the last stop
    openers: frozenset[str] = frozenset()  # words that have a capital only to open a sentence

    def has(self, word: str, lang: str) -> bool:
        """Whether the word was learned, or is listed for the language."""
        return word.lower() in self.words or word.lower() in _LISTED_WORDS.get(lang, ())


NOTHING_LEARNED = Abbreviations()


def learn_abbreviations(texts: Iterable[str]) -> Abbreviations:
    """Find the abbreviations of some documents, and the words that open their sentences."""
    text = "\n".join(texts)
    chunks = Counter(text.split())
    pieces = [line.strip().split(". ") for line in text.split("\n")]
    opening = Counter(piece.partition(" ")[0] for line in pieces for piece in line)
    openers = frozenset(
        word.rstrip(",")
        for word, count in opening.items()
        if count > 1 and len(word) > 1 and word.istitle()  # one letter may be an initial
        if chunks[word.lower()] > 2 * (chunks[word] - count)
    )
    at_line_end = Counter(line[-1].rpartition(" ")[2] for line in pieces)
    inner_stops = [
        (before.rpartition(" ")[2] + ".", before[-30:], after[:30])
        for line in pieces
        for before, after in pairwise(line)
    ]
    before_small = Counter(  # or before a digit
        word for word, _, after in inner_stops if after[:1].islower() or after[:1].isdigit()
    )
    places = Counter(word for word, _, _ in set(inner_stops))
    before_starter = _before_starters(pieces, {w for w, n in opening.items() if n == chunks[w]})
    found = _abbreviations(chunks, places, at_line_end, before_small, before_starter)
    return Abbreviations(found, openers)


def _before_starters(pieces: list[list[str]], only_opening: set[str]) -> Counter[str]:
    """Count the words whose stop comes before a word that surely starts sentences.

    Such a word is one of `only_opening`, which never stand within a sentence. Somewhere it also
    starts a line, or follows the stop of a word that is too long for an abbreviation.
    """
    around = [
        (before.rpartition(" ")[2], after.partition(" ")[0])
        for line in pieces
        for before, after in pairwise(["", *line])
    ]
    starters = only_opening & {first for last, first in around if not 0 < len(last) <= _LONGEST}
    return Counter(f"{last}." for last, first in around if last and first in starters)


def _before_stops(chunks: Counter[str]) -> Counter[str]:
    """How often each word, in lower case, has a full stop after it."""
    counts: Counter[str] = Counter()
    for chunk in (chunk for chunk in chunks if "." in chunk):
        if (word := chunk.strip(_EDGES)).endswith("."):
            counts[word[:-1].lower()] += chunks[chunk]
    return counts


def _abbreviations(
    chunks: Counter[str],
    places: Counter[str],
    at_line_end: Counter[str],
    before_small: Counter[str],
    before_starter: Counter[str],
) -> frozenset[str]:
    """Choose the abbreviations. `places` counts the different contexts of each inner stop."""
    stopped, places, at_line_end, before_small, before_starter = map(
        _before_stops, (chunks, places, at_line_end, before_small, before_starter)
    )
    stops = stopped.total()
    if not 0 < stops < chunks.total():
        return frozenset()
    stop_rate = stops / chunks.total()
    end_rate = min(at_line_end.total() / stops, _WITH_STOP)
    small_rate = max(before_small.total() / stops, _STRAY)

    def is_abbreviation(word: str) -> bool:
        count, ends = stopped[word], at_line_end[word]
        if places[word] < _MIN_PLACES or not _WORD.fullmatch(word):
            return False
        bare = sum(chunks[form] + chunks[f"{form},"] for form in {word, word.title(), word.upper()})
        if _score(word, places[word], bare, stop_rate) < _THRESHOLD:
            return False
        if _RARER_AT_LINE_END * ends > end_rate * count:
            return False
        if word.upper() != word:  # with capitals, one stop that may not end a sentence is enough
            return ends + before_starter[word] < count
        surprise = _surprise(count - ends, count, 1 - end_rate)
        surprise += _surprise(before_small[word], count, small_rate)
        return surprise > -math.log(_BY_CHANCE)

    return frozenset(filter(is_abbreviation, stopped))


def _score(word: str, with_stop: int, without: int, stop_rate: float) -> float:
    """The paper's log-likelihood ratio, scaled by length, inner stops and bare occurrences."""
    ratio = with_stop * math.log(_WITH_STOP / stop_rate)
    ratio += without * math.log((1 - _WITH_STOP) / (1 - stop_rate))
    length = len(_LETTER.findall(word))
    if length > _LONGEST:
        return 0.0
    # The paper's penalty counts bare occurrences. A large collection has some of any abbreviation,
    # so we count those in each hundred.
    bare = without * min(1, 100 / (with_stop + without))
    return 2 * ratio * math.exp(-length) * (word.count(".") + 1) * length**-bare


def _surprise(found: int, trials: int, rate: float) -> float:
    """The log-likelihood ratio for a rate above `rate`, or 0 if the count is not above it."""
    if found <= rate * trials:
        return 0.0
    missed = trials - found
    surprise = found * math.log(found / trials / rate)
    return surprise + (missed * math.log(missed / trials / (1 - rate)) if missed else 0.0)
