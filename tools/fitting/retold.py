"""A constructed set: a few translated stories, retold as two editors might.

They keep their order for the most part, but sentences gain clauses, swap places, or are replaced by
unrelated ones. No labelled set has that, and none is as small as a user's first try.
"""

import json
import random
from itertools import groupby
from pathlib import Path

from seeds import read_documents, read_rows, spans_of

_COLUMNS = "src_doc src_start src_end tgt_doc tgt_start tgt_end"


def retell(task: Path, langs: list[str], stories: slice, out: Path) -> None:
    """Write the two collections and gold.tsv."""
    generator, texts = random.Random(stories.start), [read_documents(task, lang) for lang in langs]
    gold = sorted(
        map(spans_of, read_rows(task / "gold.tsv.gz")), key=lambda p: (p[0][0], p[0][1][0])
    )
    pairs = [
        [own[doc][s.start : s.stop] for own, (doc, s) in zip(texts, p, strict=True)] for p in gold
    ]

    def retold(side: int, sentence: str, adds: bool) -> tuple[str, str, str]:
        """What comes before the shared text, that text, and what comes after it."""
        clause = generator.choice(pairs)[side].rstrip(".").split()[-generator.randint(4, 12) :]
        if adds and generator.random() < 0.6:
            return "", sentence.rstrip("."), f", {' '.join(clause)}."
        return (f"{' '.join(clause).capitalize()}, " if adds else ""), sentence, ""

    articles, rows = ([], []), [_COLUMNS.split()]
    by_story = [list(own) for _, own in groupby(range(len(gold)), lambda k: gold[k][0][0])]
    for story, numbers in enumerate(by_story[stories]):
        kinds = generator.choices(["", "0", "1", "01", "other"], (8, 1, 1, 3, 3), k=len(numbers))
        places: dict[int, list] = {}
        for side in (0, 1):
            order = sorted(
                range(len(numbers)), key=lambda k: k + 1.5 * side * (generator.random() < 0.15)
            )
            text = ""
            for k in order:
                is_shared = kinds[k] != "other"
                sentence = (pairs[numbers[k]] if is_shared else generator.choice(pairs))[side]
                before, shared, after = retold(side, sentence, str(side) in kinds[k])
                if is_shared:
                    start = len(text + before)
                    places.setdefault(k, []).extend((story, start, start + len(shared)))
                text += f"{before}{shared}{after}\n"
            articles[side].append(json.dumps({"id": str(story), "text": text}) + "\n")
        rows += places.values()
    out.mkdir(parents=True, exist_ok=True)
    for lang, lines in zip(langs, articles, strict=True):
        (out / f"{lang}.jsonl").write_text("".join(lines))
    (out / "gold.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
