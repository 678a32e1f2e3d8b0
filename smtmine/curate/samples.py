"""Reading the sample of a domain, which may be parallel text, plain text or a collection."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from smtmine.curate.selection import DRAWN, Pool, as_scored
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import Notes, ReadOptions, StrPath
from smtmine.formats.parallel.prefix import parallel_files, side_among
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.sides import Langs
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.runtime.threads import batched
from smtmine.text.corpus import Text
from smtmine.text.duplicates import hash_of
from smtmine.text.repair.repairer import Repairer
from smtmine.text.sentences import sentence_spans

Item = TypeVar("Item")

_PROBED = 200  # lines that show the form and the language of a file
_LEAST_KNOWN = 0.05  # of its words; a text with fewer is in neither language of the pool
_BATCH_CHARACTERS = 1 << 20


class Sample(NamedTuple):
    """Lines in one language. `side` is 0 or 1, or None if the file's name and form do not say."""

    path: StrPath
    lines: list[str]
    side: int | None


def read_samples(path: StrPath, langs: Langs, options: ReadOptions) -> list[Sample]:
    """A bounded number of lines from each side of parallel text, or from a collection."""
    if _is_parallel(path, langs, options):
        pairs = heapq.nsmallest(DRAWN, read_parallel(path, *langs, options), key=_hash_of_pair)
        sides = zip(*pairs, strict=True)
        found = [Sample(path, [*filter(str.strip, lines)], k) for k, lines in enumerate(sides)]
    else:
        named = (side for side, lang in enumerate(langs) if side_among([str(path)], lang, path))
        found = [Sample(path, _drawn(_paragraphs(path, options)), next(named, None))]
    if not any(sample.lines for sample in found):
        raise InputError(path, "the sample has no text")
    return found


def texts_by_side(samples: Sequence[Sample], pool: Pool) -> list[Text]:
    """The sentences of the samples for each side of the pool. One of the two may be empty."""
    sentences: tuple[list[str], list[str]] = [], []
    for sample in samples:
        side = _side_of(sample, pool) if sample.side is None else sample.side
        lang = pool.tokenizers[side].lang
        own = _drawn(line[a:b] for line in sample.lines for a, b in sentence_spans(line, lang))
        log.info(f"{sample.path}: the sample has {len(own):,} {lang} sentences")
        sentences[side].extend(own)
    return [each.text(lines) for each, lines in zip(pool.tokenizers, sentences, strict=True)]


def _is_parallel(path: StrPath, langs: Langs, options: ReadOptions) -> bool:
    """A pipe cannot be read twice, so it is taken for a collection."""
    if not Path(path).exists():
        return len(parallel_files(path, *langs)) == 2
    if options.text_fields or not Path(path).is_file():
        return False
    quiet = replace(options, on_bad=None, notes=Notes(), repair=False)
    sides = {side for pair in _probe(read_parallel(path, *langs, quiet)) for side in pair if side}
    # The title and the text of an article, or its id and its text, could pass for two sides.
    documents = _probe(read_collection(path, quiet)) if sides else []
    return bool(sides) and sides.isdisjoint(document.text.strip() for document in documents)


def _probe(items: Iterator[Item]) -> list[Item]:
    """The first items, or none if the file cannot be read in this way."""
    try:
        return list(islice(items, _PROBED))
    except InputError:
        return []


def _paragraphs(path: StrPath, options: ReadOptions) -> Iterator[str]:
    repairer = Repairer(options.tokenized)
    texts = (document.text for document in read_collection(path, options))
    for batch in batched(texts, len, _BATCH_CHARACTERS):
        repaired = (each.text for each in repairer.documents(batch)) if options.repair else batch
        yield from filter(str.strip, chain.from_iterable(map(str.splitlines, repaired)))


def _drawn(lines: Iterable[str]) -> list[str]:
    """A repeatable random draw, without repeats."""
    return list(dict.fromkeys(heapq.nsmallest(DRAWN, lines, key=hash_of)))


def _hash_of_pair(pair: tuple[str, str]) -> int:
    return hash_of("\t".join(pair))


def _side_of(sample: Sample, pool: Pool) -> int:
    """Each word of the sample votes for the side of the pool on which it is more frequent."""
    shares = []
    sides = pool.general.src, pool.general.tgt
    counts = [dict(zip(text.vocabulary.words, text.counts(), strict=True)) for text in sides]
    for tokenizer, own, other in zip(pool.tokenizers, counts, counts[::-1], strict=True):
        tokens = chain.from_iterable(tokenizer.text(sample.lines[:_PROBED]).mapped(as_scored))
        words = [word for word in tokens if word[0].isalpha()]
        commoner = sum(own.get(word, 0) > other.get(word, 0) for word in words)
        shares.append(commoner / max(1, len(words)))
    if max(shares) < _LEAST_KNOWN:
        langs = " nor ".join(tokenizer.lang for tokenizer in pool.tokenizers)
        raise InputError(sample.path, f"judging by its words, the sample is in neither {langs}")
    return shares.index(max(shares))
