"""`select` on a pool of seven domains, and `clean --dedupe` beside plain `clean`."""

import argparse
import random
import tempfile
from itertools import islice
from pathlib import Path
from statistics import mean

from measure import SMTMINE, data_folder, print_table, run

from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.reader import read_parallel

OPTIONS = "-s", "fr", "-t", "en", "-q"
TOP = 5000
PLANTED = "plantedword"


def selection(_: Path) -> None:
    """The percentage of the best pairs that are of the sample's domain."""
    folder = data_folder() / "domains" / "fr-en"
    pool = (tuple(map(str.strip, pair)) for pair in read_parallel(folder / "pool", "fr", "en"))
    domain_of = dict(zip(pool, read_lines(folder / "domains.txt.gz"), strict=True))

    def share(domain: str, suffix: str) -> float:
        like = folder / "samples" / f"{domain}{suffix}"
        done = run(
            *SMTMINE, "select", folder / "pool", *OPTIONS, "--like", like, "--top", TOP, "-j", 1
        )
        pairs = (tuple(map(str.strip, row.split("\t")[:2])) for row in done.stdout.split("\n")[:-1])
        return 100 * mean(domain_of.get(pair) == domain for pair in pairs)

    rows = [(name, share(name, ""), share(name, ".en")) for name in sorted({*domain_of.values()})]
    means = [mean(row[column] for row in rows) for column in (1, 2)]
    print_table(["Domain", "both sides", "English alone"], [*rows, ("mean", *means)])


def near_duplicates(scratch: Path) -> None:
    """A tenth of the longer pairs get a copy in capitals, with one word of each side replaced."""
    rng, rows = random.Random(0), []

    def copy(line: str) -> str:
        words = line.upper().split()
        words[rng.choice([k for k, word in enumerate(words) if word.isalpha()])] = PLANTED
        return " ".join(words)

    for size in (50_000, 200_000):
        pairs = list(islice(read_parallel(data_folder() / "seed" / "fr-en", "fr", "en"), size))
        long = [p for p in pairs if all(sum(map(str.isalpha, s.split())) >= 8 for s in p)]
        copies = [(copy(src), copy(tgt)) for src, tgt in long[::10]]
        (corpus := scratch / "corpus.tsv").write_text(
            "".join(f"{src}\t{tgt}\n" for src, tgt in pairs + copies), "utf-8"
        )
        for flags in ((), ("--dedupe",)):
            done = run(*SMTMINE, "clean", corpus, *OPTIONS, *flags, stdout=scratch / "out")
            kept = [PLANTED in line for line in read_lines(scratch / "out")]
            name = " ".join(("clean", *flags))
            rows.append((name, size, len(copies), len(kept) - sum(kept), sum(kept), *done[1:3]))
    print_table(["", "Pairs", "Copies", "Pairs kept", "Copies kept", "CPU s", "MB"], rows)


if __name__ == "__main__":
    tasks = {"select": selection, "dedupe": near_duplicates}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    with tempfile.TemporaryDirectory() as temporary:
        tasks[parser.parse_args().task](Path(temporary))
