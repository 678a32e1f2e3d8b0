"""The steps from two stored collections to candidate sentence pairs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.formats.stores.array_folder import (
    ArrayWriter,
    load_json,
    map_array,
    map_arrays,
    save_arrays,
    save_json,
)
from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.pipeline.mine.job import SIDES
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.retrieve.candidates import closest_sentences
from smtmine.retrieve.completion import completion
from smtmine.retrieve.decoys import decoy_hits, decoy_sample
from smtmine.retrieve.index import Hits
from smtmine.retrieve.overlap import PRESETS, overlapping_sentences, word_translations
from smtmine.retrieve.recall import lost_share
from smtmine.retrieve.search import Search, Units
from smtmine.retrieve.terms import Terms
from smtmine.retrieve.weights import Bm25
from smtmine.runtime.arrays import Floats, Ints, joined, offsets_of, ranges, row_of
from smtmine.runtime.mapped import mapped, mapped_full
from smtmine.runtime.progress import log
from smtmine.runtime.sparse import Rows
from smtmine.runtime.threads import chunks
from smtmine.settings.mining import RetrievalSettings

SHARD_SENTENCES = 7500
_BLOCK = 1 << 16  # candidates
_ARTICLES = 20  # for each source article
_KNOWN_PASSAGES = 3  # of each known partner
_SENTENCES = 10  # for each sentence of either side, where there are no articles


@dataclass(frozen=True)
class Retrieved:
    """This names the stored candidates of a search, and the shards that found them."""

    folder: Path  # for each candidate: its sentences `src` and `tgt`, and their articles' `leads`
    shards: list[Path]
    by_article: bool
    lost: float | None = 0.0  # the share of the seed's pairs that the search misses; see `_lost`

    def hits(self) -> Iterator[list[np.ndarray]]:
        """Yield each shard's hits: the first sentence of the two matched units, and the score."""
        return (map_arrays(shard, ("src_units", "tgt_units", "scores")) for shard in self.shards)


def has_articles(store: Store) -> bool:
    """Tell whether a collection holds articles: two or more sentences a document, on average."""
    return bool(store.corpus.size >= 2 * len(store.articles[1]) > 0)


def describe_route(src: Store, tgt: Store, settings: RetrievalSettings, known: Path | None) -> str:
    """Say in a line for the user how the candidates will be searched for."""
    undated = [store.days == UNDATED for store in (src, tgt)]
    if any(side.all() for side in undated):
        window = "without dates"
    else:
        window = f"within {min(settings.days, 10**6)} days"
        if count := sum(int(side.sum()) for side in undated):
            window += f" ({count:,} have no date, and meet all)"
    if known:
        pairs = len(map_array(known, "pairs"))
        return f"route: {pairs:,} known pairs of documents, and other articles by BM25, {window}"
    if has_articles(src) and has_articles(tgt):
        return f"route: articles by BM25, {window}, then their sentences"
    return f"route: sentences directly from an index, in both directions, {window}"


