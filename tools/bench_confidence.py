"""Whether confidence and closeness hold on independent news, among clutter, and on near misses."""

import json
import random
import re
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path

import numpy as np
from measure import print_table
from scipy.stats import mannwhitneyu
from seeds import Bench, bench, read_rows

import smtmine
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.reader import read_parallel

NEWS, SPANISH = "news-es-en", {"src_lang": "es", "tgt_lang": "en"}
TEMPLATES = [
    (
        "El tiempo en {town}: máxima de {0} grados y mínima de {1}. Viento de {2} nudos.",
        "Weather in {town}: a high of {0} degrees and a low of {1}. Wind of {2} knots.",
    ),
    (
        "Los números ganadores son {0}, {1} y {2}. El premio de {3} millones se vendió en {town}.",
        "The winning numbers are {0}, {1} and {2}. The prize of {3} million was sold in {town}.",
    ),
    (
        "La bolsa de {town} cerró con un alza de {0} puntos. Subieron {1} valores y bajaron {2}.",
        "The {town} stock exchange closed {0} points higher. {1} shares rose and {2} fell.",
    ),
]
TOWNS = ["Madrid", "Lima", "Quito", "Valencia", "Bilbao", "Toledo", "Rosario", "Granada"]


def area(values: np.ndarray, good: np.ndarray) -> float:
    """The area under the ROC curve, in percent."""
    return 100 * mannwhitneyu(values[good], values[~good]).statistic / good.sum() / (~good).sum()


def outlets(b: Bench) -> None:
    """Real news of outlets that do not translate each other, and the same against other months."""
    folder, rows = b.data / "collections" / "outlets-ta-en", []
    for english in ("en", "decoy.en"):
        paths, out = (folder / f"{name}.jsonl.gz" for name in ("ta", english)), b.scratch / english
        found = smtmine.mine(*paths, src_lang="ta", tgt_lang="en", model=b.model("ta-en"), out=out)
        rows.append([english, found.sentences, found.fragments, 100 * (found.close_share or 0)])
    print_table(["English side", "sentence pairs", "fragments", "% close"], rows)


def unrelated(b: Bench) -> None:
    """Collections that share nothing, without dates, at `--precision 0.8`."""
    spanish, english = (_texts(path) for path in b.collections(NEWS))
    french, debates = (_texts(path)[:800] for path in b.collections("parliament-fr-en"))
    runs = {
        "Spanish news and English debates, no seed": (spanish, debates, SPANISH),
        "the same news on both sides, no seed": (spanish, spanish, SPANISH),
        "French debates and English news, seed fr-en": (
            *(french, english),
            {"src_lang": "fr", "tgt_lang": "en", "model": b.model("fr-en")},
        ),
    }
    found = {name: smtmine.mine(s, t, precision=0.8, **more) for name, (s, t, more) in runs.items()}
    print_table(["", "pairs"], [[name, r.sentences + r.fragments] for name, r in found.items()])


def _texts(path: Path) -> list[str]:
    return [json.loads(line)["text"] for line in read_lines(path)]


def clutter(b: Bench) -> None:
    """Constructed: the recall of the news beside 2,000 templated items, or 1,500 reprints."""
    news = [list(map(json.loads, read_lines(path))) for path in b.collections(NEWS)]
    generator, days = random.Random(0), [article["date"] for article in news[0]]
    partners = list(dict.fromkeys((r["src_doc"], r["tgt_doc"]) for r in read_rows(b.gold(NEWS))))

    def item(side: int) -> str:
        numbers = generator.sample(range(2, 50), 4)
        return generator.choice(TEMPLATES)[side].format(*numbers, town=generator.choice(TOWNS))

    def reprint(side: int) -> str:
        wanted = generator.choice(partners[:10])[side]
        return next(article["text"] for article in news[side] if article["id"] == wanted)

    rows = []
    for name, count, text in (
        ("none", 0, item),
        ("templates", 2000, item),
        ("reprints", 1500, reprint),
    ):
        sides = (
            own
            + [
                {"id": f"x{k}", "date": generator.choice(days), "text": text(side)}
                for k in range(count)
            ]
            for side, own in enumerate(news)
        )
        found = smtmine.mine(*sides, model=b.model("es-en-tiny"), out=b.scratch / name, **SPANISH)
        rows.append([name, smtmine.evaluate_pairs(found.folder / "pairs.tsv", b.gold(NEWS)).recall])
    print_table(["added", "recall"], rows)


