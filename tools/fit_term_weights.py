"""Fit the default weights of term translation, and print induce/terms/default_weights.py.

    python tools/fit_term_weights.py --set SRC TGT MODEL [--set ...] [--keep DIR]

Each set is two collections and a model; the model of a finished run brings its mined pairs. The
examples are the seed's held-out words, as in every run of `induce`. No term list is read.

Standard error shows, for each set, how often the first translation of a held-out term is right:
with the other sets' weights alone, and after fitting on half of the set's own examples.
"""

import argparse
import pickle
import sys
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
from measure import print_table

from smtmine.formats.files.text_files import STRICT
from smtmine.formats.run.terms import write_terms
from smtmine.induce.terms.weights import Examples, Weights, fit_weights, scores_of
from smtmine.pipeline.induce.terms import TermFinder
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.runtime.arrays import run_starts

WEAK_PRIOR = 0.5
HEADER = '''"""The weights that each run starts from. tools/fit_term_weights.py writes this file."""

DEFAULT_WEIGHTS: dict[str, dict[str, float]] = {'''


def examples_of(src: str, tgt: str, folder: str, keep: Path | None) -> dict[str, Examples]:
    """With `keep`, a set's examples and terms are stored there, and not made a second time."""
    model = Model.load(folder)
    langs = model.about.src_lang, model.about.tgt_lang
    stored = keep and keep / f"{Path(src).parent.name}.pickle"
    if stored and stored.exists():
        return pickle.loads(stored.read_bytes())
    with temporary_workspace() as work:
        inputs = Inputs(work, *langs, False, STRICT, jobs=1)
        inputs.tokenizers = model.tokenizers(False)
        finder = TermFinder.of(inputs.collections(src, tgt), model, jobs=1)
        rows = [each.row for each in finder.chosen()]
    if stored:
        write_terms(stored.with_suffix(".tsv"), rows)
        stored.write_bytes(pickle.dumps(finder.translator.examples))
    return finder.translator.examples


def pooled(sets: list[Examples]) -> Weights:
    evidence = {name: np.concatenate([s.evidence[name] for s in sets]) for name in sets[0].evidence}
    terms = np.concatenate([each.terms * len(sets) + number for number, each in enumerate(sets)])
    examples = Examples(evidence, terms, np.concatenate([each.right for each in sets]))
    return fit_weights(examples, {}, WEAK_PRIOR)


def half(examples: Examples, which: int) -> Examples:
    rows = examples.terms % 2 == which
    evidence = {name: values[rows] for name, values in examples.evidence.items()}
    return Examples(evidence, examples.terms[rows], examples.right[rows])


def accuracy(examples: Examples, weights: Weights) -> float:
    """Among the terms that have a right candidate."""
    order = np.lexsort((-scores_of(examples.evidence, weights), examples.terms))
    first = order[run_starts(examples.terms[order])]
    return 100 * examples.right[first].sum() / len(np.unique(examples.terms[examples.right]))


def cross_validate(names: list[str], sets: list[Examples]) -> None:
    rows = []
    for number, (name, own) in enumerate(zip(names, sets, strict=True)):
        others = pooled(sets[:number] + sets[number + 1 :])
        fitted = (accuracy(half(own, k), fit_weights(half(own, 1 - k), others)) for k in (0, 1))
        rows.append([name, len(np.unique(own.terms)), accuracy(own, others), sum(fitted) / 2])
    with redirect_stdout(sys.stderr):
        print_table(["set", "terms", "others' weights", "fitted"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--set", nargs=3, action="append", required=True)
    parser.add_argument("--keep", type=Path)
    given = parser.parse_args()
    sets = [examples_of(*each, given.keep) for each in given.set]
    print(HEADER)
    for kind in sets[0]:
        print(f'    "{kind}": {{')
        for name, weight in pooled([each[kind] for each in sets]).items():
            print(f'        "{name}": {weight:.2f},')
        print("    },")
    print("}")
    if len(sets) > 1:
        names = [Path(src).parent.name for src, *_ in given.set]
        cross_validate(names, [each["terms, both ways"] for each in sets])


if __name__ == "__main__":
    main()
