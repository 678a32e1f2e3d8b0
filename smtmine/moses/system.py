"""What a moses.ini asks of the built-in decoder, and what the decoder must refuse."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.moses_ini import Feature, MosesIni, Weights
from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import InputError

# The columns of a feature vector. The table's scores come last, as their number varies.
UNKNOWN_WORDS, WORDS, PHRASES, DISTORTION, LM, REORDERING = range(6)
TABLE = REORDERING + 6
_MAX_DISTORTION = 62  # coverage beyond the first gap is kept in one integer

_COLUMNS = {  # in the order of Moses' n-best lists
    "LexicalReordering": REORDERING,
    "Distortion": DISTORTION,
    "KENLM": LM,
    "UnknownWordPenalty": UNKNOWN_WORDS,
    "WordPenalty": WORDS,
    "PhrasePenalty": PHRASES,
    "PhraseDictionaryMemory": TABLE,
}
_ARGUMENTS = {  # those that are understood, with the values that they may have
    "name|path|order|lazyken|load|verbosity": ".*",
    "num-features|table-limit": r"\d+",
    "tuneable": "true|false|0|1",
    "factor|input-factor|output-factor|oov-feature": "0",
    "type": "((wbe|phrase)-)?msd-bidirectional-fe(-allff)?",
}
_FIXED_SECTIONS = {
    "input-factors": "0",
    "output-factors": "0",
    "mapping": "(0 )?T 0",
    "search-algorithm": "0|1",
    "inputtype": "0",
}
_LIMIT_SECTIONS = (
    "distortion-limit",
    "max-phrase-length",
    "stack",
    "cube-pruning-pop-limit",
    "beam-threshold",
)
_OTHER_SECTIONS = ("feature", "weight", "threads", "verbose", "v")
_INSTEAD = "is not supported by the built-in decoder; --moses PATH runs your own Moses"


class Limits(NamedTuple):
    """The bounds of the search. The defaults are those of Moses."""

    distortion: int
    phrase_length: int
    stack: int
    pops: int
    beam: float  # how far below the best of its stack a hypothesis may score


@dataclass(frozen=True)
class System:
    table: Path
    table_limit: int
    reordering: Path | None
    lm: Path
    limits: Limits
    width: int
    columns: dict[str, slice]  # of each feature, by its name

    def vector(self, weights: Weights) -> Floats:
        vector = np.zeros(self.width)
        for name, columns in self.columns.items():
            vector[columns] = weights.get(name, 1)  # only the unknown-word penalty may have none
        return vector


def system_of(ini: MosesIni) -> System:
    _check_sections(ini)
    features = _features_by_kind(ini)
    for needed in ("PhraseDictionaryMemory", "KENLM"):
        if needed not in features:
            raise InputError(ini.path, f"a model without {needed} {_INSTEAD}")
    table = features["PhraseDictionaryMemory"]
    width = TABLE + int(table.arguments.get("num-features", 4))
    columns = {}
    for kind, first in _COLUMNS.items():
        if feature := features.get(kind):
            size = {REORDERING: TABLE - REORDERING, TABLE: width - TABLE}.get(first, 1)
            given = len(ini.weights.get(feature.name, [1] * (first == UNKNOWN_WORDS)))
            if given != size:
                cause = f"{feature.name} needs {size} weights under [weight], and has {given}"
                raise InputError(ini.path, cause, feature.number)
            columns[feature.name] = slice(first, first + size)
    reordering = features.get("LexicalReordering")
    return System(
        ini.file_of(table),
        int(table.arguments.get("table-limit", 20)),
        ini.file_of(reordering) if reordering else None,
        ini.file_of(features["KENLM"]),
        _limits(ini),
        width,
        columns,
    )


def _check_sections(ini: MosesIni) -> None:
    if any(line.text == "3" for line in ini.lines_of("search-algorithm")):
        raise InputError(ini.path, f"a hierarchical model {_INSTEAD}")
    for name, section in ini.sections.items():
        if name not in (*_FIXED_SECTIONS, *_LIMIT_SECTIONS, *_OTHER_SECTIONS):
            raise InputError(ini.path, f"[{name}] {_INSTEAD}", section.number)
    for name, allowed in _FIXED_SECTIONS.items():
        for line in ini.lines_of(name):
            if not re.fullmatch(allowed, line.text):
                raise InputError(ini.path, f"[{name}] {line.text} {_INSTEAD}", line.number)


def _features_by_kind(ini: MosesIni) -> dict[str, Feature]:
    features: dict[str, Feature] = {}
    for feature in ini.features:
        if feature.kind not in _COLUMNS:
            raise InputError(ini.path, f"the feature {feature.kind} {_INSTEAD}", feature.number)
        if feature.kind in features:
            raise InputError(ini.path, f"a second {feature.kind} {_INSTEAD}", feature.number)
        for key, value in feature.arguments.items():
            if not any(
                re.fullmatch(keys, key) and re.fullmatch(values, value)
                for keys, values in _ARGUMENTS.items()
            ):
                cause = f"{feature.kind} with {key}={value} {_INSTEAD}"
                raise InputError(ini.path, cause, feature.number)
        features[feature.kind] = feature
    return features


def _limits(ini: MosesIni) -> Limits:
    def setting(name: str, default: float, least: float, most: float = 1e6) -> float:
        for line in ini.lines_of(name):
            try:
                if least <= float(line.text) <= most:
                    return float(line.text)
            except ValueError:
                pass
            cause = f"[{name}] must be a number from {least:g} to {most:g}"
            raise InputError(ini.path, cause, line.number)
        return default

    distortion = int(setting("distortion-limit", -1, -1))
    if not 0 <= distortion <= _MAX_DISTORTION:
        distortion = _MAX_DISTORTION
    threshold = setting("beam-threshold", 1e-5, 0, 1)
    return Limits(
        distortion,
        int(setting("max-phrase-length", 20, 1)),
        int(setting("stack", 200, 1)),
        int(setting("cube-pruning-pop-limit", 1000, 1)),
        -math.log(threshold) if threshold else math.inf,
    )
