"""Reading the user's files into steps of a workspace, where they are tokenised once."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from smtmine.formats.collections.collection import Collection
from smtmine.formats.files.bad_records import reading
from smtmine.formats.files.text_files import Notes, ReadOptions, StrPath
from smtmine.formats.parallel.prefix import check_distinct, parallel_files
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.array_folder import load_json, save_arrays, save_json
from smtmine.formats.stores.collection import Store
from smtmine.formats.stores.text_arrays import load_bitext, save_bitext
from smtmine.pipeline.steps.executors import Executor, Local, Mapper, open_executor
from smtmine.pipeline.steps.manifest import fingerprint
from smtmine.pipeline.steps.paragraphs import paragraph_runs
from smtmine.pipeline.steps.storing import Passage, open_store, store_passages
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.shared import FolderSettings
from smtmine.text.batches import tokenized_batches
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer, shared_tokenizer


@contextmanager
def temporary_workspace() -> Iterator[Workspace]:
    """For a command that is not resumed."""
    with tempfile.TemporaryDirectory(prefix="smtmine-") as folder, Workspace(folder) as work:
        yield work


@contextmanager
def resumable_run(
    settings: FolderSettings, record: RunRecord, scheduler: str | None = None
) -> Iterator[Inputs]:
    """Lock the output folder for a run. If all goes well, drop the steps that it did not need."""
    langs, jobs = (settings.src_lang, settings.tgt_lang), settings.jobs
    with (
        Workspace(Path(settings.out)) as work,
        reading(Path(settings.out, "skipped.tsv"), settings) as options,
        open_executor(jobs, scheduler) as executor,
    ):
        inputs = Inputs(
            work, *langs, settings.tokenized, options, jobs, record.inputs, record.notes
        )
        inputs.executor = executor
        yield inputs
        work.prune()


@dataclass
class Inputs:
    work: Workspace
    src_lang: str
    tgt_lang: str
    tokenized: bool
    options: ReadOptions
    jobs: int | None = None
    hashes: dict[str, str] = field(default_factory=dict)  # of each file, by the name it was given
    notes: list[str] = field(default_factory=list)  # on how the files were read
    repairs: Counter[str] = field(default_factory=Counter)
    _kept: dict[str, Path] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_distinct(self.src_lang, self.tgt_lang)
        self.options = replace(self.options, tokenized=self.tokenized)

    @property
    def langs(self) -> tuple[str, str]:
        return self.src_lang, self.tgt_lang

    @cached_property
    def executor(self) -> Executor:
        return Local(self.jobs)

    @cached_property
    def tokenizers(self) -> tuple[Tokenizer, Tokenizer]:
        """Set them to those of a stored model, before anything is read."""
        src, tgt = (shared_tokenizer(lang, self.tokenized) for lang in self.langs)
        return src, tgt

    def file(self, path: StrPath) -> Path:
        """Note the file's hash, or refuse it as missing, and give a path that can be read."""
        if str(path) not in self._kept:
            self._kept[str(path)] = self.work.keep_input(Path(path))
            self.hashes[str(path)] = fingerprint(self._kept[str(path)])
        return self._kept[str(path)]

    def collections(
        self, src: StrPath, tgt: StrPath, by_document: bool = False
    ) -> tuple[Store, Store]:
        """With `by_document`, paragraphs are never searched together with their neighbours."""
        with self.executor.processes() as processes:
            stores = (
                self._collection(src, 0, by_document, processes),
                self._collection(tgt, 1, by_document, processes),
            )
        absent = [set(load_json(store.folder / "absent-fields.json")) for store in stores]
        if neither := sorted(absent[0] & absent[1]):
            raise SmtmineError(f"neither {src} nor {tgt} has a field named {neither[0]!r}")
        return stores

    def _collection(self, path: StrPath, side: int, by_document: bool, processes: Mapper) -> Store:
        lang, tokenizer = self.langs[side], self.tokenizers[side]

        def build(options: ReadOptions, folder: Path) -> None:
            log.info(f"reading {path}")
            collection = Collection(self.file(path), options, lang)
            passages, repair, lines = map(Passage.of, collection), options.repair, options.lines
            counts = store_passages(
                passages, tokenizer, folder, processes, repair=repair, lines=lines
            )
            save_json(folder / "empty.json", collection.empty_ids)
            options.note_repairs(path, counts)
            save_json(folder / "absent-fields.json", collection.absent_fields)
            may_join = collection.has_paragraphs and not by_document
            if may_join and (runs := paragraph_runs(Store(folder))) is not None:
                save_arrays(folder, runs=runs)

        name = Path(path).name if self.options.whole_files else ""  # it is the document's id
        return open_store(
            self.reading_step(
                "collection", [path], [lang, tokenizer.key, name, by_document], build
            ),
            tokenizer.lang,
        )

    def sentences(self, prefix: StrPath) -> tuple[Bitext, str]:
        """A parallel seed, lower-cased and without pairs that lack a side, and a key for it."""
        files = parallel_files(prefix, *self.langs)
        path = prefix if len(files) == 2 else self.file(files[0])
        return self._pairs("seed", prefix, files, partial(read_parallel, path, *self.langs))

    def entries(self, path: StrPath) -> tuple[Bitext, str]:
        """As `sentences`, for a word list."""
        read = partial(read_wordlist, self.file(path), langs=self.langs)
        return self._pairs("word list", path, [path], read)

    def _pairs(
        self,
        name: str,
        given: StrPath,
        files: Sequence[StrPath],
        read: Callable[[ReadOptions], Iterable[tuple[str, str]]],
    ) -> tuple[Bitext, str]:
        def build(options: ReadOptions, folder: Path) -> None:
            log.info(f"reading {given}")
            batches = list(tokenized_batches(read(options), *self.tokenizers, self.jobs))
            text = Bitext.join(batches).mapped(str.lower)
            text = text.take(np.flatnonzero(text.src.corpus.lengths * text.tgt.corpus.lengths))
            if not len(text):
                raise InputError(
                    given, f"the {name} is empty: it has no pair with text on both sides"
                )
            save_bitext(folder, text)

        folder = self.reading_step(
            name, files, [self.langs, [t.key for t in self.tokenizers]], build
        )
        return load_bitext(folder), folder.name

    def reading_step(
        self,
        name: str,
        files: Sequence[StrPath],
        key: object,
        build: Callable[[ReadOptions, Path], None],
    ) -> Path:
        """A step remembers what it skipped and noted, so a resumed run says the same."""
        options = self.options

        def build_noting(folder: Path) -> None:
            skipped: list[InputError] = []
            notes, on_bad = Notes(), skipped.append if options.on_bad else None
            build(replace(options, on_bad=on_bad, notes=notes), folder)
            names = {str(kept): given for given, kept in self._kept.items()}
            rows = [(names.get(str(e.path), str(e.path)), e.cause, e.line) for e in skipped]
            remarks = [(names.get(path, path), *rest) for path, *rest in notes.remarks]
            save_json(folder / "notes.json", [rows, remarks, notes.repairs])

        # The name of a file counts too: its ending can decide how it is read.
        content = [(self.file(path).suffixes, self.hashes[str(path)]) for path in files]
        reading = asdict(replace(options, on_bad=None)), bool(options.on_bad)
        folder = self.work.step(name, [content, key, reading], build_noting)
        skipped, remarks, repairs = load_json(folder / "notes.json")
        for path, cause, line in skipped:
            options.reject(InputError(path, cause, line))
        for path, remark, level in remarks:
            options.note(path, remark, level)
            self.notes.append(str(InputError(path, remark)))
        self.repairs.update(repairs)
        return folder
