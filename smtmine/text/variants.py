"""One spelling for the words that a language writes in several ways.

The variants come from keyboards, fonts and alphabets, and never change the meaning: curly
apostrophes, Arabic letters in Persian, Romanian cedillas, and the two scripts of Serbian.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

import regex

from smtmine.text.languages import language
from smtmine.text.normalize import normalize
from smtmine.text.spelling import simplified_words

# A pair of single quotation marks is matched whole, so that its end is not taken for an apostrophe.
_APOSTROPHE_OR_QUOTATION = regex.compile(
    r"(?<!\w)‘(?:[^‘’\n]|\b[‘’]\b)*+’|(?<=[\pL\pM\d])’|’(?=\w)|(?<=[\pL\pM])[‘´`ʼ′＇](?=\pL)"
)
_APOSTROPHE_IN_WORD = regex.compile(r"(?<=[\pL\pM\d])[’‘´`ʼ′＇](?=\pL)")
_OTHER_APOSTROPHES = "’‘´`ʼ′＇"
_TURKIC = frozenset(["tr", "az", "crh", "gag"])

Rule = tuple[regex.Pattern[str], str | Callable[[regex.Match[str]], str]]


@dataclass(frozen=True)
class Orthography:
    """The variant spellings of one language, and the spelling that stands for them."""

    # These rules replace one character by one, and may change where a word ends.
    marks: tuple[Rule, ...] = ()
    # This matches a mark that is a letter of its word, and so does not split it.
    joiner: regex.Pattern[str] | None = None
    # These may change the length of a word. The rules go first.
    rules: tuple[Rule, ...] = ()
    letters: dict[int, str] = field(default_factory=dict)
    simplifies: bool = False  # Chinese characters

    def with_plain_marks(self, text: str) -> str:
        """The text with one kind of apostrophe or middle dot. No character changes its place."""
        for pattern, replacement in self.marks:
            text = pattern.sub(replacement, text)
        if any(mark in text for mark in _OTHER_APOSTROPHES):
            text = _APOSTROPHE_OR_QUOTATION.sub(_straightened, text)
        return text

    def with_plain_letters(self, text: str) -> str:
        """The text in one alphabet, and with one form of each letter."""
        if text.isascii():
            return text
        for pattern, replacement in self.rules:
            text = pattern.sub(replacement, text)
        return simplified_words(text) if self.simplifies else text.translate(self.letters)


def one_spelling(text: str, lang: str) -> str:
    """The text with one spelling of each variant that the language has, as its tokens have it."""
    own = orthography(lang)
    return own.with_plain_letters(own.with_plain_marks(normalize(text)))


def with_small_i(word: str, lang: str) -> str:
    """The word with those capitals lowered that `str.lower` would get wrong.

    `İ` would gain a second dot, and in Turkish and Azerbaijani the small form of `I` is `ı`.
    """
    if "I" in word and language(lang).base in _TURKIC:
        word = word.replace("I", "ı")
    return word.replace("İ", "i")


def _straightened(found: regex.Match[str]) -> str:
    return "'" if len(found[0]) == 1 else _APOSTROPHE_IN_WORD.sub("'", found[0])


def _letters(given: str, plain: str) -> dict[int, str]:
    """A table for `str.translate`, for both cases, from two lists of small letters."""
    pairs = list(zip(given.split(), plain.split(), strict=True))
    return {ord(old.upper()): new.title() for old, new in pairs} | {
        ord(old): new for old, new in pairs
    }


def _rule(pattern: str, replacement: str | Callable[[regex.Match[str]], str]) -> Rule:
    return regex.compile(pattern), replacement


def _in_capitals(letters: dict[int, str]) -> Rule:
    """In a word of capitals, a letter that becomes two letters becomes two capitals."""
    return _rule(r"\p{Lu}{2,}(?!\p{Ll})", lambda word: word[0].translate(letters).upper())


def _serbian() -> Orthography:
    letters = _letters(
        "а б в г д ђ е ж з и ј к л љ м н њ о п р с т ћ у ф х ц ч џ ш ǆ ǉ ǌ ð",
        "a b v g d đ e ž z i j k l lj m n nj o p r s t ć u f h c č dž š dž lj nj đ",
    ) | str.maketrans({"ǅ": "Dž", "ǈ": "Lj", "ǋ": "Nj"})
    return Orthography(rules=(_in_capitals(letters),), letters=letters)


def _uzbek(in_latin: bool) -> Orthography:
    letters = _letters(
        "а б в г д е ё ж з и й к л м н о п р с т у ф х ц ч ш ъ э ю я ў қ ғ ҳ",
        "a b v g d e yo j z i y k l m n o p r s t u f x s ch sh ' e yu ya o' q g' h",
    )
    rules = (
        _rule("(?i)(?<![б-джзй-нп-тф-щқғҳ])е", lambda e: "йе" if e[0] == "е" else "Йе"),
        _rule("(?i)(?<=[аеёиоуэюяў])ц", lambda ts: "тс" if ts[0] == "ц" else "ТС"),
        _rule(r"(?<=\p{Lu}Й)е|(?<=Й)е(?=\p{Lu})", "Е"),
        _rule("(?i)ь|ъ(?=[йёюя])", ""),
        _in_capitals(letters),
    )
    return Orthography(
        marks=(_rule("(?<=[oOgG])[ʻ‘`]|ʼ", "'"),),
        joiner=regex.compile(r"(?<=[oOgG])'|(?<=\pL)'(?=\pL)"),
        rules=rules if in_latin else (),
        letters=letters if in_latin else {},
    )


def _arabic_script(given: str, plain: str) -> Orthography:
    """A tatweel only stretches a word, and the digits have Arabic and Persian shapes."""
    tatweel = _rule(r"(?<=[\pL\pM])(?<!ـ)ـ++(?=\pL)", "")
    return Orthography(rules=(tatweel,), letters=_letters(" ".join(given), " ".join(plain)))


def _malayalam() -> Orthography:
    """A chillu letter was a consonant, a virama and a joiner before Unicode 5.1."""
    chillus = dict(zip("ണനരലളക", "ൺൻർൽൾൿ", strict=True))
    return Orthography(rules=(_rule("([ണനരലളക])്\u200d", lambda old: chillus[old[1]]),))


@functools.cache
def orthography(lang: str) -> Orthography:
    """A code that names a script, as `sr-Cyrl` does, keeps the text in that script."""
    found = language(lang)
    in_latin = not (found.is_specific and "cyrl" in lang.lower())
    arabic_digits, persian_digits = "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"
    match found.base:
        case "sr" | "bs" | "cnr" | "sh" if in_latin:
            return _serbian()
        case "uz":
            return _uzbek(in_latin)
        case "ro":
            return Orthography(letters=_letters("ş ţ", "ș ț"))
        case base if base in _TURKIC - {"gag"}:
            return Orthography(letters=_letters("ș ә ǝ", "ş ə ə") if in_latin else {})
        case "fa" | "prs" | "ur" | "ckb" | "pnb":
            return _arabic_script(f"يىك{arabic_digits}", f"ییک{persian_digits}")
        case "ps":  # which has both yehs
            return _arabic_script(f"ك{arabic_digits}", f"ک{persian_digits}")
        case "ar" | "arz" | "ary" | "apc" | "acm":
            return _arabic_script(f"یک{persian_digits}", f"يك{arabic_digits}")
        case "ca":
            return Orthography(
                marks=(
                    _rule(r"(?<=[aeiouàèéíòóúï]l|[AEIOU]L)[.•∙‧⋅・](?=l[a-zà-ú]|L[AEIOU])", "·"),
                ),
                joiner=regex.compile("(?<=[lL])·(?=[lL])"),
                letters=_letters("ŀ", "l·"),
            )
        case "uk" | "be":
            return Orthography(joiner=regex.compile(r"(?<=\p{Cyrillic})'(?=\p{Cyrillic})"))
        case "he" | "yi":
            return Orthography(
                marks=(_rule("׳", "'"), _rule(r"״|(?<=\p{Hebrew})[”“](?=\p{Hebrew})", '"')),
                joiner=regex.compile(r"""(?<=\p{Hebrew})(?:'(?=\p{Hebrew})|"(?=\p{Hebrew}\b))"""),
            )
        case "ml":
            return _malayalam()
        case "zh":
            return Orthography(simplifies=found.is_specific and found.script == "Hans")
    return Orthography()
