"""How well `mine` and `score` do with their defaults, and whether their confidences hold."""

from collections import defaultdict
from pathlib import Path

import numpy as np
from bench_languages import LANGUAGES
from measure import print_table
from scipy.stats import mannwhitneyu
from seeds import Bench, bench, read_rows, spans_of

import smtmine
from smtmine.confidence.cut import Cut
from smtmine.formats.run.pairs import read_pairs
from smtmine.formats.run.run_record import read_run_record
from smtmine.settings.mining import CutSettings

NEWS = "news-es-en"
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


def mining_runs(b: Bench) -> dict[str, tuple]:
    """For each: the collections, the gold and what to start from."""

    def task(name: str, **options: object) -> tuple:
        langs = dict(zip(("src_lang", "tgt_lang"), name.split("-")[1:], strict=True))
        return b.collections(name), b.gold(name), langs | options

    runs = {
        "news, seed es-en": task(NEWS, model=b.model("es-en")),
        "news, seed es-en-tiny": task(NEWS, model=b.model("es-en-tiny")),
        "news, no seed": task(NEWS),
        "parliament-fr-en": task("parliament-fr-en", model=b.model("fr-en")),
        "bucc-zh-en": task("bucc-zh-en", model=b.model("zh-en"), method="sentences"),
        "bucc-hsb-de": task("bucc-hsb-de", model=b.model("hsb-de"), method="sentences"),
    }
    for lang in LANGUAGES:
        folder = b.data / "languages" / lang
        options = {"src_lang": lang, "tgt_lang": "en", "seed": folder / "seed"}
        runs[lang] = (
            [folder / f"{side}.jsonl.gz" for side in (lang, "en")],
            folder / "gold.tsv.gz",
            options,
        )
    return runs


def accuracy(b: Bench) -> None:
    rows, bands = [], []
    for label, (collections, gold, options) in mining_runs(b).items():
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


def unrelated(b: Bench) -> None:
    src, tgt, out = b.collections("parliament-fr-en")[0], b.collections(NEWS)[1], b.scratch / "none"
    # A window of all the days, or most French articles would meet no English one.
    smtmine.mine(src, tgt, src_lang="fr", tgt_lang="en", model=b.model("fr-en"), out=out, days=1000)
    sentences = read_run_record(out / "run.json").funnel["source sentences"]
    kinds = [pair.kind for pair in read_pairs(out / "pairs.tsv")]
    rows = [
        [kind, kinds.count(kind), 100 * kinds.count(kind) / sentences]
        for kind in ("sentence", "fragment")
    ]
    print_table(["unrelated collections", "pairs", "% of French sentences"], rows)


def score(b: Bench) -> None:
    """Real crawled pairs: valid (V), misaligned (A) or in a wrong language (L)."""
    folder, scored = b.data / "noise" / "paracrawl-es-en", b.scratch / "scored.tsv"
    smtmine.score_pairs(folder / "pairs.tsv", model=b.model("es-en"), out=scored)
    values = np.array(
        [float(line.rpartition(b"\t")[2]) for line in scored.read_bytes().splitlines()]
    )
    labels = np.array([row["label"] for row in read_rows(folder / "labels.tsv")])
    good, bad = values[labels == "V"], values[labels != "V"]
    area = 100 * mannwhitneyu(good, bad).statistic / len(good) / len(bad)
    kept = [100 * np.mean(values[labels == label] > 0.5) for label in "VAL"]
    print_table(["area under the curve", "% kept: V", "A", "L"], [[area, *kept]])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, unrelated, score)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
