"""The elements of an XML file, one at a time. expat opens no other file."""

import re
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from smtmine.formats.files.text_files import (
    MAX_DEPTH,
    MAX_RECORD,
    UNDECODABLE,
    ReadOptions,
    StrPath,
    too_long,
)
from smtmine.runtime.errors import InputError
from smtmine.text.decoding import DAMAGED

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CONTROL_REFERENCE = re.compile(
    r"&#(?:[xX]0*(?:[0-8bcefBCEF]|1[0-9a-fA-F])|0*(?:[0-8]|1[124-9]|2\d|3[01]));"
)
_DAMAGE_IN_XML = "\ufdd0"  # a noncharacter: XML allows it and text never holds it
_ROOT = re.compile(
    r"\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!doctype(?:[^\[>]|\[.*?\])*+>)\s*+)*+"
    r"<(?:[\w.-]+:)?([^\W\d][\w.-]*+)(?=[\s/>])",
    re.IGNORECASE | re.DOTALL,
)


class Unit(NamedTuple):
    """An element with all that it holds. Tags lack their namespace."""

    line: int
    element: Element
    inherited: dict[str, str]  # the attributes of the elements around it


def root_of(head: str) -> str:
    """The name of the element that a text starts with, in lower case; else empty."""
    root = _ROOT.match(head)
    return root[1].lower() if root else ""


def read_units(
    pieces: Iterable[str], tags: Container[str], path: StrPath, options: ReadOptions
) -> Iterator[Unit]:
    """The outermost elements with these tags. Declared entities are refused."""
    return _Parser(tags, path, options).units(pieces)


def is_decoded(text: str, unit: Unit, path: StrPath, options: ReadOptions) -> bool:
    """Whether some text of a unit is sound. If not, the unit is rejected."""
    if _DAMAGE_IN_XML in text:
        options.reject(InputError(path, f"the unit {UNDECODABLE}", unit.line))
    return _DAMAGE_IN_XML not in text


class _Parser:
    def __init__(self, tags: Container[str], path: StrPath, options: ReadOptions) -> None:
        self._tags, self._path, self._options = tags, path, options
        self._finished: list[Unit] = []
        self._around: list[dict[str, str]] = [{}]
        self._builder = TreeBuilder()
        self._depth = 0  # within a unit
        self._line = self._size = 0  # of the unit
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        self._expat.EntityDeclHandler = self._refuse_entity
        self._expat.SkippedEntityHandler = self._refuse_entity

    def units(self, pieces: Iterable[str]) -> Iterator[Unit]:
        pending = 0  # characters of one tag or comment, which expat holds until it ends
        try:
            for count, piece in enumerate(pieces):
                piece = _CONTROL.sub(" ", _CONTROL_REFERENCE.sub(" ", piece))
                piece, before = piece.replace(DAMAGED, _DAMAGE_IN_XML), self._expat.CurrentByteIndex
                self._expat.Parse(piece if count else piece.lstrip(), False)
                pending = pending + len(piece) if self._expat.CurrentByteIndex == before else 0
                if pending > MAX_RECORD:
                    raise self._error(too_long("tag"))
                yield from self._finished
                self._finished.clear()
            self._expat.Parse("", True)
            yield from self._finished
        except expat.ExpatError as error:
            cause = f"broken XML at column {error.offset + 1}: {expat.ErrorString(error.code)}"
            raise InputError(self._path, cause, error.lineno) from None

    def _error(self, cause: str) -> InputError:
        return InputError(self._path, cause, self._expat.CurrentLineNumber)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"uses an XML entity of its own ({name}); those are never expanded")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if len(self._around) + self._depth > MAX_DEPTH:
            raise self._error(f"elements are nested deeper than the limit of {MAX_DEPTH} levels")
        if not self._depth:
            if tag not in self._tags:
                self._around.append(self._around[-1] | attributes)
                return
            self._builder, self._line, self._size = TreeBuilder(), self._expat.CurrentLineNumber, 0
        self._depth += 1
        size = sum(len(name) + len(value) + len(' =""') for name, value in attributes.items())
        if self._fits(size + 2 * len(tag) + len("<></>")):
            self._builder.start(tag, attributes)

    def _characters(self, text: str) -> None:
        if self._depth and self._fits(len(text)):
            self._builder.data(text)

    def _fits(self, added: int) -> bool:
        """Whether the unit is still within the limit. It is rejected as soon as it is not."""
        self._size += added
        if self._size - added <= MAX_RECORD < self._size:
            self._options.reject(InputError(self._path, too_long("unit"), self._line))
        return self._size <= MAX_RECORD

    def _end(self, tag: str) -> None:
        if not self._depth:
            self._around.pop()
            return
        self._depth -= 1
        if self._size <= MAX_RECORD:
            element = self._builder.end(tag.rpartition(":")[2])
            if not self._depth:
                self._finished.append(Unit(self._line, element, self._around[-1]))
