"""The list of records that `--skip-bad` passed over."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TextIO

from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import ReadOptions, StrPath, is_stream, write_text
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.settings.shared import CollectionSettings, ReadingSettings

_HEADER = "file\tline\tcause\n"
_SHARED = Path("smtmine.skipped.tsv")  # for any command that prints, so never known to be stale


class BadRecords:
    """An `on_bad` for `ReadOptions`: counts the records, and lists them in a file.

    The file appears on leaving the context, and only if there was a bad record.
    """

    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        self.count = 0
        self._stack = ExitStack()
        self._file: TextIO | None = None

    def __call__(self, error: InputError) -> None:
        if self._file is None:
            self._file = self._stack.enter_context(write_text(self.path))
            self._file.write(_HEADER)
        cells = (str(error.path), str(error.line or ""), error.cause)
        self._file.write("\t".join(map(one_line, cells)) + "\n")
        self.count += 1

    def __enter__(self) -> "BadRecords":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._stack.close()  # also after a failure, which the list may explain
        if self.count:
            records = "record" if self.count == 1 else "records"
            log.warning(f"skipped {self.count:,} bad {records}, listed in {self.path}")
        elif failure is None and self._is_earlier_list():
            self.path.unlink()

    def _is_earlier_list(self) -> bool:
        if self.path == _SHARED or not self.path.is_file():
            return False
        with self.path.open("rb") as file:
            return file.read(len(_HEADER)) == _HEADER.encode()


@contextmanager
def reading(listing: StrPath, settings: ReadingSettings) -> Iterator[ReadOptions]:
    """Turn a command's settings into the readers' options. Skipped records go to `listing`."""
    date_order = settings.date_order if isinstance(settings, CollectionSettings) else None
    given = asdict(settings.input_options or InputOptions())
    with BadRecords(listing) as bad:
        on_bad = bad if settings.skip_bad else None
        yield ReadOptions(settings.encoding, date_order, on_bad, **given)


def listing_beside(out: StrPath) -> Path:
    """Where a command that has no output folder lists its bad records."""
    return _SHARED if is_stream(Path(out)) else Path(f"{out}.skipped.tsv")
