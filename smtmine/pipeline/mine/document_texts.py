"""The document pairs that the report opens: both texts, their pairs, and the unmatched words."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smtmine.extract.fragments.comparison import Comparison
from smtmine.formats.files.table import one_line
from smtmine.formats.run.sample import AlignedDocuments, DocumentText, Step
from smtmine.formats.stores.array_folder import map_arrays
from smtmine.pipeline.mine.document_table import document_rows
from smtmine.pipeline.mine.lines import comparer_for
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.span_pairs import SpanSide
from smtmine.report.sampling import chosen_documents, shown_kind
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of, ranges

_SENTENCES, _CHARACTERS = 200, 30_000  # the most that is shown of one document
_LEAD_IN = 20  # sentences before the first pair, where a long document is shown in part


class _Excerpt(NamedTuple):
    """Consecutive sentences of a document, a line each, and where their tokens stand."""

    text: str
    is_whole: bool
    first_token: int  # in the store
    spans: Ints  # (tokens, 2): the start and the end of each in `text`

    def holds(self, side: SpanSide) -> Bools:
        return (side.start >= self.first_token) & (side.end <= self.first_token + len(self.spans))

    def bounds(self, side: SpanSide) -> list[list[int]]:
        """The starts and the ends of some pairs in `text`."""
        first, last = side.start - self.first_token, side.end - 1 - self.first_token
        return [self.spans[first, 0].tolist(), self.spans[last, 1].tolist()]

    def words(self, side: SpanSide, wanted: Bools) -> str:
        """Spell `start-end` for the wanted ones among all the tokens of some pairs."""
        tokens = np.unique(ranges(side.start, side.end - side.start)[wanted]) - self.first_token
        spans = [span for span in self.spans[tokens].tolist() if self._is_word(*span)]
        return " ".join(f"{start}-{end}" for start, end in spans)

    def _is_word(self, start: int, end: int) -> bool:
        return any(map(str.isalnum, self.text[start:end]))


def document_texts(kept: ScoredPairs) -> list[AlignedDocuments]:
    """Describe the best document pairs, and some at random, of those with at least two pairs."""
    job = kept.job
    keys = job.src.documents_of(kept.rows.src) << 32 | job.tgt.documents_of(kept.rows.tgt)
    distinct, counts = np.unique(keys, return_counts=True)
    distinct, counts = distinct[counts > 1], counts[counts > 1]
    names = zip(job.src.ids(distinct >> 32), job.tgt.ids(distinct & 0xFFFFFFFF), strict=True)
    key_of = dict(zip(names, zip(distinct.tolist(), counts.tolist(), strict=True), strict=True))
    listed = (
        AlignedDocuments(*row[:5], key_of[row[:2]][1], [])
        for row in document_rows(kept)
        if row[:2] in key_of
    )
    return [
        _with_texts(each, kept.take(keys == key_of[each.src_doc, each.tgt_doc][0]))
        for each in chosen_documents(listed)
    ]


def _with_texts(documents: AlignedDocuments, pairs: ScoredPairs) -> AlignedDocuments:
    source, target = pairs.sides()
    src, tgt = _excerpt(source), _excerpt(target)
    pairs = pairs.take(src.holds(source) & tgt.holds(target))
    source, target = pairs.sides()
    places = zip(pairs.pairs(), *src.bounds(source), *tgt.bounds(target), strict=True)
    src_tags, tgt_tags = _tags(pairs)
    return replace(
        documents,
        path=[
            Step(shown_kind(pair), a, b, c, d, round(pair.confidence, 4), pair.judgement.closeness)
            for pair, a, b, c, d in places
        ],
        src=DocumentText(src.text, src.is_whole, src.words(source, src_tags < 0)),
        tgt=DocumentText(tgt.text, tgt.is_whole, tgt.words(target, tgt_tags < 0)),
    )


def _excerpt(side: SpanSide) -> _Excerpt:
    """The document that holds these pairs, or the part of a long one in which they begin."""
    store = side.store
    document = int(store.documents_of(side.first[:1])[0])
    begin, end = store.sentence_offsets[document : document + 2].tolist()
    first = begin if end - begin <= _SENTENCES else max(begin, int(side.first[0]) - _LEAD_IN)
    sentences = store.sentences(np.arange(first, min(end, first + _SENTENCES)))
    lines = [one_line(sentence.text) for sentence in sentences]
    starts = offsets_of(np.array([len(line) + 1 for line in lines]))
    count = int(np.count_nonzero(starts[1:] <= _CHARACTERS))
    offsets = store.corpus.offsets[first : first + count + 1]
    edges = map_arrays(store.folder, ("token_starts", "token_ends"))
    spans = np.stack([edge[offsets[0] : offsets[-1]] for edge in edges], axis=1)
    spans = spans + np.repeat(starts[:count], np.diff(offsets))[:, None]
    return _Excerpt("\n".join(lines[:count]), count == end - begin, int(offsets[0]), spans)


def _tags(pairs: ScoredPairs) -> list[Floats]:
    """For each side, the log odds that each token of the pairs has a counterpart."""
    if not len(pairs):
        return [np.zeros(0), np.zeros(0)]
    text = pairs.rows.text(pairs.job).compacted()
    return Comparison(comparer_for(pairs.job.model, text), text).tags
