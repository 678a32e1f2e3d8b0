"""How well `mine` and `score` do with their defaults, and whether --precision holds."""

import json
from itertools import islice
from pathlib import Path

import numpy as np
from measure import print_table
from scipy.stats import mannwhitneyu
from seeds import Bench, bench

import smtmine
from smtmine.formats.pairs import read_pairs
from smtmine.formats.parallel import read_parallel
from smtmine.formats.run_record import read_run_record

NEWS = "news-es-en"


def accuracy(b: Bench) -> None:
    undated = []
    for path in b.collections(NEWS):
        articles = map(json.loads, path.read_text("utf-8").splitlines())
        undated.append(b.scratch / path.name)
        undated[-1].write_text("".join(json.dumps(a | {"date": None}) + "\n" for a in articles))
    runs = [
        ("news, seed es-en", NEWS, {"model": b.model("es-en")}),
        ("news, no dates", NEWS, {"model": b.model("es-en"), "collections": undated}),
        ("news, seed es-en-tiny", NEWS, {"model": b.model("es-en-tiny")}),
        ("news, word list alone", NEWS, {"lexicon": b.data / "formats" / "muse.es-en.txt"}),
        ("bucc-zh-en", "bucc-zh-en", {"model": b.model("zh-en"), "method": "sentences"}),
        ("bucc-hsb-de", "bucc-hsb-de", {"model": b.model("hsb-de"), "method": "sentences"}),
    ]
    rows = []
    for label, name, options in runs:
        collections, out = options.pop("collections", b.collections(name)), b.scratch / label
        options |= dict(zip(("src_lang", "tgt_lang"), name.split("-")[1:], strict=True))

        def mine(**more: float) -> tuple:
            summary = smtmine.mine(*collections, out=out, **options, **more)  # noqa: B023
            return summary, smtmine.evaluate_pairs(out / "pairs.tsv", b.gold(name))  # noqa: B023

        summary, scores = mine()
        lower = [mine(precision=precision)[1].precision for precision in (0.9, 0.8)]
        recalls = (scores.recall_by_kind.get(kind, "") for kind in ("sentence", "fragment"))
        rows.append(
            [
                label,
                scores.f1,
                scores.precision,
                scores.recall,
                *recalls,
                *lower,
                summary.rounds,
                mine(rounds=1)[1].f1,
            ]
        )
    header = [
        "F1",
        "P",
        "R",
        "sentence R",
        "fragment R",
        "P at 0.9",
        "P at 0.8",
        "rounds",
        "F1, one round",
    ]
    print_table(["", *header], rows)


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
    """Pairs that the tiny seed leaves out of its larger seed; every other one is mismatched."""
    pairs = list(islice(read_parallel(b.data / "seed" / "es-en", "es", "en"), 2000, 8000))
    lines = (f"{src}\t{pairs[k - 1000 * (k % 2)][1]}\n" for k, (src, _) in enumerate(pairs))
    given, scored = Path(b.scratch, "given.tsv"), Path(b.scratch, "scored.tsv")
    given.write_text("".join(lines), "utf-8")
    smtmine.score_pairs(given, model=b.model("es-en-tiny"), out=scored)
    values = np.array(
        [float(line.rpartition(b"\t")[2]) for line in scored.read_bytes().splitlines()]
    )
    area = mannwhitneyu(values[::2], values[1::2]).statistic / (len(values) / 2) ** 2
    print_table(["score", "area under the ROC curve"], [["seed es-en-tiny", f"{area:.4f}"]])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, unrelated, score)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
