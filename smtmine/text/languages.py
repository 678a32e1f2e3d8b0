"""Language codes: `es`, `spa`, `es-MX`, `spa_Latn` and `Spanish` are one language."""

from __future__ import annotations

import functools
import multiprocessing
import re
from collections.abc import Iterable
from typing import NamedTuple

from smtmine.runtime.progress import log

_RIGHT_TO_LEFT = frozenset(["Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Syrc", "Thaa"])
_TAG = re.compile(r"[a-z]{2,3}(-[a-z0-9]{1,8})*")
_REMARK = re.compile(r"\s*\(.*\)|^modern ")  # ISO 639 has "Modern Greek (1453-)"
_COMMON_NAMES = {"cantonese": "yue", "mandarin": "cmn", "farsi": "fa"}  # which ISO 639 lacks
_MACROLANGUAGES = {"nb": "no"}  # the one that langcodes keeps apart from its usual member


class Language(NamedTuple):
    """What a code says. An unknown code is a language of its own."""

    base: str  # the shortest code of the language, or of the macrolanguage that it stands for
    script: str = ""  # as given, or else the usual one
    region: str = ""
    is_specific: bool = False  # whether the code names a script or a region
    is_known: bool = False


@functools.lru_cache(1 << 12)
def language(code: str) -> Language:
    """For a BCP 47 tag, an ISO 639 code of any part, or an English name, in any case."""
    import langcodes

    spelled = code.strip().lower().replace("_", "-")
    tag = spelled
    if not (_TAG.fullmatch(tag) and langcodes.tag_is_valid(tag.partition("-")[0])):
        name = _REMARK.sub("", spelled)
        tag = _codes_by_name().get(name.replace("-", " "), "")
        if not tag:
            return Language(spelled.partition("-")[0])
    try:
        given = langcodes.Language.get(tag).prefer_macrolanguage()
    except langcodes.LanguageTagError:
        return language(tag.partition("-")[0])
    base = given.language or tag
    return Language(
        _MACROLANGUAGES.get(base, base),
        given.maximize().script or "",
        given.territory or "",
        bool(given.script or given.territory),
        is_known=True,
    )


@functools.cache
def _codes_by_name() -> dict[str, str]:
    import iso639

    # Of languages with one name, the last stays: that with a two-letter code, if any.
    languages = sorted(iso639.iter_langs(), key=lambda each: bool(each.pt1))
    return _COMMON_NAMES | {
        _REMARK.sub("", name.lower()).replace("-", " "): each.pt1 or each.pt3
        for each in languages
        if each.pt3
        for name in (each.name, *each.other_names())
    }


def base_language(code: str) -> str:
    """`en` for `en-US`, `eng_Latn` or `English`; `zh` for `cmn`."""
    return language(code).base


def is_chinese_variety(code: str) -> bool:
    """Mandarin, Cantonese, Wu and the others."""
    found = language(code)
    return found.base == "zh" or (found.base != "ja" and found.script in ("Hans", "Hant"))


def is_right_to_left(code: str) -> bool:
    return language(code).script in _RIGHT_TO_LEFT


def closest_codes(wanted: str, codes: Iterable[str]) -> list[str]:
    """Those of `codes` that serve best for `wanted`; several if they serve equally well.

    Any region serves, but not another script: `zh-CN` takes `zh` or `zh-SG`, and never `zh-TW`.
    """
    own = language(wanted)

    def closeness(code: str) -> tuple[bool, ...]:
        other = language(code)
        same_spelling = code.lower().replace("_", "-") == wanted.lower().replace("_", "-")
        same_script, same_region = other.script == own.script, other.region == own.region
        return same_spelling, other == own, same_script, same_region, not other.region

    def serves(other: Language) -> bool:
        clash = own.is_specific and other.is_specific and own.script != other.script
        return other.base == own.base and not clash

    serving = [code for code in codes if serves(language(code))]
    best = max(map(closeness, serving), default=None)
    return [code for code in serving if closeness(code) == best]


@functools.cache
def note_if_unknown(code: str) -> None:
    """Once for each code, and not again from each worker."""
    if not (multiprocessing.parent_process() or language(code).is_known):
        log.warning(f"{code} is not a known language code; its text is cut by general rules")
