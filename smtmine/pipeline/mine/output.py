"""Writing the output folder of `mine`, `induce` and `adapt`."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Protocol, get_args

from smtmine.confidence.evidence import COLUMNS
from smtmine.formats.files.text_files import write_text
from smtmine.formats.moses.links import link_lines
from smtmine.formats.parallel.prefix import write_sides
from smtmine.formats.run.documents import DocumentPair, write_documents
from smtmine.formats.run.evidence import evidence_file
from smtmine.formats.run.lexicon import LexiconTable, write_lexicon
from smtmine.formats.run.pairs import Pair, pairs_file
from smtmine.formats.run.run_record import RunRecord, write_run_record
from smtmine.formats.run.sample import AlignedDocuments, Sample, write_sample
from smtmine.lexicon.word_pairs import WordPairs
from smtmine.pipeline.mine.training_text import TrainingBatch, training_batches
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import Local, Mapper
from smtmine.pipeline.steps.manifest import digest
from smtmine.report.page import write_report
from smtmine.report.sampling import Sampler, new_entries
from smtmine.runtime.choices import Case, Kind
from smtmine.runtime.threads import chunks
from smtmine.text.batches import tokenize_pairs
from smtmine.text.corpus import Bitext, Links
from smtmine.text.tokens import Tokenizer

_BATCH = 10_000  # pairs

PairBatch = tuple[Iterable[Pair], Bitext]
Align = Callable[[Bitext], Links]


class Found(Protocol):
    """Mined pairs that can be written, whether they are in memory or on disk."""

    def batches(self, src: Tokenizer, tgt: Tokenizer) -> Iterator[PairBatch]:
        """Yield the pairs in batches, each with its text as these tokenisers split it."""


@dataclass(frozen=True)
class Listed:
    """Mined pairs that are held in memory as rows of pairs.tsv."""

    rows: Sequence[Pair]

    def batches(self, src: Tokenizer, tgt: Tokenizer) -> Iterator[PairBatch]:
        for start, stop in chunks(len(self.rows), _BATCH):
            pairs = self.rows[start:stop]
            yield pairs, tokenize_pairs([(p.src_text, p.tgt_text) for p in pairs], src, tgt)


@dataclass(frozen=True)
class ModelAligner:
    """Aligns words with a model's aligner. A worker loads the model once, not for every batch."""

    model: Model

    def __call__(self, text: Bitext) -> Links:
        return self.model.aligner.align(text, jobs=1)

    def __reduce__(self) -> tuple[Callable[[Model, str], Align], tuple[Model, str]]:
        return _on_a_worker, (self.model, digest(self.model.files))


@lru_cache(maxsize=1)
def _on_a_worker(model: Model, _fingerprint: str) -> Align:
    """Keep one aligner a worker. The fingerprint tells apart two models that had one folder."""
    return ModelAligner(model)


def write_output(
    folder: str | Path,
    *,
    found: Sequence[Found],
    lexicon: LexiconTable | WordPairs,
    record: RunRecord,
    src: Tokenizer,
    tgt: Tokenizer,
    align: Align,
    documents: Iterable[DocumentPair] = (),
    shown_documents: Sequence[AlignedDocuments] = (),
    case: Case = "lower",
    executor: Mapper | None = None,
) -> None:
    """Write the three tables, corpus.*, run.json and the report, in bounded memory.

    `lexicon` is finished, or is counts to which the corpus' links are added. `align` is given
    lower-cased text, by `executor`. `record` gains the stage `write` and the counts of what was
    written. Earlier output stays as it is until every new file is complete.
    """
    sampler = Sampler()
    corpus = dict.fromkeys(("corpus_lines", "src_words", "tgt_words"), 0)
    batches: Iterable[PairBatch] = chain.from_iterable(part.batches(src, tgt) for part in found)
    if case != "lower":
        batches = _with_all_capitals(batches, src, tgt)
    with _replacing_files(Path(folder)) as draft:
        with (
            record.stage("write"),
            pairs_file(draft / "pairs.tsv") as write_pair,
            evidence_file(draft / "evidence.tsv", list(COLUMNS)) as write_evidence,
        ):
            write_documents(draft / "documents.tsv", documents)
            written = _written(batches, (write_pair, write_evidence), sampler)
            training = training_batches(written, case, src.tokenized, (src.lower, tgt.lower))
            for text, links in _write_corpus(draft, record, training, align, executor or Local()):
                corpus["corpus_lines"] += len(text)
                corpus["src_words"] += len(text.src.corpus.tokens)
                corpus["tgt_words"] += len(text.tgt.corpus.tokens)
                if isinstance(lexicon, WordPairs):
                    lexicon.add(text, links, in_seed=False)
            table = lexicon.table() if isinstance(lexicon, WordPairs) else lexicon
            write_lexicon(draft / "lexicon.tsv", table)
            shown = sampler.sample(src, tgt, align), new_entries(table)
            write_sample(draft / "sample.json", Sample(*shown, list(shown_documents)))
        record.output = {
            "pairs": sampler.kinds.total(),
            **{f"{kind}s": sampler.kinds[kind] for kind in get_args(Kind)},
            **corpus,
            "lexicon_entries": len(table.in_seed),
            "new_lexicon_entries": int((~table.in_seed).sum()),
        }
        write_run_record(draft / "run.json", record)
        write_report(draft)


def _with_all_capitals(
    batches: Iterable[PairBatch], src: Tokenizer, tgt: Tokenizer
) -> Iterator[PairBatch]:
    """The pairs tokenised anew, since the miner's own tokens lack the Turkish capitals."""
    for pairs, _ in batches:
        yield from Listed(list(pairs)).batches(src.with_all_capitals(), tgt.with_all_capitals())


def _written(
    batches: Iterable[PairBatch],
    writers: Sequence[Callable[[Pair], object]],
    sampler: Sampler,
) -> Iterator[Bitext]:
    """Yields the tokens of each batch, and writes its pairs while those are being aligned."""
    for pairs, tokens in batches:
        yield tokens
        for pair in sampler.watch_pairs(pairs):
            for write in writers:
                write(pair)


def _write_corpus(
    folder: Path,
    record: RunRecord,
    batches: Iterable[TrainingBatch],
    align: Align,
    executor: Mapper,
) -> Iterator[tuple[Bitext, Links]]:
    """Yields each batch once it is written. Batches are aligned while the next are spelled out."""
    with (
        write_sides(folder / "corpus", record.src_lang, record.tgt_lang) as write,
        write_text(folder / "corpus.links") as file,
    ):

        def written() -> Iterator[Bitext]:
            for batch in batches:
                yield batch.tokens
                write(batch.lines)

        for text, links, lines in executor.map(partial(_aligned, align), written()):
            file.write(lines)
            yield text, links


def _aligned(align: Align, text: Bitext) -> tuple[Bitext, Links, str]:
    """The text, its links, and their lines."""
    links = align(text)
    return text, links, "".join(f"{line}\n" for line in link_lines(links))


@contextmanager
def _replacing_files(folder: Path) -> Iterator[Path]:
    """A draft folder whose files then replace their namesakes in `folder`.

    The old files all go before the first new one comes, so that a kill never leaves the sides of
    two different runs together. run.json goes first and comes last: it marks a complete set.
    """
    draft = folder / ".smtmine-output"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        yield draft
        names = sorted((path.name for path in draft.iterdir()), key=lambda name: name == "run.json")
        for name in reversed(names):
            (folder / name).unlink(missing_ok=True)
        for name in names:
            (draft / name).replace(folder / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
