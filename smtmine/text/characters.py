"""Many strings as one array of code points. A large vocabulary is far quicker that way."""

from collections.abc import Sequence

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.text.corpus import Corpus


def characters_of(strings: Sequence[str]) -> Corpus:
    codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<i4")
    return Corpus(codes, offsets_of(np.fromiter(map(len, strings), np.int64)))


def hashes_of(strings: Sequence[str]) -> Ints:
    """Of 64 bits, and the same in every process."""
    characters = characters_of(strings)
    return characters.hashes(np.arange(1, characters.tokens.max(initial=0) + 2))
