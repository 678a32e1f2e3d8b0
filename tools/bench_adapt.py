"""What `adapt` gains in test BLEU, and how fast its systems are tuned.

    python tools/bench_adapt.py [options|methods|published|agreement] [--set crawl] [--tune]
    python tools/bench_adapt.py tuning --peer SMTMINE

Each setting mines for one round, which is reported whatever dev says. The runs share a folder, and
with it every step that they have in common. `tuning` runs `tune` on the system of such a round,
beside another release.
"""

import argparse
import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, get_args
from unittest.mock import patch

from measure import SMTMINE, data_folder, in_turns, print_table, run

import smtmine
from smtmine.formats.files.text_files import read_lines
from smtmine.moses.relatives import foreign_words
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.choices import Agreement, Method
from smtmine.text.corpus import Text

Options = dict[str, Any]

SETS = {  # the collections, the source language, the seed, its word list, and whose dev and test
    "crawl": ("lanka-ta-en", "ta", "ta-en", "ta-en.words.tsv.gz", "lanka-ta-en"),
    "outlets": ("outlets-ta-en", "ta", "ta-en", "ta-en.words.tsv.gz", "lanka-ta-en"),
    "news": ("news-es-en", "es", "es-en-tiny", None, "news-es-en"),
    "news-large-seed": ("news-es-en", "es", "es-en", None, "news-es-en"),
}
SETTINGS: dict[str, dict[str, Options]] = {
    "options": {
        "default": {},
        "seed": {"rounds": 0},
        "sentences": {"method": "sentences"},
        "close": {"min_closeness": 0.8},
        "induce": {"induce": True},
        "subwords": {"subwords": 8000},
        "seed-subwords": {"rounds": 0, "subwords": 8000},
    },
    "methods": {method: {"method": method} for method in get_args(Method)},
    "published": {
        method: {"method": method, "as_published": True, "preset": "high-precision"}
        for method in get_args(Method)
        if Extraction(method).is_published
    },
    "agreement": {mode: {"agreement": mode} for mode in get_args(Agreement)},
}


def adapt(name: str, out: Path, **options: Any) -> tuple[dict[str, float], ...]:
    """Run `adapt` on a set and return the rows of bleu.tsv. The steps of earlier runs are kept."""
    collections, lang, seed, words, held_out = SETS[name]
    folder, seeds = data_folder() / "collections", data_folder() / "seed"
    with patch.object(Workspace, "prune"):
        return smtmine.adapt(
            *(next((folder / collections).glob(f"{side}.jsonl*")) for side in (lang, "en")),
            src_lang=lang,
            tgt_lang="en",
            seed=seeds / seed,
            lexicon=words and seeds / words,
            dev=folder / held_out / "dev",
            test=folder / held_out / "test",
            out=out,
            **options,
        ).rounds


def in_source_script(translations: Path, references: Path) -> float:
    """Return the percentage of lines with a word that has no letter of the target language."""
    lines, target = (
        Text.of(map(str.split, read_lines(path))).mapped(str.lower)
        for path in (translations, references)
    )
    foreign = set(foreign_words(lines.vocabulary.words, target))
    return 100 * sum(not foreign.isdisjoint(line) for line in lines) / len(lines)


def gains(name: str, settings: dict[str, Options], shared: Options, work: Path) -> None:
    """Print a row for each setting, and leave its translation of the test set in `work`.

    `adapt` keeps only the translations of dev's best round. So the last three columns are empty
    for a round that lost on dev.
    """
    rows, references = [], data_folder() / "collections" / SETS[name][-1] / "test.en"
    first = work / f"{next(iter(settings))}.en"
    for setting, options in settings.items():
        rounds = adapt(name, work / "out", **{"rounds": 1} | shared | options)
        latest = shutil.copy(work / "out/translations/test.en", work / f"{setting}.en")
        last, scores = (
            rounds[-1],
            smtmine.evaluate_bleu(latest, references, baseline=first, lowercase=True),
        )
        bleu = last["dev_bleu"], rounds[0]["test_bleu"], last["test_bleu"]
        row = [setting, last["pairs"], *(f"{each:.2f}" for each in bleu), f"{last['test_p']:.3f}"]
        of_text = (
            f"{scores.bleu.p_value:.3f}",
            scores.chrf.score,
            in_source_script(latest, references),
        )
        rows.append([*row, last["test_unknown"], *(of_text if last["best"] else [""] * 3)])
    header = ["setting", "pairs", "dev", "test, seed alone", "test", "p", "unknown, %"]
    print_table([*header, "p against row 1", "chrF", "lines in the source script, %"], rows)


def tuning(name: str, peer: str, work: Path) -> None:
    collections, lang, *_ = SETS[name]
    adapt(name, work, rounds=1, tune=False)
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
    parser.add_argument("table", nargs="?", default="options", choices=[*SETTINGS, "tuning"])
    parser.add_argument("--set", default="crawl", choices=SETS)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="the rows to measure")
    parser.add_argument("--tune", action="store_true", help="tune each system on dev")
    parser.add_argument("--keep", type=Path, help="keep the steps here, for a later call")
    parser.add_argument("--peer", help="the smtmine command of another release")
    parser.add_argument("-j", "--jobs", type=int)
    given = parser.parse_args()
    if (given.table == "tuning") != bool(given.peer):
        parser.error("tuning and --peer go together")
    with tempfile.TemporaryDirectory() as scratch:
        work = given.keep or Path(scratch)
        if given.peer:
            tuning(given.set, given.peer, work)
        else:
            settings = SETTINGS[given.table]
            chosen = {name: settings[name] for name in given.only or settings}
            gains(given.set, chosen, {"tune": given.tune, "jobs": given.jobs}, work)


if __name__ == "__main__":
    main()
