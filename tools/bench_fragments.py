"""Every extractor on the fragment sets: accuracy by `extract`, and speed on the same candidates."""

import re
from pathlib import Path
from typing import get_args

import numpy as np
from measure import print_table, timed
from seeds import Bench, bench, spanish_english

import smtmine
from smtmine.confidence.evidence import new_rows
from smtmine.confidence.model import judge
from smtmine.extract.fragments.comparison import Comparer, Comparison
from smtmine.extract.fragments.search import find_fragments
from smtmine.extract.interface import Candidates
from smtmine.formats.run.pairs import read_pairs
from smtmine.pipeline.mine.methods import Extraction, published_extractor
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.choices import Method

REFRESD = "refresd-fr-en"
REPEATS = 10  # of the candidates, so that setting up does not count for much


def extracted(b: Bench, name: str, method: Method) -> Path:
    out, model = b.scratch / "pairs.tsv", b.model(name.removeprefix("refresd-"))
    lines = b.data / "fragments" / name / "pairs.tsv"
    with b.blind_to("refresd" if name == REFRESD else "planted"):
        smtmine.extract_pairs(lines, model=model, out=out, method=method, tokenized=True)
    return out


def span_scores(b: Bench, name: str, method: Method) -> list[float]:
    scores = smtmine.evaluate_pairs(
        extracted(b, name, method), b.data / "fragments" / name / "gold.tsv"
    )
    return [scores.precision, scores.recall, scores.f1, scores.exact]


def token_scores(b: Bench) -> list[float]:
    """A token of REFreSD is parallel if its pair is related and at most one annotator marked it."""
    covered = set()
    for pair in read_pairs(extracted(b, REFRESD, "auto")):
        covered |= {(int(pair.src_doc), 0, place) for place in range(pair.src_start, pair.src_end)}
        covered |= {(int(pair.src_doc), 1, place) for place in range(pair.tgt_start, pair.tgt_end)}
    marks = []
    lines = (b.data / "fragments" / REFRESD / "labels.tsv").read_text("utf-8").split("\n")[1:-1]
    for number, (label, *cells) in enumerate((line.split("\t") for line in lines), 1):
        for side in (0, 1):
            for token, votes in zip(
                re.finditer("[^ ]+", cells[side]), cells[2 + side].split(), strict=True
            ):
                marks.append(
                    (
                        (number, side, token.start()) in covered,
                        label != "unrelated" and int(votes) <= 1,
                    )
                )
    found, wanted = np.array(marks).T
    right = 100 * int((found & wanted).sum())
    return [right / found.sum(), right / wanted.sum(), 2 * right / (found.sum() + wanted.sum())]


def auto(b: Bench) -> None:
    rows: list[list[object]] = [
        [name, *span_scores(b, name, "auto")] for name in ("es-en", "fr-en", "zh-en")
    ]
    print_table(["auto", "P", "R", "F1", "exact"], [*rows, [REFRESD, *token_scores(b), ""]])


def methods(b: Bench) -> None:
    model = Model.load(b.model("es-en"))
    text = spanish_english(b.data / "fragments" / "es-en" / "pairs.tsv", tokenized=True)
    repeated = text.take(np.tile(np.arange(len(text)), REPEATS))
    candidates = Candidates.of(repeated)

    def seconds(method: Method) -> float:
        def run() -> None:
            if Extraction(method).is_published:
                published_extractor(model, "", Extraction(method)).extract(candidates, jobs=1)
                return
            words = text.src.vocabulary, text.tgt.vocabulary
            tables, facts = (
                model.lexical_model.word_tables_of(text),
                model.habits.word_facts(*words),
            )
            comparer = Comparer(tables, model.networks, facts, model.langs)
            comparison = Comparison(comparer, repeated)
            judge(new_rows(len(candidates)), comparison)
            if method == "auto":
                find_fragments(comparison)

        return timed(run).wall

    rows = {}
    for method in get_args(Method):
        scores = span_scores(b, "es-en", method)  # compiles and loads what is timed next
        rows[method] = *scores, min(seconds(method) for _ in range(2))
    table = [
        [method, *scores, round(len(candidates) / time), time / rows["model-a"][-1]]
        for method, (*scores, time) in rows.items()
    ]
    print_table(
        ["es-en", "P", "R", "F1", "exact", "pairs a second, one core", "time over model-a"], table
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (auto, methods)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
