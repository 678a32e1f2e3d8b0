"""sacremoses' rules, applied to one chunk of a line."""

import re

import regex
from sacremoses import MosesTokenizer

_MARK = regex.compile(r"[\p{M}\u200c\u200d]")
_OPENING = re.compile(r"[(‘“«](?=\w)")
_CLOSING = re.compile(r"(?<=\w)[)’”»]{1,2}[,.]?$")


class MosesRules(MosesTokenizer):
    """`MosesTokenizer`, except that a combining mark never splits a word."""

    def __init__(self, lang: str) -> None:
        # Its rules for Chinese and Japanese expect text that is already cut into words.
        super().__init__("en" if lang in ("zh", "ja") else lang)
        self.lower_case = frozenset(self.IsLower)
        self._letters = frozenset(self.IsAlpha)
        self._word_characters = frozenset(self.IsAlnum + "-")
        self._plain_letters = self._letters & self._word_characters
        self.PAD_NOT_ISALNUM: tuple[re.Pattern[str], object] = self.PAD_NOT_ISALNUM[0], _pad

    # The next two equal their originals, which build a large set on every call.
    def islower(self, text: str) -> bool:
        return self.lower_case.issuperset(text)

    def isanyalpha(self, text: str) -> bool:
        return not self._letters.isdisjoint(text)

    def split(self, chunk: str, before: str, after: str) -> list[str]:
        """The tokens of `chunk` when it stands between two one-character words, or line ends."""
        if self._word_characters.issuperset(chunk):
            return [chunk] if chunk else []
        # A bracket or a curly quotation mark beside a word is always a token of its own.
        if _OPENING.match(chunk):
            return [chunk[0], *self.split(chunk[1:], "X", after)]
        if closing := _CLOSING.search(chunk):
            return [*self.split(chunk[: closing.start()], before, "X"), *closing[0]]
        # Most other chunks are a word and one mark, which need at most two of the rules.
        word, mark = (chunk[:-1], chunk[-1]) if chunk[-1] in ",;:!?)." else (chunk, "")
        if word[-1:] in self._letters and (words := self._split_word(word)):
            if mark != ".":
                return [*words, *mark]
            ending = self.handles_nonbreaking_prefixes(f"{words.pop()}. {after}").split()
            return [*words, *ending[: len(ending) - len(after)]]
        words = self.tokenize(f"{before} {chunk} {after}", escape=False)
        words = words[len(before) : len(words) - len(after)]
        # sacremoses rewrites text that spells one of its own placeholders; leave that whole.
        return words if "".join(words) == chunk else [chunk]

    def _split_word(self, word: str) -> list[str] | None:
        """For a word that has at most an apostrophe between letters; None for any other."""
        if self._word_characters.issuperset(word):
            return [word]
        head, _, tail = word.partition("'")
        if not (head and tail and self._plain_letters.issuperset(head + tail)):
            return None
        if self.lang in ("fr", "it"):
            return [f"{head}'", tail]
        return [head, f"'{tail}"] if self.lang == "en" else [head, "'", tail]


def _pad(symbol: re.Match[str]) -> str:
    return symbol[0] if _MARK.match(symbol[0]) else f" {symbol[0]} "
