"""Cuts within a sentence: the phrases of Thai, and the pieces of a sentence that is too long."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import regex

from smtmine.runtime.arrays import Ints
from smtmine.text.corpus import Corpus, Text
from smtmine.text.tokens import Tokens

# Thai and Lao put a space between sentences, and also between clauses and around names and numbers.
_LETTER = r"[[\p{Thai}\p{Lao}]--\d]"
_GOES_ON = "และ|หรือ|ซึ่ง|ของ|คือ|เช่น|ได้|กล่าว|จะ|ก็|จึง|เพื่อ(?!น)|ทำให้|รวม|ถึง|กับ|ว่า|ๆ|ແລະ|ຫຼື|ໆ"
_LEADS_ON = "(?<!ก)ว่า|และ|หรือ|คือ|เช่น|ได้แก่|ของ|ที่|ถึง|กับ|ประมาณ|จาก|โดย|นาย|ວ່າ|ແລະ"
_GAP = rf"(?<!{_LEADS_ON})\s+(?!{_GOES_ON})"
_SEVERAL_WORDS = regex.compile(rf"{_LETTER}{{16}}", regex.V1)
_GAPS = (  # the likelier ends of a sentence first, each with the least characters on either side
    (regex.compile(rf'(?<={_LETTER}|[)"”.]){_GAP}(?=["“]?{_LETTER})', regex.V1), 24),
    (regex.compile(rf'(?<={_LETTER}|[)"”.]){_GAP}(?=["“]?\p{{Lu}})', regex.V1), 40),
    (regex.compile(rf"(?<=[\p{{Latin}}\d]){_GAP}(?={_LETTER})", regex.V1), 60),
)

_MARKS = (r"[\p{STerm}…]+", "[;；؛፤:：|•]", r"[,，、،፣၊)）\p{Pd}]")  # the best place to cut first
_RANKS = regex.compile("|".join(f"({mark})" for mark in _MARKS))


def phrase_starts(text: str) -> list[int]:
    """Where sentences may start in Thai or Lao text without stops. The alignment joins them."""
    if not _SEVERAL_WORDS.search(text):
        return [0]  # its words were cut already, so a space says nothing
    edges = [0, len(text)]
    for gaps, least in _GAPS:
        for gap in gaps.finditer(text):
            place = bisect(edges, gap.start())
            if min(gap.start() - edges[place - 1], edges[place] - gap.end()) >= least:
                edges.insert(place, gap.end())
    return edges[:-1]


class Pieces(NamedTuple):
    """Piece `k` is `lines[line[k]][start[k] : end[k]]`; the tokens' offsets count from `start`."""

    tokens: Tokens
    line: Ints
    start: Ints
    end: Ints


def cut_long_lines(tokens: Tokens, sizes: Ints, limit: int) -> Pieces:
    """Cut each line of over `limit` tokens at its best inner marks. `sizes` count characters."""
    corpus, words = tokens.text.corpus, tokens.text.vocabulary.words
    long = np.flatnonzero(corpus.lengths > limit)
    cuts: list[int] = []
    for line in long.tolist():
        first, last = corpus.offsets[line : line + 2]
        marks = (_RANKS.fullmatch(words[word]) for word in corpus.sentence(line).tolist())
        ranks = np.array([mark.lastindex if mark else len(_MARKS) + 1 for mark in marks])[:-1]
        touching = tokens.starts[first + 1 : last] <= tokens.ends[first : last - 1]
        cuts += _cuts(2 * ranks + touching, first, limit)

    at = np.array(cuts, np.int64)
    after = np.searchsorted(corpus.offsets, at)
    offsets = np.insert(corpus.offsets, after, at)
    lines = np.insert(np.arange(corpus.size), after, after - 1)
    start = np.insert(np.zeros(corpus.size, np.int32), after, tokens.starts[at])
    end = np.insert(sizes, after - 1, tokens.ends[at - 1])
    shift = np.repeat(start, np.diff(offsets))
    text = Text(tokens.text.vocabulary, Corpus(corpus.tokens, offsets))
    return Pieces(Tokens(text, tokens.starts - shift, tokens.ends - shift), lines, start, end)


def _cuts(costs: Ints, first: int, limit: int) -> Iterator[int]:
    """`costs[k]` is that of a cut after token `k`. The cheapest wins, and then the most central."""
    if len(costs) < limit:
        return
    places = np.arange(len(costs) // 8, len(costs) - len(costs) // 8)  # no tiny pieces
    cut = places[np.lexsort((abs(places - len(costs) // 2), costs[places]))[0]] + 1
    yield from _cuts(costs[: cut - 1], first, limit)
    yield first + cut
    yield from _cuts(costs[cut:], first + cut, limit)
