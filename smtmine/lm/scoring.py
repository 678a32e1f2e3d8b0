"""Language model queries, through KenLM."""

import contextlib
import math
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

import kenlm
import numpy as np

from smtmine.formats.files.text_files import read_lines
from smtmine.formats.moses.arpa import SPECIAL_WORDS, UNKNOWN
from smtmine.formats.moses.arpa_lookalikes import refuse_other_formats
from smtmine.formats.parallel.moses_text import split_words
from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Text

MAX_ORDER = 6  # KenLM's limit, as it is usually compiled
_BINARY_START = b"mmap lm "
_ARPA_START = b"\\data\\"


class SentenceScore(NamedTuple):
    """The log10 probability of a sentence and its `</s>`, as KenLM's `query` gives it."""

    log10_prob: float
    words: int
    unknown: int


class LanguageModel:
    """An ARPA file, perhaps compressed, or a KenLM binary file."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not is_binary(Path(path)):
            refuse_other_formats(path)
        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        with _unpacked(Path(path)) as plain, _muted():
            try:
                self.kenlm = kenlm.Model(os.fsencode(plain), config)
            except (OSError, UnicodeDecodeError) as error:
                raise InputError(path, f"KenLM cannot load it: {_cause(error)}") from None

    @property
    def order(self) -> int:
        return self.kenlm.order

    def log_probs(self, text: Text) -> Floats:
        """The natural log probability of each token, given its sentence from `<s>` up to it."""
        scores = (
            score
            for sentence in text.mapped(as_queried)
            for score, _, _ in self.kenlm.full_scores(" ".join(sentence), eos=False)
        )
        return np.fromiter(scores, np.float32, len(text.corpus.tokens)) * math.log(10)

    def score(self, sentence: Sequence[str]) -> SentenceScore:
        scores = list(self.kenlm.full_scores(" ".join(map(as_queried, sentence))))
        return SentenceScore(
            sum(score for score, _, _ in scores), len(sentence), sum(oov for _, _, oov in scores)
        )


def as_queried(word: str) -> str:
    """The word, or `<unk>` if KenLM would take it for a sentence edge or for several words."""
    is_plain = word not in SPECIAL_WORDS and split_words(word) == [word]
    return word if is_plain else SPECIAL_WORDS[UNKNOWN]


def order_of(path: Path) -> int:
    """The order of a model; an ARPA file is read no further than its header."""
    if is_binary(path):
        return LanguageModel(path).order
    refuse_other_formats(path)
    header = takewhile(lambda line: not line.endswith("-grams:"), islice(read_lines(path), 1000))
    order = sum(bool(re.match(r"ngram +\d+ *=", line)) for line in header)
    if not order:
        raise InputError(path, "this is neither an ARPA file nor a KenLM binary")
    return order


def is_binary(path: Path) -> bool:
    return _first_bytes(path).startswith(_BINARY_START)


def _first_bytes(path: Path) -> bytes:
    if not path.is_file():  # a pipe can be read only once
        return b""
    try:
        with path.open("rb") as file:
            return file.read(64).lstrip()
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from None


@contextlib.contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """The model as a plain file, since the KenLM package reads no compressed one."""
    if _first_bytes(path).startswith((_BINARY_START, _ARPA_START)):
        yield path
        return
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="smtmine-") as plain:
        plain.writelines(line + "\n" for line in read_lines(path))
        plain.flush()
        yield Path(plain.name)


@contextlib.contextmanager
def _muted() -> Iterator[None]:
    """Drop what is written to standard error: KenLM has notices that no setting turns off."""
    sys.stderr.flush()
    saved = os.dup(2)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def _cause(error: Exception) -> str:
    """KenLM's message, without the place in its source that raised it."""
    message = str(error.__cause__ or error).replace("\n", " ")
    return re.sub(r"^.* threw [\w:]+( because `.*?'\.|\.)? *", "", message)[:200]
