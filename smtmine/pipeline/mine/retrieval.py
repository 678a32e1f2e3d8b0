"""The steps from two stored collections to candidate sentence pairs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from smtmine.formats.stores.array_folder import ArrayWriter, map_array, map_arrays, save_arrays
from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.retrieve.candidates import closest_sentences
from smtmine.retrieve.overlap import PRESETS, overlapping_sentences, word_translations
from smtmine.retrieve.search import Search, Units
from smtmine.retrieve.terms import Terms
from smtmine.retrieve.weights import Bm25
from smtmine.runtime.arrays import Ints
from smtmine.runtime.choices import Bm25Engine, Preset
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.runtime.sparse import Rows

SHARD_SENTENCES = 7500
_ARTICLES = 20  # for each source article
_SENTENCES = 10  # for each sentence of either side, where there are no articles


@dataclass(frozen=True)
class RetrievalSettings:
    days: int = 7
    preset: Preset = "partial"
    bm25: Bm25Engine = "index"

    def __post_init__(self) -> None:
        if self.days < 0:
            raise SmtmineError(f"--days cannot be {self.days}")


@dataclass(frozen=True)
class Retrieved:
    folder: Path  # holds the arrays `src` and `tgt`: the sentences of each candidate
    shards: list[Path]
    by_article: bool

    def hits(self) -> Iterator[list[np.ndarray]]:
        """A shard at a time: the first sentences of the units that met, and their scores."""
        return (map_arrays(shard, ("src_units", "tgt_units", "scores")) for shard in self.shards)


def has_articles(store: Store) -> bool:
    """Whether documents are more than sentences; the odd one in a list of sentences is not."""
    return bool(store.corpus.size >= 2 * len(store.days) > 0)


def describe_route(src: Store, tgt: Store, settings: RetrievalSettings) -> str:
    undated = [store.days == UNDATED for store in (src, tgt)]
    if any(side.all() for side in undated):
        window = "without dates"
    else:
        window = f"within {min(settings.days, 10**6)} days"
        if count := sum(int(side.sum()) for side in undated):
            window += f" ({count:,} have no date, and meet all)"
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
) -> Retrieved:
    by_article = has_articles(src) and has_articles(tgt)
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
        src_terms, tgt_terms = Terms.of(src.words), Terms.of(tgt.words)
        forward, *reverse = searches(folder)
        forward.build(lexicon, src_terms, tgt_terms)
        for search in reverse:
            search.build(lexicon.reversed, tgt_terms, src_terms)
        if overlap := PRESETS.get(settings.preset):
            table = word_translations(lexicon, src_terms.keys, tgt_terms.keys, overlap.probability)
            save_arrays(folder / "words", **table._asdict())

    key = [src.folder.name, tgt.folder.name, model_key, settings.preset]
    index = work.step("index", key, build_index)
    run, tasks = [index.name, asdict(settings)], []
    for reverse, search in enumerate(searches(index)):
        for number, units in enumerate(Units.of(search.src, by_article).blocks(SHARD_SENTENCES)):
            build = partial(_search, search, units, settings, bool(reverse))
            tasks.append(([run, reverse, SHARD_SENTENCES, number], build))
    shards = work.steps("searching", tasks, executor)
    candidates = work.step("candidates", run, partial(_gather, shards, by_article))
    return Retrieved(candidates, shards, by_article)


def _search(
    search: Search, queries: Units, settings: RetrievalSettings, reverse: bool, folder: Path
) -> None:
    if search.bm25 is None:
        hits = search.best(queries, _SENTENCES, settings.days)
    elif settings.bm25 == "reference":
        from smtmine.retrieve.reference import reference_hits

        hits = reference_hits(search, queries, _ARTICLES, settings.days)
    else:
        hits = search.best(queries, _ARTICLES, settings.days)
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
    save_arrays(folder, src_units=met[:, 0], tgt_units=met[:, 1], scores=hits.scores[found])
    save_arrays(folder, pairs=pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1])


def _gather(shards: list[Path], by_article: bool, folder: Path) -> None:
    parts: Iterator[Ints] = chain(
        [np.empty(0, np.int64)], (map_array(shard, "pairs") for shard in shards)
    )
    if not by_article:  # both directions find many of the same pairs
        pairs = np.concatenate(list(parts))
        pairs.sort()
        parts = iter([pairs[np.diff(pairs, prepend=-1) > 0]])
    with ArrayWriter(folder) as writer:
        for pairs in parts:
            writer.append("src", (pairs >> 32).astype(np.int32))
            writer.append("tgt", pairs.astype(np.int32))
