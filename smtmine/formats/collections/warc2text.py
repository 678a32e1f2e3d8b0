"""warc2text's output: a document on each line, in base64, with the addresses in a second file."""

import base64
import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path

from smtmine.formats.files.archives import files_beside
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines
from smtmine.runtime.errors import InputError

_PACKED = r"(?:\.(?:gz|xz|bz2|zst))"
_TEXT = re.compile(rf"(?:plain_)?text{_PACKED}?")
_URL = re.compile(rf"url{_PACKED}?")
_OTHER_COLUMN = re.compile(rf"(?:url|mime|html|file|date|encoding){_PACKED}|url|mime")
_CONTROL = re.compile("[\0-\x08\x0e-\x1f]")
_NO_WORD = 24  # characters; a shorter line may be a word that happens to be base64


def is_text_column(path: StrPath) -> bool:
    return bool(_TEXT.fullmatch(Path(path).name))


def is_other_column(path: StrPath) -> bool:
    return bool(_OTHER_COLUMN.fullmatch(Path(path).name))


def is_base64(first: list[str]) -> bool:
    """Whether most lines are, perhaps after an address and a tab."""
    cells = [line.rpartition("\t")[2] for line in first if line.strip()]
    if not cells or 2 * sum(" " in cell[:100] for cell in cells) > len(cells):
        return False
    texts = [cell for cell in cells if (text := _decoded(cell)) and not _CONTROL.search(text)]
    return 2 * len(texts) >= len(cells) and max(map(len, texts)) >= _NO_WORD


def read_base64(
    lines: Iterable[str], path: StrPath, options: ReadOptions, in_folder: bool
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the fields of each document."""
    beside = files_beside(path) if in_folder and is_text_column(path) else iter(())
    urls = next((file for file in beside if _URL.fullmatch(Path(file).name)), None)
    addresses = read_lines(urls, options) if urls else ()
    for number, (line, address) in enumerate(zip_longest(lines, addresses), 1):
        if urls and None in (line, address) and (line or address):
            raise InputError(path, f"has not as many lines as {urls}", number)
        if not (line or address):
            continue
        own_address, _, cell = line.rpartition("\t")
        if (text := _decoded(cell)) is None:
            options.reject(InputError(path, "the line is not UTF-8 text in base64", number))
        else:
            yield number, {"id": address or own_address, "text": text}


def _decoded(cell: str) -> str | None:
    try:
        return base64.b64decode(cell.strip(), validate=True).decode()
    except ValueError:
        return None