def retrieve(
    work: Workspace,
    executor: Executor,
    src: Store,
    tgt: Store,
    model: Model,
    model_key: str,
    settings: RetrievalSettings,
    known: Path | None = None,
    decoys: bool = False,
) -> Retrieved:
    """Search the two collections for candidate sentence pairs, and store them as a step.

    A source document that is among the `known` pairs is compared with its partners there, and with
    no others. With `decoys`, a sample of the source articles is compared with articles that cannot
    be their partners.
    """
    settings = RetrievalSettings.within(settings)  # other settings must not change a step's key
    by_article = bool(known) or (has_articles(src) and has_articles(tgt))
    if not by_article and (settings.preset, settings.bm25) != ("partial", "index"):
        log.warning("--preset and --bm25 apply to articles, and these collections hold sentences")

    def searches(folder: Path) -> list[Search]:
        if by_article:
            return [Search(folder / "forward", src, tgt, Bm25())]
        return [
            Search(folder / "forward", src, tgt, None),
            Search(folder / "reverse", tgt, src, None),
        ]

    def build_index(folder: Path) -> None:
        lexicon = model.lexical_model.lexicon
        src_terms, tgt_terms = Terms.of(src.vocabulary), Terms.of(tgt.vocabulary)
        forward, *reverse = searches(folder)
        forward.build(lexicon, src_terms, tgt_terms)
        for search in reverse:
            search.build(lexicon.reversed, tgt_terms, src_terms)
        save_json(folder / "lost.json", _lost(model, [forward, *reverse]))
        if overlap := PRESETS.get(settings.preset):
            table = word_translations(lexicon, src.words, tgt.words, overlap.probability)
            save_arrays(folder / "words", **table._asdict())

    key = [src.folder.name, tgt.folder.name, model_key, settings.preset, by_article]
    index = work.step("index", key, build_index)
    run, tasks = [index.name, asdict(settings), known and known.name, decoys], []
    for reverse, search in enumerate(searches(index)):
        queries = decoy_sample(src) if decoys else Units.of(search.src, by_article)
        for number, units in enumerate(queries.blocks(SHARD_SENTENCES)):
            build = partial(_search, search, units, settings, known, decoys, bool(reverse))
            tasks.append(([run, reverse, SHARD_SENTENCES, number], build))
    shards = work.steps("searching", tasks, executor)
    complete = (src, tgt) if by_article and settings.preset not in PRESETS else ()
    candidates = work.step("candidates", run, partial(_gather, shards, by_article, complete))
    return Retrieved(candidates, shards, by_article, load_json(index / "lost.json"))


def _lost(model: Model, searches: list[Search]) -> float | None:
    """Measure what the budget costs, if an index has outgrown it.

    The result is None if that cannot be measured: for articles, or without parallel sentences.
    """
    if all(search.budget == search.full_budget for search in searches):
        return 0.0
    sentences, _, mined = model.about.parts()
    pairs = model.bitext.take(np.append(sentences, mined))
    if searches[0].bm25 or not len(pairs):
        return None
    forward, reverse = searches
    return lost_share(forward, reverse, model.lexical_model.lexicon, pairs, _SENTENCES)


def _search(
    search: Search,
    queries: Units,
    settings: RetrievalSettings,
    known: Path | None,
    decoys: bool,
    reverse: bool,
    folder: Path,
) -> None:
    if decoys:
        hits = decoy_hits(search, queries, _ARTICLES, settings.days)
    elif known:
        queries, hits = _known_hits(search, queries, settings, map_array(known, "pairs"))
    else:
        hits = _hits(search, queries, settings)
    found = hits.units >= 0
    met = np.stack(
        (queries.first[np.nonzero(found)[0]], search.units.first[hits.units[found]]), axis=1
    )
    met = met[:, ::-1] if reverse else met
    if search.bm25 is None:
        pairs = met
    elif overlap := PRESETS.get(settings.preset):
        table = Rows(*map_arrays(search.folder.parent / "words", Rows._fields))
        pairs = overlapping_sentences(search, queries, hits, table, overlap)
    else:
        pairs = closest_sentences(search, queries, hits)
    if known:  # though they share no term
        pairs = np.unique(np.concatenate((pairs, met[hits.scores[found] <= 1e-6])), axis=0)
    src, tgt = (search.tgt, search.src) if reverse else (search.src, search.tgt)
    pairs = pairs[src.are_new(pairs[:, 0]) | tgt.are_new(pairs[:, 1])]  # the others have met before
    save_arrays(folder, src_units=met[:, 0], tgt_units=met[:, 1], scores=hits.scores[found])
    save_arrays(folder, pairs=pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1])
    if search.bm25:
        save_arrays(folder, leads=hits.leads()[found], hit=_hit_of(pairs, met))


