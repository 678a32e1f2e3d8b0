"""The report's account of where the source sentences went."""

from typing import NamedTuple

from smtmine.formats.run.run_record import RunRecord

# The keys are those of `RunRecord.fates`, in the order in which the page takes the losses off.
_LOSSES = {
    "third_language": "are in a third language",
    "repeat": "repeat a sentence that is already in a pair",
    "no_partner": "are in an article that has no partner",
    "no_candidate": "share too few words with any target sentence",
    "no_translation": "had candidates, but none was a translation",
    "withheld": "were not close enough for --min-closeness",
    "below_cut": "were in a pair whose confidence is below the cut",
}
_WITHHELD_BY_ADAPT = "resemble dev or test, or were not close enough for --min-closeness"
_KEPT = {
    "sentence": "are paired as whole sentences",
    "fragment": "gave only fragments",
    "later": "are counted as lost above, but a later batch paired them",
}


class Stretch(NamedTuple):
    """Some source sentences, and their place on a bar of all of them, in percent."""

    fate: str
    label: str
    sentences: int
    start: float
    size: float


class Funnel(NamedTuple):
    total: int
    losses: list[Stretch]  # each lies to the left of the one before, so `start` is what is left
    kept: list[Stretch]


def funnel_of(record: RunRecord) -> Funnel | None:
    """Return None for `induce`, and for the runs of 0.2.0 and before, which recorded no causes."""
    counts = {fate: count for fate, count in record.fates.items() if count > 0}
    total = sum(count for fate, count in counts.items() if fate != "later")
    if not total:
        return None
    labels = (
        _LOSSES | _KEPT | ({"withheld": _WITHHELD_BY_ADAPT} if record.command == "adapt" else {})
    )

    def stretch(fate: str, start: int) -> Stretch:
        place = (round(100 * count / total, 2) for count in (start, counts[fate]))
        return Stretch(fate, labels[fate], counts[fate], *place)

    losses, left = [], total
    for fate in (fate for fate in _LOSSES if fate in counts):
        left -= counts[fate]
        losses.append(stretch(fate, left))
    return Funnel(total, losses, [stretch(fate, 0) for fate in _KEPT if fate in counts])
