"""pairs.tsv: every mined pair with its origin. It has a header and no quoting."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, cast, get_args

from smtmine.formats.files import table
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import STRICT, ReadOptions, StrPath, read_lines, write_text
from smtmine.runtime.choices import Kind
from smtmine.runtime.errors import InputError


class Context(NamedTuple):
    """The rest of the two sentences that a fragment was cut from; the sizes of a group."""

    src_before: str = ""
    src_after: str = ""
    tgt_before: str = ""
    tgt_after: str = ""
    src_sentences: int = 1
    tgt_sentences: int = 1


class Judgement(NamedTuple):
    """A pair's row of evidence.tsv."""

    closeness: float | None = None
    reason: str = "ok"
    columns: tuple[float, ...] = ()


class Pair(NamedTuple):
    """A row of pairs.tsv. Offsets count code points of the document's text, end exclusive."""

    src_doc: str
    src_start: int
    src_end: int
    tgt_doc: str
    tgt_start: int
    tgt_end: int
    kind: Kind
    method: str
    confidence: float
    src_text: str
    tgt_text: str
    context: Context = Context()  # not a column: only the report shows it
    judgement: Judgement = Judgement()  # nor is this


COLUMNS = Pair._fields[:-2]
HEADER = "\t".join(COLUMNS) + "\n"


def format_pair(pair: Pair) -> str:
    return (
        f"{one_line(pair.src_doc)}\t{pair.src_start}\t{pair.src_end}\t"
        f"{one_line(pair.tgt_doc)}\t{pair.tgt_start}\t{pair.tgt_end}\t"
        f"{pair.kind}\t{pair.method}\t{pair.confidence:.4f}\t"
        f"{one_line(pair.src_text)}\t{one_line(pair.tgt_text)}\n"
    )


def write_pairs(path: StrPath, pairs: Iterable[Pair]) -> int:
    """Write the pairs as they come, and return their number."""
    count = 0
    with pairs_file(path) as write:
        for pair in pairs:
            write(pair)
            count += 1
    return count


@contextmanager
def pairs_file(path: StrPath) -> Iterator[Callable[[Pair], object]]:
    """A function that adds a row."""
    with write_text(path) as file:
        file.write(HEADER)
        yield lambda pair: file.write(format_pair(pair))


def read_pairs(path: StrPath, options: ReadOptions = STRICT) -> Iterator[Pair]:
    return (pair for _, pair in read_numbered_pairs(path, options))


def read_numbered_pairs(path: StrPath, options: ReadOptions) -> Iterator[tuple[int, Pair]]:
    """Each pair with the number of its line."""
    for line, cells in read_pair_columns(path, [COLUMNS], options)[1]:
        try:
            pair = _parse(cells)
        except ValueError as error:
            options.reject(InputError(path, str(error), line))
        else:
            yield line, pair


def read_pair_columns(
    path: StrPath,
    choices: Sequence[Sequence[str]],
    options: ReadOptions = STRICT,
    bare: Sequence[str] | None = None,
) -> tuple[Sequence[str], Iterator[table.Row]]:
    """The first choice of columns that the header has in full, and their cells in each row.

    `bare` names the columns of a file without a header, where such a file is allowed.
    """
    first, lines = table.peek(read_lines(path, options))
    return columns_of(first, lines, choices, path, options, bare)


def columns_of(
    first: list[str],
    lines: Iterable[str],
    choices: Sequence[Sequence[str]],
    path: StrPath,
    options: ReadOptions,
    bare: Sequence[str] | None = None,
) -> tuple[Sequence[str], Iterator[table.Row]]:
    """As `read_pair_columns`, from what `table.peek` gives."""

    def chosen(names: Sequence[str]) -> Sequence[str]:
        return next((c for c in choices if set(map(table.field_name, c)) <= set(names)), ())

    layout = table.find_header(first, lambda names: bool(chosen(names)))
    if layout is None and bare:
        layout = table.Layout(table.TAB, names=[*map(table.field_name, bare)])
    if layout is None:
        wanted = "; or ".join(" ".join(choice) for choice in choices)
        raise InputError(path, f"expected a header with the columns {wanted}")
    if layout.quoted and layout.delimiter == table.TAB and '"' not in first[layout.skip - 1]:
        layout = layout._replace(quoted=False)  # here a quote is text, whatever it looks like
    names = chosen(layout.names)
    columns = [layout.names.index(table.field_name(name)) for name in names]
    return names, table.read_columns(lines, layout, columns, path, options)


def parse_span(start: str, end: str) -> tuple[int, int]:
    try:
        span = int(start), int(end)
    except ValueError:
        raise ValueError(f"the offsets {start!r} and {end!r} are not both whole numbers") from None
    if not 0 <= span[0] <= span[1]:
        raise ValueError(f"the offsets {start} and {end} are not a start and an end")
    return span


def _parse(cells: list[str]) -> Pair:
    src_doc, tgt_doc, kind, method = (cells[column].strip() for column in (0, 3, 6, 7))
    if kind.lower() not in get_args(Kind):
        raise ValueError(f"the kind {kind!r} is none of {', '.join(get_args(Kind))}")
    src = src_doc, *parse_span(cells[1], cells[2])
    tgt = tgt_doc, *parse_span(cells[4], cells[5])
    confidence = table.probability(cells[8])
    return Pair(*src, *tgt, cast(Kind, kind.lower()), method, confidence, cells[9], cells[10])
