"""moses.ini: the decoder's settings, features and weights."""

import math
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from smtmine.formats.files import StrPath, read_lines
from smtmine.runtime.errors import InputError

Weights = Mapping[str, Sequence[float]]

PHRASE_TABLE, RULE_TABLE, GLUE_FILE = "phrase-table.gz", "rule-table.gz", "glue-grammar"
REORDERING_TABLE = "reordering-table.wbe-msd-bidirectional-fe.gz"

_FACTORS = "input-factor=0 output-factor=0"
_PHRASE_BASED = f"""\
[input-factors]
0

[mapping]
0 T 0

[distortion-limit]
6

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TranslationModel0 num-features=4 path={{table}} {_FACTORS}
LexicalReordering name=LexicalReordering0 num-features=6 type=wbe-msd-bidirectional-fe-allff \
{_FACTORS} path={{second}}
Distortion
KENLM name=LM0 factor=0 path={{lm}} order={{order}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
LexicalReordering0= 0.3 0.3 0.3 0.3 0.3 0.3
Distortion0= 0.3
LM0= 0.5
"""
_HIERARCHICAL = f"""\
[input-factors]
0

[mapping]
0 T 0
1 T 1

[cube-pruning-pop-limit]
1000

[non-terminals]
X

[search-algorithm]
3

[inputtype]
3

[max-chart-span]
20
1000

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TranslationModel0 num-features=4 path={{table}} {_FACTORS}
PhraseDictionaryMemory name=TranslationModel1 num-features=1 path={{second}} {_FACTORS} \
tuneable=true
KENLM name=LM0 factor=0 path={{lm}} order={{order}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
TranslationModel1= 1
LM0= 0.5
"""


class Line(NamedTuple):
    number: int
    text: str


class Section(NamedTuple):
    number: int
    lines: list[Line]


class Feature(NamedTuple):
    number: int  # of its line
    kind: str
    name: str
    arguments: dict[str, str]

    @property
    def is_tuneable(self) -> bool:
        default = "false" if self.kind == "UnknownWordPenalty" else "true"
        return self.arguments.get("tuneable", default) in ("true", "1")


@dataclass(frozen=True)
class MosesIni:
    path: Path
    lines: list[str]
    sections: dict[str, Section]
    features: list[Feature]
    weights: dict[str, list[float]]

    def lines_of(self, section: str) -> list[Line]:
        return self.sections[section].lines if section in self.sections else []

    def file_of(self, feature: Feature) -> Path:
        """The feature's table or model. As in Moses, the name may leave out a final `.gz`."""
        if "path" not in feature.arguments:
            raise InputError(self.path, f"{feature.name} has no path=", feature.number)
        path = self.path.parent / feature.arguments["path"]
        for candidate in (path, Path(f"{path}.gz")):
            if candidate.exists():
                return candidate
        raise InputError(self.path, f"{feature.name} needs {path}: no such file", feature.number)


def read_ini(path: StrPath) -> MosesIni:
    return parse_ini(path, list(read_lines(path)))


def parse_ini(path: StrPath, lines: list[str]) -> MosesIni:
    sections: dict[str, Section] = {}
    section = None
    for number, line in enumerate(lines, 1):
        text = line.partition("#")[0].strip()
        if text.startswith("[") and text.endswith("]"):
            section = sections.setdefault(text[1:-1], Section(number, []))
        elif text and section is None:
            raise InputError(path, "expected a [section] of a moses.ini", number)
        elif text and section is not None:
            section.lines.append(Line(number, text))
    if "ttable-file" in sections:
        cause = "this is the format of Moses 1.0; convert it with convert-moses-ini-to-v2.perl"
        raise InputError(path, cause, sections["ttable-file"].number)
    for needed in ("feature", "weight"):
        if needed not in sections:
            raise InputError(path, f"there is no [{needed}] section")
    weights = dict(_parse_weights(line, path) for line in sections["weight"].lines)
    return MosesIni(Path(path), lines, sections, _features(sections["feature"], path), weights)


def _features(section: Section, path: StrPath) -> list[Feature]:
    features = []
    unnamed: Counter[str] = Counter()
    for line in section.lines:
        kind, *words = line.text.split()
        if not all("=" in word for word in words):
            cause = f"expected key=value after {kind}; a path may not hold a space"
            raise InputError(path, cause, line.number)
        arguments = dict(word.split("=", 1) for word in words)
        name = arguments.get("name", f"{kind}{unnamed[kind]}")
        unnamed[kind] += "name" not in arguments
        features.append(Feature(line.number, kind, name, arguments))
    return features


def _parse_weights(line: Line, path: StrPath) -> tuple[str, list[float]]:
    name, _, values = line.text.partition("=")
    try:
        weights = [float(value) for value in values.split()]
    except ValueError:
        weights = []
    if not weights or not math.isfinite(sum(weights)):
        raise InputError(path, "expected a feature's name, = and numbers", line.number)
    return name.strip(), weights


def new_ini(path: Path, tables: Path, lm: Path, order: int, hierarchical: bool) -> str:
    """What `train-model.perl` would write to `path` for a folder of tables."""
    names = (RULE_TABLE, GLUE_FILE) if hierarchical else (PHRASE_TABLE, REORDERING_TABLE)
    table, second, model = (_spell_path(file, path) for file in (*map(tables.joinpath, names), lm))
    template = _HIERARCHICAL if hierarchical else _PHRASE_BASED
    return template.format(table=table, second=second, lm=model, order=order)


def reweighted(ini: MosesIni, weights: Weights, path: Path) -> str:
    """`ini` with other weights, and with paths that still hold when it is written to `path`."""
    lines = list(ini.lines)
    for line in ini.lines_of("weight"):
        name, _ = _parse_weights(line, ini.path)
        lines[line.number - 1] = spell_weights(name, weights[name])
    if str(path) == "-" or path.resolve().parent != ini.path.resolve().parent:
        for feature in ini.features:
            if old := feature.arguments.get("path"):
                new = _spell_path(ini.path.parent / old, path)
                at = feature.number - 1
                lines[at] = lines[at].replace(f"path={old}", f"path={new}", 1)
    return "".join(line + "\n" for line in lines)


def spell_weights(name: str, weights: Sequence[float]) -> str:
    return f"{name}= {' '.join(f'{weight:.9g}' for weight in weights)}"


def _spell_path(file: Path, ini: Path) -> str:
    """A path as the ini can hold it: absolute, or else relative if that avoids a space."""
    for spelling in (file.resolve(), os.path.relpath(file.resolve(), ini.resolve().parent)):
        if not re.search(r"[\s#]", str(spelling)):
            return str(spelling)
    raise InputError(file, "a path in moses.ini can hold neither a space nor #; move the file")
