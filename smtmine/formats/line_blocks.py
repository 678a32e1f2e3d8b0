"""Large files as blocks of UTF-8 bytes, for the kernels that parse them."""

from collections.abc import Iterator

from smtmine.formats.files import MAX_RECORD, StrPath, read_text, too_long
from smtmine.runtime.errors import InputError


def line_blocks(path: StrPath) -> Iterator[bytes]:
    """Whole lines, many at a time. Each ends with a line feed."""
    rest = b""
    for piece in read_text(path):
        block = rest + piece.encode(errors="surrogatepass")
        end = block.rfind(b"\n") + 1
        rest = block[end:]
        if len(rest) > 4 * MAX_RECORD:
            raise InputError(path, too_long("line"))
        if end:
            yield block[:end]
    if rest:
        yield rest + b"\n"
