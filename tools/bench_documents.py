"""Sentence alignment on real documents, beside hunalign; document pairs; and long documents.

HUNALIGN names a build of hunalign. It is given the document pairs, and our tokens and lexicon.
"""

import json
import os
import re
from collections import defaultdict
from itertools import chain, islice, pairwise
from pathlib import Path

from measure import SMTMINE, print_table, run
from seeds import Bench, bench, read_rows, spans_of

import smtmine
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.run.lexicon import read_lexicon
from smtmine.text.tokens import Tokenizer

SETS = "textberg-de-fr", "mac-zh-en", "lanka-ta-en", "xparade-es-en"
HUNALIGN = os.environ.get("HUNALIGN")

Spans = tuple[tuple[str, range], tuple[str, range]]


def percent(right: float, found: float, wanted: float) -> list[float]:
    return [100 * right / max(found, 1), 100 * right / wanted, 200 * right / (found + wanted)]


def by_lines(found: list[Spans], gold: list[Spans], texts: dict[str, str]) -> list[float]:
    """Strictly: rows that share a line are one group, which must be a gold group."""

    def groups(rows: list[Spans]) -> set[frozenset]:
        of_line: dict[tuple, frozenset] = {}
        for row in rows:
            lines = {
                (doc, line)
                for doc, span in row
                for line in range(
                    texts[doc].count("\n", 0, span[0]), texts[doc].count("\n", 0, span[-1]) + 1
                )
            }
            merged = frozenset(lines.union(*(of_line.get(line, ()) for line in lines)))
            of_line |= dict.fromkeys(merged, merged)
        return set(of_line.values())

    ours, theirs = groups(found), groups(gold)
    return percent(len(ours & theirs), len(ours), len(theirs))


def characters(row: Spans) -> set[tuple[str, int]]:
    return {(doc, place) for doc, span in row for place in span}


def scores(folder: Path, found: list[Spans], texts: dict[str, str], scratch: Path) -> list[float]:
    if (folder / "labels.tsv").exists():  # by words
        mined = set(chain.from_iterable(map(characters, found)))
        words = [
            ((row["doc"], int(row["start"])) in mined, row["label"] == "same")
            for row in read_rows(folder / "labels.tsv")
        ]
        return percent(sum(map(all, words)), *map(sum, zip(*words, strict=True)))
    gold = list(map(spans_of, read_rows(folder / "gold.tsv")))
    if not folder.name.startswith("lanka"):
        return by_lines(found, gold, texts)
    labelled = set(chain.from_iterable(map(characters, gold)))  # this gold misses many pairs
    with (scratch / "touching.tsv").open("w", encoding="utf-8") as file:
        print(
            *(f"{side}_{name}" for side in ("src", "tgt") for name in ("doc", "start", "end")),
            sep="\t",
            file=file,
        )
        for row in found:
            if not labelled.isdisjoint(characters(row)):
                print(
                    *(f"{doc}\t{span.start}\t{span.stop}" for doc, span in row), sep="\t", file=file
                )
    measured = smtmine.evaluate_pairs(scratch / "touching.tsv", folder / "gold.tsv")
    return [measured.precision, measured.recall, measured.f1]


def write_dictionary(model: Path, path: Path) -> None:
    """Without `@` as a word, at which hunalign would silently stop reading."""
    entries = (
        e
        for e in read_lexicon(model / "lexicon.tsv")
        if e.p_tgt_given_src > 0.2 and "@" not in e.src + e.tgt
    )
    path.write_text("".join(f"{e.tgt} @ {e.src}\n" for e in entries), "utf-8")


def hunalign(
    b: Bench, sides: list[list[str]], langs: list[str]
) -> tuple[list[tuple[range, range]], float]:
    """Groups of lines, and the seconds that it took."""
    for lang, lines in zip(langs, sides, strict=True):
        tokens = Tokenizer(lang).text(lines).mapped(str.lower)
        (b.scratch / lang).write_text("".join(" ".join(line) + "\n" for line in tokens), "utf-8")
    done = run(HUNALIGN, "-utf", b.scratch / "dictionary", *(b.scratch / lang for lang in langs))
    rungs = [tuple(map(int, line.split()[:2])) for line in done.stdout.splitlines()]
    groups = [(range(i, k), range(j, m)) for (i, j), (k, m) in pairwise(rungs)]
    return [group for group in groups if all(group)], done.wall


