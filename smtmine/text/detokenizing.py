"""From Moses-ready tokens back to natural text."""

from collections.abc import Iterator

import regex
from sacremoses import MosesDetokenizer

from smtmine.text.escaping import unescape
from smtmine.text.languages import base_language, is_chinese_variety, note_if_unknown
from smtmine.text.unspaced import LETTER

_OLD_ESCAPES = {"&bar;": "|", "&bra;": "[", "&ket;": "]"}

_GLUE = "\0"  # beside a token, it stands for "no space here"
_WIDE = r"[\u3001-\u303f・！（），．：；？［］]"
_LOOSE = rf" ?{_GLUE} ?| (?=[।॥۔؟،؛։።፣፤፥፦፧፡။၊។៕…])|(?<={LETTER}\p{{M}}*) (?={LETTER})"
_LOOSE_IN_CJK = rf"{_LOOSE}|(?<={LETTER}|{_WIDE}) | (?={LETTER}|{_WIDE})"

_CLOSERS = {"„": "“”", "‚": "‘’", "“": "”", "‘": "’", "«": "»", "‹": "›", "»": "«»", "”": "”"}
_QUOTES = frozenset("".join(_CLOSERS) + "".join(_CLOSERS.values()))
_ENGLISH_CLITIC = regex.compile(r"(?i)s|t|d|m|re|ve|ll|n|all|am|clock")
_ELIDED = regex.compile(r"(?i)\pL|\pL*(qu|ll)|un|aujourd")


class Detokenizer:
    """sacremoses' rules; and curly quotes, other scripts' stops, and scripts without spaces."""

    def __init__(self, lang: str) -> None:
        note_if_unknown(lang)
        self._lang = "zh" if is_chinese_variety(lang) else base_language(lang)
        self._rules = MosesDetokenizer(self._lang)
        self._loose = regex.compile(
            _LOOSE_IN_CJK if self._lang in ("zh", "ja") else _LOOSE, regex.V1
        )

    def __call__(self, line: str) -> str:
        for escaped, character in _OLD_ESCAPES.items():
            line = line.replace(escaped, character)
        tokens = list(self._glued(unescape(line).split()))
        return self._loose.sub("", self._rules.detokenize(tokens, unescape=False))

    def _glued(self, tokens: list[str]) -> Iterator[str]:
        """Each curly quote with glue on the side of the word that it belongs to."""
        awaited: list[str] = []  # for each open quotation, the marks that would close it
        for place, token in enumerate(tokens):
            closes = bool(awaited) and token in awaited[-1]
            if token not in _QUOTES or (self._lang == "fr" and token in "«»‹›"):
                yield token
            elif token == "’" and self._is_apostrophe(tokens, place, closes):
                yield _GLUE + token + _GLUE
            elif token == "’" and not closes and regex.match(r"\d0s$", _at(tokens, place + 1)):
                yield token + _GLUE
            elif not closes and self._opens(token, tokens[place + 1 :]):
                awaited.append(_CLOSERS[token])
                yield token + _GLUE
            else:
                del awaited[len(awaited) - closes :]
                yield _GLUE + token

    def _opens(self, mark: str, rest: list[str]) -> bool:
        """`”` opens in Finnish and `»` in German, but either may close an earlier line's quote."""
        if mark == "”":
            return "”" in rest and "“" not in rest
        if mark == "»":
            return rest.count("«") > rest.count("»") or ("»" in rest and "«" not in rest)
        return mark in _CLOSERS

    def _is_apostrophe(self, tokens: list[str], place: int, may_close: bool) -> bool:
        before, after = _at(tokens, place - 1), _at(tokens, place + 1)
        if not (before[-1:].isalnum() and after[:1].isalpha()):
            return False
        if self._lang == "en":
            is_name = len(before) == 1 and before.isalpha() and (after.istitle() or not may_close)
            return is_name or bool(_ENGLISH_CLITIC.fullmatch(after))
        return not may_close or ("’" in tokens[place + 1 :] and bool(_ELIDED.fullmatch(before)))


def _at(tokens: list[str], place: int) -> str:
    return tokens[place] if 0 <= place < len(tokens) else ""
