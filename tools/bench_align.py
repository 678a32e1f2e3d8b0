"""`smtmine align`: error rate, time and memory of the whole command.

Usage: python tools/bench_align.py [--eflomal PATH] [--modes] [--langs fr ...] [--pairs N]
"""

import argparse
import tempfile
from functools import partial
from itertools import islice
from pathlib import Path
from typing import get_args

from measure import SMTMINE, data_folder, print_table, run, timed

from smtmine.commands.alignment import align_corpus, symmetrize
from smtmine.commands.evaluation import evaluate_links
from smtmine.formats.files.text_files import read_lines
from smtmine.runtime.choices import Agreement, Heuristic


class Corpus:
    """Some pairs of an alignment set, unpacked, so that every tool reads the same plain files."""

    def __init__(self, lang, folder, pairs, step=1):
        source = data_folder() / "align" / f"{lang}-en"
        self.lang, self.gold = lang, source / "gold.links"
        self.prefix = folder / f"{lang}-{pairs}-{step}"
        for side in (lang, "en"):
            lines = list(islice(read_lines(source / f"corpus.{side}.gz"), 0, pairs, step))
            self.file(side).write_text("".join(f"{line}\n" for line in lines), "utf-8")

    def file(self, suffix):
        return Path(f"{self.prefix}.{suffix}")

    def error_rate(self):
        return evaluate_links(self.file("links"), self.gold).aer

    def in_process(self, mode):
        options = {"src_lang": self.lang, "tgt_lang": "en", "tokenized": True, "agreement": mode}
        return timed(partial(align_corpus, self.prefix, out=self.file("links"), **options))

    def ours(self):
        languages = "-s", self.lang, "-t", "en", "--tokenized"
        return run(*SMTMINE, "align", self.prefix, *languages, "-o", self.file("links"))

    def eflomal(self, program):
        """Its run, and its error rate under the heuristic that suits it best."""
        forward, reverse = self.file("forward"), self.file("reverse")
        sides = "-s", self.file(self.lang), "-t", self.file("en")
        measured, rates = run(program, *sides, "-f", forward, "-r", reverse), []
        for heuristic in get_args(Heuristic):
            symmetrize(forward, reverse, heuristic=heuristic, out=self.file("links"))
            rates.append(self.error_rate())
        return measured, min(rates)


def speed(lang, folder, pairs, eflomal):
    corpus = Corpus(lang, folder, pairs)
    ours, tenth = corpus.ours(), Corpus(lang, folder, pairs, step=10).ours()
    yield lang, "smtmine", corpus.error_rate(), *ours[:3], 1.0
    yield lang, "smtmine, every tenth pair", "", *tenth[:3], tenth.wall / ours.wall
    if eflomal:
        theirs, error_rate = corpus.eflomal(eflomal)
        yield lang, "eflomal", error_rate, *theirs[:3], theirs.wall / ours.wall


def modes(lang, folder, pairs):
    corpus = Corpus(lang, folder, pairs)
    for mode in get_args(Agreement):
        summary, wall, cpu = corpus.in_process(mode)
        yield lang, mode, corpus.error_rate(), summary.agreement, wall, cpu


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eflomal", type=Path, help="the program eflomal-align")
    parser.add_argument("--modes", action="store_true", help="compare the agreement modes")
    parser.add_argument("--langs", nargs="+", default=["fr"], choices=["es", "fr", "zh"])
    parser.add_argument("--pairs", type=int, help="use only the first so many")
    options = parser.parse_args()
    costs = "wall s", "CPU s"
    with tempfile.TemporaryDirectory() as name:
        folder, tiny = Path(name), Corpus("es", Path(name), 20)
        for mode in get_args(Agreement) if options.modes else ["hard"]:
            tiny.in_process(mode)  # compiles the kernels
        if options.modes:
            header = "set", "mode", "AER", "agreement", *costs
            rows = [modes(lang, folder, options.pairs) for lang in options.langs]
        else:
            header = "set", "tool", "AER", *costs, "peak MB", "wall / ours"
            rows = [speed(lang, folder, options.pairs, options.eflomal) for lang in options.langs]
        print_table(header, [row for part in rows for row in part])


if __name__ == "__main__":
    main()
