"""Training and querying language models over tokenised text."""

from collections.abc import Iterator

from smtmine.formats.files.text_files import ReadOptions, StrPath, read_lines
from smtmine.formats.parallel.moses_text import read_word_batches, split_words
from smtmine.lm.kneser_ney import write_model
from smtmine.lm.scoring import MAX_ORDER, LanguageModel, SentenceScore
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.settings.translation import LanguageModelSettings
from smtmine.text.corpus import Text


def train_lm(
    text: StrPath,
    *,
    out: StrPath,
    order: int = LanguageModelSettings.order,
    memory: int = LanguageModelSettings.memory,
    encoding: str | None = None,
    jobs: int | None = None,
) -> tuple[int, ...]:
    """Estimate a Kneser-Ney model of tokenised text and write it to `out` as ARPA.

    What does not fit in `memory` megabytes waits in a temporary file. Returns the number
    of n-grams of each order.
    """
    if not 1 <= order <= MAX_ORDER:
        raise SmtmineError(f"the order must be from 1 to {MAX_ORDER}, not {order}")

    def batches() -> Iterator[Text]:
        has_words = False
        for batch in read_word_batches(text, ReadOptions(encoding=encoding)):
            has_words |= len(batch.vocabulary) > 0
            yield batch
        if not has_words:
            raise InputError(text, "there are no words to train on")

    return tuple(write_model(out, batches(), order, memory, jobs))


def score_lm(
    lm: StrPath, text: StrPath = "-", *, encoding: str | None = None
) -> Iterator[SentenceScore]:
    """Score each line of tokenised text with an ARPA or KenLM binary model, as it is read."""
    model = LanguageModel(lm)
    lines = read_lines(text, ReadOptions(encoding=encoding))
    return (model.score(split_words(line)) for line in lines)
