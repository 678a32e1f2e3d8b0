"""Applying the cut, and telling the user and the record what it kept."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.run.run_record import RunRecord
from smtmine.pipeline.mine.fates import note_fates
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.totals import add_up
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Bools, Floats, Ints

_WHY_NONE = {
    "source sentences": "the source collection holds no text",
    "target sentences": "the target collection holds no text",
    "article pairs": "no two articles within --days of each other share a word",
    "candidates": "no two sentences passed the candidate filter",
    "scored pairs": "the extractor found nothing in the candidates",
    "pairs kept": "no pair was sure enough for --min-confidence and --precision",
}
_TOO_FEW_WITHOUT_SEED = (
    "without a seed, too few translations were found to learn from, so the collections may be "
    "unrelated: bring a few hundred sentence pairs (--seed) or words (--lexicon), "
    "or name documents that translate each other (--document-pairs)"
)
_DECOYS = (
    "articles that cannot be partners match nearly as well as the others, so all confidences were "
    "lowered; these collections seem to share little"
)
_MOSTLY_CHANCE = -3.0  # the shift of the log odds from which on the user is warned
_LOOSER = 0.2  # the confidence down to which the summary counts what a looser cut would add


@dataclass
class Tally:
    """Cuts the pairs of one window after another, and adds up the counts in `record`.

    The pairs of an added batch are cut together with those of the `earlier` batches, as one run on
    all articles would cut them. Otherwise a week with few sure pairs would get a stricter cut.
    """

    cut: Cut
    record: RunRecord
    earlier: Floats = field(default_factory=lambda: np.zeros(0, np.float32))  # their confidences
    _foreign: Ints = field(default_factory=lambda: np.zeros(2, np.int64))
    _looser: int = 0  # pairs that a looser cut would add
    _looser_right: float = 0.0  # how many of them can be expected to be right

    def keep(self, scored: ScoredPairs, own: Bools | None = None) -> ScoredPairs:
        """Apply the cut. `own` marks the source sentences that no other window counts."""
        confidence = scored.confidence
        is_kept = self.cut.keeps(np.append(confidence, self.earlier))[: len(confidence)]
        kept, looser = scored.take(is_kept), confidence[~is_kept & (confidence >= _LOOSER)]
        self._looser += len(looser)
        self._looser_right += float(looser.sum())
        self._foreign += scored.foreign
        window = self.record.blank()
        window.funnel["pairs kept"] = len(kept)
        window.note_confidences(confidence)
        note_fates(window, scored, kept, own)
        if len(kept):
            window.cut = round(float(kept.confidence.min()), 4)
            window.expected_precision = round(float(kept.confidence.mean(dtype=np.float64)), 4)
            window.close_share = round(float(kept.closeness.mean(dtype=np.float64)), 4)
        add_up(self.record, window)
        return kept

    def explain(self, model: Model, shift: float) -> None:
        """Tell what was left out, what puts the result in doubt, and why if nothing was kept."""
        record, about = self.record, model.about
        kept = record.funnel["pairs kept"]
        self.note_what_was_left_out(shift)
        if not about.has_networks and (kept or about.seeded):
            record.warn(model.why_untrained)
        if not kept:
            stage = next(stage for stage in _WHY_NONE if record.funnel.get(stage) == 0)
            record.warn(f"found no pairs; they ran out at {stage}: {_WHY_NONE[stage]}")
        if not about.seeded and not (kept and about.mined):
            record.warn(_TOO_FEW_WITHOUT_SEED)

    def note_what_was_left_out(self, shift: float) -> None:
        """Tell of sentences in a third language, and of what a looser cut would add."""
        for side, count in zip(("source", "target"), self._foreign, strict=True):
            if count:
                self.record.note(
                    f"left out {count:,} {side} sentences as being in a third language"
                )
        if shift <= _MOSTLY_CHANCE:
            self.record.warn(_DECOYS)
        elif self._looser:
            self.record.note(
                f"--min-confidence {_LOOSER} --precision 0 would add {self._looser:,} more, "
                f"of which about {self._looser_right / self._looser:.0%} are right",
            )
