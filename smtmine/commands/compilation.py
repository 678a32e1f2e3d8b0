"""The compile command: each kind of job runs once on the sample, and leaves its kernels cached."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypedDict, get_args

from smtmine.commands.adaptation import adapt
from smtmine.commands.alignment import align_corpus
from smtmine.commands.demo import SAMPLE, demo
from smtmine.commands.extraction import extract_pairs
from smtmine.commands.induction import induce_lexicon
from smtmine.commands.language_model import train_lm
from smtmine.commands.mining import mine
from smtmine.commands.retrieval import retrieve_candidates
from smtmine.commands.scoring import score_pairs
from smtmine.commands.training import train
from smtmine.commands.translation import build_tables
from smtmine.commands.warm_up import compile_later_stages
from smtmine.formats.files.text_files import read_lines
from smtmine.runtime.choices import Agreement, Method
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.jit import has_cache
from smtmine.runtime.processes import on_processes
from smtmine.runtime.progress import track
from smtmine.runtime.simd import padded


class _Options(TypedDict):
    src_lang: str
    tgt_lang: str
    jobs: int


_OPTIONS = _Options(src_lang="es", tgt_lang="en", jobs=1)
_NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
_LINES = SAMPLE / "seed.es", SAMPLE / "seed.en"
_FEW = 20  # sentence pairs


def compile_kernels(*, jobs: int | None = None) -> None:
    """Compile the kernels of every command into the cache, so that no later run waits for them."""
    if not has_cache(padded):
        raise SmtmineError("no folder for the kernels can be written; name one in NUMBA_CACHE_DIR")
    with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
        for description, tasks in stages(Path(folder)).items():
            for _ in track(on_processes(tasks, jobs), description, len(tasks)):
                pass


def stages(folder: Path) -> dict[str, list[Callable[[], object]]]:
    """The second needs the files of the first. In each, the longest tasks come first."""
    pairs = islice(zip(*map(read_lines, _LINES), strict=True), _FEW)
    (folder / "few.tsv").write_text("".join(f"{src}\t{tgt}\n" for src, tgt in pairs), "utf-8")
    return {
        "compiling the kernels of mining and alignment": [
            partial(demo, folder / "demo", jobs=1),
            compile_later_stages,
            partial(_align, folder),
            partial(_train_across_scripts, folder),
        ],
        "compiling the other kernels": [
            partial(job, folder) for job in (_translate, _extract, _induce, _retrieve, _tables)
        ],
    }


def _align(folder: Path) -> None:
    corpus, out = folder / "few.tsv", folder / "links"
    for agreement in get_args(Agreement):
        align_corpus(corpus, out=out, agreement=agreement, symmetrize="grow-diag", **_OPTIONS)


def _train_across_scripts(folder: Path) -> None:
    words = folder / "words.tsv"
    words.write_text("лондон\tlondon\nберлин\tberlin\n", "utf-8")
    train(None, lexicon=words, src_lang="ru", tgt_lang="en", out=folder / "russian", jobs=1)


def _translate(folder: Path) -> None:
    few, out = folder / "few.tsv", folder / "adapted"
    adapt(*_NEWS, seed=SAMPLE / "seed", dev=few, test=few, rounds=0, out=out, **_OPTIONS)


def _extract(folder: Path) -> None:
    few, model, out = folder / "few.tsv", folder / "demo" / "model", folder / "extracted.tsv"
    score_pairs(few, model=model, out=out, jobs=1)
    for method in get_args(Method):
        extract_pairs(few, model=model, out=out, method=method, jobs=1)


def _induce(folder: Path) -> None:
    lexicon = folder / "demo" / "lexicon.tsv"
    for plain in (False, True):
        induce_lexicon(*_LINES, lexicon=lexicon, out=folder / "induced", plain=plain, **_OPTIONS)
    induce_lexicon(*_NEWS, model=folder / "demo" / "model", out=folder / "terms", **_OPTIONS)


def _retrieve(folder: Path) -> None:
    model = folder / "demo" / "model"
    mine(*_LINES, model=model, out=folder / "undated", rounds=1, **_OPTIONS)
    retrieve_candidates(*_NEWS, model=model, out=folder / "found.tsv", preset="high-recall", jobs=1)


def _tables(folder: Path) -> None:
    corpus, links, lm = folder / "demo" / "corpus", folder / "demo" / "corpus.links", folder / "lm"
    train_lm(f"{corpus}.en", out=lm, order=3, jobs=1)
    build_tables(corpus, links=links, lm=lm, out=folder / "rules", hierarchical=True, **_OPTIONS)
