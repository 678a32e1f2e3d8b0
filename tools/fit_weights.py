"""Fit the models in smtmine/weights again, from the labelled sets.

The sets are mined with the weights as they are, so a change of columns may need two runs. For each
corpus, the models are also fitted without it and written to BLIND/CORPUS. The benchmarks use those
when they are given `--blind BLIND`. The part `columns` shows what each column of the confidence is
worth on the corpora that were left out.
"""

import pickle
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from fitting import designs
from fitting.corpora import tasks
from fitting.optimiser import Design, Examples, cross_entropy, fit
from fitting.rows import Collected, collect
from fitting.words import labelled_words
from measure import print_table
from seeds import Bench, bench

from smtmine.extract.classifier.fitted import WEIGHTS, FittedModel, shipped


def tagger(b: Bench) -> None:
    examples = list(map(designs.tagger_examples, _words(b)))
    _write(b, "tagger", designs.tagger_design(examples), examples)


def closeness(b: Bench) -> None:
    examples = [designs.closeness_examples(words, shipped("tagger")) for words in _words(b)]
    examples += [each for run in _runs(b) for each in designs.mined_closeness_examples(run)]
    _write(b, "closeness", designs.CLOSENESS, examples)


def confidence(b: Bench) -> None:
    _write(b, "match", designs.MATCH, _examples(b, designs.match_examples))
    _write(b, "confidence", designs.CONFIDENCE, _examples(b, designs.confidence_examples))


def columns(b: Bench) -> None:
    """Shuffle each column within each left-out set, and see how much worse the blind model gets."""
    if not b.blind:
        return
    examples, generator = _examples(b, designs.confidence_examples), np.random.default_rng(0)
    losses: dict[str, dict[str, float]] = {name: {} for name in designs.CONFIDENCE.signs}
    for corpus in sorted({each.corpus for each in examples} & set(designs.CORPORA)):
        model = FittedModel.read(b.blind / corpus / "confidence.tsv")
        own = [each for each in examples if each.corpus == corpus]
        pooled, before = np.concatenate([each.columns for each in own]), cross_entropy(model, own)
        for name in model.columns:
            shuffled = [each._replace(columns=each.columns.copy()) for each in own]
            for each in shuffled:
                each.columns[name] = generator.choice(pooled[name], len(each.labels))
            losses[name][corpus] = 1000 * (cross_entropy(model, shuffled) - before)
    rows = (
        [name, sum(x > 1 for x in own.values()), max(own.values()), max(own, key=own.get)]
        for name, own in losses.items()
    )
    print_table(["column", "corpora that it helps", "most millinats saved", "on"], rows)


def _write(b: Bench, name: str, design: Design, examples: list[Examples]) -> None:
    fit(design, examples).write(WEIGHTS / f"{name}.tsv")
    shipped.cache_clear()
    corpora = {each.corpus for each in examples}
    for corpus in designs.CORPORA if b.blind else ():
        path = b.blind / corpus / f"{name}.tsv"
        path.parent.mkdir(parents=True, exist_ok=True)
        if corpus in corpora:
            fit(design, [each for each in examples if each.corpus != corpus]).write(path)
        else:
            shutil.copyfile(WEIGHTS / path.name, path)


def _examples(b: Bench, of_run: Callable[[Collected], Iterable[Examples]]) -> list[Examples]:
    return [each for run in _runs(b) for each in of_run(run)]


def _words(b: Bench) -> list:
    return _kept(b.scratch / "words.pickle", lambda: list(labelled_words(b)))


def _runs(b: Bench) -> list[Collected]:
    return [
        _kept(b.scratch / f"{task.name}.pickle", lambda t=task: collect(t, b.scratch / t.name))
        for task in tasks(b)
    ]


def _kept(path: Path, make: Callable[[], object]):
    """What several parts need is made once, and kept in the scratch folder."""
    if not path.exists():
        path.write_bytes(pickle.dumps(make()))
    return pickle.loads(path.read_bytes())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (tagger, closeness, confidence, columns)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
