"""The four models: which columns each may use, and how rows become its examples."""

from collections.abc import Iterator

import numpy as np

from fitting.optimiser import Design, Examples
from fitting.rows import Collected, Graded
from fitting.words import LabelledWords
from smtmine.confidence.evidence import COLUMNS, Evidence, new_rows
from smtmine.confidence.model import worth
from smtmine.confidence.selection import without_overlap
from smtmine.extract.classifier.fitted import FittedModel
from smtmine.extract.fragments.tagger import closeness_features, tagger_features

_TOKENS, _ROWS = 20_000, 1500  # that are taken of one set, at most
_SHOWN_BY = {"number": "number_conflict", "name": "name_conflict", "negation": "negation"}
# How common each near miss is taken to be, beside the rows of the run that it was made from.
_IN_CONTEXT = {"number": 0.01, "name": 0.002, "negation": 0.003, "order": 0.001}
_AS_LINES = {"same": 0.1, "number": 0.01, "name": 0.02, "negation": 0.02, "order": 0.015}
# How much the sentence pairs and the fragments of a run count for closeness, beside its own weight.
_CLOSENESS_SHARES = {
    "swissgov": (12, 2),
    "crawl": (0.8, 1.3),
    "news": (0, 0.6),
    "planted": (0, 1.2),
    "stories": (0.3, 0.4),
    "sample": (0.4, 1),
    "paracrawl": (0.3, 0),
    "semdiverge": (3, 0),
}
CORPORA = (
    *("news-es-en", "parliament-fr-en", "bucc-zh-en", "bucc-hsb-de", "stories", "planted"),
    *("textberg-de-fr", "mac-zh-en", "lanka-ta-en", "xparade-es-en", "refresd"),
    *("swissgov-de-en", "swissgov-fr-en", "paracrawl", "semdiverge"),
)
"""Those that the benchmarks measure, and so those that are left out in turn."""
_CONTEXT = list(COLUMNS)[list(COLUMNS).index("retrieved") :]


def _signs(columns: str) -> dict[str, str]:
    return {column[1:]: column[0] for column in columns.split()}


CLOSENESS = Design(
    _signs(
        "+translated +worse_side ?better_side ?length -length_gap -stray_numbers -number_conflict "
        "?whole ?exact ?similarity ?unknown "
        "?untrained ?retrieved +in_step ?fragment ?inside ?edge_odds ?cut_cohesion ?clause_edges"
    ),
    units=8,
    starts=3,
    decay=4e-5,
    iterations=350,
)
MATCH = Design(_signs("+margin +similarity +related +sharing +support ?untrained"), units=3)
CONFIDENCE = Design(
    _signs(
        "?similarity ?related ?whole ?sharing ?exact ?untrained "
        "?translated ?better_side ?worse_side ?length ?unknown "
        "-number_conflict -stray_numbers -name_conflict -negation +cohesion "
        "-foreign -identified "
        "?retrieved +margin ?support ?nearby ?matched "
        "?aligned +place ?joined ?region ?in_step ?density -outdone ?ordered "
        "?fragment ?inside ?edge_odds ?cut_cohesion ?clause_edges ?coverage -rivals"
    ),
    units=10,
    starts=3,
    iterations=450,
    decay=3e-5,
    missed=0.025,
)


def tagger_design(examples: list[Examples]) -> Design:
    """The tagger takes all of its features."""
    return Design(dict.fromkeys(examples[0].columns, "?"), units=7)


def tagger_examples(words: LabelledWords) -> Examples:
    (src, tgt), labels = _features(words), np.concatenate(words.labels)
    chosen = _sample(len(labels), int(_TOKENS * words.weight))
    columns = {name: np.concatenate((src[name], tgt[name]))[chosen] for name in src}
    return Examples(words.corpus, columns, labels[chosen], words.weight)


