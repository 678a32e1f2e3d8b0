"""From bytes to text. The locale plays no part.

A byte-order mark decides first. Otherwise whatever reads as UTF-8 is UTF-8, so that a named
encoding touches only the inputs that need it. The rest is read in the encoding that the user or
the markup declares, or else in a guessed one, with a warning.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from os import PathLike

from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.text.charsets import DAMAGED as DAMAGED
from smtmine.text.charsets import codec_for, error_handler

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_HTML_ENCODING = re.compile(rb"""<meta\s[^<>]*charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_JIS_ESCAPE = re.compile(rb"\x1b\$[B@]")  # which no other encoding has a use for
_LAST_SEPARATOR = re.compile(rb"(?s).*[\x00-\x2f]")  # never part of a multi-byte character
_LONG_LINE = 1 << 20
_SAMPLE = 1 << 16
_NON_LATIN = re.compile(rb"[\x80-\xff]{4}")  # accented Latin letters do not come in such runs
_ENOUGH_NON_LATIN = 50
_CODE_PAGES = [
    *(f"cp{number}" for number in range(1250, 1258)),
    *("cp874", "cp932", "cp949", "gb18030", "big5", "euc_jp", "koi8_r", "iso8859_2", "mac_roman"),
]
_WESTERN_ALPHABETS = (
    "áéíóúüñ", "àâæçéèêëîïôœùûüÿ", "äöüßé", "áàâãçéêíóôõúü", "àèéìòù", "åäöé", "æøåé",
)  # fmt: skip
_WESTERN_SIGNS = set("\xa0\xad¡¿«»ºª°§©®·€£´‘’‚“”„–—…•™")


def decode(
    blocks: Iterable[bytes], path: str | PathLike[str], encoding: str | None = None
) -> Iterator[str]:
    """The text of a stream of bytes, in pieces, with `DAMAGED` for what cannot be decoded."""
    if encoding:
        encoding = codec_for(encoding)
    blocks = iter(blocks)
    head = b""
    while len(head) < 4 and (block := next(blocks, b"")):
        head += block
    if wide := _wide_encoding(head, encoding):
        return codecs.iterdecode(chain([head], blocks), wide, error_handler(wide))
    if encoding and encoding.startswith(("utf-16", "utf-32")):
        encoding = None
    if head.startswith(codecs.BOM_UTF8):
        head, encoding = head.removeprefix(codecs.BOM_UTF8), "utf-8"
    declared = _XML_ENCODING.match(head)
    if declared and not encoding:
        encoding = codec_for(declared[1].decode())
    if (
        not encoding
        and head.lstrip()[:1] == b"<"
        and (meta := _HTML_ENCODING.search(head[:_SAMPLE]))
    ):
        encoding = known_encoding(meta[1].decode())
    return _decode_narrow(_whole_characters(chain([head], blocks)), path, encoding)


def known_encoding(name: str) -> str | None:
    """The code page that a web page names. None for UTF-8 and its kin, which pages claim freely."""
    try:
        codec = codec_for(name)
    except SmtmineError:
        return None
    return None if codec.startswith("utf") else codec


def _wide_encoding(head: bytes, named: str | None) -> str | None:
    """UTF-16 or UTF-32: by its mark, by the zero byte beside each Latin letter, or as named."""
    for mark, encoding in _WIDE_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:4096:2].count(0), head[1:4096:2].count(0)
    if named and named.startswith(("utf-16-", "utf-32-")) and even + odd:
        return named
    if max(even, odd) > max(4 * min(even, odd), min(len(head), 4096) // 8, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _whole_characters(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, cut after line feeds, or after a separator where a line is very long."""
    rest = b""
    for block in blocks:
        block = rest + block
        end = block.rfind(b"\n") + 1
        if not end and len(block) > _LONG_LINE:
            separator = _LAST_SEPARATOR.match(block)
            end = separator.end() if separator else _last_utf8_start(block)
        yield block[:end]
        rest = block[end:]
    yield rest


def _last_utf8_start(block: bytes) -> int:
    return next((-back for back in (1, 2, 3, 4) if block[-back] & 0xC0 != 0x80), len(block))


def _decode_narrow(
    blocks: Iterable[bytes], path: str | PathLike[str], encoding: str | None
) -> Iterator[str]:
    is_utf8, stateful = False, None
    for block in blocks:
        # ISO-2022 uses seven bits, so it would pass for UTF-8.
        if block.isascii() and (stateful := stateful or _stateful_decoder(block, encoding)):
            yield stateful.decode(block)
            continue
        text = block.decode("utf-8", error_handler("utf-8"))
        if not text.isascii():
            damaged = text.count(DAMAGED)
            if not damaged or len(text) - len(text.encode("ascii", "ignore")) > 2 * damaged:
                is_utf8 = True
            elif encoding or not is_utf8:
                encoding = encoding or _guess(block, path)
                text = block.decode(encoding, error_handler(encoding))
        yield text


def _stateful_decoder(block: bytes, named: str | None) -> codecs.IncrementalDecoder | None:
    if not (named and named.startswith(("iso2022", "hz"))):
        named = codec_for("iso-2022-jp") if b"\x1b" in block and _JIS_ESCAPE.search(block) else None
    return codecs.getincrementaldecoder(named)(error_handler(named)) if named else None


def _guess(block: bytes, path: str | PathLike[str]) -> str:
    """Western text and enough of a non-Latin script can be told. Other code pages look alike."""
    sample = b"\n".join(line for line in block.split(b"\n") if not line.isascii())[:_SAMPLE]
    if _is_western(sample, len(block)):
        encoding = "cp1252"
    else:
        from charset_normalizer import from_bytes

        whole = _LAST_SEPARATOR.match(sample) if len(sample) == _SAMPLE else None
        best = from_bytes(whole[0] if whole else sample, cp_isolation=_CODE_PAGES).best()
        if best is None or len(_NON_LATIN.findall(sample)) < _ENOUGH_NON_LATIN:
            hint = f", perhaps {best.encoding}" if best else ""
            raise InputError(path, f"is not UTF-8 text; name its encoding with --encoding{hint}")
        encoding = codec_for(best.encoding)
    cause = f"is not UTF-8: reading it as {encoding}; --encoding names another"
    log.warning(str(InputError(path, cause)))
    return encoding


def _is_western(sample: bytes, size: int) -> bool:
    """Whether Windows-1252 gives one western alphabet, or a few foreign names in `size` bytes."""
    text = sample.decode("cp1252", "replace").lower()
    letters = [c for c in text if not c.isascii() and c not in _WESTERN_SIGNS]
    alphabets = (
        ["".join(_WESTERN_ALPHABETS)]
        if len(sample) < _SAMPLE and 50 * len(letters) < size
        else _WESTERN_ALPHABETS
    )
    fitting = max(sum(c in alphabet for c in letters) for alphabet in alphabets)
    return fitting >= 0.9 * len(letters) and len(letters) <= len(text) / 3
