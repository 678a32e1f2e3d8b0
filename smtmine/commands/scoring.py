"""The score command: a confidence for each pair that the user already has."""

from dataclasses import replace
from functools import partial

import numpy as np

from smtmine.confidence.model import confidence_alone
from smtmine.extract.classifier.pair_scores import classify
from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.parallel.pair_rows import PairRows
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Floats, joined
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.progress import log
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.settings.mining import ScoreSettings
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
    """Add to each row of parallel text the probability that it is a translation; count the rows.

    Lines stream through in order, and each one's confidence depends on nothing but itself.
    """
    settings = ScoreSettings(**locals())
    loaded = Model.load(model, src_lang, tgt_lang)
    tokenizers = loaded.tokenizers(tokenized)
    if not loaded.about.has_networks:
        log.warning(loaded.why_untrained)
    total = too_long = 0
    with (
        reading(listing_beside(out), settings) as options,
        write_text(out) as file,
    ):
        options = replace(options, tokenized=tokenizers[0].tokenized)
        rows = PairRows(pairs, (loaded.about.src_lang, loaded.about.tgt_lang), options)
        for lines, sides in rows.batches():
            text = tokenize_pairs(sides, *tokenizers)
            if not total:
                loaded.warn_if_raw(text.src, text.tgt)
            fits = np.maximum(text.src.corpus.lengths, text.tgt.corpus.lengths) <= MAX_TOKENS
            confidence = np.zeros(len(lines))
            confidence[fits] = _confidences(loaded, Candidates.of(text).take(fits), jobs)
            file.writelines(rows.with_column(lines, "confidence", map("{:.4f}".format, confidence)))
            file.flush()
            total, too_long = total + len(lines), too_long + int((~fits).sum())
    if too_long:
        log.warning(f"{too_long:,} pairs have a side of over {MAX_TOKENS} tokens, and got 0")
    return total


def _confidences(model: Model, pairs: Candidates, jobs: int | None) -> Floats:
    """By the seed's word frequencies alone, so that no pair depends on the others."""
    words = pairs.src.vocabulary, pairs.tgt.vocabulary
    tables = model.lexical_model.word_tables(
        *words, *(np.zeros(len(side), np.int64) for side in words)
    )
    parts = (pairs.take(slice(*chunk)) for chunk in chunks(len(pairs), _PAIRS_PER_TASK))
    predictions = ordered_map(partial(classify, tables, model.networks), parts, jobs)
    if not len(pairs):
        return np.empty(0)
    src, tgt = model.languages
    foreign = np.maximum(
        src.foreign_odds(pairs.src)[pairs.src_index], tgt.foreign_odds(pairs.tgt)[pairs.tgt_index]
    )
    return confidence_alone(joined(list(predictions)), foreign)
