"""Shuffling the sentences of each story of a set in `languages/`, and its gold with them."""

import json
import random
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from smtmine.formats.files.text_files import read_lines
from smtmine.text.sentences import sentence_spans, trimmed


def shuffle(task: Path, lang: str, out: Path) -> None:
    """Write the task's files with the sentences of each story in a random order."""
    header, *lines = (line.split("\t") for line in read_lines(task / "gold.tsv.gz"))
    gold = [dict(zip(header, line, strict=True)) for line in lines]
    generator = random.Random(0)
    out.mkdir(parents=True, exist_ok=True)
    for side, code in (("src", lang), ("tgt", "en")):
        rows_of = defaultdict(dict)
        for row in gold:
            rows_of[row[f"{side}_doc"]][int(row[f"{side}_start"]), int(row[f"{side}_end"])] = row
        with (out / f"{code}.jsonl").open("w", encoding="utf-8") as file:
            for story in map(json.loads, read_lines(task / f"{code}.jsonl.gz")):
                rows, text = rows_of[story["id"]], ""
                spans = sentences_of(story["text"], sorted(rows), code)
                for start, end in generator.sample(spans, len(spans)):
                    if row := rows.get((start, end)):
                        row[f"{side}_start"] = len(text)
                        row[f"{side}_end"] = len(text) + end - start
                    is_headline = end == story["text"].find("\n")
                    text += story["text"][start:end] + ("\n" if is_headline else " ")
                print(json.dumps(story | {"text": text}), file=file)
    table = [header, *([str(row[name]) for name in header] for row in gold)]
    (out / "gold.tsv").write_text("".join("\t".join(row) + "\n" for row in table), "utf-8")


def sentences_of(text: str, gold: list[tuple[int, int]], lang: str) -> list[tuple[int, int]]:
    """The gold sentences, and those that lie between them."""
    spans = list(gold)
    for (_, start), (end, _) in pairwise([(0, 0), *gold, (len(text), 0)]):
        start, end = trimmed(text, start, end)
        spans += ((start + a, start + b) for a, b in sentence_spans(text[start:end], lang))
    return spans
