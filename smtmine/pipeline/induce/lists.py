"""The two phrase lists of `induce`, read line by line or gathered from running text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from smtmine.formats.files.text_files import StrPath, read_lines
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.induce.lists import PhraseLists
from smtmine.induce.phrases import MAX_GATHERED, MAX_WORDS, Phrases, gathered, listed
from smtmine.induce.screening import first_of_equals, in_other_language, mostly_numbers
from smtmine.pipeline.model.coverage import check_columns
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text

_MAX_MEAN_PHRASE = 10  # tokens a line; with more, the input is running text
_TOKENS_PER_PHRASE, _FEW_PHRASES = 12, 30_000  # rarer phrases cost time, and seldom pair up
_TRUSTED = 0.2  # the least probability, in both directions, of a model's word pair in the seed


def is_running_text(store: Store) -> bool:
    """Tell whether the lines or documents of an input are too long to be phrases."""
    return len(store.corpus.tokens) > _MAX_MEAN_PHRASE * len(store.days)


def listed_phrases(
    path: StrPath, text: Text, inputs: Inputs, record: RunRecord
) -> tuple[Phrases, dict[str, int]]:
    """Take each line as a phrase. Also return how many lines were dropped for each cause."""
    phrases, dropped = listed(text)
    if not len(phrases.text):
        raise InputError(
            path, f"every line has over {MAX_WORDS} words; --gather finds phrases in them"
        )
    dropped["blank"] += _blank_lines(inputs.file(path), inputs)
    note = f"{path}: {len(phrases.text):,} phrases"
    if causes := [f"{count:,} {cause}" for cause, count in dropped.items() if count]:
        note += f"; dropped {', '.join(causes)}"
    record.note(note)
    return phrases, dropped


def gathered_phrases(path: StrPath, text: Text, other: Text | None, record: RunRecord) -> Phrases:
    """Gather the recurring phrases of running text.

    Given the `other` collection, it keeps fewer, and leaves out repeated sentences, numbers, and
    what is in the other language.
    """
    if other is None:
        phrases = gathered(text)
    else:
        usable = first_of_equals(text) & ~in_other_language(text, text, other)
        limit = np.clip(len(text.corpus.tokens) // _TOKENS_PER_PHRASE, _FEW_PHRASES, MAX_GATHERED)
        phrases = gathered(text, usable, limit)
        unwanted = mostly_numbers(phrases.text) | in_other_language(phrases.text, text, other)
        phrases = phrases.take(np.flatnonzero(~unwanted))
    if not len(phrases.text):
        raise InputError(path, "no word of it recurs; if each line is one phrase, give --no-gather")
    record.note(f"{path}: gathered {len(phrases.text):,} phrases from {len(text):,} sentences")
    return phrases


def trusted_entries(model: Model) -> Bitext:
    """Return the word pairs of a model that are likely in both directions, as a word list."""
    table = model.seed_word_pairs.table()
    kept = np.minimum(table.p_tgt_given_src, table.p_src_given_tgt) > _TRUSTED
    return Bitext(*(Text.of([word] for word in words[kept]) for words in (table.src, table.tgt)))


def seeded_lists(phrases: Sequence[Phrases], seed: Bitext, path: StrPath) -> PhraseLists:
    """Join the phrases and the seed's entries. Refuse a seed, named `path`, that starts nothing."""
    src, tgt = phrases
    lists = PhraseLists.of(src, tgt, seed)
    check_columns(path, seed, *(text.vocabulary for text in lists.texts))
    if not lists.seed.nnz:
        raise InputError(
            path,
            "matches no word of the lists: no entry has its first word in the source phrases and "
            "its second in the target phrases; check the languages and the tokenisation",
        )
    return lists


def _blank_lines(path: Path, inputs: Inputs) -> int:
    """Count the blank lines of a file, which the reader of collections passes over."""
    already_reported = replace(inputs.options, on_bad=lambda _error: None)
    try:
        return sum(not line.strip() for line in read_lines(path, already_reported))
    except InputError:  # a folder, an archive or the like, which has no lines
        return 0
