"""warc2text's output: a document on each line, in base64 or JSON, and a file of addresses."""

import base64
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from smtmine.formats.files.archives import files_beside
from smtmine.formats.files.json_records import read_json_lines
from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closest_codes, language

_PACKED = r"(?:\.(?:gz|xz|bz2|zst))"
_TEXT = re.compile(rf"(?:plain_)?text{_PACKED}?")
_URL = re.compile(rf"url{_PACKED}?")
_OTHER_COLUMN = re.compile(
    rf"(?:url|mime|html|file|date|encoding|metadata){_PACKED}|url|mime|metadata"
)
_METADATA = re.compile(rf"metadata{_PACKED}?")
_JSON = re.compile(r'\s*\{\s*"(?:f|o|s|rs|ps|l|u|c|ts|de|p)"\s*:')
_LANGUAGE = re.compile(r"[a-z]{2,3}(?:[-_][A-Za-z]{2,4})?")
_UNKNOWN = ("un", "unk", "und", "xx")  # what its classifiers call text that they cannot place
_PARAGRAPH_ID = re.compile(r"\t\d+(?::\d+)?$", re.MULTILINE)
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


def is_json(head: str) -> bool:
    """Whether these are its JSON lines, whose keys have a letter or two."""
    return bool(_JSON.match(head)) and '"p":' in head.partition("\n")[0]


def is_other_language(code: str, lang: str | None) -> bool:
    """Whether a folder's name, or the `l` of a record, is that of another language than `lang`."""
    if not (lang and _LANGUAGE.fullmatch(code)) or closest_codes(lang, [code]):
        return False
    return language(code).is_known or language(code).base in _UNKNOWN


def read_base64(
    lines: Iterable[str], path: StrPath, options: ReadOptions, in_folder: bool
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the fields of each document."""
    for number, line, address in _with_addresses(lines, path, options, in_folder):
        own_address, _, cell = line.rpartition("\t")
        if (text := _decoded(cell)) is None:
            options.reject(InputError(path, "the line is not UTF-8 text in base64", number))
        else:
            yield number, {"id": address or own_address, "text": _without_paragraph_ids(text)}


def read_json(
    lines: Iterable[str],
    path: StrPath,
    options: ReadOptions,
    in_folder: bool,
    lang: str | None,
    passed_over: Counter[str],
) -> Iterator[tuple[int, Any]]:
    """As `read_base64`, for the output of `--jsonl`, which may hold all languages."""
    addresses: dict[int, str] = {}

    def noting_addresses() -> Iterator[str]:
        last = 0
        for number, line, address in _with_addresses(lines, path, options, in_folder):
            addresses[number] = address
            yield from [""] * (number - last - 1) + [line]
            last = number

    for number, item in read_json_lines(noting_addresses(), path, options):
        address = addresses.pop(number)
        if not (isinstance(item, dict) and isinstance(item.get("p"), str)):
            yield number, item
        elif is_other_language(str(item.get("l", "")), lang):
            passed_over["warc2text records of other languages"] += 1
        else:
            yield number, {"u": address, **item, "p": _without_paragraph_ids(item["p"])}


def _with_addresses(
    lines: Iterable[str], path: StrPath, options: ReadOptions, in_folder: bool
) -> Iterator[tuple[int, str, str]]:
    """Each filled line with its number, and with its address from `url.gz` or `metadata.gz`."""
    urls = None
    for name in (_URL, _METADATA) if in_folder and is_text_column(path) else ():
        beside = files_beside(path)  # kept, since it holds an archive open
        if urls := next((file for file in beside if name.fullmatch(Path(file).name)), None):
            break
    addresses = read_lines(urls, options) if urls else ()
    for number, (line, address) in enumerate(zip_longest(lines, addresses), 1):
        if urls and None in (line, address) and (line or address):
            raise InputError(path, f"has not as many lines as {urls}", number)
        if line or address:
            yield number, line, _address(address or "")


def _address(line: str) -> str:
    """The line itself, or what it holds if it is JSON."""
    try:
        value = json.loads(line) if line.startswith(("{", '"')) else line
    except (ValueError, RecursionError):
        return line
    return str(value.get("u", "")) if isinstance(value, dict) else value


def _without_paragraph_ids(text: str) -> str:
    """`--paragraph-identification` ends each line with a number. Spaces keep the offsets."""
    lines = [line for line in text.split("\n") if line.strip()] if "\t" in text else []
    if not (lines and all(map(_PARAGRAPH_ID.search, lines))):
        return text
    return _PARAGRAPH_ID.sub(lambda found: " " * len(found[0]), text)


def _decoded(cell: str) -> str | None:
    try:
        return base64.b64decode(cell.strip(), validate=True).decode()
    except ValueError:
        return None
