"""moses.ini: the decoder's settings, features and weights."""

import glob
import math
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from smtmine.formats.files.text_files import StrPath, read_lines
from smtmine.runtime.errors import InputError, SmtmineError

Weights = Mapping[str, Sequence[float]]

FROM_FLAG = 0  # the line number of a setting that the command line gave

_SHORT_NAMES = {
    "b": "beam-threshold",
    "cbp": "cube-pruning-pop-limit",
    "dl": "distortion-limit",
    "dpb": "decoding-graph-backoff",
    "i": "input-file",
    "s": "stack",
    "th": "threads",
    "v": "verbose",
}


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

    def features_of(self, *kinds: str) -> list[Feature]:
        return [feature for feature in self.features if feature.kind in kinds]

    def locate(self, name: str) -> Path:
        """A relative path starts from the working folder, as in Moses, or else from the ini's.

        Moses adds endings such as `.gz` or `.minphr` to the name of a table.
        """
        for path in (Path(name), self.path.parent / name):
            if path.exists() or any(path.parent.glob(f"{glob.escape(path.name)}.*")):
                return path
        return path

    def file_of(self, feature: Feature) -> Path:
        """The feature's table or model. As in Moses, the name may leave out a final `.gz`."""
        if "path" not in feature.arguments:
            raise self.error(f"{feature.name} has no path=", feature.number)
        name = feature.arguments["path"]
        for path in (Path(name), self.path.parent / name):
            for candidate in (path, Path(f"{path}.gz")):
                if candidate.exists():
                    return candidate
        cause = f"{feature.name} needs {name}: no such file"
        if not Path(name).is_absolute():
            cause += ", from the working folder or from that of the ini"
        raise self.error(cause, feature.number)

    def spell(self, section: str) -> str:
        """A setting's name as the user gave it."""
        return f"-{section}" if self.sections[section].number == FROM_FLAG else f"[{section}]"

    def error(self, cause: str, number: int | None = None) -> SmtmineError:
        return SmtmineError(cause) if number == FROM_FLAG else InputError(self.path, cause, number)

    def overridden(self, flags: Sequence[str]) -> "MosesIni":
        """Return a copy with Moses' command-line flags in place of the sections of their names."""
        sections, weights = dict(self.sections), dict(self.weights)
        for name, values in split_flags(flags):
            if name == "weight-overwrite":
                for text in re.split(r"\s+(?=\S+=)", " ".join(values).strip()):
                    feature, numbers = _parse_weights(Line(FROM_FLAG, text), f"-{name}")
                    if feature not in weights:
                        raise SmtmineError(f"-{name}: {self.path} has no weights for {feature}")
                    weights[feature] = numbers
            else:
                sections[name] = Section(FROM_FLAG, [Line(FROM_FLAG, value) for value in values])
        return replace(self, sections=sections, weights=weights)


def split_flags(words: Sequence[str]) -> list[tuple[str, list[str]]]:
    """The long name and the values of each flag of a Moses command line."""
    flags: list[tuple[str, list[str]]] = []
    for word in words:
        if is_flag(word):
            flags.append((_SHORT_NAMES.get(word.lstrip("-"), word.lstrip("-")), []))
        elif flags:
            flags[-1][1].append(word)
        else:
            raise SmtmineError(f"expected a flag of Moses, such as -dl, before {word!r}")
    return flags


def is_flag(word: str) -> bool:
    return bool(re.match("--?[A-Za-z]", word))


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
    for short, name in _SHORT_NAMES.items():
        if short in sections:
            sections.setdefault(name, sections.pop(short))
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
        raise InputError(path, "expected a feature's name, = and numbers", line.number or None)
    return name.strip(), weights


def reweighted(ini: MosesIni, weights: Weights, path: Path) -> str:
    """`ini` with other weights, and with paths that still hold when it is written to `path`."""
    lines = list(ini.lines)
    for line in ini.lines_of("weight"):
        name, _ = _parse_weights(line, ini.path)
        lines[line.number - 1] = spell_weights(name, weights[name])
    if str(path) == "-" or path.resolve().parent != ini.path.resolve().parent:
        for feature in ini.features:
            if old := feature.arguments.get("path"):
                new = spell_path(ini.locate(old), path)
                at = feature.number - 1
                lines[at] = lines[at].replace(f"path={old}", f"path={new}", 1)
    return "".join(line + "\n" for line in lines)


def spell_weights(name: str, weights: Sequence[float]) -> str:
    return f"{name}= {' '.join(f'{weight:.9g}' for weight in weights)}"


def spell_path(file: Path, ini: Path) -> str:
    """A path as the ini can hold it: absolute, or else relative if that avoids a space."""
    for spelling in (file.resolve(), os.path.relpath(file.resolve(), ini.resolve().parent)):
        if not re.search(r"[\s#]", str(spelling)):
            return str(spelling)
    raise InputError(file, "a path in moses.ini can hold neither a space nor #; move the file")
