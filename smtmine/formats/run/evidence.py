"""evidence.tsv: a row for each row of pairs.tsv, with all that its confidence was made from."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.run.pairs import Pair


@contextmanager
def evidence_file(path: StrPath, columns: Sequence[str]) -> Iterator[Callable[[Pair], object]]:
    """Give a function that adds a pair's row. An induced phrase has empty cells."""
    numbers, empty = "\t%.4g" * len(columns), "\t" * len(columns)

    def row(pair: Pair) -> str:
        closeness, reason, values = pair.judgement
        if closeness is None:
            return f"\t{reason}{empty}\n"
        return f"{closeness:.4f}\t{reason}{numbers % values}\n"

    with write_text(path) as file:
        file.write("\t".join(("closeness", "reason", *columns)) + "\n")
        yield lambda pair: file.write(row(pair))
