"""Time and memory of `mine` on large and growing text, and of our BM25, each beside a peer."""

import datetime
import json
import math
import os
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from bm25s import BM25
from distributed import LocalCluster
from measure import SMTMINE, Run, print_table, run, timed
from rank_bm25 import BM25Okapi
from sacremoses import MosesTokenizer
from scale_growth import append, archive, undated
from seeds import Bench, bench

import smtmine
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.run.run_record import read_run_record
from smtmine.retrieve import index
from smtmine.retrieve.terms import bags
from smtmine.retrieve.weights import Bm25
from smtmine.text.corpus import Corpus, Text
from smtmine.text.tokens import Tokenizer

NAME = "parliament-fr-en"
HEADER = ["", "wall s", "CPU s", "peak MB"]
RACE = ["ours s", "times as fast", "largest difference over best score"]
K1, B, TOP = 1.5, 0.75, 20


def mine_command(b: Bench, collections: tuple[Path, ...], *options: object) -> list[str]:
    """For a run from scratch into `out`."""
    shutil.rmtree(b.scratch / "out", ignore_errors=True)
    shared = "-s", "fr", "-t", "en", "--model", b.model("fr-en"), "-o", b.scratch / "out"
    return [str(word) for word in (*SMTMINE, "mine", *collections, *shared, *options)]


def mine(b: Bench, collections: tuple[Path, ...], *options: object) -> Run:
    return run(*mine_command(b, collections, *options))


def median_run(b: Bench, collections: tuple[Path, ...], *options: object) -> list[float]:
    runs = [mine(b, collections, *options)[:3] for _ in range(b.turns or 1)]
    return np.median(runs, axis=0).tolist()


def lines_of(path: Path) -> list[str]:
    return [line for document in read_collection(path) for line in document.text.split("\n")]


def print_growth(label: str, small: list[float], large: list[float]) -> None:
    ratios = np.divide(large, small)
    print_table(HEADER, [[label, *small], ["ten times as many", *large], ["ratio", *ratios]])


def sacremoses_seconds(b: Bench) -> float:
    seconds = 0.0
    for lang, path in zip(("fr", "en"), b.collections(NAME), strict=True):
        tokenize, lines = MosesTokenizer(lang).tokenize, lines_of(path)
        seconds += timed(lambda: sum(map(len, map(tokenize, lines)))).wall  # noqa: B023
    return seconds


def speed(b: Bench) -> None:
    """The three take turns, since a shared machine changes its pace from minute to minute."""
    rows = []
    for _ in range(b.turns or 5):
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
                    for name, date, text, *_ in read_collection(original):
                        day = str(date + datetime.timedelta(400 * copy))
                        marked = "\n".join(f"({copy}) {line}" for line in text.split("\n"))
                        print(
                            json.dumps({"id": f"{name}-{copy}", "date": day, "text": marked}),
                            file=file,
                        )
        runs.append(median_run(b, paths))
    print_growth("dated articles", *runs)


def interruptions(b: Bench) -> None:
    """Whether the output has the bytes of an undisturbed run. Each turn kills one run."""
    kills = b.turns or 8

    def output() -> list[bytes]:
        out = b.scratch / "out"
        return [path.read_bytes() for path in sorted([*out.glob("*.tsv"), *out.glob("corpus.*")])]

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
        for worker, share in zip(cluster.workers.values(), (0.15, 0.5), strict=True):
            threading.Timer(share * whole, os.kill, (worker.pid, signal.SIGKILL)).start()
        wall = mine(b, b.collections(NAME), "--scheduler", cluster.scheduler_address).wall
    rows.append([f"on Dask in {wall:.0f} s, with each worker killed once", output() == expected])
    print_table(["run", "the same bytes"], [[name, str(same)] for name, same in rows])


