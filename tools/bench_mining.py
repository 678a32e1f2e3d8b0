"""How well `mine` does with its defaults on sets with complete gold, and how its confidence holds.

The stories in nine languages have a seed of 1,012 pairs each. They are mined in order, and with
their sentences shuffled, so that order cannot hide a weak lexicon.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import print_table
from seeds import LANGUAGES, Bench, bench, read_rows, spans_of
from shuffling import shuffle

import smtmine
from smtmine.confidence.cut import Cut
from smtmine.settings.mining import CutSettings

COLLECTIONS = {  # with the seeds that each is mined from
    "news-es-en": ("es-en", "es-en-tiny", None),
    "parliament-fr-en": ("fr-en",),
    "bucc-zh-en": ("zh-en",),
    "bucc-hsb-de": ("hsb-de",),
}
BANDS = 0.2, 0.5, 0.7, 0.9, 0.99, 1.01


def graded(pairs: Path, gold: Path) -> tuple[np.ndarray, int]:
    """Rows of confidence, size and how much is right; and the gold's size. In characters or ids."""
    rows, truth = read_rows(pairs), read_rows(gold)
    if "src_start" not in truth[0]:
        ids = {(row["src_doc"], row["tgt_doc"]) for row in truth}
        grades = [(r["confidence"], 1, (r["src_doc"], r["tgt_doc"]) in ids) for r in rows]
        return np.array(grades, object).astype(float), len(ids)
    wanted, grades = defaultdict(list), []
    for (src, src_span), (tgt, tgt_span) in map(spans_of, truth):
        wanted[src, tgt].append((src_span, tgt_span))
    for row in rows:
        docs, spans = zip(*spans_of(row), strict=True)
        overlaps = (
            [
                len(range(max(a.start, b.start), min(a.stop, b.stop)))
                for a, b in zip(spans, other, strict=True)
            ]
            for other in wanted.get(docs, ())
        )
        grades.append(
            (float(row["confidence"]), sum(map(len, spans)), sum(map(sum, filter(all, overlaps))))
        )
    return np.array(grades), sum(
        len(span) for own in wanted.values() for pair in own for span in pair
    )


def mining_runs(b: Bench, name: str) -> Iterator[tuple[str, list[Path], Path, dict]]:
    """Give the label, the two collections, the gold and the options of each run on one set."""
    if name in COLLECTIONS:
        options = dict(zip(("src_lang", "tgt_lang"), name.split("-")[1:], strict=True))
        options |= {"method": "sentences"} if name.startswith("bucc") else {}
        for seed in COLLECTIONS[name]:
            start = {"model": seed and b.model(seed)}
            yield f"{name}, {seed or 'no seed'}", b.collections(name), b.gold(name), options | start
        return
    given, shuffled = b.data / "languages" / name, b.scratch / name
    shuffle(given, name, shuffled)
    options = {"src_lang": name, "tgt_lang": "en", "model": b.model(f"flores-{name}")}
    for order, folder, packing in (("in order", given, ".gz"), ("shuffled", shuffled, "")):
        paths = [folder / f"{code}.jsonl{packing}" for code in (name, "en")]
        yield f"{name}, {order}", paths, folder / f"gold.tsv{packing}", options


def accuracy(b: Bench) -> None:
    rows, bands = [], []
    runs = ((name, *run) for name in b.parts for run in mining_runs(b, name))
    for name, label, collections, gold, options in runs:
        with b.blind_to(name if name in COLLECTIONS else "stories"):
            summary = smtmine.mine(*collections, out=b.scratch / label, precision=0, **options)
        grades, wanted = graded(b.scratch / label / "pairs.tsv", gold)
        confidence, size, right = grades[np.argsort(-grades[:, 0], kind="stable")].T
        kept = Cut.of(CutSettings()).keeps(confidence.astype(np.float32))
        f1, last = 200 * right.cumsum() / (size.cumsum() + wanted), kept.sum() - 1
        precision, recall = (
            100 * right[kept].sum() / whole for whole in (size[kept].sum(), wanted)
        )
        rows.append(
            [
                label,
                f1[last],
                precision,
                recall,
                100 * confidence[kept].mean(),
                f1.max() - f1[last],
                summary.rounds,
            ]
        )
        band = np.searchsorted(BANDS, confidence, side="right")
        bands.append(
            [np.bincount(band, values, len(BANDS)) for values in (None, confidence, right / size)]
        )
    print_table(["", "F1", "P", "R", "expected P", "F1 under the best cut", "rounds"], rows)
    count, stated, measured = np.sum(bands, axis=0)
    reliability = zip(
        map(str, BANDS),
        count.astype(int).tolist(),
        100 * stated / count,
        100 * measured / count,
        strict=True,
    )
    print_table(["confidence below", "pairs", "mean confidence", "% right"], reliability)


if __name__ == "__main__":
    with bench(__doc__, [*COLLECTIONS, *LANGUAGES]) as settings:
        accuracy(settings)
