"""Writing the output folder of `mine`, `induce` and `adapt`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
from smtmine.pipeline.mine.earlier_output import EarlierOutput
from smtmine.pipeline.mine.training_text import TrainingBatch, training_batches
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.executors import Local, Mapper
from smtmine.pipeline.steps.manifest import digest, needs_publishing, publish
from smtmine.pipeline.steps.publishing import publishing
from smtmine.report.page import write_report
from smtmine.report.sampling import Sampler, new_entries
from smtmine.runtime.choices import Case, Kind
from smtmine.runtime.threads import chunks
from smtmine.text.batches import tokenize_pairs
from smtmine.text.casing import Caser
from smtmine.text.corpus import Bitext, Links
from smtmine.text.duplicates import Seen
from smtmine.text.escaping import unescape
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
    found: Iterable[Found],
    lexicon: LexiconTable | WordPairs,
    record: RunRecord,
    src: Tokenizer,
    tgt: Tokenizer,
    align: Align,
    documents: Iterable[DocumentPair] = (),
    shown_documents: Sequence[AlignedDocuments] = (),
    case: Case = "lower",
    executor: Mapper | None = None,
    model: Model | None = None,
    earlier: EarlierOutput | None = None,
    write_more: Callable[[Path], None] | None = None,
) -> RunRecord:
    """Write the three tables, corpus.*, run.json and the report, in bounded memory.

    `lexicon` is finished, or is counts to which the corpus' links are added. `align` is given
    lower-cased text, by `executor`. `record` gains the stage `write` and the counts of what was
    written. `model` is copied to model/, and `write_more` may add files to the draft folder.

    The new output replaces what the folder held, or follows it if that is given as `earlier`.
    Nothing changes until every new file is complete. The result is the record of the whole folder.
    """
    sampler = Sampler()
    corpus = dict.fromkeys(("corpus_lines", "src_words", "tgt_words"), 0)
    batches: Iterable[PairBatch] = chain.from_iterable(part.batches(src, tgt) for part in found)
    if case != "lower":
        batches = _with_all_capitals(batches, src, tgt)
    lower, seen = (src.lower, tgt.lower), Seen()
    casers = Caser(case, lower[0]), Caser(case, lower[1])
    if earlier and isinstance(lexicon, WordPairs):
        _catch_up(earlier, seen, casers if case == "true" else (), lexicon, lower)
    with publishing(Path(folder)) as draft:
        with (
            record.stage("write"),
            pairs_file(draft / "pairs.tsv") as write_pair,
            evidence_file(draft / "evidence.tsv", list(COLUMNS)) as write_evidence,
        ):
            write_documents(draft / "documents.tsv", documents)
            written = _written(batches, (write_pair, write_evidence), sampler)
            training = training_batches(written, case, src.tokenized, lower, casers, seen)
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
        record = earlier.join(draft, record) if earlier else record
        if model and needs_publishing(model.files, Path(folder, "model")):
            publish(model.folder, draft / "model", model.files)
        if write_more:
            write_more(draft)
        write_run_record(draft / "run.json", record)
        write_report(draft)
    return record


def _catch_up(
    earlier: EarlierOutput,
    seen: Seen,
    casers: Sequence[Caser],
    lexicon: WordPairs,
    lower: Sequence[Callable[[str], str]],
) -> None:
    """Take in the corpus so far: its lines, the case of its words, and its links."""
    for lines, escaped, links in earlier.corpus():
        for line in lines:
            seen.is_new("\t".join(line))
        text = escaped.mapped(unescape)
        for caser, side in zip(casers, (text.src, text.tgt), strict=False):
            caser.learn(side)
        lowered = Bitext(text.src.mapped(lower[0]), text.tgt.mapped(lower[1]))
        lexicon.add(lowered, links, in_seed=False)


def _with_all_capitals(
    batches: Iterable[PairBatch], src: Tokenizer, tgt: Tokenizer
) -> Iterator[PairBatch]:
    """Tokenise the pairs anew, since the miner's own tokens lack the Turkish capitals."""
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
    """Align a text, and return it with its links and with their lines for corpus.links."""
    links = align(text)
    return text, links, "".join(f"{line}\n" for line in link_lines(links))
