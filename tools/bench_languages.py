"""`mine` in nine languages, from 1,012 seed pairs each: in order, and with sentences shuffled.

Shuffling keeps each sentence in its story, so that order cannot hide a weak lexicon.
"""

import argparse
import json
import random
import tempfile
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from statistics import mean

from measure import data_folder, print_table
from seeds import LANGUAGES

import smtmine
from smtmine.formats.files.text_files import read_lines
from smtmine.text.sentences import sentence_spans, trimmed

ORDERS = ["in order", "shuffled"]


def shuffle(task: Path, lang: str, out: Path) -> None:
    """Write the task's files with the sentences of each story in a random order."""
    header, *lines = (line.split("\t") for line in read_lines(task / "gold.tsv.gz"))
    gold = [dict(zip(header, line, strict=True)) for line in lines]
    generator = random.Random(0)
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=LANGUAGES, default=LANGUAGES)
    parser.add_argument("--orders", nargs="+", choices=ORDERS, default=ORDERS)
    parser.add_argument("--keep", type=Path, help="keep the runs in this folder")
    parser.add_argument("-j", "--jobs", type=int)
    arguments = parser.parse_args()
    scores = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for lang in arguments.only:
            task, folder = data_folder() / "languages" / lang, Path(arguments.keep or scratch, lang)
            options = {"src_lang": lang, "tgt_lang": "en", "jobs": arguments.jobs}
            model = smtmine.train(task / "seed", out=folder / "model", **options).folder
            shuffle(task, lang, folder)
            for order in arguments.orders:
                source, packing = (folder, "") if order == "shuffled" else (task, ".gz")
                stories = (source / f"{code}.jsonl{packing}" for code in (lang, "en"))
                out = smtmine.mine(*stories, model=model, out=folder / order, **options).folder
                found = smtmine.evaluate_pairs(out / "pairs.tsv", source / f"gold.tsv{packing}")
                scores[f"{order}, F1"].append(found.f1)
                scores[f"{order}, precision"].append(found.precision)
    rows = ([name, *row, mean(row)] for name, row in scores.items())
    print_table(["", *arguments.only, "mean"], rows)


if __name__ == "__main__":
    main()
