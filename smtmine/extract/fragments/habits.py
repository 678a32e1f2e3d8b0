"""What parallel text shows about its two languages: negators, dangling words, and lengths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from smtmine.extract.classifier.facts import WordFacts
from smtmine.extract.fragments.edges import dangling_words, token_kinds
from smtmine.lexicon.negation import Negators, learn_negators
from smtmine.runtime.arrays import Bools, Floats
from smtmine.text.amounts import amount_reader
from smtmine.text.corpus import Bitext, Vocabulary, once_per_vocabulary

_MAX_PAIRS = 20_000


@dataclass(frozen=True)
class Habits:
    """These are the negators, dangling words and character lengths of a pair of languages.

    A model does not store them, but learns them from its text when they are needed.
    """

    langs: tuple[str, str]
    negators: tuple[Negators, Negators]
    dangling: list[list[str]]
    letters: list[float]  # the length of a character, on a scale on which translations are equal

    @staticmethod
    def of(text: Bitext, langs: tuple[str, str]) -> Habits:
        """Learn the habits from lower-cased sentence pairs, of which there may be none."""
        text = text.take(np.arange(0, len(text), len(text) // _MAX_PAIRS + 1)).compacted()
        sides = text.src, text.tgt
        src, tgt = (1 + side.counts() @ _sizes(side.vocabulary) for side in sides)
        letters = [float(np.sqrt(tgt / src)), float(np.sqrt(src / tgt))]
        return Habits(langs, learn_negators(text, langs), list(map(dangling_words, sides)), letters)

    def word_facts(self, src: Vocabulary, tgt: Vocabulary) -> tuple[WordFacts, WordFacts]:
        """Describe the words of a source and a target vocabulary, in any case, by these habits."""
        source, target = (
            WordFacts(
                _are_numerals(words, self.langs[side]),
                self.negators[side].of_words(words),
                _sizes(words) * np.float32(self.letters[side]),
                token_kinds(words, self.dangling[side]),
            )
            for side, words in enumerate((src, tgt))
        )
        return source, target


def _sizes(vocabulary: Vocabulary) -> Floats:
    return np.fromiter(map(len, vocabulary.words), np.float32)


@once_per_vocabulary
def _are_numerals(vocabulary: Vocabulary, lang: str) -> Bools:
    return np.fromiter(map(amount_reader(lang).is_numeral, vocabulary.words), np.bool_)
