"""The seed of a run, and the first model that is trained on it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from smtmine.align.table import Table
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.model.coverage import check_columns, word_frequencies
from smtmine.pipeline.model.folder import Description, Model
from smtmine.pipeline.model.shared_words import shared_words
from smtmine.pipeline.model.training import NO_PAIRS, train_model
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import digest, fingerprint
from smtmine.runtime.choices import Agreement
from smtmine.text.corpus import Bitext, Text


@dataclass(frozen=True)
class Seed:
    """What a run starts from: parallel text, a word list, a trained model, or several of them."""

    sentences: Bitext
    entries: Bitext
    base: Model | None
    key: list[str]  # of the text
    given: bool = True  # by the user

    @staticmethod
    def read(
        inputs: Inputs, prefix: StrPath | None, lexicon: StrPath | None, base: Model | None
    ) -> Seed:
        """Read the parallel text and the word list, if given, with the tokenisers of `base`."""
        if base:
            inputs.tokenizers = base.tokenizers(inputs.tokenized)
        sentences, sentences_key = (NO_PAIRS, "") if prefix is None else inputs.sentences(prefix)
        entries, entries_key = (NO_PAIRS, "") if lexicon is None else inputs.entries(lexicon)
        if lexicon is not None and (base or prefix is not None):
            text = base.bitext if base else sentences
            check_columns(lexicon, entries, text.src.vocabulary, text.tgt.vocabulary)
        return Seed(sentences, entries, base, [sentences_key, entries_key])

    @staticmethod
    def shared_by(collections: tuple[Store, Store]) -> Seed:
        """Make a seed of the words that both collections use, for a run that was given none."""
        return Seed(NO_PAIRS, shared_words(*map(_sample, collections)), None, [], given=False)

    @property
    def is_empty(self) -> bool:
        """Whether the run was given no parallel text, no word list and no model."""
        return not (self.base or len(self.sentences) or len(self.entries))

    @property
    def trained(self) -> Model | None:
        """The given model if the seed adds nothing to it, and otherwise None."""
        return None if len(self.sentences) or len(self.entries) else self.base

    def known_sentences(self) -> tuple[Bitext, object]:
        """Return the seed's or the given model's sentence pairs, whichever are more, and a key."""
        if self.base and self.base.about.sentences > len(self.sentences):
            return self.base.bitext.take(self.base.about.parts()[0]), digest(self.base.files)
        return self.sentences, self.key

    def prefetch(self) -> None:
        """Load what the run needs next. A thread does this while the collections are read."""
        _ = self.frequencies
        if self.trained:
            self.trained.prefetch()
        else:
            start_numba()

    @cached_property
    def frequencies(self) -> list[Counter[str]]:
        """The word counts of both sides, by which the collections' languages are checked."""
        if self.base:
            return self.base.frequencies
        return word_frequencies(self.sentences if len(self.sentences) else self.entries)

    def model(
        self,
        inputs: Inputs,
        *,
        collections: tuple[Store, Store] | None = None,
        language_models: tuple[Path | None, Path | None] = (None, None),
        agreement: Agreement | None = None,
    ) -> tuple[Model, str]:
        """Train the first model, unless it was given, and return it with the key of its step.

        If the seed has no sentences, the language models are estimated from `collections`.
        """
        base_key = ""
        if self.base:
            base_key = inputs.hashes[str(self.base.folder)] = digest(self.base.files)
        if self.trained:
            return self.trained, base_key
        given = [path and fingerprint(path) for path in language_models]
        key: list[object] = [[*self.key, base_key], agreement, given]
        src_lm, tgt_lm = language_models
        about = Description(inputs.src_lang, inputs.tgt_lang, inputs.tokenized, seeded=self.given)
        if self.base:
            about = replace(self.base.about, tokenized=inputs.tokenized)
        build = partial(
            train_model, about=about, sentences=self.sentences, entries=self.entries, base=self.base
        )
        build = partial(build, src_lm=src_lm, tgt_lm=tgt_lm, agreement=agreement, jobs=inputs.jobs)
        if collections and not self.base and not len(self.sentences):
            src_text, tgt_text = (_sample(store) for store in collections)
            build = partial(build, src_lm=src_text, tgt_lm=tgt_text)
            key.append([store.folder.name for store in collections])
        folder = inputs.work.step("model", key, build)
        return Model.load(folder), folder.name


def start_numba() -> None:
    """Load the first kernel that training needs, since Numba takes half a second to start."""
    Table.of([], 0, 0)


def _sample(store: Store) -> Text:
    """Take evenly spread sentences of a collection, of about five million words at most."""
    text = store.text
    every = len(text.corpus.tokens) // 5_000_000 + 1
    return text.take(np.flatnonzero(text.corpus.lengths)[::every]).mapped(str.lower)