def closeness_examples(words: LabelledWords, tagger: FittedModel) -> Examples:
    """A pair is close if at most a tenth of its words lack a counterpart."""
    tags = list(map(tagger.log_odds, _features(words)))
    sides = list(zip(words.sides, words.labels, strict=True))
    size = sum(side.total(side.is_word) for side, _ in sides)
    lacking = sum(side.total(side.is_word & ~labels) for side, labels in sides)
    columns = new_rows(len(size), words.columns | closeness_features(words.sides, tags))
    return Examples(words.corpus, columns, 10 * lacking <= size, words.weight)


def mined_closeness_examples(run: Collected) -> list[Examples]:
    """Take the labelled pairs of the crawl, and mined pairs whose gold says how close they are."""
    if run.name.endswith(", lines"):  # its pairs are those of another run
        return []
    table, shares, _, sizes = run.rounds[-1]
    rows, is_fragment = np.ones(len(table), np.bool_), table["fragment"] > 0
    if run.name == "crawl":
        labels = _ramp(shares[:, 0], 0.8, 0.95)
    elif run.corpus.startswith("swissgov"):
        rows = (table["log_odds"] > 0) & (shares.max(axis=1) > 0)
        labels = np.average(shares, 1, sizes) >= 0.9
    elif run.corpus in ("news-es-en", "planted"):
        rows, labels = shares.max(axis=1) > 0, shares.mean(axis=1) >= 0.85
    else:  # no wrong pair is close
        labels = shares.min(axis=1) >= 0.85
    kind = run.name if run.name == "crawl" else run.corpus.partition("-")[0]
    weights = zip((~is_fragment, is_fragment), _CLOSENESS_SHARES.get(kind, (0, 0)), strict=True)
    return [
        examples
        for own, share in weights
        for examples in _examples(run, table[rows & own], labels[rows & own], share)
    ]


def _features(words: LabelledWords) -> list[dict[str, np.ndarray]]:
    return tagger_features(words.sides, words.strays, words.letters)


def match_examples(run: Collected) -> Iterator[Examples]:
    """A match is right if its two sentences share anything of some size."""
    for graded in run.rounds:
        rows = (graded.evidence["matched"] > 0) & (graded.evidence["fragment"] == 0)
        labels = _ramp(graded.shares.max(axis=1), 0.1, 0.5)
        yield from _examples(run, graded.evidence[rows], labels[rows], 1 / len(run.rounds))


def confidence_examples(run: Collected) -> Iterator[Examples]:
    if run.corpus.startswith(("semdiverge", "swissgov")):  # they label detail, as closeness does
        return
    for graded in run.rounds:
        yield from _examples(run, graded.evidence, state_the_same(graded), 1 / len(run.rounds))
    for name, table in run.altered.items():
        if name in _SHOWN_BY:  # a change that no column shows would only blur the labels
            table = table[table[_SHOWN_BY[name]] > 0]
        labels = np.full(len(table), float(name == "same"))
        if name != "same":
            yield from _examples(run, table, labels, _IN_CONTEXT[name])
        # The same pairs as lines, so that `score` learns from every language.
        line = new_rows(len(table), {c: table[c] for c in COLUMNS if c not in _CONTEXT})
        yield from _examples(run, line, labels, _AS_LINES[name])


def state_the_same(graded: Graded) -> np.ndarray:
    """A pair does if most of it is right. Between a third and three quarters, it may or may not.

    Fragments that lose to another pair are never written, so they are left out.
    """
    table, tokens, share = graded.evidence, graded.tokens, graded.shares.mean(axis=1)
    is_fragment = table["fragment"] > 0
    has_won = without_overlap(tokens[:, :2], tokens[:, 2:], worth(table))
    labels = _ramp(share, 0.3, np.where(is_fragment, 0.6, 0.75))
    return np.where(is_fragment & ~has_won, np.nan, labels)


def _examples(run: Collected, table: Evidence, labels: np.ndarray, share: float) -> list[Examples]:
    known = np.flatnonzero(~np.isnan(labels))
    chosen = known[_sample(len(known), int(_ROWS * min(4 * share * run.weight, 2)))]
    return [Examples(run.corpus, table[chosen], labels[chosen], share * run.weight)] * (
        len(chosen) > 0
    )


def _ramp(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return np.clip((values - low) / (high - low), 0, 1)


def _sample(size: int, most: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(size)[:most]
