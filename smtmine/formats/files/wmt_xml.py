"""WMT's test sets since 2021: each `doc` has a source, references and systems' output."""

import logging
from collections.abc import Iterable, Iterator, Sequence

from smtmine.formats.files.table import unwrapped
from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.formats.files.xml_elements import Unit, is_decoded, read_units, root_of
from smtmine.runtime.errors import InputError
from smtmine.text.languages import closest_codes

Segments = dict[str, str]  # by id


def is_wmt_xml(head: str) -> bool:
    return root_of(head) == "dataset" and "<src" in head


def read_wmt_documents(
    pieces: Iterable[str], lang: str | None, path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the fields of each document, in this language or else in that of its source."""
    for unit, (segments,) in _versions(pieces, [lang], path, options):
        yield unit.line, {**unit.element.attrib, "text": "\n".join(segments.values())}


def read_wmt_pairs(
    pieces: Iterable[str], langs: Sequence[str], path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """A segment that lacks its partner has an empty side."""
    for _, (src, tgt) in _versions(pieces, langs, path, options):
        yield from ((src.get(number, ""), tgt.get(number, "")) for number in src | tgt)


def _versions(
    pieces: Iterable[str], langs: Sequence[str | None], path: StrPath, options: ReadOptions
) -> Iterator[tuple[Unit, list[Segments]]]:
    """The documents that have all the languages. Of several references, the first counts."""
    held: set[str] = set()
    found = lacking = 0
    for unit in read_units(pieces, {"doc"}, path, options):
        by_language: dict[str, Segments] = {}
        for version in (*unit.element.findall("src"), *unit.element.findall("ref")):
            segments = {
                seg.get("id", str(number)): unwrapped("".join(seg.itertext()))
                for number, seg in enumerate(version.iter("seg"), 1)
            }
            by_language.setdefault(version.get("lang", ""), segments)
        held.update(by_language)
        codes = [closest_codes(lang, by_language) if lang else [*by_language] for lang in langs]
        if not all(codes):
            lacking += 1
            continue
        chosen = [by_language[best] for best, *_ in codes]
        if is_decoded("".join("".join(each.values()) for each in chosen), unit, path, options):
            found += 1
            yield unit, chosen
    wanted = " and ".join(filter(None, langs)) or "text"
    if lacking and not found:
        raise InputError(path, f"no document has {wanted}; the file has {', '.join(sorted(held))}")
    if lacking:
        options.note(path, f"left out {lacking:,} documents that lack {wanted}", logging.WARNING)
