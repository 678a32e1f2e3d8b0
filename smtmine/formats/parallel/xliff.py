"""XLIFF 1.2 and 2, the bilingual files of translators' tools."""

import logging
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.formats.files.xml_elements import Unit, is_decoded, read_units
from smtmine.formats.parallel.segments import segment_text
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closest_codes

_UNTRANSLATED = ("new", "needs-translation", "initial")  # the target may be a copy of the source


def read_xliff(
    pieces: Iterable[str], langs: tuple[str, str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The translated segments, turned round if the file translates the other way."""
    held: dict[tuple[str, str], int] = {}  # the direction of each pair of languages, or 0
    found = lacking = 0
    for unit in read_units(pieces, {"trans-unit", "segment"}, path, options):
        if (own := _languages(unit)) not in held:
            held[own] = 1 if _serves(own, langs) else -1 if _serves(own[::-1], langs) else 0
        for pair in _segments(unit.element):
            if not (held[own] and pair[1].strip()):
                lacking += 1
            elif is_decoded("".join(pair), unit, path, options):
                found += 1
                yield pair if held[own] > 0 else pair[::-1]
    wanted = " and ".join(langs)
    if lacking and not found:
        pairs = ", ".join("{} to {}".format(*own) for own in held)
        raise InputError(path, f"no unit is translated between {wanted}; the file has {pairs}")
    if lacking:
        remark = f"left out {lacking:,} units that are not translated between {wanted}"
        options.note(path, remark, logging.WARNING)


def _languages(unit: Unit) -> tuple[str, str]:
    around, target = unit.inherited, unit.element.find("target")
    own = "" if target is None else target.get("xml:lang", "")
    src = around.get("source-language") or around.get("srcLang", "")
    return src, around.get("target-language") or around.get("trgLang") or own


def _serves(own: tuple[str, str], langs: tuple[str, str]) -> bool:
    """A file need not name its target language."""
    pairs = zip(own, langs, strict=True)
    return all(not code or closest_codes(lang, [code]) for code, lang in pairs)


def _segments(unit: Element) -> Iterator[tuple[str, str]]:
    """Version 1.2 may mark several sentences within a unit."""
    source, target = unit.find("source"), unit.find("target")
    src, tgt = segment_text(source), segment_text(target)
    state = unit.get("state") or ("" if target is None else target.get("state"))
    if unit.get("translate") == "no" or (state in _UNTRANSLATED and src == tgt):
        yield src, ""
    elif (sources := _marked(unit.find("seg-source"))) and (targets := _marked(target)):
        yield from ((text, targets.get(number, "")) for number, text in sources.items())
    else:
        yield src, tgt


def _marked(side: Element | None) -> dict[str | None, str]:
    marks = () if side is None else side.iter("mrk")
    return {mark.get("mid"): segment_text(mark) for mark in marks if mark.get("mtype") == "seg"}
