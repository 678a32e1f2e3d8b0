"""Large files as blocks of UTF-8 bytes, for the kernels that parse them."""

import codecs
from collections.abc import Iterator
from itertools import chain

from smtmine.formats.files.streams import blocks_of, open_bytes
from smtmine.formats.files.text_files import MAX_RECORD, StrPath, too_long
from smtmine.runtime.errors import InputError
from smtmine.text.decoding import decode


def line_blocks(path: StrPath) -> Iterator[bytes]:
    """Whole lines, many at a time. Each ends with a line feed. Damaged bytes stay damaged."""
    rest = b""
    with open_bytes(path) as stream:
        for piece in _as_utf8(blocks_of(stream), path):
            end = piece.rfind(b"\n") + 1
            if end:
                yield rest + memoryview(piece)[:end]
            rest = piece[end:] if end else rest + piece
            if len(rest) > 4 * MAX_RECORD:
                raise InputError(path, too_long("line"))
    if rest:
        yield rest + b"\n"


def _as_utf8(blocks: Iterator[bytes], path: StrPath) -> Iterator[bytes]:
    """Decoding would take most of the time, so the first block beyond ASCII decides on it."""
    for block in blocks:
        if b"\0" in block or not _is_utf8(block):
            for text in decode(chain([block], blocks), path):
                yield text.encode(errors="surrogatepass")
            return
        yield block.removeprefix(codecs.BOM_UTF8)
        if not block.isascii():
            yield from blocks


def _is_utf8(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return True
