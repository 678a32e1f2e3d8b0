"""Sentence boundaries in running text.

Unicode says which marks end a sentence. Where a mark has other uses, as `.` has, sentencex must
agree, since it knows the abbreviations of many languages. Others are learned from the collection.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import regex
import sentencex

from smtmine.text.abbreviations import NOTHING_LEARNED, Abbreviations
from smtmine.text.languages import base_language
from smtmine.text.normalize import normalize, normalize_with_origins
from smtmine.text.phrases import phrase_starts
from smtmine.text.repair import footnotes
from smtmine.text.run_on import missing_spaces
from smtmine.text.tokens import rules_for
from smtmine.text.unspaced import is_unspaced

_NEAR = 40  # characters that are searched for the words around a stop
_LINE = re.compile("[^\n\r\v\f\x85\u2028\u2029]+")

# What scans a whole line uses `re`, which is faster than `regex` but knows no Unicode properties.
_TERMINALS = "".join(regex.findall(r"[^\P{STerm}၊]", "".join(map(chr, range(0x10000))))) + "…។៕"
_MAYBE_STOP = re.compile(f"[{_TERMINALS}፡:;།][{_TERMINALS}፡:]*")
_STOP = regex.compile(
    rf"(?:[{_TERMINALS}]|፡፡|(?<=\p{{Ethiopic}} ?)[፡:]{{2}})+"
    r"|(?<=\p{Greek});|(?<=\p{Armenian}):"  # typed for the real marks, as the two above are
    r"|(?<=\p{Greek}{2}[^;.]{1,40});(?=\W* \W*\p{Lu})"  # after a Latin name or a number
    r"|(?<=\p{Armenian}{2}[^:]{1,40}):(?=\W* \W*\p{Lu})"
    r"|།[ །]+"  # Tibetan
)
# Marks that touch the stop, and then those that French spaces out; or, with no space after them,
# only marks that cannot open the next sentence.
_CLOSERS = regex.compile(
    r"""[\p{Pe}\p{Pi}\p{Pf}"']*(?=\s|$)(?:\s+[\p{Pe}\p{Pf}]+(?=\s|$))*|[\p{Pe}\p{Pf}]*"""
)
_GOES_ON = "[,;:，、；]|(?<=[」』])(?:と|って)|이?라[고며] |하[고며] "  # as `said he` does
_NEXT = regex.compile(rf"\s*+(?!{_GOES_ON})\W{{0,{_NEAR}}}+(\w{{1,{_NEAR}}})")
_LAST_WORD = regex.compile(r"(?r)(?:\w-)?[\p{L}\p{M}\d]*")
_QUOTE = re.compile(r"""["'«»‹›‘’‚“”„](?<!\w['’](?=\w))""")  # but no apostrophe
# The first character after a stop: a digit after a long word; in `_OPENING` a letter too.
_OPENING = regex.compile(r"([.!?](?:(?<=\pL{5}.) +(?=\d)|(?<!\d\.) +(?=\pL)))\w")
_OPENING_NUMBER = re.compile(r"([.!?](?<=[^\W\dA-Z]{5}.) +)\d")
_THAI, _LAO = re.compile("[\u0e01-\u0e2e]"), re.compile("[\u0e81-\u0eae]")
_GRAPHEME = regex.compile(r"\X")
_LONG_WORD = 4  # graphemes; initials and titles have fewer
# No sentence of these ends in a word of one syllable, as a Hindi one may.
_SYLLABLES_ARE_INITIALS = ("kn", "ml", "mr", "ta", "te")

# The languages that write "19th" as "19.", and German words that cannot be the noun after one.
_ORDINALS = re.compile("bs|cs|da|de|dsb|et|eu|fi|fo|hr|hsb|hu|is|lb|lv|nn|no|pl|sk|sl|sr|tr")
_OPENERS = re.compile("Aber|Als|Am|Auch|Da(nach|nn|s)?|Der|Die(se)?|Doch|Eine?|E[rs]|I[mn]|Sie|Wir")
_ORDINAL = re.compile(r"(?:^|[\s(/]|\.[-–])(?:\d{1,3}|[IVX]+)$")

