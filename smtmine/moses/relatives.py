"""A second phrase table, in which a word without an entry borrows those of its relatives.

The decoder copies an unknown word. That serves names within one script, and nothing across two.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from heapq import nlargest
from itertools import accumulate
from pathlib import Path

from smtmine.formats.files.text_files import write_text
from smtmine.formats.moses.phrase_table import BARS
from smtmine.formats.moses.table_reader import TableLine, read_table
from smtmine.text.corpus import Text

_LEAST_LETTERS, _LEAST_SHARE = 4, 0.4  # of a word, that its relatives must begin with
_ENOUGH = 5  # occurrences of the relatives; with fewer, more distant ones join them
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
    running = [0, *accumulate(map(frequency.__getitem__, known))]
    families = {
        word: family
        for word in sorted(set(words) - entries.keys())
        if (family := _family(word, known, running))
    }
    if not families:
        return 0
    best = {word: nlargest(_TRANSLATIONS, lines, _merit) for word, lines in entries.items()}
    endings = {
        family: _pooled([known[k] for k in family], best, frequency)
        for family in set(families.values())
    }
    with write_text(path) as file:
        for word, family in families.items():
            file.writelines(f"{word} {BARS} {ending}" for ending in endings[family])
    return len(families)


def _family(word: str, known: list[str], running: list[int]) -> range:
    """The sorted `known` words that share the longest beginning with it, and occur often enough.

    `running` is the running sum of their frequencies.
    """
    start = stop = 0
    for size in range(len(word), max(_LEAST_LETTERS, math.ceil(_LEAST_SHARE * len(word))) - 1, -1):
        stem = word[:size]
        start, stop = bisect_left(known, stem), bisect_left(known, stem + "\U0010ffff")
        if running[stop] - running[start] >= _ENOUGH:
            break
    return range(start, stop)


def _pooled(
    family: list[str], entries: dict[str, list[TableLine]], frequency: dict[str, int]
) -> list[str]:
    """The ends of the best lines that the family would have, if it were one word.

    The two scores of the source given the target add up; the other two are averaged.
    """
    total = sum(frequency[word] for word in family)
    pooled: dict[str, TableLine] = {}
    for word in family:
        share = frequency[word] / total
        for line in entries[word]:
            sums = pooled.setdefault(line.tgt, line._replace(scores=[0.0] * 4)).scores
            for column, weight in enumerate((1, 1, share, share)):
                sums[column] += weight * line.scores[column]
    return sorted(
        f"{line.tgt} {BARS} {' '.join(f'{score:g}' for score in line.scores)} {BARS} "
        f"{line.links.strip()}\n"
        for line in nlargest(_TRANSLATIONS, pooled.values(), _merit)
    )


def _merit(line: TableLine) -> float:
    return math.prod(line.scores)
