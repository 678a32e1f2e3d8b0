"""Training and querying language models over tokenised text."""

from collections.abc import Iterator
from pathlib import Path

from smtmine.formats.files import ReadOptions, read_lines
from smtmine.formats.moses_text import read_words, split_words
from smtmine.lm import LanguageModel, estimate, write_arpa
from smtmine.lm.scoring import MAX_ORDER, SentenceScore
from smtmine.runtime.errors import InputError, SmtmineError


def train_lm(
    text: str | Path,
    *,
    out: str | Path,
    order: int = 3,
    encoding: str | None = None,
    jobs: int | None = None,
) -> tuple[int, ...]:
    """Estimate a Kneser-Ney model of tokenised text and write it to `out` as ARPA.

    Returns the number of n-grams of each order.
    """
    if not 1 <= order <= MAX_ORDER:
        raise SmtmineError(f"the order must be from 1 to {MAX_ORDER}, not {order}")
    sentences = read_words(text, ReadOptions(encoding=encoding))
    if not len(sentences.vocabulary):
        raise InputError(text, "there are no words to train on")
    model = estimate(sentences, order)
    write_arpa(out, model, jobs)
    return tuple(len(ngrams.words) for ngrams in model.orders)


def score_lm(
    lm: str | Path, text: str | Path = "-", *, encoding: str | None = None
) -> Iterator[SentenceScore]:
    """Score each line of tokenised text with an ARPA or KenLM binary model, as it is read."""
    model = LanguageModel(lm)
    lines = read_lines(text, ReadOptions(encoding=encoding))
    return (model.score(split_words(line)) for line in lines)
