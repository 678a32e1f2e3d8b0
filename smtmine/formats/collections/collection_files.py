"""Which reader each file of a collection goes to, by its content."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from smtmine.formats.collections import plain, table_collection, warc2text
from smtmine.formats.collections.front_matter import has_front_matter, split_front_matter
from smtmine.formats.collections.json_collection import is_json, read_json_collection
from smtmine.formats.collections.markup import is_html_page, refuse_other_markup
from smtmine.formats.collections.records import Fields, Record
from smtmine.formats.collections.warc import is_warc, read_warc
from smtmine.formats.files import table
from smtmine.formats.files.archives import archive_files, folder_files, is_workbook
from smtmine.formats.files.parquet import is_dataset_note, read_parquet
from smtmine.formats.files.sgml import is_sgml, read_sgml
from smtmine.formats.files.streams import PARQUET, TAR, ZIP, Stream, binary_kind, open_bytes
from smtmine.formats.files.text_files import ReadOptions, StrPath, peek_text, split_lines, text_of
from smtmine.formats.files.wmt_xml import is_wmt_xml, read_wmt_documents
from smtmine.formats.files.workbook import read_sheets
from smtmine.runtime.choices import LineKind
from smtmine.runtime.errors import InputError
from smtmine.text.languages import language

# What a mirror of a site, or a download, holds beside its texts.
_ASSETS = (
    *("css", "js", "mjs", "map", "png", "jpg", "jpeg", "gif", "webp", "avif", "svg", "ico", "bmp"),
    *("woff", "woff2", "ttf", "otf", "eot", "mp3", "mp4", "webm", "ogg", "wav", "swf"),
    *("cdx", "cdxj", "md5", "sha256"),
)
_CODE_IN_PATH = re.compile(r"(?<![^/.])[a-z]{2}(?:[-_][A-Za-z]{2,4})?(?=[/.])")
MARKDOWN = ("md", "markdown", "mdx")
_NOT_ARTICLES = ("robots.txt", "sitemap.xml", "readme.md", "readme", "license")


class CollectionFiles:
    """The records of a file, a folder or an archive.

    A `label` names a file within a folder. It goes into the ids that the file does not give.
    """

    def __init__(self, options: ReadOptions, lang: str | None) -> None:
        self.fields = Fields(options)
        self.passed_over: Counter[str] = Counter()
        self.remarks: dict[str, None] = {}  # each once, in order
        self.has_paragraphs = False  # of a lone plain file, each as a document
        self._options, self._lang = options, lang
        self._is_only_member = False

    def records(self, path: StrPath) -> Iterator[Record]:
        if str(path) != "-" and os.path.isdir(path):  # noqa: PTH112 (never raises)
            return self._each(folder_files(path), "")
        return self._file(path, Path(path).name if self._options.whole_files else "")

    def _each(self, files: Iterable[tuple[str, StrPath]], label: str) -> Iterator[Record]:
        for name, path in files:
            is_asset = table.suffix_of(name) in _ASSETS or is_dataset_note(name)
            if is_asset or Path(name).name.lower() in _NOT_ARTICLES:
                self.passed_over["files that are no articles, such as images and scripts"] += 1
            elif warc2text.is_text_column(name) and warc2text.is_other_language(
                Path(name).parent.name, self._lang
            ):
                self.passed_over["warc2text folders of other languages"] += 1
            elif not warc2text.is_other_column(name):
                try:
                    records = self._file(path, f"{label}/{name}" if label else name)
                    tag = _tag(name)
                    yield from (each if each.tag else each._replace(tag=tag) for each in records)
                except InputError as error:
                    self._options.reject(error)

    def _file(self, path: StrPath, label: str) -> Iterator[Record]:
        options, prefix = self._options, f"{label}:" if label else ""
        with open_bytes(path) as stream:
            kind = binary_kind(stream)
            if kind == ZIP and is_workbook(stream, path):
                yield from self._workbook(stream, path, prefix)
            elif kind in (ZIP, TAR):
                files = archive_files(stream, path)
                first = list(islice(files, 0 if label else 2))
                self._is_only_member = len(first) == 1
                yield from self._each(chain(first, files), label)
            elif kind == PARQUET:
                yield from self._numbered(read_parquet(stream, path, options), path, prefix)
            elif is_warc(stream):
                pages = read_warc(stream, path, options, self.passed_over)
                yield from self._numbered(pages, path, prefix)
            else:
                yield from self._text(*peek_text(text_of(stream, path, options)), path, label)

    def _numbered(
        self, items: Iterable[tuple[int, Any]], path: StrPath, prefix: str
    ) -> Iterator[Record]:
        return self.fields.records(((line, line, item) for line, item in items), path, prefix)

    def _workbook(self, stream: Stream, path: StrPath, prefix: str) -> Iterator[Record]:
        read = 0
        for sheet, rows in read_sheets(stream, path):
            own = f"{prefix}{read + 1}:" if read else prefix
            if records := table_collection.read_sheet(rows, self.fields, sheet, own, self._options):
                read += 1
                yield from records
            else:
                self.passed_over["sheets without a text column"] += 1
        if not read:
            raise InputError(path, table_collection.NO_TEXT_COLUMN)

    def _text(
        self, head: str, pieces: Iterator[str], path: StrPath, label: str
    ) -> Iterable[Record]:
        options, suffix, prefix = self._options, table.suffix_of(path), f"{label}:" if label else ""
        if has_front_matter(head) or (label and suffix in MARKDOWN and not options.lines):
            lines = split_lines(pieces, path, options)
            article = plain.read_article(lines, path, label or Path(path).name)
            header, start = split_front_matter(article.text)
            return [self.fields.with_header(header, article, start)]
        if warc2text.is_json(head):
            lines, passed_over = split_lines(pieces, path, options), self.passed_over
            items = warc2text.read_json(lines, path, options, bool(label), self._lang, passed_over)
            return self._numbered(items, path, prefix)
        if is_json(head, suffix):
            return read_json_collection(head, pieces, self.fields, path, prefix, options)
        if is_wmt_xml(head):
            return self._numbered(
                read_wmt_documents(pieces, self._lang, path, options), path, prefix
            )
        lines = split_lines(pieces, path, options)
        if is_html_page(head, suffix):
            return [plain.read_article(lines, path, label or Path(path).name)]
        refuse_other_markup(head, path)
        if is_sgml(head):
            return (
                Record(path, line, name, date, text).or_numbered(prefix, count)
                for count, (line, name, date, text) in enumerate(read_sgml(lines, path, options), 1)
            )
        return self._lines(lines, path, label)

    def _lines(self, lines: Iterator[str], path: StrPath, label: str) -> Iterable[Record]:
        options, suffix, prefix = self._options, table.suffix_of(path), f"{label}:" if label else ""
        sample, lines = table.peek(lines, plain.SAMPLE_LINES)
        first, _ = table.peek(iter(sample))
        if warc2text.is_base64(first):
            documents = warc2text.read_base64(lines, path, options, in_folder=bool(label))
            return self._numbered(documents, path, prefix)
        is_table = suffix in ("csv", "tsv")
        if layout := table.find_header(
            first, lambda names: table_collection.is_header(names, is_table, options)
        ):
            rows = table.read_rows(lines, layout, path, options)
            return table_collection.read_table(rows, layout, self.fields, path, prefix, options)
        if layout := table_collection.bucc_layout(first, suffix, path):
            texts = [line.partition(layout.delimiter)[2] for line in sample]
            is_sentence = self._kind(texts, may_wrap=False) == "sentence"
            rows = table.read_rows(lines, layout, path, options)
            return table_collection.read_bucc(rows, is_sentence, path, options)
        is_packed_list = self._is_only_member and len(sample) >= plain.SAMPLE_LINES
        if label and (options.whole_files or (options.lines != "document" and not is_packed_list)):
            if not options.whole_files:
                self.remarks["each plain file is read as a document; --lines overrules that"] = None
            return [plain.read_article(lines, path, label)]
        if 2 * sum("\t" in line.strip() for line in first) > len(first):
            cause = (
                "has tabs, but no header and no ids before them: each whole line is taken as text"
            )
            options.note(path, cause, logging.WARNING)
        kind = self._kind(sample, may_wrap=options.repair)
        self.has_paragraphs = kind in ("paragraph", "wrapped")
        return plain.read_plain(lines, kind, path, prefix)

    def _kind(self, sample: list[str], may_wrap: bool) -> LineKind:
        if self._options.lines:
            return self._options.lines
        kind = plain.line_kind(sample, may_wrap)
        self.remarks[plain.describe_lines(kind)] = None
        return kind


def _tag(name: str) -> str:
    """The language that a path names, as `ru/1.md` and `news.ru.jsonl` do."""
    return next((code for code in _CODE_IN_PATH.findall(name) if language(code).is_known), "")
