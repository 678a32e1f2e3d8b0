"""Plain text, and what its lines are: sentences, paragraphs, wrapped lines or documents."""

from collections.abc import Iterable, Iterator

import regex

from smtmine.formats.collections.records import Record
from smtmine.formats.files.text_files import MAX_RECORD, StrPath, too_long
from smtmine.runtime.choices import LineKind
from smtmine.runtime.errors import InputError
from smtmine.text.repair.repairer import Repairer
from smtmine.text.repair.wrapping import ends_sentence, wrapping_widths

SAMPLE_LINES = 1000
_SAMPLE_CHARACTERS = 1 << 17

# Rough, and the same for all languages. `Mr. Li` and `U.S. Navy` are not counted.
_NEXT_SENTENCE = regex.compile(
    r"""\n\s*\S|(?:[.!?](?<=(?:[\p{Ll}\p{Lo}\p{M}]{3}|\d\d|[%"”»)]).)["”’»)]*\s+[\p{Lu}\p{Lo}¿¡"“«]"""
    r"""|[.!?](?<= .) \w|[。！？।።։۔؟][”」』]*+\s*\w)(?=.{8})"""
)
_SEVERAL_SENTENCES = 0.4  # of the text lies in such lines, if lines are paragraphs
_LONGER_THAN_A_SENTENCE = 600  # characters
_SENTENCES_IN_A_DOCUMENT = 8
_LINES_IN_A_DOCUMENT = 50  # of wrapped text without blank lines

_SAID: dict[LineKind, str] = {
    "sentence": "each line is read as a sentence",
    "paragraph": "each line is read as a paragraph",
    "document": "each line is read as a document",
    "wrapped": "its lines are read as wrapped, with a blank line after each document",
}


def line_kind(first: list[str], may_wrap: bool) -> LineKind:
    """What the first lines of a file look like."""
    sample = "\n".join(first)[:_SAMPLE_CHARACTERS]
    lines = [each.text.strip() for each in Repairer().documents(sample.split("\n"), wrapped=False)]
    if may_wrap and any(wrapping_widths(["\n".join(lines)])):
        return "wrapped"
    counted = [(len(line), 1 + len(_NEXT_SENTENCE.findall(line))) for line in lines if line]
    several = sum(size for size, count in counted if count > 1 or size > _LONGER_THAN_A_SENTENCE)
    if several <= _SEVERAL_SENTENCES * sum(size for size, _ in counted):
        return "sentence"
    is_long = sum(count for _, count in counted) >= _SENTENCES_IN_A_DOCUMENT * len(counted)
    return "document" if is_long else "paragraph"


def describe_lines(kind: LineKind) -> str:
    return f"{_SAID[kind]}; --lines overrules that"


def read_plain(
    lines: Iterable[str], kind: LineKind, path: StrPath, prefix: str
) -> Iterator[Record]:
    """A document's id is `prefix` and the number of its first line."""
    numbered = _wrapped_documents(lines, path) if kind == "wrapped" else enumerate(lines, 1)
    is_sentence = kind == "sentence"
    for number, text in numbered:
        if text.strip():
            yield Record(path, number, f"{prefix}{number}", "", text, is_sentence, is_numbered=True)


def read_article(lines: Iterable[str], path: StrPath, name: str) -> Record:
    """The whole file as one document."""
    kept, size = [], 0
    for line in lines:
        kept.append(line)
        size += len(line) + 1
        if size > MAX_RECORD:
            raise InputError(path, f"{too_long('article')}; --lines document makes each line one")
    return Record(path, None, name, "", "\n".join(kept))


def _wrapped_documents(lines: Iterable[str], path: StrPath) -> Iterator[tuple[int, str]]:
    """Each ends at a blank line or, once it is long, at a line that ends a sentence."""
    kept: list[str] = []
    start, size = 1, 0
    for number, line in enumerate(lines, 1):
        is_long = len(kept) >= _LINES_IN_A_DOCUMENT
        if not line.strip() or (is_long and ends_sentence(kept[-1]) and not line[0].islower()):
            yield start, "\n".join(kept)
            kept, size = [], 0
        if line.strip():
            start, size = start if kept else number, size + len(line) + 1
            kept.append(line)
            if size > MAX_RECORD:
                raise InputError(path, too_long("paragraph"), start)
    yield start, "\n".join(kept)
