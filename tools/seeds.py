"""Models of the evaluation seeds, trained once and shared by the mining benchmarks."""

import argparse
import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from unittest.mock import patch

from measure import data_folder

import smtmine
from smtmine.extract.classifier import fitted
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.reader import read_parallel
from smtmine.text.batches import tokenized_batches
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer

LANGUAGES = ["de", "fi", "ar", "ka", "ta", "ko", "am", "ja", "th"]
TINY_SEEDS = [("de", "flores-de:300"), ("fi", "flores-fi:300"), ("de", "flores-de:100")]
"""Of the last there is too little to train the networks on."""


@dataclass(frozen=True)
class Bench:
    data: Path
    scratch: Path
    models: Path
    parts: list[str]
    turns: int | None = None
    paths: Mapping[str, Path | None] = field(default_factory=dict)  # the benchmark's own options
    blind: Path | None = None  # a folder of weights for each corpus, fitted without it

    @contextmanager
    def blind_to(self, corpus: str) -> Iterator[None]:
        """Use the weights that never saw this corpus, if the benchmark was given them."""
        with patch.object(fitted, "WEIGHTS", self.blind / corpus if self.blind else fitted.WEIGHTS):
            fitted.shipped.cache_clear()
            yield
        fitted.shipped.cache_clear()

    def model(self, seed: str) -> Path:
        """The model of a seed such as `es-en` or `flores-ta`, with its word list if it has one.

        `flores-ta:300` has only the first 300 pairs.
        """
        folder, (name, _, size) = self.models / seed, seed.partition(":")
        (src, tgt, *_), text = name.split("-"), self.data / "seed" / name
        if src == "flores":
            src, tgt, text = tgt, "en", self.data / "languages" / tgt / "seed"
        if not (folder / "model.json").exists():
            words = next((self.data / "seed").glob(f"{seed}.*.tsv*"), None)
            pairs = islice(read_parallel(text, src, tgt), int(size)) if size else text
            smtmine.train(pairs, src_lang=src, tgt_lang=tgt, lexicon=words, out=folder)
        return folder

    def collections(self, name: str) -> tuple[Path, Path]:
        src, tgt = (
            next((self.data / "collections" / name).glob(f"{lang}.*"))
            for lang in name.split("-")[1:]
        )
        return src, tgt

    def gold(self, name: str) -> Path:
        return next((self.data / "collections" / name).glob("gold.*"))


def read_rows(path: Path) -> list[dict[str, str]]:
    header, *rows = (line.split("\t") for line in read_lines(path))
    return [dict(zip(header, row, strict=True)) for row in rows]


def read_documents(folder: Path, lang: str = "*") -> dict[str, str]:
    """The text of each document in a folder's JSON Lines files, by its id."""
    lines = (line for path in folder.glob(f"{lang}.jsonl*") for line in read_lines(path))
    return {document["id"]: document["text"] for document in map(json.loads, lines)}


def spans_of(row: dict[str, str]) -> tuple[tuple[str, range], tuple[str, range]]:
    src, tgt = (
        (row[f"{side}_doc"], range(int(row[f"{side}_start"]), int(row[f"{side}_end"])))
        for side in ("src", "tgt")
    )
    return src, tgt


def spanish_english(path: Path, tokenized: bool = False) -> Bitext:
    """Parallel text, lower-cased."""
    tokenizers = Tokenizer("es", tokenized), Tokenizer("en", tokenized)
    batches = tokenized_batches(read_parallel(path, "es", "en"), *tokenizers, jobs=1)
    return Bitext.join(list(batches)).mapped(str.lower)


@contextmanager
def bench(
    description: str | None, parts: list[str], has_turns: bool = False, **paths: str
) -> Iterator[Bench]:
    """Read the command line of a benchmark that has these parts. `paths` explains more options."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--models", type=Path, help="keep the trained models in this folder")
    parser.add_argument("--keep", type=Path, help="keep the runs in this folder")
    parser.add_argument(
        "--blind", type=Path, help="the folder of blind weights; see fit_weights.py"
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    if has_turns:
        parser.add_argument("--turns", type=int, help="how often each part is measured")
    for name, explanation in paths.items():
        parser.add_argument(f"--{name}", type=lambda text: Path(text).resolve(), help=explanation)
    arguments = parser.parse_args()
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        yield Bench(
            data_folder(),
            arguments.keep or Path(scratch),
            arguments.models or Path(scratch, "models"),
            arguments.only,
            getattr(arguments, "turns", None),
            {name: getattr(arguments, name) for name in paths},
            arguments.blind,
        )
