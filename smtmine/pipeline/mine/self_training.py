"""What the next round learns from, and the test of whether it has learned anything true.

A miner that trains on its own output can teach itself nonsense. So a tenth of the source text is
never learned from, and a new lexicon must tell the pairs in it from mismatches better than the old.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from smtmine.extract.classifier.pair_scores import UNTRAINED, classify
from smtmine.extract.interface import Candidates
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats
from smtmine.text.corpus import Bitext

CONFIDENT = 0.8
"""Only pairs with this confidence are learned from, whatever `--precision` keeps."""

_LIKELY = 0.5  # the same while there are no networks, without which few pairs are confident
MAX_LEARNED = 200_000  # pairs; the most confident ones
_BLOCK, _HELD_OUT = 8, 10  # every tenth block of eight source sentences is held out
_MAX_TESTED = 1000  # pairs
_MISMATCHES = np.array([-2, -1, 1, 2])  # places away from a pair, in the order of their lengths
_SIGNIFICANT = 2.0  # standard errors


@dataclass(frozen=True)
class SelfTrainingSet:
    """This holds a round's confident pairs, lower-cased and closest first, in two sets."""

    training: Bitext
    held_out: Bitext

    @staticmethod
    def of(scored: ScoredPairs) -> SelfTrainingSet:
        pairs, about = scored.untrimmed, scored.job.model.about
        least = CONFIDENT if about.has_networks else _LIKELY
        if not about.seeded:
            # At first the search is so weak that true partners rank among the decoys too.
            scored = replace(scored, shift=0)
        confidence = scored.confidence_of(pairs)
        best = np.sort(np.argsort(-confidence, kind="stable")[:MAX_LEARNED])
        pairs = pairs.take(best[confidence[best] >= least])
        pairs = pairs.take(np.argsort(-pairs.evidence["closeness"], kind="stable"))
        is_held = pairs.src // _BLOCK % _HELD_OUT == 1
        training, held_out = (
            pairs.take(part).text(scored.job).compacted().mapped(str.lower).distinct()
            for part in (~is_held, is_held)
        )
        return SelfTrainingSet(training, held_out)

    @property
    def words(self) -> int:
        return len(self.training.src.corpus.tokens) + len(self.training.tgt.corpus.tokens)

    def unseen_share(self, model: Model) -> float:
        """Return the share of the training words that recur, and that the model has never seen."""
        lexicon, new = model.lexical_model.lexicon, 0
        for text, usage in ((self.training.src, lexicon.src), (self.training.tgt, lexicon.tgt)):
            keys = usage.keys.of_whole(text.vocabulary.words)
            counts, seen = text.counts(), np.append(usage.seen, 0)[keys]
            new += counts[(counts > 1) & (seen < 1)].sum()
        return new / max(self.words, 1)

    def has_helped(self, before: Model, after: Model) -> bool:
        """Tell whether the held-out pairs' margins have grown by more than chance explains."""
        if len(self.held_out) <= len(_MISMATCHES):
            return False
        by_length = np.argsort(self.held_out.tgt.corpus.lengths, kind="stable")
        text = self.held_out.take(by_length[:: len(by_length) // _MAX_TESTED + 1]).compacted()
        gains = _margins(after, text) - _margins(before, text)
        return bool(gains.mean() > _SIGNIFICANT * gains.std(ddof=1) / np.sqrt(len(gains)))


def _margins(model: Model, text: Bitext) -> Floats:
    """Return each pair's similarity, less that of its source with other targets of like length."""
    own = np.arange(len(text))[:, None]
    targets = np.hstack((own, (own + _MISMATCHES) % len(text))).astype(np.int32)
    sources = np.repeat(own, targets.shape[1]).astype(np.int32)
    candidates = Candidates(text.src, text.tgt, sources, targets.ravel())
    predictions = classify(model.lexical_model.word_tables_of(text), UNTRAINED, candidates)
    similarity = predictions.similarity.reshape(targets.shape)
    return similarity[:, 0] - similarity[:, 1:].mean(axis=1)
