"""Translating with the user's own Moses binary."""

import os
import shutil
import subprocess
import tempfile
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from smtmine.formats.files.text_files import StrPath, read_lines, write_text
from smtmine.formats.moses.moses_ini import MosesIni, Weights, spell_weights
from smtmine.formats.moses.nbest import NBest, empty_nbest, nbest_lines, read_nbest
from smtmine.formats.parallel.moses_text import split_words
from smtmine.moses.decoder import Decoder, Translator
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.threads import usable_cores
from smtmine.text.corpus import Text

_LAST_LINES = 10
_READ_BY_NAME = ("PhraseDictionaryMemory", "KENLM")  # others add suffixes of their own to a path


def find_moses(path: StrPath) -> Path:
    """The binary that `path` names: itself, that in a build's folder, or a command on PATH."""
    for candidate in (path, Path(path, "bin/moses"), Path(path, "moses")):
        if Path(candidate).is_file() and os.access(candidate, os.X_OK):
            return Path(candidate).absolute()
    if found := shutil.which(path):
        return Path(found).absolute()
    raise InputError(path, "this is no executable file, nor a folder with bin/moses")


class Moses:
    """Runs Moses on `text`, with further `flags`. Empty lines are kept from it."""

    def __init__(
        self,
        binary: Path,
        ini: MosesIni,
        text: Text,
        jobs: int | None = None,
        flags: Sequence[str] = (),
    ) -> None:
        for feature in ini.features:
            if feature.kind in _READ_BY_NAME:
                ini.file_of(feature)
        self._binary, self._ini, self._text = binary, ini, text
        self._flags = flags
        self._threads = jobs or usable_cores()
        self._sent = np.flatnonzero(text.corpus.lengths)
        self.layout: dict[str, slice] = {}
        self._width = 0
        for feature in ini.features:
            if feature.is_tuneable and (size := len(ini.weights.get(feature.name, ()))):
                self.layout[feature.name] = slice(self._width, self._width + size)
                self._width += size

    def narrowed(self) -> "Moses":
        return self

    def translate(self, weights: Weights) -> Iterator[str]:
        with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
            return iter(self._run(Path(folder), weights))

    def listed(
        self, weights: Weights, size: int, distinct: bool
    ) -> Iterator[tuple[str, list[str]]]:
        with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
            listing = Path(folder, "nbest")
            best = self._run(Path(folder), weights, *_list_flag(listing, size, distinct))
            lists = groupby(read_lines(listing), lambda line: line.partition(" ")[0])
            for line, length in zip(best, self._text.corpus.lengths, strict=True):
                if not length:
                    yield line, nbest_lines(empty_nbest(self._width), self.layout)
                elif found := next(lists, None):
                    yield line, [entry.partition(" ")[2] for entry in found[1]]
                else:
                    raise SmtmineError(f"{self._binary} left a sentence out of its n-best list")

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
            listing = Path(folder, "nbest")
            self._run(Path(folder), weights, *_list_flag(listing, size, distinct))
            found = read_nbest(listing, self.layout)
            for length in self._text.corpus.lengths:
                nbest = next(found, None) if length else empty_nbest(self._width)
                if nbest is None:
                    raise SmtmineError(f"{self._binary} left a sentence out of its n-best list")
                yield nbest

    def _run(self, folder: Path, weights: Weights, *options: str) -> list[str]:
        source, output, messages = (folder / name for name in ("input", "output", "messages"))
        with write_text(source) as file:
            file.writelines(" ".join(words) + "\n" for words in self._text.take(self._sent))
        command = [str(self._binary), "-f", str(self._ini.path.absolute()), *options, *self._flags]
        if "input-file" in self._ini.sections:
            command += ["-input-file", str(source)]
        if self._threads > 1:
            command += ["-threads", str(self._threads)]
        if weights != self._ini.weights:
            spelled = " ".join(spell_weights(name, weights[name]) for name in self.layout)
            command += ["-weight-overwrite", spelled]
        with source.open("rb") as stdin, output.open("wb") as stdout, messages.open("wb") as stderr:
            try:
                status = subprocess.call(
                    command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=_folder_for(self._ini)
                )
            except OSError as error:
                raise InputError(self._binary, f"cannot be run: {error.strerror}") from None
        if status:
            ending = f"exit status {status}" if status > 0 else f"signal {-status}"
            raise self._failure(f"ended with {ending}", messages)
        lines = [" ".join(split_words(line)) for line in read_lines(output)]
        if len(lines) != len(self._sent):
            raise self._failure(f"gave {len(lines)} lines for {len(self._sent)}", messages)
        found = iter(lines)
        return [next(found) if length else "" for length in self._text.corpus.lengths]

    def _failure(self, what: str, messages: Path) -> SmtmineError:
        with messages.open(encoding="utf-8", errors="replace") as file:
            last = deque((f"\n  {line.rstrip()}" for line in file if line.strip()), _LAST_LINES)
        return SmtmineError(f"{self._binary} {what}" + "".join([". Its last lines:", *last]))


def _list_flag(path: Path, size: int, distinct: bool) -> list[str]:
    return ["-n-best-list", str(path), str(size), *["distinct"] * distinct]


def _folder_for(ini: MosesIni) -> Path | None:
    """Where Moses finds the ini's files: in the working folder, or else in that of the ini."""
    names = [feature.arguments["path"] for feature in ini.features if "path" in feature.arguments]
    return None if all(ini.locate(name) == Path(name) for name in names) else ini.path.parent


def open_translator(
    ini: MosesIni, text: Text, moses: Path | None, jobs: int | None, flags: Sequence[str] = ()
) -> Translator:
    """`flags` are for Moses; the built-in decoder finds them in `ini`."""
    return Moses(moses, ini, text, jobs, flags) if moses else Decoder(ini, text, jobs)
