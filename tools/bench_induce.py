"""Induction on the phrase lists and the term lists of SMTMINE_DATA.

python tools/bench_induce.py accuracy [SET...]   F1 by seed size, published and default
python tools/bench_induce.py probable --model M  the same on the most probable quarter of zh-en
python tools/bench_induce.py scale               time, memory, and the search's faults
python tools/bench_induce.py terms [SET...]      the share of listed terms that are translated right
"""

import argparse
import re
import shutil
import tempfile
from collections import defaultdict, deque
from pathlib import Path

import numpy as np
from anyascii import anyascii
from measure import SMTMINE, data_folder, print_table, run, timed

from smtmine.formats.files.text_files import read_lines, write_text
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.lexicon import read_lexicon
from smtmine.formats.run.run_record import read_run_record
from smtmine.formats.run.terms import read_terms
from smtmine.induce.em import Inducer, Iteration, until_settled
from smtmine.induce.lists import SIDES, Pairs, PhraseLists, Settings
from smtmine.induce.phrases import listed
from smtmine.pipeline.steps.workspace import WORK_FOLDER
from smtmine.text.corpus import Bitext, Text

PLAIN_ITERATIONS = 10


class Task:
    """A set of lists with one of its seeds, and its gold pairs."""

    def __init__(self, name: str, seed: int, folder: Path | None = None) -> None:
        folder = folder or data_folder() / "phrases" / name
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


def accuracy(task: Task, jobs: int | None) -> list[object]:
    row = []
    for agreement in ("none", "outer", "inner"):
        inducer = Inducer(task.lists, Settings(agreement, plain=True), jobs)
        before, last = deque(until_settled(inducer.iterate, PLAIN_ITERATIONS), maxlen=2)
        row.append(task.f1(last))
        if agreement == "none":  # both directions were trained, each on its own
            reverse = Inducer(task.lists, Settings(agreement, plain=True, reverse=True), jobs)
            row.append(task.f1(reverse.iterate(before)))
    *_, last = until_settled(Inducer(task.lists, Settings(), jobs).iterate)
    return [*row, task.f1(last), last.number, *task.calibration(last)]


def quarters(model: Path, seeds: list[int], jobs: int | None) -> list[list[object]]:
    """Liu et al. discard pairs of low probability. Here that is the lexical weight per word in both
    directions, by the lexicon of `model`. A random quarter shows what the smaller size does."""
    whole, random = Task("zh-en", seeds[0]), np.random.default_rng(0)
    lexicon = {(entry.src, entry.tgt): entry for entry in read_lexicon(model / "lexicon.tsv")}

    def weight(pair: tuple[str, ...]) -> float:
        cells = [[lexicon.get((s, t)) for t in pair[1].split()] for s in pair[0].split()]
        p = [
            [(e.p_src_given_tgt, e.p_tgt_given_src) if e else (0, 0) for e in row] for row in cells
        ]
        inverse, direct = np.moveaxis(np.array(p) + 1e-4, 2, 0)
        return np.log(inverse.max(axis=1)).mean() + np.log(direct.max(axis=0)).mean()

    gold, size = sorted(whole.gold), len(whole.gold) // 4
    noise = [
        random.choice(sorted(set(lines) - {pair[side] for pair in gold}), size, replace=False)
        for side, lines in enumerate(whole.lines)
    ]
    choices = {
        "most probable": sorted(gold, key=weight)[-size:],
        "random": [gold[k] for k in random.permutation(len(gold))[:size]],
    }
    rows = []
    for label, pairs in choices.items():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            with write_text(folder / "gold.tsv.gz") as file:
                file.writelines("\t".join(pair) + "\n" for pair in pairs)
            for side, lang in enumerate(whole.langs):
                lines = random.permutation([*(pair[side] for pair in pairs), *noise[side]])
                with write_text(folder / f"{lang}.txt.gz") as file:
                    file.writelines(f"{line}\n" for line in lines)
            for seed in seeds:
                shutil.copy(whole.seed.with_name(f"lexicon{seed}.tsv"), folder)
                rows.append([label, seed, *accuracy(Task("zh-en", seed, folder), jobs)])
    return rows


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


def terms(name: str, models: Path, jobs: int | None) -> list[object]:
    """`models` has a trained model for each pair of languages, such as `fr-en`."""
    folder, (src, tgt) = data_folder() / "terms" / name, name.split("-")[-2:]
    gold = defaultdict(set)
    for line in list(read_lines(folder / "gold.tsv"))[1:]:
        term, translation = line.split("\t")[:2]
        gold[term].add(loosely(translation))
    with tempfile.TemporaryDirectory() as out:
        cost = run(
            *(*SMTMINE, "induce", folder / f"{src}.jsonl.gz", folder / f"{tgt}.jsonl.gz"),
            *("-s", src, "-t", tgt, "--model", models / f"{src}-{tgt}", "-o", out),
            *("--terms", folder / "terms.txt", *(("-j", jobs) if jobs else ())),
        )
        right = [
            row for row in read_terms(Path(out, "terms.tsv")) if loosely(row.tgt) in gold[row.src]
        ]
    first, five = sum(row.rank == 1 for row in right), len({row.src for row in right})
    return [name, len(gold), 100 * first / len(gold), 100 * five / len(gold), cost.cpu]


def loosely(term: str) -> tuple[str, ...]:
    """Up to six letters of each word, without accents, plural endings and very short words."""
    words = re.findall(r"\w{3,}", anyascii(term).lower())
    return tuple(word.rstrip("aeos")[:6] for word in words if word != "the")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("what", choices=["accuracy", "probable", "scale", "terms"])
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seeds", type=int, nargs="+", default=[50, 100, 500, 1000])
    parser.add_argument("--queries", type=int, default=300)
    parser.add_argument("-j", "--jobs", type=int)
    parser.add_argument("--model", type=Path, help="one that was trained on seed/zh-en")
    parser.add_argument("--models", type=Path, help="for terms: a folder of models, as fr-en/")
    given = parser.parse_args()
    if (given.what == "terms") != bool(given.models):
        parser.error("terms and --models go together")
    if (given.what == "probable") != bool(given.model):
        parser.error("probable and --model go together")
    if given.what != "scale":
        header = ["set", "seed", "none", "none, reverse", "outer", "inner", "default"]
        header += ["iterations", "precision", "mean confidence"]
    if given.what == "terms":
        header = ["set", "terms", "first right, %", "among five, %", "CPU s"]
        names = given.sets or ["wind-fr-en", "wind-de-en"]
        rows = [terms(name, given.models, given.jobs) for name in names]
    elif given.what == "probable":
        rows = quarters(given.model, given.seeds, given.jobs)
    elif given.what == "accuracy":
        names = given.sets or ["zh-en"]
        rows = [
            [name, seed, *accuracy(Task(name, seed), given.jobs)]
            for name in names
            for seed in given.seeds
        ]
    else:
        header = ["set", "F1", "precision", "mean confidence", "iterations", "s each", "s in all"]
        header += ["peak MB", "best match, %", "best non-empty, %", "times as fast"]
        names = given.sets or ["fr-en", "fr-en-large"]
        rows = [scale(name, given.queries, given.jobs) for name in names]
    print_table(header, rows)


if __name__ == "__main__":
    main()
