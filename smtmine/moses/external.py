"""Translating with the user's own Moses binary."""

import os
import shutil
import subprocess
import tempfile
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from smtmine.formats.files import StrPath, read_lines, write_text
from smtmine.formats.moses_ini import (
    MosesIni,
    Weights,
    spell_weights,
)
from smtmine.formats.moses_text import split_words
from smtmine.formats.nbest import NBest, empty_nbest, read_nbest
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
    """Runs Moses on `text`, from the folder of the ini. Empty lines are kept from it."""

    def __init__(self, binary: Path, ini: MosesIni, text: Text, jobs: int | None = None) -> None:
        for feature in ini.features:
            if feature.kind in _READ_BY_NAME:
                ini.file_of(feature)
        self._binary, self._ini, self._text = binary, ini, text
        self._threads = jobs or usable_cores()
        self._sent = np.flatnonzero(text.corpus.lengths)
        self.layout: dict[str, slice] = {}
        self._width = 0
        for feature in ini.features:
            if feature.is_tuneable and (size := len(ini.weights.get(feature.name, ()))):
                self.layout[feature.name] = slice(self._width, self._width + size)
                self._width += size

    def translate(self, weights: Weights) -> Iterator[str]:
        with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
            found = iter(self._run(Path(folder), weights))
        return (next(found) if length else "" for length in self._text.corpus.lengths)

    def nbest(self, weights: Weights, size: int, distinct: bool) -> Iterator[NBest]:
        with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
            listing = Path(folder, "nbest")
            wishes = [str(listing), str(size), *["distinct"] * distinct]
            self._run(Path(folder), weights, "-n-best-list", *wishes)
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
        command = [str(self._binary), "-f", str(self._ini.path.absolute()), *options]
        if self._threads > 1:
            command += ["-threads", str(self._threads)]
        if weights != self._ini.weights:
            spelled = " ".join(spell_weights(name, weights[name]) for name in self.layout)
            command += ["-weight-overwrite", spelled]
        with source.open("rb") as stdin, output.open("wb") as stdout, messages.open("wb") as stderr:
            try:
                status = subprocess.call(
                    command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=self._ini.path.parent
                )
            except OSError as error:
                raise InputError(self._binary, f"cannot be run: {error.strerror}") from None
        if status:
            ending = f"exit status {status}" if status > 0 else f"signal {-status}"
            raise self._failure(f"ended with {ending}", messages)
        lines = [" ".join(split_words(line)) for line in read_lines(output)]
        if len(lines) != len(self._sent):
            raise self._failure(f"gave {len(lines)} lines for {len(self._sent)}", messages)
        return lines

    def _failure(self, what: str, messages: Path) -> SmtmineError:
        with messages.open(encoding="utf-8", errors="replace") as file:
            last = deque((f"\n  {line.rstrip()}" for line in file if line.strip()), _LAST_LINES)
        return SmtmineError(f"{self._binary} {what}" + "".join([". Its last lines:", *last]))


def open_translator(ini: MosesIni, text: Text, moses: Path | None, jobs: int | None) -> Translator:
    return Moses(moses, ini, text, jobs) if moses else Decoder(ini, text, jobs)