def _hit_of(pairs: Ints, met: Ints) -> Ints:
    """For each pair of sentences, the row of `met` whose two units hold them."""
    src, tgt = (np.unique(met[:, side]).astype(np.int64) for side in (0, 1))

    def keys(rows: Ints) -> Ints:
        return src.searchsorted(rows[:, 0], "right") << 32 | tgt.searchsorted(rows[:, 1], "right")

    order = np.argsort(keys(met))
    return order[keys(met)[order].searchsorted(keys(pairs))].astype(np.int32)


def _leads(shards: list[Path]) -> Iterator[Floats]:
    """Yield by shard how far each candidate's articles lead their rivals; see `Hits.leads`.

    The lead is lowered if the target article suits another source article better.
    """
    best = np.zeros(
        max((map_array(s, "tgt_units").max(initial=0) for s in shards), default=0) + 1, np.float32
    )
    for shard in shards:
        np.maximum.at(best, *map_arrays(shard, ("tgt_units", "scores")))
    for shard in shards:
        targets, scores, leads, hit = map_arrays(shard, ("tgt_units", "scores", "leads", "hit"))
        yield (leads * np.sqrt(scores / best[targets])).round(2)[hit]


def _hits(search: Search, queries: Units, settings: RetrievalSettings) -> Hits:
    if search.bm25 is None:
        return search.best(queries, _SENTENCES, settings.days)
    if settings.bm25 == "reference":
        from smtmine.retrieve.reference import reference_hits

        return reference_hits(search, queries, _ARTICLES, settings.days)
    return search.best(queries, _ARTICLES, settings.days)


def _known_hits(
    search: Search, queries: Units, settings: RetrievalSettings, known: Ints
) -> tuple[Units, Hits]:
    """Search each query within each of its known partners, and the other queries as usual."""
    documents = search.src.documents_of(queries.first)
    others = np.flatnonzero(~np.isin(documents, known[:, 0]))
    known = known[np.diff(search.tgt.sentence_offsets)[known[:, 1]] > 0]
    low, high = (np.searchsorted(known[:, 0], documents, side) for side in ("left", "right"))
    listed = row_of(offsets_of(high - low))
    within = search.best_in(queries.take(listed), _ARTICLES, known[ranges(low, high - low), 1])
    within.units[:, _KNOWN_PASSAGES:] = -1
    hits = joined([within, _hits(search, queries.take(others), settings)])
    return queries.take(np.concatenate((listed, others))), hits


def _gather(shards: list[Path], by_article: bool, complete: Sequence[Store], folder: Path) -> None:
    parts: Iterator[Ints] = chain(
        [np.empty(0, np.int64)], (map_array(shard, "pairs") for shard in shards)
    )
    if not by_article:  # both directions find many of the same pairs
        parts = _distinct(mapped(parts))
    partners = [mapped_full(store.corpus.size, -1, np.int32) for store in complete]
    with ArrayWriter(folder) as writer:
        for pairs in parts:
            sides = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
            for side, name in enumerate(SIDES):
                writer.append(name, sides[side])
            writer.append("leads", np.zeros(0 if by_article else len(pairs), np.float32))
            for side, own in enumerate(partners):
                np.maximum.at(own, sides[side], sides[1 - side])
        for leads in _leads(shards) if by_article else ():
            writer.append("leads", leads)
        for side, store in enumerate(complete):
            lacking, partner = completion(store, partners[side])
            writer.append(SIDES[side], lacking)
            writer.append(SIDES[1 - side], partner)
            writer.append("leads", np.zeros(len(lacking)))


def _distinct(pairs: Ints) -> Iterator[Ints]:
    """Sort the pairs in place, and yield the distinct ones a block at a time."""
    pairs.sort()
    for start, stop in chunks(len(pairs), _BLOCK) or [(0, 0)]:
        block = pairs[start:stop]
        yield block[np.diff(block, prepend=pairs[start - 1] if start else -1) > 0]
