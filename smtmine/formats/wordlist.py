"""Bilingual word lists: TSV, CSV, MUSE, CC-CEDICT, and our own lexicon.tsv."""

import re
from collections.abc import Iterable, Iterator

from smtmine.formats import table
from smtmine.formats.cedict import is_cedict, read_cedict
from smtmine.formats.files import STRICT, ReadOptions, StrPath, read_lines
from smtmine.formats.parallel import read_named_sides
from smtmine.runtime.errors import InputError
from smtmine.text.languages import is_chinese_variety
from smtmine.text.normalize import normalize

_COMMENT = re.compile(r"#(?:[ !#][^\t]*)?$")


def read_wordlist(
    path: StrPath, options: ReadOptions = STRICT, langs: tuple[str, str] | None = None
) -> Iterator[tuple[str, str]]:
    """Each source entry with one translation, untokenised and in its own case.

    With `langs`, the source and target language, a header may name the columns by language, and
    CC-CEDICT is turned round when Chinese is the target.
    """
    uncommented = ("" if _COMMENT.match(line) else line for line in read_lines(path, options))
    first, lines = table.peek(uncommented)
    if is_cedict(first):
        entries = read_cedict(lines, path, options)
        if langs and is_chinese_variety(langs[1]):
            entries = ((english, chinese) for chinese, english in entries)
    else:
        entries = read_named_sides(first, lines, langs, path, options) or _read_plain(
            first, lines, path, options
        )
    for entry in entries:
        src, tgt = (" ".join(normalize(side).split()) for side in entry)
        if src and tgt:
            yield src, tgt


def _read_plain(
    first: list[str], lines: Iterable[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The first two columns. Later ones, such as a probability, are ignored."""
    delimiters = [table.TAB, table.BARS, ";", ",", table.SPACE]
    layout = table.find_delimiter(first, delimiters) or table.Layout(table.TAB)
    for number, cells in table.read_rows(lines, layout, path, options):
        if table.is_blank(cells):
            continue
        if len(cells) < 2:
            options.reject(InputError(path, "expected a word and its translation", number))
        elif layout.delimiter == table.SPACE and not table.are_figures(cells[2:]):
            cause = "more than two words: put a tab between an entry and its translation"
            options.reject(InputError(path, cause, number))
        else:
            yield cells[0], cells[1]
