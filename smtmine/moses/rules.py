"""Hierarchical rules in memory, from a linked corpus or from a Moses rule table."""

import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.moses.phrase_table import ENTRY, Symbols, scores_of
from smtmine.formats.moses.table_reader import TableLine, read_table
from smtmine.formats.parallel.moses_text import split_words
from smtmine.moses.counting import TableCounter
from smtmine.moses.extraction import Grammar
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.errors import InputError
from smtmine.settings.translation import CountingSettings
from smtmine.text.corpus import Bitext, Corpus, Links, Vocabulary
from smtmine.text.escaping import unescape

FIRST_GAP, SECOND_GAP = -1, -2

_GAP = re.compile(r"\[[^][]+\]\[[^][]+\]")
_LABEL = re.compile(r"\[[^][]+\]")


@dataclass(frozen=True)
class Rules:
    """Rule `k` rewrites X as sentence `k` of `src` and of `tgt`.

    Their tokens are ids of the two vocabularies, or gaps, which are numbered in source order.
    """

    src_words: Vocabulary
    tgt_words: Vocabulary
    src: Corpus
    tgt: Corpus
    scores: Floats  # float32 (rules, 4): p(src|tgt), lex(src|tgt), p(tgt|src), lex(tgt|src)

    def __len__(self) -> int:
        return self.src.size


def extract_rules(
    bitext: Bitext,
    links: Links,
    *,
    tight: bool = False,
    min_occurrences: int = 1,
    jobs: int | None = None,
) -> Rules:
    """The rules of `tables --hierarchical`, over the vocabularies of `bitext`.

    `tight` takes only phrases and gaps whose edge words have links, as Chiang 2007 does. A rule
    with gaps is dropped, after scoring, if it was seen fewer than `min_occurrences` times.
    """
    counter = TableCounter(bitext, links, Grammar(hierarchical=True, tight=tight))
    kept = [np.empty(0, ENTRY)]
    with counter.spill(CountingSettings.memory, jobs) as spill:
        for batch in counter.batches(spill):
            has_gaps = (batch["src"] == counter.src.markers.gap).any(axis=1)
            kept.append(batch.compress(~has_gaps | (batch["occurrences"] >= min_occurrences)))
    entries = np.concatenate(kept)
    return Rules(
        bitext.src.vocabulary,
        bitext.tgt.vocabulary,
        _side(entries["src"], counter.src, np.zeros(len(entries), np.int32)),
        _side(entries["tgt"], counter.tgt, entries["swapped"]),
        scores_of(entries).astype(np.float32),
    )


def _side(rows: Ints, symbols: Symbols, swapped: Ints) -> Corpus:
    word_of = np.full(len(symbols.ranks) + 2, FIRST_GAP, np.int32)
    word_of[symbols.ranks] = np.arange(len(symbols.ranks))
    tokens = word_of[rows]
    is_gap = rows == symbols.markers.gap
    second = np.where(swapped, 1, 2)[:, None]
    tokens[is_gap & (np.cumsum(is_gap, axis=1, dtype=np.int8) == second)] = SECOND_GAP
    used = rows != symbols.markers.end
    return Corpus(tokens[used], offsets_of(used.sum(axis=1)))


def read_rules(path: StrPath, spell: Callable[[str], str] = unescape) -> Rules:
    """The rules of a Moses rule table or phrase table, with each word passed through `spell`.

    Labels are ignored, and so are scores after the first four.
    """
    vocabularies = Vocabulary(), Vocabulary()
    tokens, lengths, scores = (array("i"), array("i")), (array("i"), array("i")), array("f")
    known: tuple[dict[str, int], ...] = ({}, {})
    for line in read_table(path):
        if len(line.scores) < 4:
            raise InputError(path, f"expected 4 scores, not {len(line.scores)}", line.number)
        scores.extend(line.scores[:4])
        for side, symbols in enumerate(_parse_rule(line, path)):
            lengths[side].append(len(symbols))
            for symbol in symbols:
                if isinstance(symbol, str) and symbol not in known[side]:
                    known[side][symbol] = int(vocabularies[side].add([spell(symbol)])[0])
                tokens[side].append(known[side][symbol] if isinstance(symbol, str) else symbol)
    if not scores:
        raise InputError(path, "there are no rules")
    src, tgt = (Corpus(np.array(tokens[side]), offsets_of(lengths[side])) for side in range(2))
    return Rules(*vocabularies, src, tgt, np.array(scores).reshape(-1, 4))


def _parse_rule(line: TableLine, path: StrPath) -> tuple[list[str | int], list[str | int]]:
    """Both sides without their labels, and with numbers for their gaps."""
    (src, src_gaps), (tgt, tgt_gaps) = _parse_side(line.src), _parse_side(line.tgt)
    if len(src_gaps) > 2:
        raise InputError(path, "a rule may have at most two gaps", line.number)
    links = line.links.split()
    for gap, src_place in zip((FIRST_GAP, SECOND_GAP), src_gaps, strict=False):
        for tgt_place in tgt_gaps:
            if f"{src_place}-{tgt_place}" in links:
                src[src_place] = tgt[tgt_place] = gap
    linked = {src[place] for place in src_gaps} & {tgt[place] for place in tgt_gaps}
    if not len(src_gaps) == len(tgt_gaps) == len(linked & {FIRST_GAP, SECOND_GAP}):
        raise InputError(path, "the gaps of the two sides are not linked one to one", line.number)
    return src, tgt


def _parse_side(side: str) -> tuple[list[str | int], list[int]]:
    words = split_words(side)
    if words and _LABEL.fullmatch(words[-1]):
        words.pop()
    return [*words], [place for place, word in enumerate(words) if _GAP.fullmatch(word)]
