"""Parquet tables, through the extra `parquet`."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from smtmine.formats.files.archives import folder_files
from smtmine.formats.files.streams import Stream, check_seekable
from smtmine.formats.files.text_files import MAX_DEPTH, MAX_RECORD, ReadOptions, StrPath, too_long
from smtmine.runtime.errors import InputError
from smtmine.text.charsets import DAMAGED, codec_for, error_handler

_ROWS = 64
_DATASET_NOTE = re.compile(
    r"(?:.*/)?(?:_(?:common_)?metadata|_success|_(?:started|committed)_\w+|dataset_infos?\.json"
    r"|_(?:delta_log|temporary|spark_metadata)/.*)",
    re.IGNORECASE,
)
_PARTITION = re.compile(r"(\w+)=(?!__HIVE_DEFAULT_PARTITION__)(.+)")


def is_dataset_note(name: str) -> bool:
    """Whether a file is one that Spark, Arrow or Hugging Face leave beside a table's parts."""
    return bool(_DATASET_NOTE.fullmatch(name))


def dataset_parts(folder: StrPath) -> list[Path]:
    """The Parquet files of a folder, at any depth and in order. Anything else has none."""
    files = folder_files(folder) if os.path.isdir(folder) else ()  # noqa: PTH112 (never raises)
    named = (path for name, path in files if not is_dataset_note(name))
    return [path for path in named if path.suffix.lower() in (".parquet", ".parq", ".pq")]


def read_parquet(
    stream: Stream, path: StrPath, options: ReadOptions
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row as a JSON record would be, with its position.

    A folder such as `date=2024-05-01` is a column that a dataset leaves out of its files.
    """
    try:
        import pyarrow
        from pyarrow.parquet import ParquetFile
    except ImportError:
        cause = "is a Parquet table; to read it, run: pip install 'smtmine[parquet]'"
        raise InputError(path, cause) from None

    check_seekable(stream, path)
    folders = filter(None, map(_PARTITION.fullmatch, Path(path).parent.parts))
    partition = {folder[1]: unquote(folder[2]) for folder in folders}
    try:
        table = ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
        if any(_depth(field.type) >= MAX_DEPTH for field in table.schema_arrow):
            raise InputError(path, f"is nested deeper than the limit of {MAX_DEPTH} levels")
        batches = table.iter_batches(_ROWS, use_threads=False)
        rows = (row for batch in batches for row in _rows(batch))
        if any("binary" in str(field.type) for field in table.schema_arrow):
            encoding = options.encoding and codec_for(options.encoding)
            rows = (_with_text_decoded(row, encoding) for row in rows)
        for number, row in enumerate(rows, 1):
            if _size(row) > MAX_RECORD:
                options.reject(InputError(path, too_long("row"), number))
            else:
                yield number, row | {k: v for k, v in partition.items() if k not in row}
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


def _with_text_decoded(value: Any, encoding: str | None) -> Any:
    """Older writers store text as binary. What cannot be decoded, such as an image, stays bytes."""
    if isinstance(value, dict):
        return {key: _with_text_decoded(inner, encoding) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_text_decoded(inner, encoding) for inner in value]
    for codec in filter(None, ("utf-8", encoding)) if isinstance(value, bytes) else ():
        if DAMAGED not in (text := value.decode(codec, error_handler(codec))):
            return text
    return value


def _depth(kind: Any) -> int:
    return max((1 + _depth(kind.field(k).type) for k in range(kind.num_fields)), default=0)


def _size(value: Any) -> int:
    if isinstance(value, dict | list):
        return sum(map(_size, value.values() if isinstance(value, dict) else value))
    return len(value) if isinstance(value, str) else 0
