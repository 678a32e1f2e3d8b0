"""A second phrase table, in which a word without an entry borrows those of a relative.

The decoder copies an unknown word. That serves names within one script, and nothing across two.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from heapq import nlargest
from os.path import commonprefix
from pathlib import Path

from smtmine.formats.files import write_text
from smtmine.formats.phrase_table import BARS
from smtmine.formats.table_reader import TableLine, read_table
from smtmine.text.corpus import Text

_LEAST_LETTERS, _LEAST_SHARE = 4, 0.4  # of a word, that its relative must begin with
_TRANSLATIONS = 10
_STRAY = 1e-4  # a letter that is rarer than this in a language is none of its own


def foreign_words(words: list[str], target: Text) -> list[str]:
    """Those without a letter or digit that the target language uses."""
    counts: Counter[str] = Counter()
    for word, count in zip(target.vocabulary.words, target.counts().tolist(), strict=True):
        for letter in filter(str.isalnum, word):
            counts[letter] += count
    least = _STRAY * counts.total()
    own = {letter for letter, count in counts.items() if count >= least}
    return [word for word in words if own.isdisjoint(word) and any(map(str.isalpha, word))]


def write_relatives(path: Path, table: Path, words: list[str], training: Text) -> int:
    """Write entries for those `words` that `table` lacks, if any; return how many words got some.

    `training` is the source text that the table was made of.
    """
    frequency = dict(zip(training.vocabulary.words, training.counts().tolist(), strict=True))
    entries: dict[str, list[TableLine]] = defaultdict(list)
    for line in read_table(table, sources=frequency):
        entries[line.src].append(line)
    known = sorted(entries)
    relatives = {
        word: relative
        for word in sorted(set(words) - entries.keys())
        if (relative := _relative(word, known, frequency))
    }
    if not relatives:
        return 0
    endings = {
        relative: [
            f"{line.tgt} {BARS} {' '.join(map(str, line.scores))} {BARS} {line.links.strip()}\n"
            for line in nlargest(_TRANSLATIONS, entries[relative], lambda x: math.prod(x.scores))
        ]
        for relative in set(relatives.values())
    }
    with write_text(path) as file:
        for word, relative in relatives.items():
            file.writelines(f"{word} {BARS} {ending}" for ending in sorted(endings[relative]))
    return len(relatives)


def _relative(word: str, known: list[str], frequency: dict[str, int]) -> str | None:
    """The commonest of the sorted `known` words that share the longest beginning with it."""
    place = bisect_left(known, word)
    neighbours = known[max(place - 1, 0) : place + 1]
    stem = max((commonprefix([word, other]) for other in neighbours), key=len, default="")  # noqa: RUF071
    if len(stem) < max(_LEAST_LETTERS, _LEAST_SHARE * len(word)):
        return None
    family = known[bisect_left(known, stem) : bisect_left(known, stem + "\U0010ffff")]
    return max(family, key=frequency.__getitem__)
