"""lexicon.tsv: word translations with their probabilities. It has a header and no quoting."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from smtmine.formats.files import StrPath, write_text
from smtmine.formats.pairs import read_pair_columns
from smtmine.formats.table import one_line, probability
from smtmine.runtime.errors import InputError


class LexiconEntry(NamedTuple):
    src: str
    tgt: str
    p_tgt_given_src: float
    p_src_given_tgt: float
    count: float  # type: ignore[assignment]  # hides tuple.count, which nobody needs here
    in_seed: bool


def write_lexicon(path: StrPath, entries: Iterable[LexiconEntry]) -> None:
    with write_text(path) as file:
        file.write("\t".join(LexiconEntry._fields) + "\n")
        file.writelines(
            f"{one_line(src)}\t{one_line(tgt)}\t{forward:.4g}\t{backward:.4g}\t"
            f"{round(float(count), 2):.12g}\t{int(in_seed)}\n"
            for src, tgt, forward, backward, count, in_seed in entries
        )


def read_lexicon(path: StrPath) -> Iterator[LexiconEntry]:
    _, rows = read_pair_columns(path, [LexiconEntry._fields])
    for line, (src, tgt, forward, backward, count, in_seed) in rows:
        try:
            numbers = probability(forward), probability(backward), float(count), bool(int(in_seed))
        except ValueError as error:
            raise InputError(path, str(error), line) from None
        yield LexiconEntry(src, tgt, *numbers)
