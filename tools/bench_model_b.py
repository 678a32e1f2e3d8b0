"""Model B's pruned search beside its exact dynamic programme, on pairs of about 25 words a side.

Usage: python tools/bench_model_b.py [--seed-pairs N]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from measure import data_folder, print_table, timed
from seeds import spanish_english

from smtmine.align.aligner import train_aligner
from smtmine.align.grid import Grid
from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.extract.published.channel import Channel
from smtmine.extract.published.model_b import best_fragments
from smtmine.extract.published.model_b_search import Limits
from smtmine.lm import LanguageModel, estimate, write_arpa
from smtmine.text.escaping import escape

EXACT = {
    "no limits": Limits(beam=0, max_length=MAX_TOKENS, max_ratio=float(MAX_TOKENS)),
    "same limits": Limits(beam=0),
}


def language_model(text):
    with tempfile.TemporaryDirectory() as folder:
        write_arpa(Path(folder, "lm.arpa"), estimate(text.mapped(escape), 3))
        return LanguageModel(Path(folder, "lm.arpa"))


def search(grid, directions, limits):
    """Each pair's fragments, and the best of three times."""
    runs = [timed(lambda: best_fragments(grid, *directions, limits)) for _ in range(3)]
    fragments = [[] for _ in range(grid.src.size)]
    for pair, *span in runs[0].value[0].tolist():
        fragments[pair].append(span)
    return fragments, min(run.cpu for run in runs)


def compare(name, bitext, aligner, models):
    src, tgt = bitext.src.corpus.lengths, bitext.tgt.corpus.lengths
    chosen = np.flatnonzero((abs(src - 25) <= 5) & (abs(tgt - 25) <= 5))[:200]
    bitext, pairs = bitext.take(chosen), np.arange(len(chosen), dtype=np.int32)
    channel = Channel(aligner, Candidates(bitext.src, bitext.tgt, pairs, pairs), *models)
    grid = Grid.of(channel.src, channel.tgt)
    directions = channel.directions(grid, pairs)
    pruned, pruned_time = search(grid, directions, Limits())
    for label, limits in EXACT.items():
        exact, exact_time = search(grid, directions, limits)
        same = 100 * np.mean([one == other for one, other in zip(pruned, exact, strict=True)])
        times = [1000 * seconds / len(pairs) for seconds in (exact_time, pruned_time)]
        yield name, len(pairs), label, *times, exact_time / pruned_time, float(same)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed-pairs", type=int, help="train on only so many")
    data, limit = data_folder(), parser.parse_args().seed_pairs
    seed = spanish_english(data / "seed/es-en")
    seed = seed.take(np.arange(len(seed))[:limit])
    aligner, models = train_aligner(seed), [language_model(seed.src), language_model(seed.tgt)]
    sets = {
        "planted fragments": spanish_english(data / "fragments/es-en/pairs.tsv", tokenized=True),
        "whole translations": spanish_english(data / "collections/news-es-en/dev"),
    }
    print_table(
        ["pairs", "n", "exact search", "exact ms", "pruned ms", "ratio", "same fragments %"],
        [row for name, pairs in sets.items() for row in compare(name, pairs, aligner, models)],
    )


if __name__ == "__main__":
    main()
