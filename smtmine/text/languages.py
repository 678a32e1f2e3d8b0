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
# Names for a script or a region that the registry of subtags lacks.
_COMMON_VARIETIES = {
    "simplified": "hans", "traditional": "hant", "prc": "cn", "mainland": "cn", "uk": "gb",
    "british": "gb", "great britain": "gb", "usa": "us", "american": "us", "brazilian": "br",
    "brasil": "br", "canadian": "ca", "mexican": "mx", "swiss": "ch", "austrian": "at",
    "australian": "au", "latin america": "419", "latin american": "419", "latam": "419",
    "korea": "kr", "russia": "ru",
}  # fmt: skip
_EUROPEAN = ("european", "europe")  # the variety of the country that the language is named after
_SAME_SCRIPT = {"Hang": "Kore", "Hira": "Jpan", "Kana": "Jpan", "Hrkt": "Jpan", "Aran": "Arab"}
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
        tag = _tag_of_name(spelled)
        if not tag:
            return Language(spelled.partition("-")[0])
    try:
        given = langcodes.Language.get(tag).prefer_macrolanguage()
    except langcodes.LanguageTagError:
        return language(tag.partition("-")[0])
    base, script = given.language or tag, given.maximize().script or ""
    return Language(
        _MACROLANGUAGES.get(base, base),
        _SAME_SCRIPT.get(script, script),
        given.territory or "",
        bool(given.script or given.territory),
        is_known=True,
    )


def _tag_of_name(name: str) -> str:
    """The tag for a name such as `Portuguese (Brazil)` or `Simplified Chinese`, or else nothing."""
    codes, words = _codes_by_name(), re.findall(r"[^\s,()-]+", name)
    plain = codes.get(_REMARK.sub("", name).replace("-", " "), "")
    if (plain and "(" not in name) or not 1 < len(words) < 8:
        return plain
    for cut in range(len(words) - 1, 0, -1):
        for own, rest in (words[:cut], words[cut:]), (words[-cut:], words[:-cut]):
            code = codes.get(" ".join(own)) or (own[0] if own == words[:1] and "(" in name else "")
            if _TAG.fullmatch(code) and (subtags := _subtags(rest, code)):
                return "-".join([code, *subtags])
    return plain


def _subtags(words: list[str], code: str) -> list[str]:
    """The script and the region that these words name. Empty unless all of them are understood."""
    if words[0] == code:  # as in `Spanish (es-MX)`
        return words[1:]
    if words[0] in _EUROPEAN and not words[1:]:
        return [code]
    for cut in range(len(words), 0, -1):
        if subtag := _subtags_by_name().get(" ".join(words[:cut])):
            rest = _subtags(words[cut:], code) if words[cut:] else []
            if rest or not words[cut:]:
                return sorted([subtag, *rest], key=len, reverse=True)
    return []


@functools.cache
def _subtags_by_name() -> dict[str, str]:
    """Each script and region, by its English name and by its own code."""
    from langcodes.registry_parser import parse_registry

    entries = (each for each in parse_registry() if each.get("Type") in ("script", "region"))
    return {
        re.split(r" ?[(,]", name.lower())[0].replace("-", " "): each["Subtag"].lower()
        for each in entries
        for name in (each["Subtag"], *each["Description"])
    } | _COMMON_VARIETIES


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


def closeness(wanted: str, code: str) -> tuple[bool, ...]:
    """The ways in which a code of the same language fits the one wanted, the weightiest first."""
    own, other = language(wanted), language(code)
    same_spelling = code.lower().replace("_", "-") == wanted.lower().replace("_", "-")
    same_script, same_region = other.script == own.script, other.region == own.region
    return same_spelling, other == own, same_script, same_region, not other.region


def closest_codes(wanted: str, codes: Iterable[str]) -> list[str]:
    """Those of `codes` that serve best for `wanted`; several if they serve equally well.

    Any region serves, but not another script: `zh-CN` takes `zh` or `zh-SG`, and never `zh-TW`.
    """
    own = language(wanted)

    def serves(other: Language) -> bool:
        clash = own.is_specific and other.is_specific and own.script != other.script
        return other.base == own.base and not clash

    serving = [code for code in codes if serves(language(code))]
    best = max((closeness(wanted, code) for code in serving), default=None)
    return [code for code in serving if closeness(wanted, code) == best]


@functools.cache
def note_if_unknown(code: str) -> None:
    """Once for each code, and not again from each worker."""
    if not (multiprocessing.parent_process() or language(code).is_known):
        log.warning(f"{code} is not a known language code; its text is cut by general rules")
