"""The labelled sets: how each is mined, and how much of a mined pair its gold calls right."""

import json
import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bench_mining import COLLECTIONS, mining_runs
from seeds import LANGUAGES, TINY_SEEDS, Bench, read_rows, spans_of

import smtmine
from fitting.retold import retell
from smtmine.commands.demo import SAMPLE
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.run.lexicon import read_lexicon

Span = tuple[str, range]
Grader = Callable[[Span, Span], tuple[float, float] | None]
"""The share of each side of a pair that is right, or None where the gold does not say."""

_SAMPLE_GOLD = Path(__file__).with_name("sample_gold.tsv")
_CRAWL_SHARES = {"close": 1.0, "ragged": 0.85, "loose": 0.8, "wrong": 0.0}


class Task(NamedTuple):
    name: str
    corpus: str  # the tasks of one corpus are left out of the fitting together
    weight: float
    run: Callable[..., object]  # given `out`, and perhaps other options
    grader: Grader


def tasks(b: Bench) -> Iterator[Task]:
    yield from _collections(b)
    yield from _sentence_lists(b)
    yield from _crawl(b)
    yield from _documents(b)
    yield from _government_pages(b)
    yield from _stories(b)
    yield from _retold(b)
    yield from _sample(b)
    yield from _lines(b)


def _mining(b: Bench, paths: list[Path], langs: list[str], seed: str | None, **options) -> Callable:
    model = seed and b.model(seed)
    return partial(
        smtmine.mine, *paths, src_lang=langs[0], tgt_lang=langs[1], model=model, **options
    )


def _collections(b: Bench) -> Iterator[Task]:
    for name, weight in zip(COLLECTIONS, (2, 2.5, 1.5, 1.5), strict=True):
        for label, paths, gold, options in mining_runs(b, name):
            yield Task(
                label, name, weight, partial(smtmine.mine, *paths, **options), _by_gold(gold)
            )


def _sentence_lists(b: Bench) -> Iterator[Task]:
    """Collections as shuffled, undated sentences. Unlike BUCC's, many of them have a partner."""
    for name, seed in (("news-es-en", "es-en-tiny"), ("parliament-fr-en", "fr-en")):
        langs = name.split("-")[1:]
        paths = [b.scratch / f"{name}.{lang}.jsonl" for lang in langs]
        for path, original in zip(paths, b.collections(name), strict=True):
            lines = [
                json.dumps({"id": f"{article.id}@{line.start()}", "text": line[0]}) + "\n"
                for article in read_collection(original)
                for line in re.finditer(".+", article.text)
            ]
            random.Random(0).shuffle(lines)
            path.write_text("".join(lines), "ascii")
        grader = partial(_in_articles, _by_gold(b.gold(name)))
        yield Task(f"{name}, lines", name, 1, _mining(b, paths, langs, seed, rounds=1), grader)


def _in_articles(grader: Grader, *spans: Span) -> tuple[float, float] | None:
    """Grade spans of lines whose ids give their article and their offset in it."""
    places = ((*line.rsplit("@", 1), span) for line, span in spans)
    return grader(*((doc, range(int(at) + s.start, int(at) + s.stop)) for doc, at, s in places))


def _crawl(b: Bench) -> Iterator[Task]:
    """A real crawl: a model-labelled sample of its pairs, and its decoys, which are all wrong."""
    (src, tgt), labels = b.collections("lanka-ta-en"), crawl_labels()

    def grade(src: Span, tgt: Span) -> tuple[float, float] | None:
        return (_CRAWL_SHARES[labels[src, tgt]],) * 2 if (src, tgt) in labels else None

    yield Task("crawl", "lanka-ta-en", 4, _mining(b, [src, tgt], ["ta", "en"], "ta-en"), grade)
    later = b.scratch / "months-later.jsonl"
    with later.open("w", encoding="utf-8") as file:
        for article in map(json.loads, read_lines(tgt)):
            day = date.fromisoformat(article["date"][:10]) + timedelta(200)
            print(json.dumps(article | {"date": day.isoformat()}), file=file)
    run = _mining(b, [src, later], ["ta", "en"], "ta-en", rounds=1)
    yield Task("crawl, decoys", "lanka-ta-en", 1.5, run, lambda *_: (0, 0))


