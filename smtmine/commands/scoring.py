"""The score command: a confidence for each pair that the user already has."""

from functools import partial

import numpy as np

from smtmine.extract.classifier.pair_scores import classify
from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.formats.bad_records import listing_beside, reading
from smtmine.formats.candidates import split_pair
from smtmine.formats.files import StrPath, read_line_batches, write_text
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.progress import log
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.batches import tokenize_pairs

_PAIRS_PER_TASK = 250


def score_pairs(
    pairs: StrPath = "-",
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> int:
    """Add to each `source TAB target` line the probability that it is a translation; count them.

    Lines stream through in order, and each one's confidence depends on nothing but itself.
    """
    loaded = Model.load(model, src_lang, tgt_lang)
    tokenizers = loaded.tokenizers(tokenized)
    if not loaded.about.has_networks:
        log.warning(loaded.why_untrained)
    total = too_long = 0
    with (
        reading(
            listing_beside(out), input_options, skip_bad=skip_bad, encoding=encoding
        ) as options,
        write_text(out) as file,
    ):
        for lines in read_line_batches(pairs, options):
            numbered = enumerate(lines, total + 1)
            sides = [split_pair(line, number, pairs, options) for number, line in numbered]
            text = tokenize_pairs(sides, *tokenizers)
            if not total:
                loaded.warn_if_raw(text.src, text.tgt)
            fits = np.maximum(text.src.corpus.lengths, text.tgt.corpus.lengths) <= MAX_TOKENS
            confidence = np.zeros(len(lines))
            confidence[fits] = _confidences(loaded, Candidates.of(text).take(fits), jobs)
            rows = zip(lines, confidence, strict=True)
            file.writelines(f"{line}\t{value:.4f}\n" for line, value in rows)
            file.flush()
            total, too_long = total + len(lines), too_long + int((~fits).sum())
    if too_long:
        log.warning(f"{too_long:,} pairs have a side of over {MAX_TOKENS} tokens, and got 0")
    return total


def _confidences(model: Model, pairs: Candidates, jobs: int | None) -> Floats:
    """By the seed's word frequencies alone, so that no pair depends on the others."""
    words = pairs.src.vocabulary.words, pairs.tgt.vocabulary.words
    tables = model.lexical_model.word_tables(
        *words, *(np.zeros(len(side), np.int64) for side in words)
    )
    parts = (pairs.take(slice(*chunk)) for chunk in chunks(len(pairs), _PAIRS_PER_TASK))
    predictions = ordered_map(partial(classify, tables, model.networks.pairs), parts, jobs)
    return np.concatenate([np.empty(0), *(part.confidence() for part in predictions)])
