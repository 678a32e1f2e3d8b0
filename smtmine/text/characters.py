"""Many strings as one array of code points. A large vocabulary is far quicker that way."""

from collections.abc import Callable, Sequence

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.text.corpus import Corpus


def characters_of(strings: Sequence[str]) -> Corpus:
    codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<i4")
    return Corpus(codes, offsets_of(np.fromiter(map(len, strings), np.int64)))


def hashes_of(strings: Sequence[str]) -> Ints:
    """Return a 64-bit hash of each string, which is the same in every process."""
    characters = characters_of(strings)
    return characters.hashes(np.arange(1, characters.tokens.max(initial=0) + 2))


def respelled(words: Sequence[str], in_ascii: Callable[[str], str]) -> bytes:
    """A line for each word, with each of its characters replaced."""
    codes = characters_of(["\n".join([*words, ""])]).tokens
    is_used = np.bincount(codes) > 0
    used = map(chr, np.flatnonzero(is_used).tolist())
    spellings = characters_of([each if each == "\n" else in_ascii(each) for each in used])
    return spellings.take(offsets_of(is_used)[codes]).tokens.astype(np.uint8).tobytes()