def closeness(b: Bench) -> None:
    """Swiss government pages. A pair is exact if people marked at most a tenth of its words."""
    rows = []
    for lang, least in ((lang, least) for lang in ("de", "fr") for least in (0.0, 0.8)):
        name = f"swissgov-{lang}-en"
        folder, labels = b.data / "documents" / name, defaultdict(dict)
        for row in read_rows(folder / "labels.tsv"):
            labels[row["doc"]][int(row["start"])] = row["label"]
        paths, options = (
            [folder / f"{code}.jsonl" for code in (lang, "en")],
            {"out": b.scratch / name},
        )
        options |= {"model": b.model(f"{lang}-en"), "min_closeness": least}
        with b.blind_to(name):
            found = smtmine.mine(*paths, src_lang=lang, tgt_lang="en", **options)
        stated, exact, mined, well_mined = [], [], Counter(), Counter()
        for pair in (p for p in found.read_pairs() if p.src_doc[2:] == p.tgt_doc[2:]):
            spans = pair[:3], pair[3:6]
            words = Counter(labels[doc].get(at) for doc, *span in spans for at in range(*span))
            stated.append(pair.closeness)
            exact.append(10 * words["different"] <= words.total() - words[None])
            mined += words
            well_mined += words if exact[-1] else Counter()
        every = Counter(label for own in labels.values() for label in own.values())
        shares = mined["different"] / every["different"], well_mined["same"] / every["same"]
        figures = (100 * share for share in (np.mean(stated), np.mean(exact), *shares))
        rows.append([name, least, area(np.array(stated), np.array(exact)), *figures])
    print_table(["", "least", "area", "stated", "exact", "leaked", "recall"], rows)


def score(b: Bench) -> None:
    """Real pairs that people labelled: valid (V), misaligned or divergent (A), or foreign (L)."""
    rows = []
    for name, seed in (("paracrawl", "es-en"), ("semdiverge", "fr-en")):
        folder = b.data / "noise" / f"{name}-{seed}"
        labels = np.array([row["label"] for row in read_rows(folder / "labels.tsv")])
        with b.blind_to(name):
            scores = _scores(
                b, seed, [line.split("\t") for line in read_lines(folder / "pairs.tsv")]
            )
        sure, close = (np.array([each[k] for each in scores]) for k in (2, 3))
        kept = [100 * np.mean(sure[labels == k] > 0.5) if k in labels else "" for k in "VAL"]
        rows.append([name, area(sure, labels == "V"), area(sure * close, labels == "V"), *kept])
    print_table(["", "area", "area, times closeness", "% kept: V", "A", "L"], rows)


def near_misses(b: Bench) -> None:
    """Constructed: true translations of news, whose English side is changed in one way."""
    generator = random.Random(0)
    pairs = list(islice(read_parallel(b.data / "collections" / NEWS / "dev", "es", "en"), 1000))
    changes = {
        "none": lambda text: f"{text} ",
        "a clause added": lambda text: re.sub(
            r"\.$", ", a spokesman told reporters on Monday.", text
        ),
        "another number": lambda text: re.sub(r"\d+", lambda n: str(int(n[0]) + 3), text, count=1),
        "another name": lambda text: re.sub(r"(?<=[a-z] )[A-Z][a-z]{3,}", "Okonkwo", text, count=1),
        "a negation": lambda text: re.sub(
            r" (is|was|will|has)(?= (?!not))", r" \1 not", text, count=1
        ),
        "shuffled": lambda text: " ".join(generator.sample(text.split(), len(text.split()))),
    }
    rows = []
    for name, change in changes.items():
        changed = [(src, new) for src, tgt in pairs if (new := change(tgt)) != tgt]
        with b.blind_to(NEWS):
            scores = _scores(b, "es-en", changed)
        kept, close = (100 * np.mean([each[k] > 0.5 for each in scores]) for k in (2, 3))
        reason, count = Counter(each.reason for each in scores).most_common(1)[0]
        rows.append([name, len(changed), kept, close, f"{reason} ({count / len(changed):.0%})"])
    print_table(["change", "pairs", "% over 0.5", "% close", "commonest reason"], rows)


def _scores(b: Bench, seed: str, pairs: list) -> list:
    return list(smtmine.Scorer(b.model(seed)).score(pairs))


if __name__ == "__main__":
    parts = {p.__name__: p for p in (outlets, unrelated, clutter, closeness, score, near_misses)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
