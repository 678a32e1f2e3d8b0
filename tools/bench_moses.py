"""Tables, decoding and language models beside Moses' own tools, on the same cores.

    python tools/bench_moses.py MOSES [--only lm tables decoding] [--sentences 1500]

MOSES is a built Moses checkout. Tables and language models are made of `seed/es-en`. The news test
set is decoded with the tiny seed's tables and a 4-gram model of that seed and the English articles.
"""

import argparse
import json
import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import SMTMINE, Run, data_folder, in_turns, print_table, run

from smtmine.commands.evaluation import evaluate_bleu
from smtmine.commands.prepare import detokenize, tokenize
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.moses_text import read_words
from smtmine.runtime.threads import usable_cores
from smtmine.text.corpus import Text

LANGS = ("-s", "es", "-t", "en")
MEMORY, TURNS = 256, 3
SEARCHES = {
    "Moses' default search": (),
    "cube pruning at 400": ("-search-algorithm", 1, "-cube-pruning-pop-limit", 400, "-s", 400),
}


def prepare_seed(name: str, work: Path) -> Path:
    prefix = work / name
    for lang in ("es", "en"):
        raw = data_folder() / f"seed/{name}.{lang}.gz"
        tokenize(raw, lang=lang, case="lower", out=f"{prefix}.{lang}")
    run(*SMTMINE, "align", prefix, *LANGS, "--tokenized", stdout=Path(f"{prefix}.links"))
    return prefix


def prepare_lm(seed: Path, work: Path) -> Path:
    articles = read_lines(data_folder() / "collections/news-es-en/en.jsonl")
    raw, text = work / "articles.txt", work / "lm.en"
    raw.write_text("".join(json.loads(line)["text"] + "\n" for line in articles))
    tokenize(raw, lang="en", case="lower", out=text)
    text.write_text(Path(f"{seed}.en").read_text() + text.read_text())
    run(*SMTMINE, "lm", "train", text, "--order", 4, "-o", work / "lm.arpa")
    return work / "lm.arpa"


def our_tables(seed: Path, lm: Path, out: Path) -> Run:
    files = "--links", f"{seed}.links", "--lm", lm, "-o", out
    return run(*SMTMINE, "tables", seed, *LANGS, *files, "--memory", MEMORY)


def their_tables(moses: Path, seed: Path, lm: Path, out: Path) -> Run:
    shutil.rmtree(out, ignore_errors=True)
    (out / "model").mkdir(parents=True)
    return run(
        moses / "scripts/training/train-model.perl",
        *("--first-step", 4, "--cores", usable_cores(), "--parallel", "--root-dir", out),
        *("--corpus", seed, "--f", "es", "--e", "en"),
        *("--alignment-file", seed, "--alignment", "links"),
        *("--reordering", "msd-bidirectional-fe", "--lm", f"0:4:{lm}:8"),
        cwd=out.parent,
    )


def compared(job: str, ours: Run, theirs: Run, bleus: str = "") -> list[object]:
    ratio = theirs.wall / ours.wall
    return [
        job,
        ours.wall,
        theirs.wall,
        ratio,
        round(ours.megabytes),
        round(theirs.megabytes),
        bleus,
    ]


def estimation(moses: Path, text: Path, work: Path) -> list[list[object]]:
    """The larger text has ten copies, each with its rarer words swapped for others."""
    words = read_words(text)
    by_frequency = np.argsort(-words.counts(), kind="stable")
    with (work / "tenfold").open("w", encoding="utf-8") as file:
        for copy in range(10):
            ids = np.arange(len(by_frequency))
            ids[by_frequency[50:]] = np.roll(by_frequency[50:], copy)
            swapped = Text(words.vocabulary, words.corpus.renumbered(ids))
            file.writelines(" ".join(sentence) + "\n" for sentence in swapped)
    commands = (
        (*SMTMINE, "lm", "train", "--order", 4, "--memory", MEMORY),
        (moses / "bin/lmplz", "-o", 4, "--discount_fallback", "-S", f"{MEMORY}M", "-T", work),
    )
    rows = []
    for name, source in (("lm train", text), ("lm train, ten times the text", work / "tenfold")):
        files = {"stdin": source, "stdout": work / "timed.arpa"}
        ours, theirs = in_turns(TURNS, *(partial(run, *each, **files) for each in commands))
        rows.append(compared(f"{name}; lmplz", ours, theirs))
    return rows


def decoding(moses: Path, ini: Path, sentences: int, work: Path) -> list[list[object]]:
    for lang in ("es", "en"):
        lines = list(read_lines(data_folder() / f"collections/news-es-en/test.{lang}"))
        (work / f"raw.{lang}").write_text("".join(f"{line}\n" for line in lines[:sentences]))
    tokenize(work / "raw.es", lang="es", case="lower", out=work / "test.es")

    def decode(*command: object) -> tuple[Run, float]:
        measured = run(*command, "-f", ini, stdin=work / "test.es", stdout=work / "out")
        detokenize(work / "out", lang="en", out=work / "out.en")
        return measured, evaluate_bleu(work / "out.en", work / "raw.en", lowercase=True).bleu.score

    (work / "warm.es").write_text("la casa\n")
    run(*SMTMINE, "translate", "-f", ini, stdin=work / "warm.es")  # compiles the kernels
    ours, our_bleu = decode(*SMTMINE, "translate")
    rows = []
    for name, flags in SEARCHES.items():
        theirs, bleu = decode(moses / "bin/moses", "-threads", usable_cores(), "-v", 0, *flags)
        rows.append(compared(f"translate; {name}", ours, theirs, f"{our_bleu:.2f}, {bleu:.2f}"))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("moses", type=lambda path: Path(path).resolve())
    parts = ["lm", "tables", "decoding"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--sentences", type=int, default=1500)
    arguments = parser.parse_args()
    moses = arguments.moses
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        tiny, seed = prepare_seed("es-en-tiny", work), prepare_seed("es-en", work)
        lm = prepare_lm(tiny, work)
        our_tables(tiny, lm, work / "tiny")  # also compiles the kernels
        rows = estimation(moses, Path(f"{seed}.en"), work) if "lm" in arguments.only else []
        if "tables" in arguments.only:
            ours, theirs = in_turns(
                TURNS,
                partial(our_tables, seed, lm, work / "ours"),
                partial(their_tables, moses, seed, lm, work / "theirs"),
            )
            rows.append(compared("tables; train-model.perl", ours, theirs))
        if "decoding" in arguments.only:
            rows += decoding(moses, work / "tiny/moses.ini", arguments.sentences, work)
    header = ["job; peer", "wall s", "peer's", "times as fast", "peak MB", "peer's", "BLEU, peer's"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
