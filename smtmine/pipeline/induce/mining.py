"""Mining the collections of `induce` for parallel text, if a trial shows that they hold any."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Batch, Store, write_store
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.model.training import NO_PAIRS
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.arrays import ranges, row_of
from smtmine.settings.mining import DEFAULT_MIN_CONFIDENCE, CutSettings, RetrievalSettings
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer

_ROUNDS = 2
_TRIAL, _PASSAGE = 1500, 25  # sentences: of the trial, and of each stretch that it takes
_PROMISING = 20  # pairs that the trial must find; a few are found by chance


def mined_pairs(
    inputs: Inputs, stores: tuple[Store, Store], model: Model, key: str, record: RunRecord
) -> Bitext:
    """Return what `mine` finds in the collections, lower-cased.

    Independent documents often share no sentence, and mining them would take most of the time. So
    a sample of the source is mined first, and the rest only if that finds something.
    """
    src, tgt = stores
    unlisted = RunRecord("mine", *inputs.langs)  # the run's own record is about its phrases
    cut = Cut.of(CutSettings())
    settings = RetrievalSettings(), Extraction(), cut, unlisted, inputs.jobs
    mining = Rounds(inputs.work, inputs.executor, src, tgt, *settings)
    if src.corpus.size > 2 * _TRIAL:
        write = partial(_write_sample, src, inputs.tokenizers[0])
        sample = Store(inputs.work.step("trial", src.folder.name, write))
        trial = replace(mining, src=sample).mine(model, key, 1)
        if (found := np.count_nonzero(trial.confidence >= DEFAULT_MIN_CONFIDENCE)) < _PROMISING:
            record.note(
                f"mining {sample.corpus.size:,} source sentences found {found} pairs, "
                "so the others were not mined"
            )
            return NO_PAIRS
    scored, _ = mining.run(model, key, _ROUNDS)
    return scored.take(scored.confidence >= DEFAULT_MIN_CONFIDENCE).bitext().distinct()


def _write_sample(store: Store, tokenizer: Tokenizer, folder: Path) -> None:
    """Store evenly spread stretches of the articles, each as an article with its own date."""
    offsets, days = store.articles
    article = row_of(offsets)
    starts = np.flatnonzero((np.arange(len(article)) - offsets[article]) % _PASSAGE == 0)
    starts = starts[:: len(article) // _TRIAL]
    sizes = np.minimum(offsets[article[starts] + 1] - starts, _PASSAGE)
    chosen = list(store.sentences(ranges(starts, sizes)))
    texts, gaps, places = ([getattr(s, part) for s in chosen] for part in ("text", "gap", "start"))
    about = list(map(str, starts.tolist())), days[article[starts]].tolist(), sizes.tolist()
    write_store(folder, [Batch(*about, texts, gaps, places, tokenizer.tokens(texts))])