def crawl_labels() -> dict[tuple[Span, Span], str]:
    rows = read_rows(Path(__file__).with_name("crawl_labels.tsv"))
    return {spans_of(row): row["label"] for row in rows}


def _documents(b: Bench) -> Iterator[Task]:
    for name in ("textberg-de-fr", "mac-zh-en", "lanka-ta-en", "xparade-es-en"):
        folder, langs = b.data / "documents" / name, name.split("-")[1:]
        if name.startswith("xparade"):
            grader = _by_words(folder, ("same",))
        else:
            grader = _by_gold(folder / "gold.tsv", is_complete=not name.startswith("lanka"))
        for seed in ("-".join(langs), None):
            run = _mining(b, [folder / f"{lang}.jsonl" for lang in langs], langs, seed)
            yield Task(f"{name}, {seed or 'no seed'}", name, 1, run, grader)


def _government_pages(b: Bench) -> Iterator[Task]:
    """SwissGov's labels say which words differ, so it serves the closeness alone."""
    for lang, seed in (("de", "de-en"), ("de", "flores-de"), ("fr", "fr-en")):
        name, langs = f"swissgov-{lang}-en", [lang, "en"]
        folder = b.data / "documents" / name
        run = _mining(b, [folder / f"{code}.jsonl" for code in langs], langs, seed, rounds=1)
        yield Task(f"{name}, {seed}", name, 1, run, _by_words(folder, ("same", "slight")))


def _stories(b: Bench) -> Iterator[Task]:
    for lang in LANGUAGES:
        for label, paths, gold, options in mining_runs(b, lang):
            run = partial(smtmine.mine, *paths, **options)
            yield Task(label, "stories", 0.25, run, _by_gold(gold))
            for seed in (seed for own, seed in TINY_SEEDS if own == lang):
                run = _mining(b, paths, [lang, "en"], seed, rounds=1)
                yield Task(f"{label}, {seed}", "stories", 0.25, run, _by_gold(gold))


def _retold(b: Bench) -> Iterator[Task]:
    seeds = [(lang, f"flores-{lang}") for lang in ("de", "fi", "ar", "ka")] + TINY_SEEDS
    for number, (lang, seed) in enumerate(2 * seeds):
        stories, folder = slice(7 * number, 7 * number + 18), b.scratch / f"retold-{number}"
        retell(b.data / "languages" / lang, [lang, "en"], stories, folder)
        paths = [folder / f"{code}.jsonl" for code in (lang, "en")]
        run = _mining(b, paths, [lang, "en"], seed, rounds=1)
        grader = _by_gold(folder / "gold.tsv")
        yield Task(f"retold, {number}", "stories", 0.2, run, grader)
        if number < len(seeds):
            words = _word_list(b.model(seed), folder / "words.tsv")
            run = _mining(b, paths, [lang, "en"], None, lexicon=words, rounds=1)
            yield Task(f"retold, {number}, word list", "stories", 0.2, run, grader)


def _word_list(model: Path, out: Path) -> Path:
    """Write the sure entries of a model's lexicon, to start from a word list alone."""
    entries = read_lexicon(model / "lexicon.tsv")
    sure = (e for e in entries if min(e.p_src_given_tgt, e.p_tgt_given_src) > 0.3)
    out.write_text("".join(f"{entry.src}\t{entry.tgt}\n" for entry in sure), "utf-8")
    return out


def _sample(b: Bench) -> Iterator[Task]:
    """The model-written sample, whose headlines differ and whose seed knows few of its words."""
    seed, grader = list(read_parallel(SAMPLE / "seed", "es", "en")), _by_gold(_SAMPLE_GOLD)
    paths = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    for name, pairs in (("all", seed), ("half", seed[::2]), ("a third", seed[1::3])):
        run = partial(smtmine.mine, *paths, src_lang="es", tgt_lang="en", seed=pairs, rounds=1)
        yield Task(f"sample, {name}", "sample", 0.8, run, grader)
    model = smtmine.train(seed, src_lang="es", tgt_lang="en", out=b.scratch / "sample").folder
    run = _mining(b, paths, ["es", "en"], None, lexicon=_word_list(model, b.scratch / "words.tsv"))
    yield Task("sample, word list", "sample", 0.8, run, grader)


