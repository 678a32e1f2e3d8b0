"""Tables, decoding and language models beside Moses' own tools, on the same cores.

    python tools/bench_moses.py MOSES [--tables-seed es-en] [--sentences 1500]

MOSES is a built Moses checkout. Tables are made of the larger seed. The news test set is decoded
with the tiny seed's tables and a 4-gram model of that seed and the English articles.
"""

import argparse
import json
import tempfile
from pathlib import Path

from measure import SMTMINE, Run, data_folder, print_table, run

from smtmine.commands.evaluation import evaluate_bleu
from smtmine.commands.prepare import detokenize, tokenize
from smtmine.formats.files import read_lines
from smtmine.runtime.threads import usable_cores

LANGS = ("-s", "es", "-t", "en")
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
    return run(*SMTMINE, "tables", seed, *LANGS, "--links", f"{seed}.links", "--lm", lm, "-o", out)


def their_tables(moses: Path, seed: Path, lm: Path, out: Path) -> Run:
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
    parser.add_argument("--tables-seed", default="es-en", choices=["es-en", "es-en-tiny"])
    parser.add_argument("--sentences", type=int, default=1500)
    arguments = parser.parse_args()
    moses = arguments.moses
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        tiny, seed = prepare_seed("es-en-tiny", work), prepare_seed(arguments.tables_seed, work)
        lm = prepare_lm(tiny, work)
        our_tables(tiny, lm, work / "tiny")  # also compiles the kernels
        text, arpa = Path(f"{seed}.en"), work / "timed.arpa"
        rows = [
            compared(
                "lm train; lmplz",
                run(*SMTMINE, "lm", "train", "--order", 4, stdin=text, stdout=arpa),
                run(moses / "bin/lmplz", "-o", 4, "-S", "1G", "-T", work, stdin=text, stdout=arpa),
            ),
            compared(
                "tables; train-model.perl",
                our_tables(seed, lm, work / "ours"),
                their_tables(moses, seed, lm, work / "theirs"),
            ),
            *decoding(moses, work / "tiny/moses.ini", arguments.sentences, work),
        ]
    header = ["job; peer", "wall s", "peer's", "times as fast", "peak MB", "peer's", "BLEU, peer's"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
