"""Character encodings as browsers read them, by the WHATWG Encoding Standard.

A label often names a smaller code page than its text uses, so browsers read `latin1` as
Windows-1252 and `gb2312` as GB18030. Python's codecs lack a few of their characters besides.
"""

import codecs
from collections.abc import Callable
from contextlib import suppress

import webencodings

from smtmine.runtime.errors import SmtmineError

DAMAGED = "\udcff"
"""Stands for bytes that could not be decoded. Valid text never holds a lone surrogate."""

# Python's codec for each name of the standard, and the widest kin of its own narrow codecs.
_WIDER = {
    "ascii": "cp1252", "iso8859-1": "cp1252", "iso8859-9": "cp1254", "x-user-defined": "cp1252",
    "iso8859-11": "cp874", "tis-620": "cp874", "gb2312": "gb18030", "gbk": "gb18030",
    "big5": "cp950", "big5hkscs": "cp950", "shift_jis": "cp932", "euc_kr": "cp949",
    "iso2022_jp": "iso2022_jp_ext",
}  # fmt: skip


def codec_for(label: str) -> str:
    """The name of Python's codec for a label of the standard, or for a name of Python's own."""
    for name in (label, label.lower().removeprefix("x-")):
        found = webencodings.lookup(name)
        # The standard has no UTF-16 that follows its mark, and refuses some stateful encodings.
        if found and found.name != "replacement" and not found.name.startswith("utf-16"):
            return _WIDER.get(found.codec_info.name, found.codec_info.name)
        try:
            b"\n\0\0\0".decode(name, "ignore")
        except (LookupError, ValueError):
            continue
        return _WIDER.get(codec := codecs.lookup(name).name, codec)
    raise SmtmineError(f"unknown encoding {label!r}; give one such as cp1252 or gbk")


def error_handler(codec: str) -> str:
    """The `errors` with which a codec decodes as browsers do, and gives `DAMAGED` otherwise."""
    return f"smtmine-{codec if codec in _FALLBACKS else 'mark'}"


def _hong_kong(data: bytes) -> tuple[str, int]:
    return data[:2].decode("big5hkscs"), 2


def _euro(data: bytes) -> tuple[str, int]:
    return {0x80: "€"}[data[0]], 1


def _vendor_japanese(data: bytes) -> tuple[str, int]:
    """NEC's and IBM's rows of JIS X 0208, such as `①`, which only Windows' Shift JIS has."""
    row, cell = ((byte & 0x7F) - 0x21 for byte in data[:2])
    if not (0 <= row < 94 and 0 <= cell < 94) or (data[0] ^ data[1]) & 0x80:
        raise ValueError("not a character of JIS X 0208")
    lead, trail = divmod(94 * row + cell, 188)
    shifted = lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)
    return bytes(shifted).decode("cp932"), 2


_Fallback = Callable[[bytes], tuple[str, int]]  # gives a character and its length in bytes
_FALLBACKS: dict[str, _Fallback] = {
    "cp950": _hong_kong,
    "gb18030": _euro,
    "euc_jp": _vendor_japanese,
    "iso2022_jp_ext": _vendor_japanese,
}


def _register(name: str, fallback: _Fallback | None) -> None:
    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        if fallback:
            with suppress(ValueError, KeyError):
                character, size = fallback(bytes(error.object[error.start : error.start + 2]))
                return character, error.start + size
        return DAMAGED, error.end

    codecs.register_error(f"smtmine-{name}", handle)


for _name in ("mark", *_FALLBACKS):
    _register(_name, _FALLBACKS.get(_name))
