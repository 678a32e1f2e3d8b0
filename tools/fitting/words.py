"""Pairs in which each word is labelled for whether it has a counterpart, for the tagger.

People labelled SwissGov, X-PARADE and REFreSD. The others are constructed: planted fragments, and
true translations to which a clause of the next sentence is added. Several are read with a lexicon
of only 1,012 pairs, so that the tagger learns not to take an unknown word for a missing one.
"""

import random
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from seeds import LANGUAGES, TINY_SEEDS, Bench, read_documents, read_rows, spans_of

import smtmine
from smtmine.confidence.evidence import pair_columns
from smtmine.extract.classifier.facts import Strays
from smtmine.extract.classifier.word_scores import ScoredWords
from smtmine.extract.fragments.comparison import Comparer, Comparison
from smtmine.pipeline.model.folder import Model
from smtmine.text.corpus import Bitext

Marked = tuple[str, np.ndarray]
"""A text, and for each character whether its word has a counterpart."""

_CLAUSE = re.compile(r"[^,;:.()，、。،፣]+[,;:，、،፣]?\s*")
_CONSTRUCTED_PAIRS = 400  # of each set


class LabelledWords(NamedTuple):
    corpus: str
    weight: float
    sides: tuple[ScoredWords, ScoredWords]
    letters: list[np.ndarray]
    strays: tuple[Strays, Strays]
    columns: dict[str, np.ndarray]  # of the pairs, for the model `closeness`
    labels: list[np.ndarray]  # for each side and token


def labelled_words(b: Bench) -> Iterator[LabelledWords]:
    for name, seed in (
        ("swissgov-de-en", "de-en"),
        ("swissgov-de-en", "flores-de"),
        ("swissgov-fr-en", "fr-en"),
        ("xparade-es-en", "es-en"),
        ("xparade-es-en", "es-en-tiny"),
    ):
        yield _compared(name, 1.0, *_mined(b, name, seed))
    yield _compared("refresd", 1.0, b.model("fr-en"), list(_refresd(b)), tokenized=True)
    for seed in ("es-en", "fr-en", "zh-en"):
        pairs = list(_planted(b.data / "fragments" / seed))
        yield _compared("planted", 0.4, b.model(seed), pairs, tokenized=True)
    for lang in LANGUAGES:
        pairs = _with_additions(b.data / "languages" / lang, (lang, "en"))
        yield _compared("stories", 0.3, b.model(f"flores-{lang}"), pairs)
    for lang, seed in TINY_SEEDS:
        pairs = _with_additions(b.data / "languages" / lang, (lang, "en"))
        yield _compared("stories", 0.3, b.model(seed), pairs)


def _compared(
    corpus: str, weight: float, model: Path, pairs: list[tuple[Marked, Marked]], tokenized=False
) -> LabelledWords:
    loaded, texts, labels = Model.load(model), [], []
    for tokenizer, side in zip(loaded.tokenizers(tokenized), zip(*pairs, strict=True), strict=True):
        text, starts, _ = tokenizer.tokens([line for line, _ in side])
        own = np.split(starts, text.corpus.offsets[1:-1])
        labels.append(np.concatenate([marks[at] for (_, marks), at in zip(side, own, strict=True)]))
        texts.append(text)
    bitext = Bitext(*texts)
    facts = loaded.habits.word_facts(bitext.src.vocabulary, bitext.tgt.vocabulary)
    tables = loaded.lexical_model.word_tables_of(bitext)
    comparison = Comparison(Comparer(tables, loaded.networks, facts, loaded.langs), bitext)
    described = comparison.sides, comparison.letters, comparison.strays, pair_columns(comparison)
    return LabelledWords(corpus, weight, *described, labels)


def _mined(b: Bench, name: str, seed: str) -> tuple[Path, list[tuple[Marked, Marked]]]:
    """The sentence pairs that `mine` finds in partner documents, and its last model."""
    folder, (src, tgt), out = (
        b.data / "documents" / name,
        name.split("-")[1:],
        b.scratch / name / seed,
    )
    paths, options = (folder / f"{lang}.jsonl" for lang in (src, tgt)), {"method": "sentences"}
    options |= {"src_lang": src, "tgt_lang": tgt, "precision": 0, "min_confidence": 0.1}
    smtmine.mine(*paths, model=b.model(seed), out=out, **options)
    starts, labels = defaultdict(list), defaultdict(list)
    for row in read_rows(folder / "labels.tsv"):
        starts[row["doc"]].append(int(row["start"]))
        labels[row["doc"]].append(row["label"] in ("same", "slight"))
    texts = read_documents(folder)

    def marked(doc: str, span: range) -> Marked:
        words = [bisect_right(starts[doc], place) - 1 for place in span]
        return texts[doc][span.start : span.stop].replace("\n", " "), np.array(labels[doc])[words]

    found = map(spans_of, read_rows(out / "pairs.tsv"))
    return out / "model", [(marked(*s), marked(*t)) for s, t in found if s[0][2:] == t[0][2:]]


def _refresd(b: Bench) -> Iterator[tuple[Marked, Marked]]:
    """A token has a counterpart if its pair is related and at most one of three marked it."""

    def marked(row: dict[str, str], lang: str) -> Marked:
        marks = [row["label"] != "unrelated" and int(n) <= 1 for n in row[f"{lang}_votes"].split()]
        return row[lang], np.repeat(marks, [len(word) + 1 for word in row[lang].split(" ")])

    for row in read_rows(b.data / "fragments" / "refresd-fr-en" / "labels.tsv"):
        yield marked(row, "fr"), marked(row, "en")


def _planted(folder: Path) -> Iterator[tuple[Marked, Marked]]:
    """Each line with a planted span, and then that span by itself."""
    lines = [line.split("\t") for line in (folder / "pairs.tsv").read_text("utf-8").split("\n")]
    for spans in map(spans_of, read_rows(folder / "gold.tsv")[:_CONSTRUCTED_PAIRS]):
        sides = list(zip(lines[int(spans[0][0]) - 1], (span for _, span in spans), strict=True))
        yield tuple((text, np.isin(np.arange(len(text)), span)) for text, span in sides)
        yield tuple((text[s.start : s.stop], np.ones(len(s), bool)) for text, s in sides)


def _with_additions(folder: Path, langs: tuple[str, str]) -> list[tuple[Marked, Marked]]:
    """True translations. Half of them get a clause of a nearby sentence, on one side or on both."""
    generator, texts = random.Random(0), [read_documents(folder, lang) for lang in langs]
    pairs = [
        [own[doc][span.start : span.stop] for own, (doc, span) in zip(texts, spans, strict=True)]
        for spans in map(spans_of, read_rows(folder / "gold.tsv.gz"))
    ]

    def marked(number: int, side: int, adds: bool) -> Marked:
        text, nearby = pairs[number][side], pairs[number - 1 - side][side]
        words = generator.choice(_CLAUSE.findall(nearby) or [nearby]).split(" ")
        clause = " ".join(words[-generator.randint(2, 12) :]) + " " if adds else ""
        ends = [0, *(found.end() for found in _CLAUSE.finditer(text))]
        at = generator.choice(ends)
        clause = " " * (adds and at > 0) + clause
        marks = np.repeat([True, False, True], [at, len(clause), len(text) - at])
        return text[:at] + clause + text[at:], marks

    made = []
    for number in generator.sample(range(len(pairs)), _CONSTRUCTED_PAIRS):
        adds = generator.choices([(0, 0), (1, 0), (0, 1), (1, 1)], (6, 2, 2, 1))[0]
        made.append(tuple(marked(number, side, bool(adds[side])) for side in (0, 1)))
    return made
