"""Parquet tables, through the extra `parquet`."""

from collections.abc import Iterator
from typing import Any

from smtmine.formats.files.streams import Stream, check_seekable
from smtmine.formats.files.text_files import MAX_DEPTH, MAX_RECORD, ReadOptions, StrPath, too_long
from smtmine.runtime.errors import InputError

_ROWS = 64


def read_parquet(
    stream: Stream, path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row as a JSON record would be, with its position."""
    try:
        import pyarrow
        from pyarrow.parquet import ParquetFile
    except ImportError:
        cause = "is a Parquet table; to read it, run: pip install 'smtmine[parquet]'"
        raise InputError(path, cause) from None

    check_seekable(stream, path)
    try:
        table = ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
        if any(_depth(field.type) >= MAX_DEPTH for field in table.schema_arrow):
            raise InputError(path, f"is nested deeper than the limit of {MAX_DEPTH} levels")
        batches = table.iter_batches(_ROWS, use_threads=False)
        rows = (row for batch in batches for row in _rows(batch))
        for number, row in enumerate(rows, 1):
            if _size(row) > MAX_RECORD:
                options.reject(InputError(path, too_long("row"), number))
            else:
                yield number, row
    except MemoryError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(path, f"the Parquet table is truncated or damaged ({error})") from None


def _rows(batch: Any) -> list[dict[str, Any]]:
    """Times come as text, since Python's own cannot hold nanoseconds."""
    from pyarrow import types

    columns = [
        column.cast("string") if types.is_timestamp(column.type) else column
        for column in batch.columns
    ]
    return type(batch).from_arrays(columns, batch.schema.names).to_pylist()


def _depth(kind: Any) -> int:
    return max((1 + _depth(kind.field(k).type) for k in range(kind.num_fields)), default=0)


def _size(value: Any) -> int:
    if isinstance(value, dict | list):
        return sum(map(_size, value.values() if isinstance(value, dict) else value))
    return len(value) if isinstance(value, str) else 0
