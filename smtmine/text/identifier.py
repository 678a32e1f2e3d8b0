"""The language of a text by py3langid, which knows 140 languages and needs no seed."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from smtmine.runtime.arrays import Floats
from smtmine.text.languages import base_language, language

_ENOUGH = 300  # characters; more of a text adds time and hardly any certainty
_SEVERAL_SCRIPTS = ("sr", "uz", "zh")  # the identifier knows other languages in their usual script
# The identifier cannot tell these apart in a paragraph, so none counts as foreign to another.
_CLOSE = (
    {"bs", "hr", "sr"},
    {"id", "ms"},
    {"nn", "no"},
    {"wuu", "yue", "zh"},
    {"ar", "ary", "arz"},
)


@functools.cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE)


@functools.cache
def _labels() -> dict[str, str]:
    """Our code for each of the identifier's labels."""
    return {label: base_language(label) for label in _identifier().labels}


def identifier_knows(lang: str) -> bool:
    """Whether the identifier was trained on this language, in the script that the code names."""
    found = language(lang)
    is_usual = found.base in _SEVERAL_SCRIPTS or found.script == language(found.base).script
    return is_usual and found.base in _labels().values()


def language_scores(texts: Sequence[str], langs: Sequence[str]) -> Floats:
    """[text, language]: log likelihoods of `langs`, and in a last column that of the best other.

    They are divided by the root of the text's length, which makes their differences usable as log
    odds. A language that the identifier lacks has minus infinity; a text with no letters has zeros.
    """
    bases, labels = [base_language(lang) for lang in langs], _labels()
    close = set(bases).union(*(group for group in _CLOSE if not group.isdisjoint(bases)))
    columns = [[label for label in labels if labels[label] == base] for base in bases]
    columns.append([label for label in labels if labels[label] not in close])
    scores = np.zeros((len(texts), len(columns)))
    for row, text in zip(scores, texts, strict=True):
        if any(map(str.isalpha, start := text[:_ENOUGH])):
            ranked = dict(_identifier().rank(start))
            best = max(ranked.values())
            row[:] = [
                max(map(ranked.__getitem__, each), default=-np.inf) - best for each in columns
            ]
            row /= np.sqrt(len(start.encode(errors="replace")))
    return scores


def foreign_log_odds(texts: Sequence[str], lang: str) -> Floats:
    """Return how much likelier each text is in another language than the known one, `lang`."""
    own, other = language_scores(texts, [lang]).T
    return other - own
