"""Test BLEU that `adapt` gains on the constructed news collections, with untuned weights.

    python tools/bench_adapt.py [methods|agreement] [--seed es-en-tiny] [--only NAME ...]

Each setting mines for one round. That round is reported whatever dev says, so dev is cut short to
save time. The runs share a folder, and with it every step that they have in common.
"""

import argparse
import csv
import tempfile
from pathlib import Path
from typing import get_args

from measure import SMTMINE, data_folder, print_table, run

from smtmine.runtime.choices import Agreement, Method

SETTINGS = {
    "methods": {
        **{method: ("--method", method) for method in get_args(Method)},
        "auto --induce": ("--induce",),
    },
    "agreement": {mode: ("--agreement", mode) for mode in get_args(Agreement)},
}


def one_round(seed: str, options: tuple[str, ...], work: Path) -> list[object]:
    news = data_folder() / "collections/news-es-en"
    for lang in ("es", "en"):
        lines = (news / f"dev.{lang}").read_bytes().splitlines(keepends=True)
        (work / f"dev.{lang}").write_bytes(b"".join(lines[:10]))
    run(
        *(*SMTMINE, "adapt", news / "es.jsonl", news / "en.jsonl", "-s", "es", "-t", "en"),
        *("--seed", data_folder() / "seed" / seed, "--dev", work / "dev", "--test", news / "test"),
        *("--rounds", 1, "--no-tune", "-o", work / "out", *options),
    )
    with (work / "out/bleu.tsv").open() as file:
        before, after = csv.DictReader(file, delimiter="\t")
    alone, adapted = float(before["test_bleu"]), float(after["test_bleu"])
    scores = f"{alone:.2f}", f"{adapted:.2f}", f"{adapted - alone:+.2f}"
    return [int(after["pairs"]), *scores, after["test_p"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", default="methods", choices=SETTINGS)
    parser.add_argument("--seed", default="es-en-tiny", choices=["es-en-tiny", "es-en"])
    parser.add_argument("--only", nargs="+", metavar="NAME", help="the rows to measure")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, *one_round(arguments.seed, options, Path(folder))]
            for name, options in SETTINGS[arguments.table].items()
            if name in (arguments.only or [name])
        ]
    print_table([arguments.table, "pairs", "seed alone", "with pairs", "gain", "p"], rows)


if __name__ == "__main__":
    main()
