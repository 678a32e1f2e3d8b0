"""Reading the user's files into steps of a workspace, where they are tokenised once."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.collections.collection import Collection
from smtmine.formats.collections.collection_files import MARKDOWN
from smtmine.formats.files.bad_records import reading
from smtmine.formats.files.table import suffix_of
from smtmine.formats.files.text_files import Notes, ReadOptions, StrPath
from smtmine.formats.parallel.prefix import check_distinct, parallel_files
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.array_folder import load_json, save_arrays, save_json
from smtmine.formats.stores.collection import Store
from smtmine.formats.stores.parts import Parts
from smtmine.formats.stores.text_arrays import load_bitext, save_bitext
from smtmine.pipeline.steps.crawl import sort_crawl, sorted_passages
from smtmine.pipeline.steps.executors import Executor, Local, Mapper, open_executor
from smtmine.pipeline.steps.known_articles import KnownArticles, Repeats
from smtmine.pipeline.steps.manifest import fingerprint
from smtmine.pipeline.steps.paragraphs import paragraph_runs
from smtmine.pipeline.steps.storing import Passage, store_passages
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.choices import LineKind
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.shared import FolderSettings
from smtmine.text.batches import tokenized_batches
from smtmine.text.corpus import Bitext
from smtmine.text.sorting import LanguageSorter
from smtmine.text.tokens import Tokenizer, shared_tokenizer


@contextmanager
def temporary_workspace() -> Iterator[Workspace]:
    """Open a work folder that is deleted afterwards, for a command that cannot be resumed."""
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
    """Reads the input files of a run into its work folder, and notes their hashes and repairs."""

    work: Workspace
    src_lang: str
    tgt_lang: str
    tokenized: bool
    options: ReadOptions
    jobs: int | None = None
    hashes: dict[str, str] = field(default_factory=dict)  # of each file, by the name it was given
    notes: list[str] = field(default_factory=list)  # on how the files were read
    repairs: Counter[str] = field(default_factory=Counter)
    sorted: Counter[str] = field(default_factory=Counter)  # the paragraphs of a crawl, by side
    known: Sequence[KnownArticles] = ()  # of each side, when articles are added to a run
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
        """The two tokenisers. A run sets those of a stored model before it reads anything."""
        src, tgt = (shared_tokenizer(lang, self.tokenized) for lang in self.langs)
        return src, tgt

    def file(self, path: StrPath) -> Path:
        """Note the file's hash, or refuse it as missing, and give a path that can be read."""
        if str(path) not in self._kept:
            self._kept[str(path)] = self.work.keep_input(Path(path))
            self.hashes[str(path)] = fingerprint(self._kept[str(path)])
        return self._kept[str(path)]

    def collections(
        self,
        src: StrPath,
        tgt: StrPath | None,
        by_document: bool = False,
        seed: Callable[[], tuple[Bitext, object]] | None = None,
    ) -> tuple[Store, Store]:
        """Read the two sides as `parts` does, and give each as one store."""
        sides = self.parts(src, tgt, by_document, seed)
        return self.joined(sides[0]), self.joined(sides[1])

    def joined(self, parts: Parts) -> Store:
        """Give a whole collection as one store."""
        if len(parts.folders) == 1:
            return Store(parts.folders[0])
        gather = partial(parts.gather, np.arange(len(parts.days)))
        return Store(self.work.step("whole collection", parts.key, gather))

    def parts(
        self,
        src: StrPath,
        tgt: StrPath | None,
        by_document: bool = False,
        seed: Callable[[], tuple[Bitext, object]] | None = None,
    ) -> tuple[Parts, Parts]:
        """Read and store the two sides, from two collections or, without `tgt`, from one crawl.

        With `by_document`, paragraphs are never searched together with their neighbours. `seed`
        gives parallel sentences and their key, which show a crawl's languages. Articles that are
        `known` are left out, and listed for `Repeats.load`.
        """
        with self.executor.processes() as processes:
            if tgt is None:
                sentences, key = seed() if seed else (None, "")
                crawl = self._crawl(src, sentences, key, processes)
                folders = [self._side(crawl, side, by_document, processes) for side in (0, 1)]
            else:
                paths = enumerate((src, tgt))
                folders = [self._collection(p, side, by_document, processes) for side, p in paths]
        absent = [set(load_json(folder / "absent-fields.json")) for folder in folders]
        if neither := sorted(absent[0] & absent[1]):
            lacking = f"{src} has no" if tgt is None else f"neither {src} nor {tgt} has a"
            raise SmtmineError(f"{lacking} field named {neither[0]!r}")
        return Parts.open(folders[0]), Parts.open(folders[1])

    def _collection(self, path: StrPath, side: int, by_document: bool, processes: Mapper) -> Path:
        lang, tokenizer = self.langs[side], self.tokenizers[side]

        def build(options: ReadOptions, folder: Path) -> None:
            log.info(f"reading {path}")
            collection = Collection(self.file(path), options, lang)
            passages = map(Passage.of, collection.with_unique_ids())
            counts = self._store(passages, side, folder, processes, options.repair, options.lines)
            options.note_repairs(path, counts)
            _Findings.of(collection).add_to_store(folder, by_document)

        key = [lang, tokenizer.key, self._name_as_id(path), by_document, self._known_key(side)]
        return self.reading_step("collection", [path], key, build)

    def _store(
        self,
        passages: Iterable[Passage],
        side: int,
        folder: Path,
        processes: Mapper,
        repair: bool = False,
        lines: LineKind | None = None,
    ) -> Counter[str]:
        """Store the passages that are not known, and count their repairs."""
        tokenizer, repeats = self.tokenizers[side], Repeats()
        new = self.known[side].unknown(passages, repeats) if self.known else passages
        counts = store_passages(
            new, tokenizer, folder, processes, repair=repair, lines=lines, in_parts=True
        )
        repeats.save(folder)
        return counts

    def _known_key(self, side: int) -> str:
        return self.known[side].parts.key if self.known else ""

    def _crawl(self, path: StrPath, seed: Bitext | None, seed_key: object, pool: Mapper) -> Path:
        """Sort a crawl by language into a step, and add the counts of its sides to `sorted`."""

        def build(options: ReadOptions, folder: Path) -> None:
            log.info(f"reading {path}")
            collection = Collection(self.file(path), options, None)
            sorter = LanguageSorter.of(self.tokenizers, seed)
            sorting = sort_crawl(collection.tagged(), sorter, options, folder, pool)
            options.note_repairs(path, sorting.repairs)
            options.note(path, sorting.describe(self.langs))
            save_json(folder / "findings.json", _Findings.of(collection))
            save_json(folder / "paragraphs.json", sorting.paragraphs)

        key = [[each.key for each in self.tokenizers], self._name_as_id(path), seed_key]
        folder = self.reading_step("crawl", [path], key, build)
        counts = load_json(folder / "paragraphs.json")
        names = "source paragraphs", "target paragraphs", "paragraphs in neither language"
        self.sorted.update(dict(zip(names, counts, strict=True)))
        if not self.known and 0 in counts[:2]:
            cause = f"holds no text in {self.langs[counts.index(0)]}"
            raise InputError(path, f"{cause}; if the two languages are apart, give SRC and TGT")
        return folder

    def _side(self, crawl: Path, side: int, by_document: bool, processes: Mapper) -> Path:
        def build(folder: Path) -> None:
            self._store(sorted_passages(crawl, side), side, folder, processes)
            _Findings(*load_json(crawl / "findings.json")).add_to_store(folder, by_document)

        key = [crawl.name, side, by_document, self._known_key(side)]
        return self.work.step("collection", key, build)

    def _name_as_id(self, path: StrPath) -> str:
        """Return a file's name if that is the id of its one document, and otherwise nothing."""
        is_whole = self.options.whole_files or suffix_of(path) in MARKDOWN
        return Path(path).name if is_whole else ""

    def sentences(self, prefix: StrPath) -> tuple[Bitext, str]:
        """Read a parallel seed in lower case, without one-sided pairs; also return its key."""
        files = parallel_files(prefix, *self.langs)
        path = prefix if len(files) == 2 else self.file(files[0])
        return self._pairs("seed", prefix, files, partial(read_parallel, path, *self.langs))

    def entries(self, path: StrPath) -> tuple[Bitext, str]:
        """Read a word list in lower case, as pairs of phrases; also return its key."""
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
        """Run `build` as a step that reads these files, and return the step's folder.

        The step stores the records that it skipped and its remarks, so a resumed run reports the
        same.
        """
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


class _Findings(NamedTuple):
    """What reading a collection has shown, besides its documents."""

    empty_ids: list[str]
    absent_fields: list[str]
    has_paragraphs: bool

    @staticmethod
    def of(collection: Collection) -> _Findings:
        return _Findings(collection.empty_ids, collection.absent_fields, collection.has_paragraphs)

    def add_to_store(self, folder: Path, by_document: bool) -> None:
        save_json(folder / "empty.json", self.empty_ids)
        save_json(folder / "absent-fields.json", self.absent_fields)
        for part in Parts.open(folder) if self.has_paragraphs and not by_document else ():
            if (runs := paragraph_runs(part)) is not None:
                save_arrays(part.folder, runs=runs)