def by_hunalign(b: Bench, folder: Path, texts: dict[str, str], langs: list[str]) -> list[Spans]:
    found = []
    for pair in sorted(
        {(row["src_doc"], row["tgt_doc"]) for row in read_rows(folder / "gold.tsv")}
    ):
        lines = [list(re.finditer(".+", texts[doc])) for doc in pair]
        for group in hunalign(b, [[line[0] for line in side] for side in lines], langs)[0]:
            src, tgt = (
                (doc, range(side[own[0]].start(), side[own[-1]].end()))
                for doc, side, own in zip(pair, lines, group, strict=True)
            )
            found.append((src, tgt))
    return found


def accuracy(b: Bench) -> None:
    rows = []
    for name in SETS:
        folder, langs = b.data / "documents" / name, name.split("-")[1:]
        paths, model = [folder / f"{lang}.jsonl" for lang in langs], b.model("-".join(langs))
        texts = {d["id"]: d["text"] for path in paths for d in map(json.loads, read_lines(path))}
        figures = []
        for start in (model, None):
            out = b.scratch / f"{name}-{bool(start)}"
            with b.blind_to(name):
                smtmine.mine(*paths, src_lang=langs[0], tgt_lang=langs[1], model=start, out=out)
            figures.append(
                scores(folder, list(map(spans_of, read_rows(out / "pairs.tsv"))), texts, b.scratch)
            )
        peer: list = [""]
        if HUNALIGN and (folder / "gold.tsv").exists():
            write_dictionary(model, b.scratch / "dictionary")
            peer = scores(folder, by_hunalign(b, folder, texts, langs), texts, b.scratch)
        rows.append([name, *figures[0], figures[1][-1], peer[-1]])
    print_table(["", "P", "R", "F1", "F1, no seed", "F1, hunalign"], rows)


def pairs(b: Bench) -> None:
    name, out, partners = "lanka-ta-en", b.scratch / "crawl", defaultdict(list)
    smtmine.mine(
        *b.collections(name), src_lang="ta", tgt_lang="en", model=b.model("ta-en"), out=out
    )
    for row in read_rows(out / "documents.tsv"):
        partners[row["src_doc"]].append(row["tgt_doc"])
    known = read_rows(b.data / "collections" / name / "articles.tsv")
    best = sum(partners[row["src_doc"]][:1] == [row["tgt_doc"]] for row in known)
    print_table(
        ["known article pairs", "% a source's best"], [[len(known), 100 * best / len(known)]]
    )


def length(b: Bench) -> None:
    """Constructed: running lines of the seed as one document, with a twentieth missing from one."""
    text = list(islice(read_parallel(b.data / "seed" / "fr-en", "fr", "en"), 75_000))
    (b.scratch / "seed.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in text[-5000:]), "utf-8")
    model = smtmine.train(
        b.scratch / "seed.tsv", src_lang="fr", tgt_lang="en", out=b.scratch / "model"
    ).folder
    write_dictionary(model, b.scratch / "dictionary")
    rows = []
    for size in (7000, 70_000):
        kept = [*text[: size // 2], *text[size // 2 + size // 20 : size]]
        sides, out = (
            [[src for src, _ in text[:size]], [tgt for _, tgt in kept]],
            b.scratch / str(size),
        )
        paths = [b.scratch / f"{size}.{lang}" for lang in ("fr", "en")]
        for path, lines in zip(paths, sides, strict=True):
            path.write_text("\n".join(lines), "utf-8")
        options = "--whole-files", "--lines", "sentence", "--model", model, "--rounds", 1, "-o", out
        ours = run(*SMTMINE, "mine", *paths, "-s", "fr", "-t", "en", *options)
        found, wanted = (
            {(row["src_text"], row["tgt_text"]) for row in read_rows(out / "pairs.tsv")},
            set(kept),
        )
        row = [
            size,
            percent(len(found & wanted), len(found), len(wanted))[-1],
            ours.wall,
            ours.cpu,
            ours.megabytes,
        ]
        peer: list = ["", ""]
        if HUNALIGN and size < 10_000:  # its memory grows with the square of the length
            groups, seconds = hunalign(b, sides, ["fr", "en"])
            found = {
                tuple(
                    " ".join(side[k] for k in own) for side, own in zip(sides, group, strict=True)
                )
                for group in groups
            }
            peer = [percent(len(found & wanted), len(found), len(wanted))[-1], seconds]
        rows.append([*row, *peer])
    print_table(["sentences", "F1", "seconds", "CPU", "peak MB", "hunalign: F1", "seconds"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, pairs, length)}
    with bench(__doc__, list(parts)) as settings:
        for part in settings.parts:
            parts[part](settings)
