"""Training a model from parallel text, a word list and mined pairs."""

from __future__ import annotations

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from smtmine.align.aligner import train_aligner
from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.extract.classifier.pair_scores import Networks
from smtmine.extract.classifier.training import learn
from smtmine.formats.files import packing_of
from smtmine.formats.lexicon import write_lexicon
from smtmine.formats.stores.array_folder import save_arrays
from smtmine.formats.stores.text_arrays import save_bitext
from smtmine.lexicon.counts import LinkedText
from smtmine.lexicon.word_pairs import WordPairs
from smtmine.lm import estimate, write_arpa
from smtmine.pipeline.model.folder import Description, Model, save_lexical_model, save_networks
from smtmine.runtime.arrays import Ints, offsets_of, row_of
from smtmine.runtime.choices import Agreement
from smtmine.runtime.progress import log
from smtmine.text.corpus import Bitext, Links, Text
from smtmine.text.escaping import escape

NO_PAIRS = Bitext(Text.of([]), Text.of([]))

_LM_ORDER = 3
_ENOUGH_TO_LEARN_FROM = 1000  # seed sentences; below that, mined ones teach the networks too
_SHORT_ENTRY = 3  # words that a single word of a word list is taken to translate, all of them


def train_model(
    folder: Path,
    about: Description,
    *,
    sentences: Bitext = NO_PAIRS,
    entries: Bitext = NO_PAIRS,
    mined: Bitext = NO_PAIRS,
    src_lm: Path | Text | None = None,
    tgt_lm: Path | Text | None = None,
    base: Model | None = None,
    agreement: Agreement | None = None,
    jobs: int | None = None,
) -> None:
    """Write a model into an empty folder. All text is lower-cased and unescaped.

    A language model is a file to copy or a text to estimate it from, by default the pairs' own.
    The new model has the text of `base` as well, and keeps its language models.
    """
    if base:
        old = map(base.bitext.take, base.about.parts())
        sentences, entries, mined = (
            Bitext.join(both) for both in zip(old, (sentences, entries, mined), strict=True)
        )
        src_lm, tgt_lm = src_lm or base.language_model("src"), tgt_lm or base.language_model("tgt")
    entries, mined = entries.distinct(), mined.distinct()
    about = replace(about, sentences=len(sentences), entries=len(entries), mined=len(mined))
    text = Bitext.join((sentences, entries, mined)).compacted()
    seed_pairs, entry_pairs, mined_pairs = about.parts()

    aligner = train_aligner(text, agreement=agreement, jobs=jobs)
    aligner.save(folder / "aligner")
    links = _with_entries_linked(aligner.align(text, jobs=jobs), text, entry_pairs)
    del aligner
    save_bitext(folder / "text", text)
    save_arrays(folder / "text" / "links", **links._asdict())
    word_pairs = WordPairs()
    word_pairs.add(text, links, in_seed=True, pairs=about.sentences + about.entries)
    word_pairs.add(text.take(mined_pairs), links.take(mined_pairs), in_seed=False)
    write_lexicon(folder / "lexicon.tsv", word_pairs.table())

    linked = LinkedText(text, links)

    def lexical_model_of(pairs: Ints) -> LexicalModel:
        is_seed, running = pairs < about.sentences, text.take(pairs)
        lexicon = linked.lexicon(pairs[is_seed], entry_pairs, pairs[~is_seed])
        return LexicalModel(lexicon, Cohesion.of(running.src), Cohesion.of(running.tgt))

    all_pairs = np.concatenate((seed_pairs, mined_pairs))
    save_lexical_model(folder, lexical_model_of(all_pairs))
    about = replace(about, has_spelling=True)
    enough = about.sentences >= _ENOUGH_TO_LEARN_FROM
    networks: Networks | None
    if enough and base and base.about.has_networks:
        networks = base.networks
    else:
        log.info("learning to tell translations from chance")
        networks = learn(text, links, seed_pairs if enough else all_pairs, lexical_model_of, jobs)
    if networks:
        save_networks(folder, networks)

    own = text.take(all_pairs) if len(all_pairs) else text
    for side, given, default in (("src", src_lm, own.src), ("tgt", tgt_lm, own.tgt)):
        source = given or default
        if isinstance(source, Path):
            shutil.copyfile(source, folder / f"{side}.lm{packing_of(source)}")
        else:
            ngrams = estimate(source.compacted().mapped(escape), _LM_ORDER)
            write_arpa(folder / f"{side}.lm.gz", ngrams, jobs)
    replace(about, has_networks=bool(networks), has_near_misses=bool(networks)).save(folder)


def _with_entries_linked(links: Links, text: Bitext, entries: Ints) -> Links:
    """A word list says that its words belong together, whatever the aligner makes of them."""
    src_length, tgt_length = text.src.corpus.lengths[entries], text.tgt.corpus.lengths[entries]
    short = (np.minimum(src_length, tgt_length) == 1) & (src_length * tgt_length <= _SHORT_ENTRY)
    sizes = (src_length * tgt_length)[short]
    entry = row_of(offsets_of(sizes))
    i, j = np.divmod(np.arange(len(entry)) - offsets_of(sizes)[entry], tgt_length[short][entry])
    pair = row_of(links.offsets)
    kept = ~np.isin(pair, entries[short])
    pair = np.concatenate((pair[kept], entries[short][entry]))
    order = np.argsort(pair, kind="stable")
    src, tgt = (
        np.concatenate(both).astype(np.int32)[order]
        for both in ((links.src[kept], i), (links.tgt[kept], j))
    )
    return Links(src, tgt, offsets_of(np.bincount(pair, minlength=len(text))))
