"""TMX translation memories."""

import functools
import re
from collections.abc import Iterable, Iterator
from typing import TextIO
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from smtmine.formats.files import MAX_RECORD, UNDECODABLE, ReadOptions, StrPath, too_long
from smtmine.formats.json_records import MAX_DEPTH
from smtmine.formats.pairs import Pair
from smtmine.formats.table import one_line, unwrapped
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.runtime.version import VERSION
from smtmine.text.decoding import DAMAGED
from smtmine.text.languages import closest_codes, language

_NATIVE_CODE = {"bpt", "ept", "it", "ph", "ut"}  # their content is the original file's markup
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));",
    re.IGNORECASE,
)
_DAMAGE_IN_XML = "\ufdd0"  # a noncharacter: XML allows it and text never holds it


def is_tmx(head: str) -> bool:
    return head.lstrip().startswith("<") and "<tmx" in head


def read_tmx(
    pieces: Iterable[str], src_lang: str, tgt_lang: str, path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The units that have both languages. `en` matches `en-US`, unless `en` itself is there."""
    languages: set[str] = set()
    found = lacking = 0
    for line, unit in _Parser(path).units(pieces):
        languages.update(unit)
        src, tgt = _variant(unit, src_lang, tgt_lang), _variant(unit, tgt_lang, src_lang)
        if src is None or tgt is None:
            lacking += 1
        elif _DAMAGE_IN_XML in src + tgt:
            options.reject(InputError(path, f"the unit {UNDECODABLE}", line))
        else:
            found += 1
            yield src, tgt
    if lacking and not found:
        held = ", ".join(sorted(languages)[:50])
        raise InputError(path, f"no unit has both {src_lang} and {tgt_lang}; the file has {held}")
    if lacking:
        log.info(f"{path}: left out {lacking:,} units that lack {src_lang} or {tgt_lang}")


def _code(lang: str) -> str:
    return lang.strip().lower().replace("_", "-")


def _variant(unit: dict[str, str], lang: str, other: str) -> str | None:
    if _code(lang) in unit:
        return unit[_code(lang)]
    return unit.get(_closest(lang, other, tuple(unit)))


@functools.lru_cache(1 << 10)
def _closest(lang: str, other: str, codes: tuple[str, ...]) -> str:
    """A code that suits the other side better is left to it."""
    others = [code for code in codes if language(code) == language(other) != language(lang)]
    free = (code for code in codes if code not in (*others, _code(other)))
    return next(iter(closest_codes(lang, free)), "?")


class _Parser:
    """Streams units through expat, which opens no other file. Declared entities are refused."""

    def __init__(self, path: StrPath) -> None:
        self._path = path
        self._finished: list[tuple[int, dict[str, str]]] = []
        self._unit: dict[str, str] = {}
        self._line = 0
        self._lang = ""
        self._open: list[bool] = [False]  # for each open element, whether its text is wanted
        self._text: list[str] = []
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        self._expat.EntityDeclHandler = self._refuse_entity
        self._expat.SkippedEntityHandler = self._refuse_entity

    def units(self, pieces: Iterable[str]) -> Iterator[tuple[int, dict[str, str]]]:
        """The line of each unit, and its text by language."""
        pending = 0
        try:
            for count, piece in enumerate(pieces):
                piece = _CONTROL.sub(" ", piece).replace(DAMAGED, _DAMAGE_IN_XML)
                self._expat.Parse(piece if count else piece.lstrip(), False)
                pending = 0 if self._finished else pending + len(piece)
                if pending > MAX_RECORD:
                    raise self._error(too_long("unit"))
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
        if len(self._open) > MAX_DEPTH:
            raise self._error(f"elements are nested deeper than the limit of {MAX_DEPTH} levels")
        self._open.append(tag == "seg" or (self._open[-1] and tag not in _NATIVE_CODE))
        if tag == "tu":
            self._unit, self._line = {}, self._expat.CurrentLineNumber
        elif tag == "tuv":
            self._lang = _code(attributes.get("xml:lang") or attributes.get("lang", ""))
            self._text = []

    def _characters(self, text: str) -> None:
        if self._open[-1]:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._open.pop()
        if tag == "tuv":
            text = unwrapped("".join(self._text))
            self._unit.setdefault(self._lang, one_line(text))
        elif tag == "tu":
            self._finished.append((self._line, self._unit))


def write_tmx(file: TextIO, pairs: Iterable[Pair], src_lang: str, tgt_lang: str) -> None:
    """TMX 1.4, with each pair's origin as properties. What XML cannot hold becomes a space."""
    src_code, tgt_code = (quoteattr(lang.replace("_", "-")) for lang in (src_lang, tgt_lang))
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'  <header creationtool="smtmine" creationtoolversion="{VERSION}" segtype="sentence"'
        f' o-tmf="pairs.tsv" adminlang="en" srclang={src_code} datatype="plaintext"/>\n  <body>\n'
    )
    for pair in pairs:
        file.write("    <tu>\n")
        for name in ("src_doc", "tgt_doc", "kind", "method", "confidence"):
            value = _as_xml(str(getattr(pair, name)))
            file.write(f'      <prop type="x-{name.replace("_", "-")}">{value}</prop>\n')
        for code, text in ((src_code, pair.src_text), (tgt_code, pair.tgt_text)):
            file.write(f"      <tuv xml:lang={code}><seg>{_as_xml(text)}</seg></tuv>\n")
        file.write("    </tu>\n")
    file.write("  </body>\n</tmx>\n")


def _as_xml(text: str) -> str:
    return escape(_FORBIDDEN.sub(" ", text))
