"""Finding the lines of a training set that would give a held-out line away."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from smtmine.curate.nearness import MAX_DIFFERENT, Keys, Words, are_near, have_in_common

TELLING = 8  # words; so long a line is unlikely to recur by chance
_RUN = 4  # adjacent words that a line must share with a longer one to be looked for in it


class LeakIndex:
    """Held-out lines of one language.

    A line leaks a held-out one if it is a near copy of it, or if either of the two contains the
    other. `sample` is text like theirs, and only makes the search faster.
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
            if are_near(held, words) or _one_contains_the_other(held, words):
                yield held

    def is_leak(self, words: Words) -> bool:
        return any(self.leaked_by(words))

    def _keys_and_runs(self, words: Words) -> list[int | Words]:
        runs = zip(*(words[start:] for start in range(_RUN)), strict=False)
        return [*self._keys(words), *(runs if len(words) >= TELLING else ())]


def _one_contains_the_other(first: Words, second: Words) -> bool:
    """All but two words of the shorter line, and eight at least, stand in order in the longer."""
    needed = max(TELLING, min(len(first), len(second)) - MAX_DIFFERENT)
    return have_in_common(first, second, needed)
