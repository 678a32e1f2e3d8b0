"""Parallel text that is written out again, row by row, with more columns."""

from collections.abc import Iterator

from smtmine.formats.files import table
from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.formats.parallel.reader import PairRepairer, ParallelText
from smtmine.formats.parallel.sides import Langs

_BATCH = 5000  # rows


class PairRows(ParallelText):
    """A table keeps its header and its rows as given. Other forms become `source TAB target`."""

    allows_remarks = _answers_at_once = True

    def __init__(self, path: StrPath, langs: Langs, options: ReadOptions) -> None:
        super().__init__(path, langs, options)
        self._header: list[str] = []  # with the lines above it, until it is written
        self._delimiter = table.TAB
        self._taken: list[tuple[int, str]] = []  # lines of the current row, with numbers
        self._has_lines = self._is_waiting = False

    def batches(self) -> Iterator[tuple[list[str], list[tuple[str, str]]]]:
        """Rows, and their repaired sides. A batch ends where a pipe has no more lines for now."""
        repairer = PairRepairer(self._options)
        rows: list[str] = []
        pairs: list[tuple[str, str]] = []
        for number, src, tgt in self:
            lines = [line for place, line in self._taken if place >= number]
            self._taken.clear()
            rows.append("\n".join(lines) if lines else "\t".join(map(table.one_line, (src, tgt))))
            pairs.append(repairer.pair(src, tgt))
            if self._is_waiting or len(rows) >= _BATCH:
                yield rows, pairs
                rows, pairs = [], []
        if rows or self._header:
            yield rows, pairs
        repairer.report(self._path)

    def with_columns(self, rows: list[str], columns: dict[str, list[str]]) -> Iterator[str]:
        """The lines to write for a batch."""
        delimiter = f" {table.BARS} " if self._delimiter == table.BARS else self._delimiter
        if self._header:
            yield "\n".join(self._header) + delimiter.join(("", *columns)) + "\n"
            self._header = []
        yield from (delimiter.join(row) + "\n" for row in zip(rows, *columns.values(), strict=True))

    def _lines(self, batches: Iterator[list[str]], layout: table.Layout) -> Iterator[str]:
        is_first_table, self._has_lines = not self._has_lines, True
        self._delimiter, number = layout.delimiter, 0
        for batch in batches:
            for place, line in enumerate(batch, 1):
                number, self._is_waiting = number + 1, place == len(batch)
                if number > layout.skip:
                    self._taken.append((number, line))
                elif is_first_table:
                    self._header.append(line)
                yield line
