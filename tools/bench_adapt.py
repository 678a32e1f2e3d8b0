"""What `adapt` gains in test BLEU, and how fast its systems are tuned.

    python tools/bench_adapt.py [methods|published|agreement] [--set crawl] [--only NAME ...]
    python tools/bench_adapt.py tuning --peer SMTMINE

Each setting mines for one untuned round, which is reported whatever dev says. The runs share a
folder, and with it every step that they have in common. `tuning` runs `tune` on the system of such
a round, beside another release.
"""

import argparse
import csv
import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import get_args

from measure import SMTMINE, data_folder, in_turns, print_table, run

import smtmine
from smtmine.pipeline.mine.methods import Extraction
from smtmine.runtime.choices import Agreement, Method

SETS = {  # the collections, the source language, the seed and its word list
    "crawl": ("lanka-ta-en", "ta", "ta-en", "ta-en.words.tsv.gz"),
    "news": ("news-es-en", "es", "es-en-tiny", None),
    "news-large-seed": ("news-es-en", "es", "es-en", None),
}
SETTINGS = {
    "methods": {
        **{method: ("--method", method) for method in get_args(Method)},
        "induce": ("--induce",),
        "subwords": ("--subwords", "8000"),
    },
    "published": {
        method: ("--method", method, "--as-published", "--preset", "high-precision")
        for method in get_args(Method)
        if Extraction(method).is_published
    },
    "agreement": {mode: ("--agreement", mode) for mode in get_args(Agreement)},
}


def one_round(name: str, options: tuple[str, ...], out: Path) -> dict[str, str]:
    """The row of bleu.tsv for round 1, with the seed's test BLEU as `alone`."""
    collections, lang, seed, words = SETS[name]
    folder, seeds = data_folder() / "collections" / collections, data_folder() / "seed"
    run(
        *(*SMTMINE, "adapt", *(next(folder.glob(f"{side}.jsonl*")) for side in (lang, "en"))),
        *("-s", lang, "-t", "en", "--seed", seeds / seed, "-o", out),
        *(("--lexicon", seeds / words) if words else ()),
        *("--dev", folder / "dev", "--test", folder / "test", "--rounds", 1, "--no-tune", *options),
    )
    with (out / "bleu.tsv").open() as file:
        before, after = csv.DictReader(file, delimiter="\t")
    return after | {"alone": before["test_bleu"]}


def gains(name: str, settings: dict[str, tuple[str, ...]], work: Path) -> None:
    """The last column compares with the first row, unless a row's round lost on dev."""
    collections = data_folder() / "collections" / SETS[name][0]
    rows, first, latest = [], work / "first.en", work / "out/translations/test.en"
    for setting, options in settings.items():
        row = one_round(name, options, work / "out")
        if not rows:
            shutil.copy(latest, first)
        scores = smtmine.evaluate_bleu(
            latest, collections / "test.en", baseline=first, lowercase=True
        )
        against = f"{scores.bleu.p_value:.3f}" if row["best"] == "1" else ""
        rows.append(
            [setting, int(row["pairs"]), row["alone"], row["test_bleu"], row["test_p"], against]
        )
    print_table(["setting", "pairs", "seed alone", "with pairs", "p", "p against row 1"], rows)


def tuning(name: str, peer: str, work: Path) -> None:
    collections, lang, *_ = SETS[name]
    one_round(name, (), work)
    for side in (lang, "en"):
        raw = data_folder() / "collections" / collections / f"dev.{side}"
        smtmine.tokenize(raw, lang=side, case="lower", out=work / f"dev.{side}")
    lines = (work / "moses.ini").read_text().splitlines(keepends=True)
    one_table = (line for line in lines if "TranslationModel1" not in line and line != "1 T 1\n")
    (work / "plain.ini").write_text("".join(one_table))  # as every release reads it
    arguments = "tune", work / "dev", "-s", lang, "-t", "en", "-f", work / "plain.ini", "-o"
    programs = {"this": SMTMINE, "peer": (peer,)}
    jobs = (partial(run, *each, *arguments, work / f"{who}.ini") for who, each in programs.items())
    rows = []
    for label, tuned in zip(programs, in_turns(3, *jobs), strict=True):
        smtmine.translate(work / f"dev.{lang}", config=work / f"{label}.ini", out=work / "dev.out")
        scores = smtmine.evaluate_bleu(work / "dev.out", work / "dev.en", tokenize="none")
        rows.append([label, tuned.wall, tuned.cpu, f"{scores.bleu.score:.2f}"])
    print_table(["tune", "wall s", "CPU s", "dev BLEU"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", nargs="?", default="methods", choices=[*SETTINGS, "tuning"])
    parser.add_argument("--set", default="crawl", choices=SETS)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="the rows to measure")
    parser.add_argument("--peer", help="the smtmine command of another release")
    given = parser.parse_args()
    if (given.table == "tuning") != bool(given.peer):
        parser.error("tuning and --peer go together")
    with tempfile.TemporaryDirectory() as folder:
        if given.peer:
            tuning(given.set, given.peer, Path(folder))
        else:
            settings = SETTINGS[given.table]
            gains(
                given.set, {name: settings[name] for name in given.only or settings}, Path(folder)
            )


if __name__ == "__main__":
    main()
