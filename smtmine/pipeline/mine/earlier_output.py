"""The output of the batches so far: reading it back, and adding a new batch at its end."""

from __future__ import annotations

import heapq
import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smtmine.formats.moses.links import check_links, read_links
from smtmine.formats.parallel.moses_text import split_pairs
from smtmine.formats.run.pairs import read_pairs
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.run.sample import read_sample, write_sample
from smtmine.pipeline.mine.self_training import CONFIDENT, MAX_LEARNED
from smtmine.pipeline.mine.totals import add_up
from smtmine.report.sampling import joined_samples
from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import InputError
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Links

_TABLES = "pairs.tsv", "evidence.tsv", "documents.tsv"
_RECOUNTED = "lexicon_entries", "new_lexicon_entries"  # for the whole corpus, by each batch
_LINES = 10_000


@dataclass(frozen=True)
class EarlierOutput:
    """These are the files of a finished run in `out`. Adding a batch never changes their rows."""

    out: Path
    record: RunRecord

    def __post_init__(self) -> None:
        for name in (*_TABLES, *self._corpus_files, "sample.json"):
            if not (self.out / name).is_file():
                raise InputError(self.out / name, "is missing, and --append must add to it")

    @property
    def _corpus_files(self) -> list[str]:
        return [f"corpus.{end}" for end in (self.record.src_lang, self.record.tgt_lang, "links")]

    def corpus(self) -> Iterator[tuple[list[tuple[str, str]], Bitext, Links]]:
        """Yield the corpus in blocks: its lines, their escaped tokens, and their word links."""
        *sides, path = (self.out / name for name in self._corpus_files)
        links = read_links(path)
        with ExitStack() as stack:
            src, tgt = (stack.enter_context(side.open("rb")) for side in sides)
            for start, stop in chunks(len(links.offsets) - 1, _LINES):
                lines = [(_text(src.readline()), _text(tgt.readline())) for _ in range(start, stop)]
                text, own = split_pairs(lines), links.take(np.arange(start, stop))
                check_links(path, own, text, start)
                yield lines, text, own
            if src.readline() or tgt.readline():
                raise InputError(path, "has fewer lines than the corpus beside it")

    def confidences(self) -> Floats:
        """Read the confidence of each pair that has been written."""
        return np.fromiter((p.confidence for p in read_pairs(self.out / "pairs.tsv")), np.float32)

    def sure_pairs(self) -> list[tuple[str, str]]:
        """Return the two texts of each pair that is confident enough to learn from."""
        rows = enumerate(read_pairs(self.out / "pairs.tsv"))
        sure = ((p.confidence, k, p.src_text, p.tgt_text) for k, p in rows)
        best = heapq.nlargest(MAX_LEARNED, (row for row in sure if row[0] >= CONFIDENT))
        return [row[2:] for row in sorted(best, key=lambda row: row[1])]

    def join(self, draft: Path, batch: RunRecord) -> RunRecord:
        """Turn the draft of a new batch into that of the whole folder, and give the whole record.

        The batch's own files go to `batches/N/`, and so do the first run's when the second comes.
        """
        number, names = len(self.record.batches) + 1, (*_TABLES, *self._corpus_files)
        own, first = draft / "batches" / str(number), draft / "batches" / "1"
        own.mkdir(parents=True)
        for name in names:
            (draft / name).rename(own / name)
            shutil.copyfile(self.out / name, draft / name)
            _extend(draft / name, own / name, has_header=name in _TABLES)
            if number == 2:
                first.mkdir(exist_ok=True)
                shutil.copyfile(self.out / name, first / name)
        samples = (read_sample(folder / "sample.json") for folder in (self.out, draft))
        write_sample(draft / "sample.json", joined_samples(*samples))

        whole = deepcopy(self.record)
        add_up(whole, batch)
        whole.output |= {name: batch.output[name] for name in _RECOUNTED}
        whole.inputs |= batch.inputs
        whole.versions = batch.versions
        whole.batches += batch.batches
        whole.notes += [f"batch {number}: {note}" for note in batch.notes]
        whole.warnings += [f"batch {number}: {warning}" for warning in batch.warnings]
        return whole


def _text(line: bytes) -> str:
    return line.decode("utf-8", "replace").rstrip("\r\n")


def _extend(path: Path, addition: Path, has_header: bool) -> None:
    """Add rows to a file. A table keeps its columns, though another release may have others."""
    with path.open("r+b") as file, addition.open("rb") as rows:
        columns, own = (each.readline() if has_header else b"" for each in (file, rows))
        if file.seek(0, 2):
            file.seek(-1, 2)
            file.write(b"" if file.read(1) == b"\n" else b"\n")
        if columns == own:
            shutil.copyfileobj(rows, file)
            return
        for row in rows:
            cells = dict(zip(own.split(), row.rstrip(b"\n").split(b"\t"), strict=True))
            file.write(b"\t".join(cells.get(name, b"") for name in columns.split()) + b"\n")
