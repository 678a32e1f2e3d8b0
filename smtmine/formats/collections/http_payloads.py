"""The body of an HTTP response, without its chunks and its compression.

warcio does this too, but it misses `Chunked` and trailers, lacks Zstandard, and passes damaged
data on in silence.
"""

import io
import re
import zlib
from collections.abc import Callable, Sequence

from xopen import xopen

from smtmine.formats.files.streams import COMPRESSIONS, as_input_errors
from smtmine.runtime.errors import SmtmineError

_CHUNK_SIZE = re.compile(rb"(?:\r?\n)?([0-9a-fA-F]{1,8})[ \t]*(?:;[^\r\n]*)?\r?\n")
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<[!?a-zA-Z][ -~\s]{4}")


def decoded_body(body: bytes, codings: Sequence[str], limit: int, is_cut: bool) -> bytes:
    """Undo the codings, which are in the order of their use. At most `limit` bytes are unpacked.

    Some crawlers store the plain page and keep the headers, so a coding that is evidently absent
    is passed over. `is_cut` says that the crawler stopped early on purpose.
    """
    for coding in reversed(codings):
        if coding == "chunked":
            body = _unchunked(body, is_cut)
        elif coding in _UNPACKERS and body and not _is_plain(body, coding):
            body, is_whole = _UNPACKERS[coding](body, limit)
            if not (is_whole or is_cut or len(body) >= limit):
                raise SmtmineError(f"the page's {coding} data is truncated or damaged")
        elif coding in ("compress", "x-compress", "dcb", "dcz") and not _MARKUP.match(body):
            raise SmtmineError(f"the page is compressed as {coding}, which cannot be unpacked")
    return body


def _is_plain(body: bytes, coding: str) -> bool:
    if coding in ("gzip", "x-gzip", "zstd"):
        return not body.startswith(COMPRESSIONS["zst" if coding == "zstd" else "gz"])
    return bool(_MARKUP.match(body))


def _unchunked(body: bytes, is_cut: bool) -> bytes:
    """What follows the last chunk are trailers, which are headers and no text."""
    chunks: list[bytes] = []
    position = 0
    while size := _CHUNK_SIZE.match(body, position):
        if not (length := int(size[1], 16)):
            return b"".join(chunks)
        position = size.end() + length
        chunks.append(body[size.end() : position])
    if not chunks:
        return body
    if not is_cut and (position > len(body) or body[position:].strip()):
        raise SmtmineError("the page's chunks are truncated or damaged")
    return b"".join(chunks)


def _inflated(body: bytes, limit: int) -> tuple[bytes, bool]:
    """gzip or zlib, or else the bare stream that many servers call `deflate`."""
    for window in (zlib.MAX_WBITS | 32, -zlib.MAX_WBITS):
        unpacker = zlib.decompressobj(window)
        try:
            return unpacker.decompress(body, limit), unpacker.eof
        except zlib.error:
            continue
    return b"", False


def _brotli(body: bytes, limit: int) -> tuple[bytes, bool]:
    import brotli

    unpacker = brotli.Decompressor()
    try:
        return unpacker.process(body, output_buffer_limit=limit), unpacker.is_finished()
    except brotli.error:
        return b"", False


def _zstandard(body: bytes, limit: int) -> tuple[bytes, bool]:
    try:
        with as_input_errors(""), xopen(io.BytesIO(body), "rb", threads=0, format="zst") as stream:
            return stream.read(limit), True
    except SmtmineError:
        return b"", False


# Each gives the bytes, and whether the compressed data came to its proper end.
_UNPACKERS: dict[str, Callable[[bytes, int], tuple[bytes, bool]]] = {
    "gzip": _inflated,
    "x-gzip": _inflated,
    "deflate": _inflated,
    "br": _brotli,
    "zstd": _zstandard,
}