def _lines(b: Bench) -> Iterator[Task]:
    def extracting(folder: Path, seed: str, **options) -> Callable:
        def run(out: Path, **more) -> None:
            out.mkdir(parents=True, exist_ok=True)
            paths = {"model": b.model(seed), "out": out / "pairs.tsv"}
            smtmine.extract_pairs(folder / "pairs.tsv", **paths, **options, **more)

        return run

    for seed in ("es-en", "fr-en", "zh-en"):
        folder = b.data / "fragments" / seed
        run = extracting(folder, seed, tokenized=True)
        yield Task(f"planted-{seed}", "planted", 0.5, run, _by_gold(folder / "gold.tsv"))
    folder = b.data / "fragments" / "refresd-fr-en"
    yield Task(
        "refresd", "refresd", 3.5, extracting(folder, "fr-en", tokenized=True), _refresd(folder)
    )
    for name, seed in (
        ("paracrawl", "es-en"),
        ("paracrawl", "es-en-tiny"),
        ("semdiverge", "fr-en"),
    ):
        folder = b.data / "noise" / f"{name}-{seed[:5]}"
        run = extracting(folder, seed, method="sentences")
        yield Task(f"{name}, {seed}", name, 1.5, run, _by_line(folder))


def _by_gold(path: Path, is_complete: bool = True) -> Grader:
    """A character is right if it lies in a gold pair that the mined one meets on both sides."""
    rows, wanted, labelled = read_rows(path), defaultdict(list), defaultdict(list)
    if "src_start" not in rows[0]:
        ids = {(row["src_doc"], row["tgt_doc"]) for row in rows}
        return lambda src, tgt: (float((src[0], tgt[0]) in ids),) * 2
    for src, tgt in map(spans_of, rows):
        wanted[src[0], tgt[0]].append((src[1], tgt[1]))
        for side, (doc, span) in enumerate((src, tgt)):
            labelled[side, doc].append(span)

    def grade(src: Span, tgt: Span) -> tuple[float, float] | None:
        touched = (_overlap(s[1], g) for k, s in enumerate((src, tgt)) for g in labelled[k, s[0]])
        if not is_complete and not any(touched):
            return None
        met = [
            (_overlap(src[1], a), _overlap(tgt[1], b)) for a, b in wanted.get((src[0], tgt[0]), ())
        ]
        right = np.sum([(0, 0), *filter(all, met)], axis=0)
        return right[0] / len(src[1]), right[1] / len(tgt[1])

    return grade


def _overlap(first: range, second: range) -> int:
    return max(min(first.stop, second.stop) - max(first.start, second.start), 0)


def _by_marks(marks: dict[tuple[int, str], list[tuple[int, bool]]], src: Span, tgt: Span) -> tuple:
    """From each side's words, as their first character and whether they have a counterpart."""
    sides = enumerate((src, tgt))
    return tuple(
        np.mean([ok for at, ok in marks[k, doc] if at in span] or 0) for k, (doc, span) in sides
    )


def _by_words(folder: Path, shared: tuple[str, ...]) -> Grader:
    marks = defaultdict(list)
    for row in read_rows(folder / "labels.tsv"):
        side = int(row["doc"].startswith("en"))
        marks[side, row["doc"]].append((int(row["start"]), row["label"] in shared))
    return lambda src, tgt: _by_marks(marks, src, tgt) if src[0][2:] == tgt[0][2:] else (0, 0)


def _refresd(folder: Path) -> Grader:
    marks = {}
    for line, row in enumerate(read_rows(folder / "labels.tsv"), 1):
        for side, lang in enumerate(("fr", "en")):
            tokens = zip(re.finditer("[^ ]+", row[lang]), row[f"{lang}_votes"].split(), strict=True)
            is_related = row["label"] != "unrelated"
            marks[side, str(line)] = [(t.start(), is_related and int(n) <= 1) for t, n in tokens]

    def grade(src: Span, tgt: Span) -> tuple[float, float] | None:
        """Unrelated sentences may share a phrase, so only the whole pair is surely wrong."""
        shares, words = _by_marks(marks, src, tgt), marks[0, src[0]]
        is_part = not (words[0][0] in src[1] and words[-1][0] in src[1])
        return None if is_part and not any(ok for _, ok in words) else shares

    return grade


def _by_line(folder: Path) -> Grader:
    labels = [row["label"] == "V" for row in read_rows(folder / "labels.tsv")]
    return lambda src, _: (float(labels[int(src[0]) - 1]),) * 2