class Index:
    """Our BM25 over the rows of a corpus, with no date window and no limit on postings."""

    def __init__(self, text: Text, weights: Bm25) -> None:
        self.weights, self.terms, self.size = weights, len(text.vocabulary), len(text)
        counts = bags(text.corpus, self.terms)
        frequency = np.bincount(counts.indices, minlength=self.terms)
        vectors = weights.documents(counts, text.corpus.lengths.mean())
        self.postings = index.invert([vectors], frequency, lambda _, n, kind: np.zeros(n, kind))
        self.idf = weights.idf(frequency, self.size)

    def scores(self, queries: Corpus) -> np.ndarray:
        vectors = self.weights.queries(bags(queries, self.terms), self.idf)
        windows = np.tile([0, self.size], (queries.size, 1, 1))
        return index.search(self.postings, vectors, windows, TOP, 1 << 40).scores


def english(b: Bench) -> dict[str, Text]:
    path, tokenizer = b.collections(NAME)[1], Tokenizer("en")
    units = {"articles": (d.text for d in read_collection(path)), "sentences": lines_of(path)}
    return {name: tokenizer.text(texts).mapped(str.lower) for name, texts in units.items()}


def rows_of(corpus: Corpus) -> list[list[int]]:
    return [row.tolist() for row in np.split(corpus.tokens, corpus.offsets[1:-1])]


def race(b: Bench, ours: Callable[[], np.ndarray], peer: Callable[[], np.ndarray]) -> list[object]:
    """Median CPU seconds of the peer and of ours, their ratio, and how far the scores differ."""
    difference = np.abs(ours() - peer()).max() / ours().max()  # which also compiles both
    turns = np.array([[timed(peer).cpu, timed(ours).cpu] for _ in range(b.turns or 3)])
    return [*np.median(turns, axis=0), np.median(turns[:, 0] / turns[:, 1]), f"{difference:.0e}"]


def bm25s(b: Bench, queries: int = 2000) -> None:
    """English units as queries against all of them, from word ids to the best 20, on one core.

    bm25s reads a term's postings once for each time that the query has it, and we read them once.
    Queries without repeats take that advantage away.
    """
    rows = []
    for name, text in english(b).items():
        ours, peer = Index(text, Bm25(K1, math.inf, B)), BM25(k1=K1, b=B, backend="numba")
        ids = {word: number for number, word in enumerate(text.vocabulary.words)}
        peer.index((rows_of(text.corpus), ids), show_progress=False)
        whole = text.corpus.take(np.flatnonzero(text.corpus.lengths)[:queries])
        counts = bags(whole, ours.terms)
        distinct = Corpus(counts.indices, counts.indptr)
        for label, asked in ((name, whole), (f"{name}, no repeats", distinct)):
            ask = partial(peer.retrieve, rows_of(asked), k=TOP, show_progress=False)
            # Lucene's BM25 leaves out the constant factor.
            row = race(b, partial(ours.scores, asked), lambda ask=ask: ask().scores * (K1 + 1))
            rows.append([f"{queries:,} of {len(text):,} {label}", *row])
    print_table(["queries", "bm25s s", *RACE], rows)


def rank_bm25(b: Bench, queries: int = 40) -> None:
    """As `bm25s`, for the peer behind `--bm25 reference`."""
    text = english(b)["articles"]
    ours, peer = (
        Index(text, Bm25(K1, math.inf, B, okapi_idf=True)),
        BM25Okapi(list(text), k1=K1, b=B),
    )

    def theirs() -> np.ndarray:
        scores = np.array([peer.get_scores(text.sentence(k)) for k in range(queries)])
        return -np.sort(-scores)[:, :TOP]

    row = race(b, partial(ours.scores, text.corpus.take(np.arange(queries))), theirs)
    print_table(["queries", "rank-bm25 s", *RACE], [[f"{queries} articles", *row]])


if __name__ == "__main__":
    every = speed, articles, append, archive, undated, interruptions, bm25s, rank_bm25
    parts = {part.__name__: part for part in every}
    paths = {
        "archive": "a folder with ta.jsonl and en.jsonl of a large news archive",
        "release": "a checkout of release 0.2.0, the peer on that archive",
    }
    with bench(__doc__, list(parts), has_turns=True, **paths) as settings:
        for part in settings.parts:
            parts[part](settings)
