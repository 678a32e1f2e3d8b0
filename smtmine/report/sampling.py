"""Choosing what sample.json holds: a bounded sample, taken while the output streams past."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise, zip_longest
from typing import TypeVar
from zlib import crc32

import numpy as np

from smtmine.formats.moses.links import link_lines
from smtmine.formats.run.lexicon import LexiconTable
from smtmine.formats.run.pairs import Pair
from smtmine.formats.run.sample import AlignedDocuments, NewEntry, Passage, Sample, SampledPair
from smtmine.text.corpus import Bitext, Links
from smtmine.text.tokens import Tokenizer, Tokens

# Together these keep the sample small, whatever the text.
_PAIRS = 200
_ENTRIES = 200
_BEST_DOCUMENTS, _RANDOM_DOCUMENTS = 6, 12
_TEXT_CHARACTERS = 600
_OTHER_CHARACTERS = 200

_CONFIDENCE_BANDS = 20

Item = TypeVar("Item")


class Sampler:
    """Draws evenly from each kind and band of confidence, by hash, so reruns draw the same."""

    def __init__(self) -> None:
        self.kinds: Counter[str] = Counter()
        self._strata: dict[tuple[str, int], list[tuple[int, Pair]]] = defaultdict(list)

    def watch_pairs(self, pairs: Iterable[Pair]) -> Iterator[Pair]:
        for pair in pairs:
            self.kinds[pair.kind] += 1
            stratum = self._strata[shown_kind(pair), int(pair.confidence * _CONFIDENCE_BANDS)]
            lot = crc32(f"{pair.src_doc} {pair.src_start}".encode())
            (heapq.heappush if len(stratum) < _PAIRS else heapq.heappushpop)(stratum, (lot, pair))
            yield pair

    def sample(
        self, src: Tokenizer, tgt: Tokenizer, align: Callable[[Bitext], Links]
    ) -> list[SampledPair]:
        pairs = _in_turn(self._strata)
        return _with_links(pairs, src, tgt, align) if pairs else []


def _in_turn(strata: dict[tuple[str, int], list[tuple[int, Item]]]) -> list[Item]:
    """Take from each stratum in turn, the highest lot first."""
    ranked = (sorted(strata[key], key=lambda drawn: -drawn[0]) for key in sorted(strata))
    in_turn = filter(None, chain.from_iterable(zip_longest(*ranked)))
    return [item for _, item in islice(in_turn, _PAIRS)]


def chosen_documents(documents: Iterable[AlignedDocuments]) -> list[AlignedDocuments]:
    """Choose the best document pairs, and others by hash, which show what is typical."""

    def lot(each: AlignedDocuments) -> int:
        return crc32(ascii((each.src_doc, each.tgt_doc)).encode())

    ranked = sorted(documents, key=lambda each: -each.confidence * each.pairs)
    others = heapq.nsmallest(_RANDOM_DOCUMENTS, ranked[_BEST_DOCUMENTS:], key=lot)
    return ranked[:_BEST_DOCUMENTS] + sorted(others, key=lambda each: -each.confidence)


def joined_samples(earlier: Sample, later: Sample) -> Sample:
    """Make one sample of the usual size from those of two batches."""
    strata = defaultdict(list)
    for pair in (*earlier.pairs, *later.pairs):
        lot = crc32(ascii((pair.src.doc, pair.src.text)).encode())
        strata[pair.kind, int(pair.confidence * _CONFIDENCE_BANDS)].append((lot, pair))
    documents = chosen_documents([*earlier.documents, *later.documents])
    return Sample(_in_turn(strata), later.new_entries or earlier.new_entries, documents)


def shown_kind(pair: Pair) -> str:
    joined = max(pair.context.src_sentences, pair.context.tgt_sentences) > 1
    return "joined" if joined else pair.kind


def new_entries(lexicon: LexiconTable) -> list[NewEntry]:
    """The best attested entries that the seed lacks, other than words that stand for themselves."""
    rows = np.flatnonzero(~lexicon.in_seed & (lexicon.src != lexicon.tgt))
    weight = lexicon.counts * np.minimum(lexicon.p_tgt_given_src, lexicon.p_src_given_tgt)
    best = lexicon.entries(rows[np.argsort(-weight[rows], kind="stable")[:_ENTRIES]])
    return [NewEntry(shortened(entry.src), shortened(entry.tgt), *entry[2:5]) for entry in best]


def _with_links(
    pairs: list[Pair], src: Tokenizer, tgt: Tokenizer, align: Callable[[Bitext], Links]
) -> list[SampledPair]:
    src_texts = [shortened(pair.src_text, _TEXT_CHARACTERS) for pair in pairs]
    tgt_texts = [shortened(pair.tgt_text, _TEXT_CHARACTERS) for pair in pairs]
    src_tokens, tgt_tokens = src.tokens(src_texts), tgt.tokens(tgt_texts)
    links = link_lines(align(Bitext(src_tokens.text, tgt_tokens.text).mapped(str.lower)))
    src_origins = [(p.src_doc, *p.context[:2], p.context.src_sentences) for p in pairs]
    tgt_origins = [(p.tgt_doc, *p.context[2:4], p.context.tgt_sentences) for p in pairs]
    src_sides = _passages(src_origins, src_texts, src_tokens)
    tgt_sides = _passages(tgt_origins, tgt_texts, tgt_tokens)
    return [
        SampledPair(
            pair.kind, pair.method, round(float(pair.confidence), 4), src_side, tgt_side, line
        )
        for pair, src_side, tgt_side, line in zip(pairs, src_sides, tgt_sides, links, strict=True)
    ]


def _passages(
    origins: list[tuple[str, str, str, int]], texts: list[str], tokens: Tokens
) -> Iterator[Passage]:
    spans = [f"{start}-{end}" for start, end in zip(tokens.starts, tokens.ends, strict=True)]
    bounds = pairwise(tokens.text.corpus.offsets)
    for origin, text, (first, last) in zip(origins, texts, bounds, strict=True):
        doc, before, after, sentences = origin
        words = " ".join(spans[first:last][:_OTHER_CHARACTERS])
        before = shortened(before[::-1])[::-1]
        yield Passage(shortened(doc), before, text, shortened(after), words, sentences)


def shortened(text: str, length: int = _OTHER_CHARACTERS) -> str:
    return text if len(text) <= length else text[:length] + "…"
