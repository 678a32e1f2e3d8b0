"""The first run, training, and mining from a seed, beside another release.

Usage: python tools/bench_start.py --peer PATH [--only demo train mine compile] [--runs N]

PATH is the other release's `smtmine` command. Each figure is a median; the two take turns.
"""

import argparse
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from measure import SMTMINE, Run, data_folder, in_turns, print_table, run

COLD = "demo", "compile"  # these start from an empty kernel cache


def arguments_of(part: str) -> list[object]:
    if part in COLD:
        return [part]
    seeds, crawl = data_folder() / "seed", data_folder() / "collections" / "lanka-ta-en"
    if part == "train":
        return ["train", seeds / "es-en", "-s", "es", "-t", "en", "-o", "model"]
    seed = "--seed", seeds / "ta-en", "--lexicon", seeds / "ta-en.words.tsv.gz"
    collections = crawl / "ta.jsonl.gz", crawl / "en.jsonl.gz"
    return ["mine", *collections, "-s", "ta", "-t", "en", *seed, "-o", "mined"]


def measure(command: Sequence[object], part: str) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        cache = {"NUMBA_CACHE_DIR": f"{scratch}/kernels"} if part in COLD else {}
        return run(*command, *arguments_of(part), cwd=Path(scratch), env=cache)


def rows(part: str, commands: dict[str, Sequence[object]], runs: int) -> list[list[object]]:
    if part == "compile":  # which release 0.1.0 lacks
        commands = {"this": SMTMINE}
    jobs = (partial(measure, command, part) for command in commands.values())
    medians = dict(zip(commands, in_turns(runs, *jobs), strict=True))
    return [
        [part, name, wall, cpu, round(peak), medians["peer"][0] / wall if "peer" in medians else ""]
        for name, (wall, cpu, peak, _) in medians.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="the smtmine command of another release")
    parts = ["demo", "train", "mine"]
    parser.add_argument("--only", nargs="+", choices=[*parts, "compile"], default=parts)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    commands: dict[str, Sequence[object]] = {"this": SMTMINE}
    if options.peer:
        commands["peer"] = [options.peer.absolute()]
    if not set(options.only) <= set(COLD):
        for command in commands.values():  # fill their usual caches
            with tempfile.TemporaryDirectory() as scratch:
                run(*command, "demo", cwd=Path(scratch))
    table = [row for part in options.only for row in rows(part, commands, options.runs)]
    print_table(["", "release", "wall s", "CPU s", "peak MB", "times as fast"], table)


if __name__ == "__main__":
    main()
