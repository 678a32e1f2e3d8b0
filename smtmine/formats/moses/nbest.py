"""Moses' n-best lists: `sentence ||| translation ||| Name= values ... ||| score`."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from smtmine.formats.files.text_files import StrPath, read_lines
from smtmine.formats.moses.phrase_table import BARS
from smtmine.formats.parallel.moses_text import split_words
from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Text

Layout = Mapping[str, slice]
"""The columns that each listed feature has in a row of values."""


class NBest(NamedTuple):
    """The translations of one sentence, best first."""

    text: Text
    features: Floats  # (translations, columns)
    scores: Floats

    @property
    def translations(self) -> list[str]:
        return list(map(" ".join, self.text))


def empty_nbest(columns: int) -> NBest:
    """The list of an empty line."""
    return NBest(Text.of([[]]), np.zeros((1, columns)), np.zeros(1))


def nbest_lines(nbest: NBest, layout: Layout) -> list[str]:
    """Spell the lines of an n-best list, without the sentence's number and without line ends."""
    lines = []
    rows = zip(nbest.translations, nbest.features.tolist(), nbest.scores.tolist(), strict=True)
    for translation, values, score in rows:
        features = " ".join(
            f"{name}= {' '.join(f'{value + 0:g}' for value in values[columns])}"
            for name, columns in layout.items()
        )
        lines.append(f"{BARS} {translation}  {BARS} {features} {BARS} {score:g}")
    return lines


def read_nbest(path: StrPath, layout: Layout) -> Iterator[NBest]:
    """The list of each sentence. Features outside `layout` are left out."""
    rows = (_parse(line, layout, path, number) for number, line in enumerate(read_lines(path), 1))
    for _, group in groupby(rows, key=lambda row: row[0]):
        _, translations, features, scores = zip(*group, strict=True)
        yield NBest(Text.of(translations), np.array(features), np.array(scores))


def _parse(
    line: str, layout: Layout, path: StrPath, number: int
) -> tuple[int, list[str], Floats, float]:
    row = np.zeros(max((columns.stop for columns in layout.values()), default=0))
    try:
        sentence, translation, features, score = line.split(BARS)[:4]
        values: dict[str, list[float]] = {}
        current: list[float] = []
        for word in features.split():
            if word.endswith("="):
                current = values.setdefault(word[:-1], [])
            else:
                current.append(float(word))
        for name in layout.keys() & values.keys():
            row[layout[name]] = values[name]
        return int(sentence), split_words(translation), row, float(score)
    except ValueError:
        raise InputError(path, "this is no line of an n-best list", number) from None
