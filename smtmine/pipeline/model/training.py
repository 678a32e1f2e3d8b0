"""Training a model from parallel text, a word list and mined pairs."""

from __future__ import annotations

import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.align.aligner import train_aligner
from smtmine.extract.classifier.network import Network
from smtmine.extract.classifier.pair_scores import Networks
from smtmine.extract.classifier.training import HELD_BACK, Trainer, trainers
from smtmine.formats.files.text_files import packing_of
from smtmine.formats.run.lexicon import write_lexicon
from smtmine.formats.stores.array_folder import save_record
from smtmine.formats.stores.text_arrays import save_bitext
from smtmine.lexicon.word_pairs import WordPairs
from smtmine.lm import estimate, write_arpa
from smtmine.pipeline.model.folder import Description, Model, save_lexical_model
from smtmine.pipeline.model.lexical_counts import LexicalCounts, WordAnalysis
from smtmine.runtime.arrays import Ints, joined, offsets_of, row_of
from smtmine.runtime.choices import Agreement
from smtmine.runtime.progress import log
from smtmine.runtime.threads import prefetching, together
from smtmine.text.corpus import Bitext, Links, Text
from smtmine.text.escaping import escape

NO_PAIRS = Bitext(Text.of([]), Text.of([]))

_LM_ORDER = 3
_ENOUGH_TO_LEARN_FROM = 1000  # seed sentences; below that, mined ones teach the networks too
_MUCH_MORE = 1.5  # times as many pairs
_ENOUGH_TO_EXTEND = 5000  # sentence pairs; fewer are soon aligned again, and gain by it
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
    earlier: Model | None = None,
    agreement: Agreement | None = None,
    realign: bool = False,
    jobs: int | None = None,
) -> None:
    """Write a model into an empty folder. All text is lower-cased and unescaped.

    A language model is a file to copy or a text to estimate it from, by default the pairs' own.
    The new model has the text of `base` as well, and keeps its language models and agreement mode.
    It keeps the networks of `earlier`, by default the base, if `keeps_networks` says so. A few
    new pairs only extend the base's aligner, unless `realign` asks for better links, in more time.
    """
    if base:
        old = map(Bitext.compacted, map(base.bitext.take, base.about.parts()))
        sentences, entries, mined = (
            Bitext.join(both) for both in zip(old, (sentences, entries, mined), strict=True)
        )
        src_lm, tgt_lm = src_lm or base.language_model("src"), tgt_lm or base.language_model("tgt")
        agreement = agreement or base.aligner.agreement
    entries, mined = entries.distinct(), mined.distinct()
    about = replace(about, sentences=len(sentences), entries=len(entries), mined=len(mined))
    text = Bitext.join((sentences, entries, mined)).compacted()
    seed_pairs, _, mined_pairs = about.parts()
    all_pairs = np.concatenate((seed_pairs, mined_pairs))
    extended = base if base and not realign and _can_extend(base, about, agreement) else None

    def describe_text() -> WordAnalysis:
        own = text.take(all_pairs) if len(all_pairs) else text
        _save_language_model(folder, "src", src_lm or own.src)
        _save_language_model(folder, "tgt", tgt_lm or own.tgt)
        save_bitext(folder / "text", text)
        if not extended or not extended.about.has_spelling:
            return WordAnalysis(text, about)
        lexicon = extended.lexical_model.lexicon
        parts = lexicon.src.parts, lexicon.tgt.parts
        return WordAnalysis(text, about, parts)

    # Here and below, work in plain Python runs beside work in kernels, so that no core waits.
    with prefetching(describe_text, jobs) as analysis:
        links = _align(folder / "aligner", text, about, extended, agreement, jobs)
    save_record(folder / "text" / "links", links)
    counts = LexicalCounts(analysis(), links)

    networks: dict[str, Network] = {}
    to_train: dict[str, Trainer] = {}
    earlier = earlier or base
    if earlier and keeps_networks(earlier.about, about):
        networks = earlier.networks._asdict()
    else:
        log.info("learning to tell translations from chance")
        examples = seed_pairs
        if about.sentences < _ENOUGH_TO_LEARN_FROM:  # the closest come first, and only they serve
            closest = mined_pairs[: max(len(mined_pairs), _ENOUGH_TO_LEARN_FROM) // 2]
            examples = np.append(seed_pairs, closest)
        to_train = trainers(text, links, examples, counts.model_of, jobs)

    def train_network(name: str) -> None:
        networks[name] = to_train.pop(name)()  # and its training set is freed

    together(
        *(partial(train_network, name) for name in to_train),
        lambda: save_lexical_model(folder, counts.model_of(all_pairs)),
        partial(_write_word_pairs, folder / "lexicon.tsv", text, links, about),
        jobs=jobs,
    )
    if networks:
        save_record(folder / "networks", Networks(**networks))
    trained = bool(networks)
    replace(about, has_networks=trained, has_near_misses=trained, has_spelling=True).save(folder)


def keeps_networks(earlier: Description, later: Description) -> bool:
    """Tell whether a model keeps the earlier one's networks, having little more to learn from."""
    before, now = (min(about.sentences + about.mined, HELD_BACK) for about in (earlier, later))
    return earlier.has_networks and (
        later.sentences >= _ENOUGH_TO_LEARN_FROM or now < _MUCH_MORE * before
    )


def _align(
    folder: Path,
    text: Bitext,
    about: Description,
    base: Model | None,
    agreement: Agreement | None,
    jobs: int | None,
) -> Links:
    """Train and save an aligner, or extend that of `base`, and return the text's word links."""
    if base:
        known = base.links
        new = text.take(np.arange(len(base.bitext), len(text))).compacted()
        aligner = base.aligner.extended(new, jobs=jobs)
        added = aligner.align(new, jobs=jobs)
        links = joined([known, added._replace(offsets=added.offsets[1:] + len(known.src))])
    else:
        aligner = train_aligner(text, agreement=agreement, jobs=jobs)
        links = _with_entries_linked(aligner.align(text, jobs=jobs), text, about.parts()[1])
    aligner.save(folder)
    return links


def _can_extend(model: Model, about: Description, agreement: Agreement | None) -> bool:
    """Whether only mined pairs are new, and too few to change the model's own links much."""
    base = model.about
    same_seed = (base.sentences, base.entries) == (about.sentences, about.entries)
    few = base.sentences + base.mined >= max((about.mined - base.mined) / 2, _ENOUGH_TO_EXTEND)
    return same_seed and few and agreement == model.aligner.agreement


def _save_language_model(folder: Path, side: str, source: Path | Text) -> None:
    if isinstance(source, Path):
        shutil.copyfile(source, folder / f"{side}.lm{packing_of(source)}")
    else:
        ngrams = estimate(source.compacted().mapped(escape), _LM_ORDER)
        write_arpa(folder / f"{side}.lm.gz", ngrams, jobs=1)


def _write_word_pairs(path: Path, text: Bitext, links: Links, about: Description) -> None:
    word_pairs, mined = WordPairs(), about.parts()[2]
    word_pairs.add(text, links, in_seed=True, pairs=about.sentences + about.entries)
    word_pairs.add(text.take(mined).compacted(), links.take(mined), in_seed=False)
    write_lexicon(path, word_pairs.table())


def _with_entries_linked(links: Links, text: Bitext, entries: Ints) -> Links:
    """Link all words of each short entry of the word list, whatever the aligner made of them."""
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
