"""TMX translation memories."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TextIO
from xml.sax.saxutils import escape, quoteattr

from smtmine.formats.files.text_files import ReadOptions, StrPath
from smtmine.formats.files.xml_elements import is_decoded, read_units
from smtmine.formats.parallel.segments import segment_text
from smtmine.runtime.errors import InputError
from smtmine.runtime.version import VERSION
from smtmine.text.languages import closest_codes, language

_PROPERTIES = (
    *("src_doc", "tgt_doc", "src_date", "tgt_date"),
    *("kind", "method", "confidence", "closeness"),
)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_tmx(
    pieces: Iterable[str], src_lang: str, tgt_lang: str, path: StrPath, options: ReadOptions
) -> Iterator[tuple[str, str]]:
    """The units that have both languages. `en` matches `en-US`, unless `en` itself is there."""
    languages: set[str] = set()
    found = lacking = 0
    for unit in read_units(pieces, {"tu"}, path, options):
        variants = unit.element.findall("tuv")
        codes = tuple([each.get("xml:lang") or each.get("lang") or "" for each in variants])
        places = _place(src_lang, tgt_lang, codes), _place(tgt_lang, src_lang, codes)
        if -1 in places:
            lacking += 1
            languages.update(map(_code, codes))
            continue
        src = segment_text(variants[places[0]].find("seg"))
        tgt = segment_text(variants[places[1]].find("seg"))
        if is_decoded(src + tgt, unit, path, options):
            found += 1
            yield src, tgt
    if lacking and not found:
        held = ", ".join(sorted(languages)[:50])
        raise InputError(path, f"no unit has both {src_lang} and {tgt_lang}; the file has {held}")
    if lacking:
        options.note(path, f"left out {lacking:,} units that lack {src_lang} or {tgt_lang}")


def _code(lang: str) -> str:
    return lang.strip().lower().replace("_", "-")


@functools.lru_cache(1 << 10)
def _place(lang: str, other: str, spelled: tuple[str, ...]) -> int:
    """Which variant serves for `lang`, or -1. One that better suits `other` is left to it."""
    codes = [*map(_code, spelled)]
    others = [code for code in codes if language(code) == language(other) != language(lang)]
    free = (code for code in codes if code not in (*others, _code(other)))
    best = [_code(lang)] if _code(lang) in codes else closest_codes(lang, free)
    return codes.index(best[0]) if best else -1


def write_tmx(
    file: TextIO, pairs: Iterable[Mapping[str, Any]], src_lang: str, tgt_lang: str
) -> None:
    """Write TMX 1.4 from records with the columns of pairs.tsv, and perhaps dates and closeness.

    What is known of a pair's origin becomes properties. What XML cannot hold becomes a space.
    """
    src_code, tgt_code = (quoteattr(lang.replace("_", "-")) for lang in (src_lang, tgt_lang))
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'  <header creationtool="smtmine" creationtoolversion="{VERSION}" segtype="sentence"'
        f' o-tmf="pairs.tsv" adminlang="en" srclang={src_code} datatype="plaintext"/>\n  <body>\n'
    )
    for pair in pairs:
        file.write("    <tu>\n")
        for name in _PROPERTIES:
            if pair.get(name) is not None:
                value = _as_xml(str(pair[name]))
                file.write(f'      <prop type="x-{name.replace("_", "-")}">{value}</prop>\n')
        for code, text in ((src_code, pair["src_text"]), (tgt_code, pair["tgt_text"])):
            file.write(f"      <tuv xml:lang={code}><seg>{_as_xml(text)}</seg></tuv>\n")
        file.write("    </tu>\n")
    file.write("  </body>\n</tmx>\n")


def _as_xml(text: str) -> str:
    return escape(_FORBIDDEN.sub(" ", text))
