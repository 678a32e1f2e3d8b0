"""The input of `export`: a file of pairs, and what the run around it recorded."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from smtmine.formats.files.text_files import ReadOptions
from smtmine.formats.run.documents import read_dates
from smtmine.formats.run.mined import PAIRS, MinedPair, beside, evidence_for, read_mined_pairs
from smtmine.formats.run.pairs import COLUMNS
from smtmine.formats.run.run_record import RunRecord, check_complete, read_run_record
from smtmine.formats.run.spreadsheet import Table
from smtmine.pipeline.export.terms import is_table_of_terms, terms_table
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.settings.export import ExportSettings
from smtmine.text.languages import base_language
from smtmine.text.tokens import Tokenizer


class Source:
    """This reads the files to export. A run of an earlier release has no dates or closeness."""

    def __init__(self, settings: ExportSettings, options: ReadOptions) -> None:
        self._settings, self._options = settings, options
        given = Path(settings.pairs)
        if str(given) != "-" and not given.exists():
            raise InputError(given, "no such file or folder")
        self._folder = given if str(given) != "-" and given.is_dir() else None
        check_complete(self._folder or given.parent)
        self.path = given / PAIRS if self._folder else given
        if self._folder and not self.path.is_file():
            raise InputError(given, f"this is no finished run, since it holds no {PAIRS}")
        self.has_pairs = not is_table_of_terms(self.path, options)
        self._evidence = evidence_for(self.path, options)

    @property
    def has_closeness(self) -> bool:
        return self._evidence is not None

    def pairs(self) -> Iterator[MinedPair]:
        return read_mined_pairs(self.path, self._evidence, self._options)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The fields of a `record`. A file of pairs that stands alone has only its own columns."""
        in_run = self._folder or self._evidence or beside(self.path, "documents.tsv")
        return (*COLUMNS, "closeness", "src_date", "tgt_date") if in_run else COLUMNS

    def record(self, pair: MinedPair) -> dict[str, Any]:
        """Return a pair's value for each of the `columns`, with None for what is not known."""
        src, tgt = self._dates
        dates = src.get(pair.src_doc) or None, tgt.get(pair.tgt_doc) or None
        return dict(zip(self.columns, (*pair, *dates), strict=False))

    @cached_property
    def langs(self) -> tuple[str, str]:
        """The two language codes, as given or else from the run. They must agree with a run's."""
        src, tgt = self._settings.src_lang, self._settings.tgt_lang
        if run := self._run if self._folder or not (src and tgt) else None:
            for given, own in ((src, run.src_lang), (tgt, run.tgt_lang)):
                if given and base_language(given) != base_language(own):
                    cause = f"the run is from {run.src_lang} to {run.tgt_lang}"
                    raise InputError(self.path.parent, f"{cause}; leave out -s and -t")
            src, tgt = src or run.src_lang, tgt or run.tgt_lang
        if not (src and tgt):
            raise SmtmineError("give the two languages with -s and -t, or export a run's folder")
        return src, tgt

    @cached_property
    def tokenizers(self) -> tuple[Tokenizer, Tokenizer]:
        """The two tokenisers. For a run's folder, they are those that made its corpus."""
        tokenized = self._settings.tokenized
        if self._folder and self._run:
            tokenized = tokenized or bool(self._run.settings.get("tokenized"))
        if self._folder and (self._folder / "model" / "model.json").is_file():
            from smtmine.pipeline.model.folder import Model  # which is slow to import

            return Model.load(self._folder / "model").tokenizers(tokenized)
        return Tokenizer(self.langs[0], tokenized), Tokenizer(self.langs[1], tokenized)

    def terms(self) -> Table | None:
        """Return the terms that reach the least confidence, or None if the input has no terms."""
        path = self._folder / "terms.tsv" if self._folder else self.path
        if not is_table_of_terms(path, self._options):
            return None
        return terms_table(path, self._settings.min_confidence, self._options)

    @cached_property
    def _run(self) -> RunRecord | None:
        path = beside(self.path, "run.json")
        return read_run_record(path) if path else None

    @cached_property
    def _dates(self) -> tuple[dict[str, str], dict[str, str]]:
        path = beside(self.path, "documents.tsv")
        return read_dates(path) if path else ({}, {})
