"""Letter case of tokenised text: lowered, kept, or true."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from smtmine.runtime.arrays import Bools, row_of
from smtmine.runtime.choices import Case
from smtmine.text.corpus import Corpus, Text, Vocabulary

_SENTENCE_ENDS = frozenset(".:?!…。！？।۔؟")
_MOSES_ENDS, _MOSES_OPENERS = frozenset(".:?!"), frozenset("([]\"'")


class Caser:
    """With `true`, the first word of a sentence takes the form that it mostly has inside one."""

    def __init__(self, case: Case, lower: Callable[[str], str] = str.lower) -> None:
        self._case, self._lower = case, lower
        self._counts: Counter[str] = Counter()
        self._commonest: dict[str, str] = {}

    def learn(self, text: Text) -> None:
        """Count the forms inside the sentences of this text. Only `true` needs that."""
        inside = np.bincount(text.corpus.tokens[~_opens_sentence(text)])
        for word, count in zip(text.vocabulary.words, inside.tolist(), strict=False):
            if count:
                self._counts[word] += count
                key = self._lower(word)
                forms = word, self._commonest.get(key, word)
                # Lower case wins a tie.
                self._commonest[key] = max(forms, key=lambda w: (self._counts[w], w.islower(), w))

    def __call__(self, text: Text) -> Text:
        if self._case != "true":
            return text.mapped(self._lower) if self._case == "lower" else text
        words = text.vocabulary.words
        vocabulary = Vocabulary(words)
        commonest = vocabulary.add(self._commonest.get(self._lower(word), word) for word in words)
        tokens = np.where(_opens_sentence(text), commonest[text.corpus.tokens], text.corpus.tokens)
        return Text(vocabulary, Corpus(tokens, text.corpus.offsets))


class MosesCaser:
    """Moses' `truecase.perl`, which also gives a form that its model lacks the commonest one."""

    def __init__(self, forms: Iterable[list[str]]) -> None:
        """`forms` has those of each word, the commonest first."""
        self._commonest: dict[str, str] = {}
        self._known: set[str] = set()
        for words in forms:
            self._commonest[words[0].lower()] = words[0]
            self._known.update(words)

    def __call__(self, text: Text) -> Text:
        return Text.of(map(self._sentence, text))

    def _sentence(self, words: list[str]) -> list[str]:
        cased, opens = [], True
        for word in words:
            stays = word in self._known and not opens
            cased.append(word if stays else self._commonest.get(word.lower(), word))
            opens = word in _MOSES_ENDS or (opens and word in _MOSES_OPENERS)
        return cased


def _opens_sentence(text: Text) -> Bools:
    """Whether each token is the first word of its line, or the first after a sentence's end."""
    words, tokens = text.vocabulary.words, text.corpus.tokens
    is_word = np.array([any(map(str.isalnum, word)) for word in words], np.bool_)
    is_end = np.array([word in _SENTENCE_ENDS for word in words], np.bool_)
    positions = np.flatnonzero(is_word[tokens])
    sentence = (row_of(text.corpus.offsets) + np.cumsum(is_end[tokens]))[positions]
    opens = np.zeros(len(tokens), np.bool_)
    opens[positions[np.diff(sentence, prepend=-1) > 0]] = True
    return opens
