"""Induction on the phrase lists of SMTMINE_DATA.

python tools/bench_induce.py accuracy [SET...]   F1 by seed size, published and default
python tools/bench_induce.py scale               time, memory, and the search's faults
"""

import argparse
import tempfile
from collections import deque
from pathlib import Path

import numpy as np
from measure import SMTMINE, data_folder, print_table, run, timed

from smtmine.formats.files import read_lines
from smtmine.formats.run_record import read_run_record
from smtmine.formats.wordlist import read_wordlist
from smtmine.induce.em import Inducer, Iteration, until_settled
from smtmine.induce.lists import SIDES, Pairs, PhraseLists, Settings
from smtmine.induce.phrases import listed
from smtmine.pipeline.steps.workspace import WORK_FOLDER
from smtmine.text.corpus import Bitext, Text

PLAIN_ITERATIONS = 10


class Task:
    """A set of lists with one of its seeds, and its gold pairs."""

    def __init__(self, name: str, seed: int) -> None:
        folder = data_folder() / "phrases" / name
        self.langs = name.split("-")[:2]
        self.files = [folder / f"{lang}.txt.gz" for lang in self.langs]
        self.seed = folder / f"lexicon{seed}.tsv"
        src, tgt = (listed(Text.of(map(str.split, read_lines(file))))[0] for file in self.files)
        entries = list(read_wordlist(self.seed))
        lexicon = Bitext(*(Text.of(entry[side].split() for entry in entries) for side in SIDES))
        self.lists = PhraseLists.of(src, tgt, lexicon)
        self.lines = [list(map(" ".join, text)) for text in self.lists.texts]
        self.gold = {tuple(line.split("\t")) for line in read_lines(folder / "gold.tsv.gz")}

    def correct(self, last: Iteration) -> list[bool]:
        src, tgt = self.lines
        pairs = zip(*last.pairs.take(last.accepted), strict=True)
        return [(src[source], tgt[target]) in self.gold for source, target in pairs]

    def f1(self, last: Iteration) -> float:
        correct = self.correct(last)
        return 200 * sum(correct) / (len(correct) + len(self.gold))

    def calibration(self, last: Iteration) -> list[float]:
        """Precision, and the mean confidence that should foretell it."""
        return [100 * np.mean(self.correct(last)), 100 * last.confidence[last.accepted].mean()]


def accuracy(name: str, seed: int, jobs: int | None) -> list[object]:
    task, row = Task(name, seed), []
    for agreement in ("none", "outer", "inner"):
        inducer = Inducer(task.lists, Settings(agreement, plain=True), jobs)
        before, last = deque(until_settled(inducer.iterate, PLAIN_ITERATIONS), maxlen=2)
        row.append(task.f1(last))
        if agreement == "none":  # both directions were trained, each on its own
            reverse = Inducer(task.lists, Settings(agreement, plain=True, reverse=True), jobs)
            row.append(task.f1(reverse.iterate(before)))
    *_, last = until_settled(Inducer(task.lists, Settings(), jobs).iterate)
    return [name, seed, *row, task.f1(last), last.number, *task.calibration(last)]


def scale(name: str, queries: int, jobs: int | None) -> list[object]:
    task = Task(name, 1000)
    with tempfile.TemporaryDirectory() as out:
        options = ["-s", task.langs[0], "-t", task.langs[1], "--tokenized", "-o", out]
        options += ["-j", jobs] if jobs else []
        measured = run(*SMTMINE, "induce", *task.files, "--lexicon", task.seed, *options)
        stages = read_run_record(Path(out, "run.json")).stages
        steps = map(Iteration.load, Path(out, WORK_FOLDER).glob("*/iteration-*"))
        last = max(steps, key=lambda iteration: iteration.number)
        seconds = next(stage.seconds for stage in stages if stage.name == "induce") / last.number
        figures = [task.f1(last), *task.calibration(last), last.number, seconds, measured.wall]
        return [name, *figures, round(measured.megabytes), *search(task, last, queries)]


def search(task: Task, last: Iteration, queries: int) -> list[object]:
    """How often the search finds the best match of a sample of the source phrases that have a
    translation, with and without the empty phrase as a choice, and how much faster.

    The exhaustive search's time is scaled up from the sample.
    """
    inducer = Inducer(task.lists, Settings(), jobs=1)
    model, (sources, targets) = inducer.model(last), task.lists.sizes
    translated = {src for src, _ in task.gold}
    eligible = [number for number, line in enumerate(task.lines[0]) if line in translated]
    sample = np.random.default_rng(0).choice(eligible, queries, replace=False)

    def exhaustive(source: int) -> float:
        pairs = Pairs(np.full(targets, source, np.int32), np.arange(targets, dtype=np.int32))
        return model.score(pairs, 1).mean(axis=0).max()

    def indexed() -> np.ndarray:
        pairs, best = inducer.candidates(model), np.full(sources, -np.inf)
        np.maximum.at(best, pairs.src, model.score(pairs, 1).mean(axis=0))
        return best

    exhaustive(0)  # loads the kernels
    slow, fast = timed(lambda: [exhaustive(source) for source in sample]), timed(indexed)
    found = np.isclose(fast.value[sample], slow.value)
    empty_is_best = np.less_equal(slow.value, 0)
    return [
        100 * np.mean(found | empty_is_best),
        100 * found.mean(),
        round(slow.cpu * sources / queries / fast.cpu),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("what", choices=["accuracy", "scale"])
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seeds", type=int, nargs="+", default=[50, 100, 500, 1000])
    parser.add_argument("--queries", type=int, default=300)
    parser.add_argument("-j", "--jobs", type=int)
    given = parser.parse_args()
    if given.what == "accuracy":
        header = ["set", "seed", "none", "none, reverse", "outer", "inner", "default"]
        header += ["iterations", "precision", "mean confidence"]
        names = given.sets or ["zh-en"]
        rows = [accuracy(name, seed, given.jobs) for name in names for seed in given.seeds]
    else:
        header = ["set", "F1", "precision", "mean confidence", "iterations", "s each", "s in all"]
        header += ["peak MB", "best match, %", "best non-empty, %", "times as fast"]
        names = given.sets or ["fr-en", "fr-en-large"]
        rows = [scale(name, given.queries, given.jobs) for name in names]
    print_table(header, rows)


if __name__ == "__main__":
    main()
