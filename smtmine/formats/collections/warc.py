"""Web archives: WARC with the pages as they were served, and WET with their text.

The records are cut apart here, so that each has a line and a limit, and one that is cut short is
noticed. warcio reads a record's headers.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from smtmine.formats.collections.http_payloads import decoded_body
from smtmine.formats.files.streams import BLOCK, Stream
from smtmine.formats.files.text_files import MAX_RECORD, UNDECODABLE, ReadOptions, StrPath, too_long
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.decoding import DAMAGED, decode, known_encoding

_VERSION = re.compile(rb"(?:\xef\xbb\xbf)?\s*WARC/[01]\.\d+[ \t]*\r?\n")
_LENGTH = re.compile(rb"^content-length:\s*(\d{1,18})\s*?$", re.IGNORECASE | re.MULTILINE)
_CHARSET = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_TEXT_TYPES = ("text/html", "application/xhtml+xml", "text/plain")
# Crawlers keep their logs under addresses such as `metadata://` and `urn:`.
_OWN_ADDRESS = re.compile(r"(?!https?:|ftps?:|file:)[a-z][a-z0-9+.-]+:", re.IGNORECASE)
_FOR_ROBOTS = re.compile(
    r"[^?#]*/(?:robots|(?:app-)?ads|humans|security|llms|sitemap[\w-]*)\.(?:txt|xml)(?:[?#]|$)"
)
_MAX_BYTES = 4 * MAX_RECORD  # of the most characters that a record may have
_MAX_HEADER = 1 << 16


def is_warc(stream: Stream) -> bool:
    return bool(_VERSION.match(stream.peek(64)))


def read_warc(
    stream: Stream, path: StrPath, options: ReadOptions, passed_over: Counter[str]
) -> Iterator[tuple[int, dict[str, str]]]:
    """The line of each page, and its WARC headers with its address as `id` and its `text`."""
    for line, header, block in _records(stream, path):
        try:
            record = _parsed(header, block)
            address = record.rec_headers.get_header("WARC-Target-URI", "").strip("<>")
            if kind := _kind_without_article(record, address, block):
                passed_over[kind] += 1
            else:
                text = _text(record, block, f"{path}:{line}", options)
                yield line, {**dict(record.rec_headers.headers), "id": address, "text": text}
        except SmtmineError as error:
            options.reject(InputError(path, getattr(error, "cause", str(error)), line))


def _kind_without_article(record: Any, address: str, block: bytes) -> str | None:
    """What to call a record that is passed over. None for a page."""
    if record.rec_type == "revisit":
        return "revisits of unchanged pages"
    if record.rec_type not in ("response", "resource", "conversion") or _OWN_ADDRESS.match(address):
        return "the crawler's own records, such as requests and logs"
    if record.http_headers and record.http_headers.get_statuscode() != "200":
        return "redirects and error pages"
    if _FOR_ROBOTS.match(address):
        return "robots.txt, sitemaps and the like"
    if not _content_type(record, block).lower().startswith(_TEXT_TYPES):
        return "records that are neither HTML nor plain text"
    return None


def _records(stream: Stream, path: StrPath) -> Iterator[tuple[int, bytes, bytes]]:
    """The line, header and content of each. Content beyond the limit is dropped."""
    number, line = 1, stream.readline(_MAX_HEADER)
    while line:
        if line.isspace():
            number, line = number + 1, stream.readline(_MAX_HEADER)
            continue
        if not _VERSION.match(line):
            cause = "expected a WARC record: the one before has a wrong Content-Length"
            raise InputError(path, cause, number)
        header = line[line.index(b"WARC") :]
        while (line := stream.readline(_MAX_HEADER)).strip() and len(header) < _MAX_HEADER:
            header += line
        if not line.isspace():
            raise InputError(path, "the record's header has no end", number)
        block, lines = bytearray(), header.count(b"\n") + 1
        if length := _LENGTH.search(header):
            missing = int(length[1])
            while missing and (piece := stream.read(min(missing, BLOCK))):
                missing, lines = missing - len(piece), lines + piece.count(b"\n")
                block += piece if len(block) <= _MAX_BYTES else b""
            if missing:
                raise InputError(path, "the file ends inside this record: it is truncated", number)
            line = stream.readline(_MAX_HEADER)
        else:  # against the standard; it ends where the next one starts
            while (line := stream.readline(BLOCK)) and not _VERSION.match(line):
                lines += line.endswith(b"\n")
                block += line if len(block) <= _MAX_BYTES else b""
        yield number, header, bytes(block)
        number += lines


def _parsed(header: bytes, block: bytes) -> Any:
    from warcio.exceptions import ArchiveLoadFailed
    from warcio.recordloader import ArcWarcRecordLoader

    if b"warc-target-uri:" not in header.lower():
        header += b"WARC-Target-URI: \r\n"  # warcio needs one
    try:
        whole = io.BytesIO(header + b"\r\n" + block)
        return ArcWarcRecordLoader(verify_http=False).parse_record_stream(whole, None, "warc")
    except (ArchiveLoadFailed, EOFError):
        raise SmtmineError("the record's headers are broken") from None


def _content_type(record: Any, block: bytes) -> str:
    stated = (record.http_headers or record.rec_headers).get_header("Content-Type")
    return stated or ("" if b"\0" in block[:_MAX_HEADER] else "text/plain")


def _codings(record: Any) -> list[str]:
    """What the server did to the page, in order. Each header may be repeated, and hold a list."""
    headers = record.http_headers.headers if record.http_headers else ()
    return [
        coding.strip().lower()
        for wanted in ("content-encoding", "transfer-encoding")
        for name, value in headers
        if name.lower() == wanted
        for coding in value.split(",")
    ]


def _text(record: Any, block: bytes, where: str, options: ReadOptions) -> str:
    is_cut = bool(record.rec_headers.get_header("WARC-Truncated"))
    if len(block) > _MAX_BYTES:
        raise SmtmineError(too_long("page"))
    content = decoded_body(record.raw_stream.read(), _codings(record), _MAX_BYTES + 1, is_cut)
    charset = _CHARSET.search(_content_type(record, block))
    encoding = options.encoding or (known_encoding(charset[1]) if charset else None)
    if len(content) > _MAX_BYTES:
        raise SmtmineError(too_long("page"))
    text = "".join(decode([content], where, encoding))
    if len(text) > MAX_RECORD:
        raise SmtmineError(too_long("page"))
    if is_cut:  # perhaps within a character
        text = text.rstrip(DAMAGED)
    if DAMAGED in text:
        raise SmtmineError(f"the page {UNDECODABLE}")
    return text