# A title such as `Jl.` or `Mgr.` has no vowel, so it cannot be a word.
_NO_VOWEL = regex.compile(r"[B-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,3}")
_DOTTED_WORD = regex.compile(r"(?r)(?:\pL[\pL\pM\u200c\u200d]*\.)*[\pL\pM\u200c\u200d'’]*")
# The sentence goes on after a remark in brackets: `Acme Inc. (Ohio) said`.
_ASIDE = regex.compile(r" ?\([^()]{1,60}(?<![.!?])\)(?:[,;]| \p{Ll})")
_MAY_END = regex.compile(
    r"(?r)(?:\b(?!vs|cf)\p{Ll}{2,}|\pL{4}|\p{Lu}\.\p{Lu}+)$"
)  # and is no title
_SPACED_DATE = regex.compile(r"(?:\d{4}|['’]\d\d)\. ?\d\d?\. ?\d\d?\.|\d\d?\. \d\d?\. \d{4}")
_TIME_OF_DAY = regex.compile(
    r"(?<=\d ?[apAP]\. ?[mM])\. (?:(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|[A-Z]{1,3}T|UTC"
    r"|Eastern|Central|Pacific|(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*\.? \d+"
    r"|\p{Lu}\p{Ll}+(?: \p{Lu}\p{Ll}+)? [tT]ime)\b(?!['’])"
)


