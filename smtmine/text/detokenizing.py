"""From Moses-ready tokens back to natural text."""

import regex
from sacremoses import MosesDetokenizer

from smtmine.text.escaping import unescape
from smtmine.text.tokens import base_language

# Marks that sacremoses leaves standing alone: other scripts' stops, and curly quotes.
_LOOSE = regex.compile(r" (?=[।॥۔؟،؛։።…”])|(?<=\pL) (?=’ \pL)|(?<=\pL ’) (?=\pL)")
_LOOSE_IN_CHINESE = regex.compile(
    r"(?<=[\p{Han}，。、；：！？（）]) | (?=[\p{Han}，。、；：！？（）])"
)


class Detokenizer:
    def __init__(self, lang: str) -> None:
        self._lang = base_language(lang)
        self._rules = MosesDetokenizer(self._lang)

    def __call__(self, line: str) -> str:
        text = self._rules.detokenize(unescape(line).split(), unescape=False)
        return (_LOOSE_IN_CHINESE if self._lang == "zh" else _LOOSE).sub("", text)
