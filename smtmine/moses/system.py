"""What a moses.ini asks of the built-in decoder, and what the decoder must refuse."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.moses_ini import Feature, MosesIni, Weights
from smtmine.runtime.arrays import Floats

# The columns of a feature vector. Each language model has one from LM on, and the tables follow.
UNKNOWN_WORDS, WORDS, PHRASES, DISTORTION, REORDERING = range(5)
LM = REORDERING + 6
_MAX_DISTORTION = 62  # coverage beyond the first gap is kept in one integer

_TABLE = "PhraseDictionaryMemory"
_LANGUAGE_MODELS = ("KENLM", "SRILM", "IRSTLM")
_SINGLE = {  # the features that a model has once at most
    "UnknownWordPenalty": slice(UNKNOWN_WORDS, WORDS),
    "WordPenalty": slice(WORDS, PHRASES),
    "PhrasePenalty": slice(PHRASES, DISTORTION),
    "Distortion": slice(DISTORTION, REORDERING),
    "LexicalReordering": slice(REORDERING, LM),
}
_STATEFUL = ("LexicalReordering", "Distortion", *_LANGUAGE_MODELS)  # first in n-best lists
_ARGUMENTS = {  # those that are understood, with the values that they may have
    "name|path|lazyken|load|verbosity|filterable": ".*",
    "num-features|table-limit|order": r"\d+",
    "tuneable": "true|false|0|1",
    "factor|input-factor|output-factor|oov-feature": "0",
    "type": "((wbe|phrase)-)?msd-bidirectional-fe(-allff)?",
}
_SECTIONS = {  # likewise
    "input-factors|output-factors|inputtype": "0",
    "search-algorithm": "0|1",
    "decoding-graph-backoff": r"\d+",
    "distortion-limit|max-phrase-length|stack|cube-pruning-pop-limit|beam-threshold": ".*",
    "feature|weight|mapping|threads|verbose|input-file|n-best-list": ".*",
}
_INSTEAD = "is not supported by the built-in decoder; --moses PATH runs your own Moses"


class Limits(NamedTuple):
    """The bounds of the search. The defaults are those of Moses."""

    distortion: int
    phrase_length: int
    stack: int
    pops: int
    beam: float  # how far below the best of its stack a hypothesis may score


class PhraseTable(NamedTuple):
    path: Path
    columns: slice
    limit: int  # of translations for a source phrase; 0 for none
    backoff: (
        int  # if not 0, serves only what earlier tables lack: words, and phrases over this long
    )


class LanguageModelFile(NamedTuple):
    path: Path
    order: int | None  # the longest n-gram to use


@dataclass(frozen=True)
class System:
    tables: list[PhraseTable]  # each translates on its own, as a decoding path of Moses
    reordering: Path | None
    lms: list[LanguageModelFile]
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
    _check_features(ini)
    lms, tables = ini.features_of(*_LANGUAGE_MODELS), ini.features_of(_TABLE)
    for needed, features in ((_TABLE, tables), ("a language model", lms)):
        if not features:
            raise ini.error(f"a model without {needed} {_INSTEAD}")
    columns = {feature.name: _SINGLE[feature.kind] for feature in ini.features_of(*_SINGLE)}
    width = LM
    for feature in (*lms, *tables):
        size = int(feature.arguments.get("num-features", 4)) if feature.kind == _TABLE else 1
        columns[feature.name] = slice(width, width + size)
        width += size
    for feature in ini.features:
        size = columns[feature.name].stop - columns[feature.name].start
        given = len(ini.weights.get(feature.name, [1] * (feature.kind == "UnknownWordPenalty")))
        if given != size:
            cause = f"{feature.name} needs {size} weights under [weight], and has {given}"
            raise ini.error(cause, feature.number)
    backoffs = dict(enumerate(int(line.text) for line in ini.lines_of("decoding-graph-backoff")))
    listed = sorted(ini.features, key=lambda feature: feature.kind not in _STATEFUL)
    return System(
        [
            PhraseTable(
                ini.file_of(table),
                columns[table.name],
                int(table.arguments.get("table-limit", 20)),
                path > 0 and backoffs.get(path, 0) > 0,
            )
            for path, table in enumerate(_decoding_paths(ini, tables))
        ],
        next(map(ini.file_of, ini.features_of("LexicalReordering")), None),
        [LanguageModelFile(ini.file_of(lm), _order(lm)) for lm in lms],
        _limits(ini),
        width,
        {feature.name: columns[feature.name] for feature in listed},
    )


def _order(lm: Feature) -> int | None:
    """KenLM ignores `order=`; the other toolkits read a file no further."""
    return None if lm.kind == "KENLM" else int(lm.arguments.get("order", 0)) or None


def _is_listed(allowed: dict[str, str], key: str, value: str) -> bool:
    return any(
        re.fullmatch(keys, key) and re.fullmatch(values, value) for keys, values in allowed.items()
    )


def _check_sections(ini: MosesIni) -> None:
    if any(line.text == "3" for line in ini.lines_of("search-algorithm")):
        raise ini.error(f"a hierarchical model {_INSTEAD}")
    for name, section in ini.sections.items():
        if not any(re.fullmatch(names, name) for names in _SECTIONS):
            raise ini.error(f"{ini.spell(name)} {_INSTEAD}", section.number)
        for line in section.lines:
            if not _is_listed(_SECTIONS, name, line.text):
                raise ini.error(f"{ini.spell(name)} {line.text} {_INSTEAD}", line.number)


def _check_features(ini: MosesIni) -> None:
    for place, feature in enumerate(ini.features):
        earlier = ini.features[:place]
        if feature.kind not in (*_SINGLE, *_LANGUAGE_MODELS, _TABLE):
            raise ini.error(f"the feature {feature.kind} {_INSTEAD}", feature.number)
        if feature.kind in _SINGLE and any(other.kind == feature.kind for other in earlier):
            raise ini.error(f"a second {feature.kind} {_INSTEAD}", feature.number)
        if any(other.name == feature.name for other in earlier):
            raise ini.error(f"two features are named {feature.name}", feature.number)
        for key, value in feature.arguments.items():
            if not _is_listed(_ARGUMENTS, key, value):
                raise ini.error(f"{feature.kind} with {key}={value} {_INSTEAD}", feature.number)


def _decoding_paths(ini: MosesIni, tables: list[Feature]) -> list[Feature]:
    """The table of each path of `[mapping]`, whose lines read `path T table`."""
    paths: list[Feature] = []
    for line in ini.lines_of("mapping"):
        step = re.fullmatch(r"(?:(\d+)\s+)?T\s+(\d+)", line.text)
        if not step or int(step[1] or 0) != len(paths):
            cause = f"[mapping] {line.text}, a step that starts no path of its own, {_INSTEAD}"
            raise ini.error(cause, line.number)
        if int(step[2]) >= len(tables):
            raise ini.error(f"there is no phrase table {step[2]}; they count from 0", line.number)
        paths.append(tables[int(step[2])])
    return paths or tables[:1]


def _limits(ini: MosesIni) -> Limits:
    def setting(name: str, default: float, least: float, most: float = 1e6) -> float:
        if name not in ini.sections:
            return default
        number, lines = ini.sections[name]
        try:
            if least <= float(lines[0].text) <= most:
                return float(lines[0].text)
        except (IndexError, ValueError):
            if number and not lines:  # Moses passes over an empty section
                return default
        cause = f"{ini.spell(name)} must be a number from {least:g} to {most:g}"
        raise ini.error(cause, lines[0].number if lines else number)

    distortion = int(setting("distortion-limit", -1, -1))
    if not 0 <= distortion <= _MAX_DISTORTION:
        distortion = _MAX_DISTORTION
    threshold = setting("beam-threshold", 1e-5, 0, 1)
    pops = int(setting("cube-pruning-pop-limit", 1000, 1))
    return Limits(
        distortion,
        int(setting("max-phrase-length", 20, 1)),
        int(setting("stack", 200, 0)) or pops,
        pops,
        -math.log(threshold) if threshold else math.inf,
    )