def sentence_spans(
    text: str, lang: str, learned: Abbreviations = NOTHING_LEARNED
) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, without the white space around it.

    A line break always ends a sentence. Thai has no full stop, and is cut into phrases.
    """
    lang = base_language(lang)
    # The rules are shown each space that a crawler dropped after a stop.
    gaps = missing_spaces(text, lang, learned)
    spaced = " ".join(text[start:end] for start, end in pairwise((0, *gaps, len(text))))
    added = [gap + count for count, gap in enumerate(gaps)]
    for start, end in _spans(spaced, lang, learned):
        yield start - bisect_left(added, start), end - bisect_left(added, end)


def _spans(text: str, lang: str, learned: Abbreviations) -> Iterator[tuple[int, int]]:
    for line in _LINE.finditer(text):
        if normalize(line[0]) == line[0]:
            spans = list(_Line(line[0], lang, learned).spans())
        else:
            normal, origins = normalize_with_origins(line[0])
            in_normal = _Line(normal, lang, learned).spans()
            spans = [(origins[start][0], origins[end - 1][1]) for start, end in in_normal]
        for start, end in spans:
            yield line.start() + start, line.start() + end


def trimmed(text: str, start: int, end: int) -> tuple[int, int]:
    """The span without white space at its edges; empty if it holds nothing else."""
    piece = text[start:end].lstrip()
    start = end - len(piece)
    return start, start + len(piece.rstrip())


class _Line:
    def __init__(self, text: str, lang: str, learned: Abbreviations) -> None:
        self.text, self.lang, self.learned = text, lang, learned

    def spans(self) -> Iterator[tuple[int, int]]:
        starts: list[int] = []
        for start, end in pairwise((0, *self._ends(), len(self.text))):
            sentence = self.text[start:end]
            inner = phrase_starts(sentence) if _lacks_stops(sentence) else [0]
            starts += (start + place for place in inner)
        spans = (trimmed(self.text, *span) for span in pairwise((*starts, len(self.text))))
        return ((start, end) for start, end in spans if start < end)

    def _ends(self) -> Iterator[int]:
        start = 0
        for mark in _MAYBE_STOP.finditer(self.text):
            if not (stop := _STOP.match(self.text, mark.start())):
                continue
            end = self._after_closers(stop.end())
            if marks := footnotes.MARKS.match(self.text, end):
                end = marks.end()
            after = _NEXT.match(self.text, end)
            if after and start <= stop.start() and self._ends_at(stop, start, end, after[1]):
                yield (start := end)

    def _after_closers(self, end: int) -> int:
        """Quotation marks and brackets that close after a stop belong to its sentence."""
        closers = _CLOSERS.match(self.text, end)
        end = closers.end() if closers else end
        loose = self.text[end : end + 3]
        if loose[:1] == '"' or loose == ' " ':
            return end + self.text.count('"', 0, end) % 2 * (loose.index('"') + 1)
        return end

    def _ends_at(self, stop: regex.Match[str], start: int, end: int, following: str) -> bool:
        if stop[0][-1] not in ".!?…．":
            return True
        before = self.text[max(start, stop.start() - _NEAR) : stop.start()]
        if stop[0][-1] in "!?" and (is_unspaced(before[-1:]) or is_unspaced(following)):
            return True
        # Georgian letters count as lower case, but no sentence opens with a capital.
        if following[0].title() != following[0] and not self._is_lower_cased:
            return False  # `"Why?" she asked`
        is_spaced_stop = stop[0] == "." and self.text[end].isspace()
        if is_spaced_stop and following in self.learned.openers and _MAY_END.search(before):
            return not _ASIDE.match(self.text, end)  # `The` opens a sentence even after `U.S.`
        if stop.end() not in self._confirmed:
            return False
        last = _LAST_WORD.match(before)
        word = last[0] if last else ""
        if stop[0] == "．":
            return not following[0].isdigit()
        if stop[0] == "." and end == stop.end() and self._goes_on(stop.start(), before, following):
            return False
        if not self.text[end].isspace():  # `Arch.Design`
            is_long = len(_GRAPHEME.findall(word)) >= _LONG_WORD
            return is_long and stop[0] != "…" and _is_caseless(word) and _is_caseless(following)
        if stop[0] != ".":
            return True
        if not word.islower() and _ORDINAL.search(before) and end == stop.end():
            opens_list = before.strip() == word
            return not opens_list and not self._is_after_ordinal(following)
        return not self._is_abbreviation(word, dotted=before.removesuffix(word).endswith("."))

    def _goes_on(self, stop: int, before: str, following: str) -> bool:
        """Whether the full stop at `stop` is part of a date, a time or a known abbreviation."""
        if _ASIDE.match(self.text, stop + 1) or _TIME_OF_DAY.match(self.text, stop):
            return True
        if before[-1:].isdigit():
            dates = _SPACED_DATE.finditer(self.text, max(stop - 12, 0), stop + 12)
            last = stop + following[0].isupper()  # a capital after a date opens a sentence
            return any(date.start() < stop <= last < date.end() for date in dates)
        found = _DOTTED_WORD.match(before)
        word = found[0].lstrip("'’") if found else ""
        is_known = self.learned.has(word, self.lang) or bool(_NO_VOWEL.fullmatch(word))
        return is_known and following not in self.learned.openers

    def _is_after_ordinal(self, word: str) -> bool:
        """Not if it is a short word that the line has in lower case too: that opens a sentence."""
        is_common = len(word) <= 3 and word.istitle() and f" {word.lower()} " in self.text
        return bool(_ORDINALS.fullmatch(self.lang)) and not (is_common or _OPENERS.fullmatch(word))

    def _is_abbreviation(self, word: str, dotted: bool) -> bool:
        """By Moses' lists, which have the French `M.`; and initials where there are no capitals."""
        prefixes = rules_for(self.lang).NONBREAKING_PREFIXES
        if _is_caseless(word):
            size = len(_GRAPHEME.findall(word))
            is_syllable = size == 1 and self.lang in _SYLLABLES_ARE_INITIALS
            is_initial = len(word) == 1 or is_syllable or (dotted and size < _LONG_WORD)
            return is_initial or word in prefixes or bool(_THAI.search(word))
        if self._is_lower_cased:
            return word.capitalize() in prefixes or word in prefixes or (dotted and len(word) == 1)
        return word[:1].isupper() and word in prefixes

    @cached_property
    def _is_lower_cased(self) -> bool:
        return self.text.lower() == self.text

    @cached_property
    def _confirmed(self) -> set[int]:
        """Where sentencex ends a sentence.

        It is shown no quotation marks, since it would keep a quotation whole; and a capital where
        a sentence may open without one.
        """
        bare = _QUOTE.sub(" ", footnotes.with_marks_blank(self.text))
        bare = (_OPENING if self._is_lower_cased else _OPENING_NUMBER).sub(r"\1X", bare)
        sentences = sentencex.get_sentence_boundaries(self.lang, bare)
        return {each["start_index"] + len(each["text"].rstrip()) for each in sentences}


def _is_caseless(word: str) -> bool:
    return word[:1].isalpha() and word[0].title() == word[0].lower()


def _lacks_stops(sentence: str) -> bool:
    if sentence.isascii():
        return False
    return bool(_THAI.search(sentence) or (_LAO.search(sentence) and sentence.rstrip()[-1] != "."))
