"""Time and memory of `mine` on parliament-fr-en, and of our BM25, each beside a peer."""

import datetime
import json
import math
import os
import shutil
import signal
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
from distributed import LocalCluster
from measure import SMTMINE, Run, print_table, run, timed
from rank_bm25 import BM25Okapi
from sacremoses import MosesTokenizer
from seeds import Bench, bench

import smtmine
from smtmine.formats.collection import read_collection
from smtmine.formats.run_record import read_run_record
from smtmine.retrieve import index
from smtmine.retrieve.terms import bags
from smtmine.retrieve.weights import Bm25
from smtmine.text.tokens import Tokenizer

NAME = "parliament-fr-en"
HEADER = ["", "wall s", "CPU s", "peak MB"]


def mine_command(b: Bench, collections: tuple[Path, ...], *options: object) -> list[str]:
    """For a run from scratch into `out`."""
    shutil.rmtree(b.scratch / "out", ignore_errors=True)
    shared = "-s", "fr", "-t", "en", "--model", b.model("fr-en"), "-o", b.scratch / "out"
    return [str(word) for word in (*SMTMINE, "mine", *collections, *shared, *options)]


def mine(b: Bench, collections: tuple[Path, ...], *options: object) -> Run:
    return run(*mine_command(b, collections, *options))


def lines_of(path: Path) -> list[str]:
    return [line for document in read_collection(path) for line in document.text.split("\n")]


def print_growth(label: str, small: Run, large: Run) -> None:
    ratios = [more / less for more, less in zip(large[:3], small[:3], strict=True)]
    print_table(
        HEADER, [[label, *small[:3]], ["ten times as many", *large[:3]], ["ratio", *ratios]]
    )


def sacremoses_seconds(b: Bench) -> float:
    seconds = 0.0
    for lang, path in zip(("fr", "en"), b.collections(NAME), strict=True):
        tokenize, lines = MosesTokenizer(lang).tokenize, lines_of(path)
        seconds += timed(lambda: sum(map(len, map(tokenize, lines)))).wall  # noqa: B023
    return seconds


def speed(b: Bench, repeats: int = 5) -> None:
    """The three take turns, since a shared machine changes its pace from minute to minute."""
    rows = []
    for _ in range(repeats):
        peer = sacremoses_seconds(b)
        one, two = (mine(b, b.collections(NAME), "-j", jobs) for jobs in (1, 2))
        ratios = two.wall / peer, one.wall / two.wall
        rows.append([peer, one.wall, two.wall, *ratios, one.megabytes, two.megabytes])
    print_table(
        [
            "",
            "sacremoses s",
            "-j 1 s",
            "-j 2 s",
            "-j 2 over peer",
            "speed-up",
            "-j 1 MB",
            "-j 2 MB",
        ],
        [*([k, *row] for k, row in enumerate(rows, 1)), ["median", *np.median(rows, axis=0)]],
    )
    scores = smtmine.evaluate_pairs(b.scratch / "out" / "pairs.tsv", b.gold(NAME))
    print_table(["F1", "P"], [[scores.f1, scores.precision]])
    record = read_run_record(b.scratch / "out" / "run.json")
    print_table(["stage, -j 2", "wall s"], [[stage.name, stage.seconds] for stage in record.stages])
    print_table(["count", ""], list(record.funnel.items()))
    stored = sum(path.stat().st_size for path in (b.scratch / "out" / ".smtmine-work").rglob("*"))
    print_table(["work folder, MB"], [[stored / 1e6]])


def articles(b: Bench) -> None:
    """Constructed: ten copies, a year apart. A number on each line keeps the copies distinct."""
    runs = []
    for copies in (1, 10):
        paths = b.scratch / "fr.jsonl", b.scratch / "en.jsonl"
        for path, original in zip(paths, b.collections(NAME), strict=True):
            with path.open("w") as file:
                for copy in range(copies):
                    for name, date, text, _ in read_collection(original):
                        day = str(date + datetime.timedelta(400 * copy))
                        marked = "\n".join(f"({copy}) {line}" for line in text.split("\n"))
                        print(
                            json.dumps({"id": f"{name}-{copy}", "date": day, "text": marked}),
                            file=file,
                        )
        runs.append(mine(b, paths))
    print_growth("dated articles", *runs)


def sentences(b: Bench) -> None:
    """The first tenth of the lines, and then all, with no dates and no documents."""
    runs = []
    for share in (0.1, 1):
        paths = b.scratch / "fr.txt", b.scratch / "en.txt"
        for path, lines in zip(paths, map(lines_of, b.collections(NAME)), strict=True):
            path.write_text(
                "".join(f"{line}\n" for line in lines[: int(share * len(lines))]), "utf-8"
            )
        runs.append(mine(b, paths, "--rounds", 1))
    print_growth("undated sentences", *runs)


def interruptions(b: Bench, kills: int = 8) -> None:
    """Whether the output has the bytes of an undisturbed run, however it came about."""

    def output() -> list[bytes]:
        out = b.scratch / "out"
        return [path.read_bytes() for path in (out / "pairs.tsv", *sorted(out.glob("corpus.*")))]

    whole = mine(b, b.collections(NAME), "-j", 2).wall
    expected, rows = output(), []
    for jobs in (1, 3):
        mine(b, b.collections(NAME), "-j", jobs)
        rows.append([f"-j {jobs}", output() == expected])
    for moment in (np.arange(kills) + 0.8) / kills * whole:
        command = mine_command(b, b.collections(NAME), "-q")
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            time.sleep(moment)
            process.kill()
        again = run(*command).wall
        ending = "killed" if process.returncode else "ended by itself"
        rows.append([f"{ending} at {moment:.0f} s, then {again:.0f} s more", output() == expected])
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        worker = next(iter(cluster.workers.values())).pid
        threading.Timer(whole / 2, os.kill, (worker, signal.SIGKILL)).start()
        wall = mine(b, b.collections(NAME), "--scheduler", cluster.scheduler_address).wall
    rows.append([f"on Dask in {wall:.0f} s, with a worker killed", output() == expected])
    print_table(["run", "the same bytes"], [[name, str(same)] for name, same in rows])


def bm25(b: Bench, queries: int = 40) -> None:
    """English articles as queries against all English articles, with no date window."""
    text = (
        Tokenizer("en")
        .text(d.text for d in read_collection(b.collections(NAME)[1]))
        .mapped(str.lower)
    )
    counts, weights = (
        bags(text.corpus, len(text.vocabulary)),
        Bm25(1.5, math.inf, 0.75, okapi_idf=True),
    )
    frequency = np.bincount(counts.indices)
    vectors = weights.documents(counts, text.corpus.lengths.mean())
    postings = index.invert([vectors], frequency, lambda _, size, kind: np.zeros(size, kind))
    idf, windows = weights.idf(frequency, len(text)), np.tile([0, len(text)], (queries, 1, 1))

    def search() -> index.Hits:
        return index.search(postings, weights.queries(counts[:queries], idf), windows, 20, 1 << 40)

    search()
    ours, peer = timed(search), BM25Okapi(list(text))
    theirs = timed(lambda: np.array([peer.get_scores(text.sentence(k)) for k in range(queries)]))
    error = np.abs(ours.value.scores / -np.sort(-theirs.value)[:, :20] - 1).max()
    row = [
        1000 * theirs.wall / queries,
        1000 * ours.wall / queries,
        theirs.wall / ours.wall,
        f"{error:.0e}",
    ]
    print_table(["rank-bm25, ms a query", "ours", "ratio", "largest relative difference"], [row])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, articles, sentences, interruptions, bm25)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
