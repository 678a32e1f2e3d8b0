"""XLIFF 1.2 and 2, the bilingual files of translators' tools."""

import logging
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.formats.files.xml_elements import Unit, is_decoded, read_units
from smtmine.formats.parallel.segments import segment_text
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closeness, closest_codes

# In these states, a target is a copy of the source, a suggestion, or left from an older source.
_UNTRANSLATED = ("new", "needs-translation", "needs-l10n", "initial")


def read_xliff(
    pieces: Iterable[str], langs: tuple[str, str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The translated segments, turned round if the file translates the other way."""
    held: dict[tuple[str, str], int] = {}  # the direction of each pair of languages, or 0
    found = lacking = 0
    for unit in read_units(pieces, {"trans-unit", "unit"}, path, options):
        if (own := _languages(unit)) not in held:
            held[own] = _direction(own, langs)
        for pair in _segments(unit):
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


def _direction(own: tuple[str, str], langs: tuple[str, str]) -> int:
    """1 or -1, or 0 if neither way serves. Between two varieties of a language, the closer wins."""

    def fit(codes: tuple[str, str]) -> int:
        pairs = [(lang, code) for lang, code in zip(langs, codes, strict=True) if code]
        if not all(closest_codes(lang, [code]) for lang, code in pairs):
            return -1
        return sum(sum(closeness(*pair)) for pair in pairs)  # a file need not name its target

    forward, backward = fit(own), fit(own[::-1])
    return 0 if max(forward, backward) < 0 else 1 if forward >= backward else -1


def _segments(unit: Unit) -> Iterator[tuple[str, str]]:
    """The pairs of a unit. One that is not translated has an empty target."""
    element = unit.element
    is_wanted = element.get("translate", unit.inherited.get("translate")) != "no"
    data = {each.get("id"): _native_code(each) for each in element.findall("originalData/data")}
    for segment in element.findall("segment") if element.tag == "unit" else [element]:
        source, target = segment.find("source"), segment.find("target")
        if not (is_wanted and _is_translated(segment, target)):
            yield segment_text(source, data), ""
        elif (sources := _marked(segment.find("seg-source"))) and (targets := _marked(target)):
            yield from ((text, targets.get(number, "")) for number, text in sources.items())
        else:
            yield segment_text(source, data), segment_text(target, data)


def _is_translated(segment: Element, target: Element | None) -> bool:
    if target is None or target.get("state-qualifier", "").startswith("rejected"):
        return False
    return (segment.get("state") or target.get("state")) not in _UNTRANSLATED


def _native_code(data: Element) -> str:
    return "".join(data.itertext()) or " " * len(data)  # its only children are control characters


def _marked(side: Element | None) -> dict[str | None, str]:
    """Version 1.2 may mark several sentences within a unit."""
    marks = () if side is None else side.iter("mrk")
    return {mark.get("mid"): segment_text(mark) for mark in marks if mark.get("mtype") == "seg"}
