"""What the letters of a text say of its script and encoding, and of how it was cut."""

import functools
import unicodedata
from collections import Counter

import regex

from smtmine.text.corpus import Text
from smtmine.text.unspaced import is_unspaced

_SCRIPT_NAMES = dict.fromkeys(("Cjk", "Hiragana", "Katakana"), "Chinese or Japanese")
_COMMONEST = 2000  # words
# Zawgyi writes the visible killer stroke as U+1039, which in Unicode only stacks two consonants.
_ZAWGYI_ASAT, _ASAT = regex.compile("\u1039(?![\u1000-\u1021])"), "\u103a"
_LONGEST_WORD = 15  # code points; hardly any word of an unspaced script has more
_MARK_ON_A_WORD = regex.compile(r"\pL\pM*[,?!，。、।]|\p{Ll}{5}\.$")
_RAW_SHARE, _SAMPLE = 0.01, 2000  # of the tokens of so many lines


@functools.cache
def script_of(character: str) -> str:
    """Such as `Latin` or `Tamil`; empty for what is no letter."""
    name = unicodedata.name(character, "").partition(" ")[0].title() if character.isalpha() else ""
    return _SCRIPT_NAMES.get(name, name)


def script_shares(words: Counter[str]) -> dict[str, float]:
    """The share of the words that begin in each script."""
    counts: Counter[str] = Counter()
    for word, count in words.most_common(_COMMONEST):
        counts[script_of(word[0])] += count
    return {name: count / counts.total() for name, count in counts.most_common()}


def is_zawgyi(words: Counter[str]) -> bool:
    """Whether Burmese is in the font encoding that borrows Unicode's code points."""
    common = words.most_common(_COMMONEST)
    zawgyi = sum(count * len(_ZAWGYI_ASAT.findall(word)) for word, count in common)
    return 2 * zawgyi > sum(count * word.count(_ASAT) for word, count in common)


def is_uncut(words: Counter[str]) -> bool:
    """Whether much of the text is whole phrases of a script without spaces."""
    long = (word for word in words if len(word) > _LONGEST_WORD and is_unspaced(word))
    in_long = sum(len(word) * words[word] for word in long)
    return bool(in_long) and 4 * in_long > sum(len(word) * n for word, n in words.items())


def is_raw(text: Text) -> bool:
    """Whether punctuation still clings to the words, judged by the first lines."""
    corpus, words = text.corpus, text.vocabulary.words
    tokens = corpus.tokens[: corpus.offsets[min(corpus.size, _SAMPLE)]].tolist()
    marked = sum(n for word, n in Counter(tokens).items() if _MARK_ON_A_WORD.search(words[word]))
    return marked > _RAW_SHARE * len(tokens)
