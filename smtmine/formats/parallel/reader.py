"""Parallel text in any form. Seeds, test sets, `clean`, `score` and `extract` all read it here."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from smtmine.formats.collections.json_collection import read_json
from smtmine.formats.files import table
from smtmine.formats.files.archives import archive_files, files_beside, is_workbook
from smtmine.formats.files.parquet import dataset_parts, read_parquet
from smtmine.formats.files.streams import PARQUET, TAR, ZIP, Stream, binary_kind, open_bytes
from smtmine.formats.files.text_files import (
    STRICT,
    ReadOptions,
    StrPath,
    line_batches,
    peek_text,
    read_text,
    text_of,
)
from smtmine.formats.files.wmt_xml import is_wmt_xml, read_wmt_pairs
from smtmine.formats.files.workbook import read_sheet_lines
from smtmine.formats.files.xml_elements import root_of
from smtmine.formats.parallel.json_pairs import read_record_pairs
from smtmine.formats.parallel.prefix import parallel_files, read_sides, side_among
from smtmine.formats.parallel.sides import Langs, NumberedPair, find_sides, pick_sides
from smtmine.formats.parallel.tmx import read_tmx
from smtmine.formats.parallel.xliff import read_xliff
from smtmine.runtime.errors import InputError
from smtmine.text.repair.repairer import Repairer, may_need_repair

Start = tuple[str, Iterator[str]]  # what `peek_text` gives

_RECORD = re.compile(r'[\s\[]*\{\s*"[^"\n]*"\s*:')
_BESIDE_THE_DATA = re.compile(r"(?i)(?:.*/)?(?:readme|licen[cs]e|citation|info)\b[^/]*")


def read_parallel(
    path: StrPath, src_lang: str, tgt_lang: str, options: ReadOptions = STRICT
) -> Iterator[tuple[str, str]]:
    """One repaired pair for each input line, so a blank or skipped line gives empty text."""
    text, repairer = ParallelText(path, (src_lang, tgt_lang), options), PairRepairer(options)
    for _, src, tgt in text:
        if options.repair and (may_need_repair(src) or may_need_repair(tgt)):
            src, tgt = repairer.pair(src, tgt)
        yield (src, tgt) if text.has_two_files else (src.strip(), tgt.strip())
    repairer.report(path)


class PairRepairer:
    """Repairs the two sides, each in the light of its own earlier lines."""

    def __init__(self, options: ReadOptions) -> None:
        self.sides = Repairer(options.tokenized), Repairer(options.tokenized)
        self._options = options

    def pair(self, src: str, tgt: str) -> tuple[str, str]:
        if not self._options.repair:
            return src, tgt
        new_src, new_tgt = self.sides[0].line(src).text, self.sides[1].line(tgt).text
        return (
            src if new_src == src else new_src.strip(),
            tgt if new_tgt == tgt else new_tgt.strip(),
        )

    def report(self, path: StrPath) -> None:
        self._options.note_repairs(path, self.sides[0].counts + self.sides[1].counts)


class ParallelText:
    """The pairs of an input as they are given, each with its line or position."""

    allows_remarks = False  # in further columns of some rows
    _answers_at_once = False

    def __init__(
        self, path: StrPath, langs: Langs, options: ReadOptions, start: Start | None = None
    ) -> None:
        """`start` is for a file that the caller has begun to read."""
        self.has_two_files = False
        self._path, self._langs, self._options, self._start = path, langs, options, start

    def __iter__(self) -> Iterator[NumberedPair]:
        if self._start:
            return self._text(*self._start, self._path)
        files = parallel_files(self._path, *self._langs)
        if len(files) == 2:
            return self._two_files(*files)
        if parts := dataset_parts(self._path):
            return _numbered(pair[1:] for part in parts for pair in self._file(part))
        return self._file(self._path)

    def _two_files(self, src: StrPath, tgt: StrPath) -> Iterator[NumberedPair]:
        self.has_two_files = True
        return _numbered(read_sides(src, tgt, self._options))

    def _file(self, path: StrPath) -> Iterator[NumberedPair]:
        langs, options = self._langs, self._options
        with open_bytes(path) as stream:
            kind = binary_kind(stream)
            if kind == ZIP and is_workbook(stream, path):
                for sheet, batches in read_sheet_lines(stream, path, options):
                    yield from self._table(batches, sheet, may_quote=False)
            elif kind in (ZIP, TAR):
                yield from self._archive(stream, path)
            elif kind == PARQUET:
                yield from read_record_pairs(
                    read_parquet(stream, path, options), langs, path, options
                )
            else:
                is_live = self._answers_at_once and not stream.seekable()
                start = peek_text(text_of(stream, path, options), until="\t" if is_live else "")
                yield from self._text(*start, path, is_live)

    def _archive(self, stream: Stream, path: StrPath) -> Iterator[NumberedPair]:
        """It has the two files of a prefix, as OPUS packs them, or one file of pairs."""
        files = {n: f for n, f in archive_files(stream, path) if not _BESIDE_THE_DATA.fullmatch(n)}
        src, tgt = (side_among(files, lang, path) for lang in self._langs)
        if src and tgt and src != tgt:
            beside = files_beside(files[tgt])  # on a stream of its own, to be read in step
            yield from self._two_files(
                files[src], next(f for f in beside if str(f) == str(files[tgt]))
            )
        elif len(files) == 1:
            yield from self._file(*files.values())
        else:
            held = ", ".join([*files][:10]) or "nothing"
            wanted = "one file of pairs, or NAME.{} and NAME.{}".format(*self._langs)
            raise InputError(path, f"should hold {wanted}, but holds {held}")

    def _text(
        self, head: str, pieces: Iterator[str], path: StrPath, is_live: bool = False
    ) -> Iterator[NumberedPair]:
        langs, options, root = self._langs, self._options, root_of(head)
        if root == "tmx":
            return _numbered(read_tmx(pieces, *langs, path, options))
        if root == "xliff":
            return _numbered(read_xliff(pieces, langs, path, options))
        if is_wmt_xml(head):
            return _numbered(read_wmt_pairs(pieces, langs, path, options))
        opening = head.lstrip().partition("\n")[0]
        if root and (opening.startswith("<?xml") or not re.search(r">.*(?:\t|\|\|\|)", opening)):
            cause = f"is markup with the root <{root}>, and not TMX, XLIFF or WMT's XML"
            hint = "for two files NAME.{}.sgm and NAME.{}.sgm, give NAME".format(*langs)
            raise InputError(path, f"{cause}; {hint}")
        if _RECORD.match(head) and "\t" not in opening:
            return read_record_pairs(read_json(head, pieces, path, options), langs, path, options)
        return self._table(line_batches(pieces, path, options), path, is_live=is_live)

    def _table(
        self,
        batches: Iterator[list[str]],
        path: StrPath,
        may_quote: bool = True,
        is_live: bool = False,
    ) -> Iterator[NumberedPair]:
        """A live pipe is judged by the lines that have come, so that none waits for others."""
        arrived: list[str] = []
        for batch in batches:
            arrived += batch
            if len(arrived) >= 2 * table.HEAD_LINES or (is_live and "\t" in "".join(batch)):
                break
        sides = find_sides(table.peek(iter(arrived))[0], self._langs, path, self._options)
        if self.allows_remarks and sides.width == 2 and sides.layout.delimiter == table.TAB:
            sides = sides._replace(width=None)
        layout = sides.layout if may_quote else sides.layout._replace(quoted=False)
        lines = self._lines(chain([arrived], batches), layout)
        rows = table.read_rows(lines, layout, path, self._options)
        yield from pick_sides(rows, sides, path, self._options)

    def _lines(self, batches: Iterator[list[str]], layout: table.Layout) -> Iterator[str]:
        return chain.from_iterable(batches)


def start_of(path: StrPath, options: ReadOptions) -> Start | None:
    """The start of a text file or a pipe. None for a prefix, an archive and the like."""
    if str(path) != "-" and (os.path.isdir(path) or not os.path.exists(path)):  # noqa: PTH110, PTH112
        return None
    if str(path) != "-" and Path(path).is_file():
        with open_bytes(path) as stream:
            if binary_kind(stream):
                return None
    return peek_text(read_text(path, options))


def _numbered(pairs: Iterable[tuple[str, str]]) -> Iterator[NumberedPair]:
    return ((number, src, tgt) for number, (src, tgt) in enumerate(pairs, 1))
