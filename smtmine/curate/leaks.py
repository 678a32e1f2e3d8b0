"""Finding the lines of a training set that would give a held-out line away."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from smtmine.curate.nearness import MAX_DIFFERENT, Keys, Words, are_near, have_in_common

TELLING = 8  # words; so long a line is unlikely to recur by chance
_RUN = 4  # adjacent words that a line must share with a longer one to be looked for in it
_QUOTED = 13  # adjacent words that give a line away, whatever stands around them


class LeakIndex:
    """Held-out lines of one language.

    A line leaks a held-out one if it is a near copy of it, if either of the two contains the
    other, or if both quote the same long passage. `sample` is text like theirs, and only
    makes the search faster.
    """

    def __init__(self, sample: Iterable[Words]) -> None:
        self._keys = Keys(sample)
        self._lines: dict[int | Words, set[Words]] = defaultdict(set)

    @staticmethod
    def of(lines: list[Words]) -> "LeakIndex":
        index = LeakIndex(lines)
        for words in lines:
            index.add(words)
        return index

    def add(self, words: Words) -> None:
        for key in self._keys_and_runs(words) if words else ():
            self._lines[key].add(words)

    def leaked_by(self, words: Words) -> Iterator[Words]:
        """The held-out lines that this line gives away, in no particular order."""
        shared = self._lines.keys() & self._keys_and_runs(words)
        for held in set().union(*(self._lines[key] for key in shared)):
            if are_near(held, words) or _overlap(held, words):
                yield held

    def is_leak(self, words: Words) -> bool:
        return any(self.leaked_by(words))

    def _keys_and_runs(self, words: Words) -> list[int | Words]:
        return [*self._keys(words), *(_runs(words, _RUN) if len(words) >= TELLING else ())]


def _runs(words: Words, length: int) -> Iterator[Words]:
    return zip(*(words[start:] for start in range(length)), strict=False)


def _overlap(first: Words, second: Words) -> bool:
    """Whether the lines share a long run, or all but two words of the shorter one, in order."""
    needed = max(TELLING, min(len(first), len(second)) - MAX_DIFFERENT)
    if have_in_common(first, second, needed):
        return True
    return not set(_runs(first, _QUOTED)).isdisjoint(_runs(second, _QUOTED))
