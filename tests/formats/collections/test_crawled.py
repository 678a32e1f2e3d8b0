"""Collections as crawlers and corpus sites deliver them."""

import base64
import gzip
import io
import json
import sys
import tarfile
import textwrap
import zipfile
from contextlib import suppress
from datetime import date, datetime

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from smtmine.formats.collections import warc
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import MAX_RECORD, ReadOptions
from smtmine.formats.parallel.reader import read_parallel
from smtmine.runtime.errors import InputError

TEXTS = ["El muelle cerró el lunes.\nNadie resultó herido.", "La niebla seguirá mañana."]
URLS = ["https://puerto.example/1", "https://puerto.example/2"]
SENTENCES = [f"El muelle número {n} cerró el lunes por culpa de la niebla." for n in range(20)]
HTML = [("Content-Type", "text/html")]


def lines(rows):
    return "".join(f"{row}\n" for row in rows).encode()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, content in files.items():
            (entry := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def crawled(responses, packed=False):
    writer = WARCWriter(buffer := io.BytesIO(), gzip=packed)
    writer.write_record(writer.create_warcinfo_record("crawl", {"software": "test"}))
    for url, status, headers, body in responses:
        http = StatusAndHeaders(status, headers, protocol="HTTP/1.1")
        record = writer.create_warc_record(
            url, "response", io.BytesIO(body), len(body), http_headers=http
        )
        record.rec_headers.replace_header("WARC-Date", "2024-05-06T07:08:09Z")
        writer.write_record(record)
    return buffer.getvalue()


def wet(with_length):
    return b"".join(
        b"WARC/1.0\r\nWARC-Type: conversion\r\nWARC-Target-URI: <%s>\r\n%s\r\n%s\r\n\r\n"
        % (url.encode(), b"Content-Length: %d\r\n" % len(text) * with_length, text)
        for url, text in zip(URLS, map(str.encode, TEXTS), strict=True)
    )


def parquet(rows):
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), buffer := io.BytesIO())
    return buffer.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


RECORDS = [{"id": url, "text": text} for url, text in zip(URLS, TEXTS, strict=True)]
JSON_LINES = lines(map(json.dumps, RECORDS))
BASE64 = lines(base64.b64encode(text.encode()).decode() for text in TEXTS)
COLUMNS = {"mime.gz": b"text/html\n" * 2, "text.gz": BASE64, "url.gz": lines(URLS)}
WMT = "<?xml version='1.0'?><dataset id='t'>{}</dataset>".format(
    "".join(
        f"<doc id='{url}'><src lang='en'><p><seg id='1'>No</seg></p></src><ref lang='es'><p>"
        + "".join(f"<seg id='{n}'>{line}</seg>" for n, line in enumerate(text.split("\n"), 1))
        + "</p></ref><hyp lang='es'><p><seg id='1'>No</seg></p></hyp></doc>"
        for url, text in zip(URLS, TEXTS, strict=True)
    )
)
FORMS = {
    "warc": crawled([(r["id"], "200 OK", HTML, r["text"].encode()) for r in RECORDS]),
    "warc.gz": crawled([(r["id"], "200 OK", HTML, r["text"].encode()) for r in RECORDS], True),
    "wet": wet(True),
    "wet without lengths": wet(False),
    "warc2text json": lines(json.dumps({"u": r["id"], "p": r["text"]}) for r in RECORDS),
    "warc2text tar": gzip.compress(
        tarred(
            {f"{lang}/{n}": gzip.compress(c) for lang in ("en", "es") for n, c in COLUMNS.items()}
        )
    ),
    "address and base64": lines(map("\t".join, zip(URLS, BASE64.decode().split(), strict=True))),
    "wmt": WMT.encode(),
    "parquet": parquet(RECORDS),
    "xlsx": workbook([["Notes"]], [["Export"], [], ["ID", "Text"], *zip(URLS, TEXTS, strict=True)]),
    "zip": zipped(
        {"a/b.jsonl.gz": gzip.compress(JSON_LINES), "__MACOSX/._b": b"\0", "c.png": b"\0"}
    ),
    "tar": tarred({"./a.jsonl": JSON_LINES}),
    "zip in tar": tarred({"a.zip": zipped({"b.parquet": parquet(RECORDS)})}),
}


@pytest.fixture
def read(tmp_path):
    def run(content, name="input", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_collection(tmp_path / name, ReadOptions(**options), "es"))

    return run


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_documents(read, form):
    documents = read(FORMS[form])
    assert [{"id": d.id, "text": d.text.strip()} for d in documents] == RECORDS
    assert not any(d.is_sentence for d in documents)


PAIR = {"es": "la niebla", "en": "the fog"}
PARALLEL_FORMS = {
    "pairs xlsx": workbook([[*PAIR], [*PAIR.values()]]),
    "pairs parquet": parquet([{"translation": PAIR}]),
    "pairs zip": zipped({"README": "", "a.en-es.es": PAIR["es"], "a.en-es.en": PAIR["en"]}),
    "pairs tar": tarred({"a/b.es": b"la niebla", "a/b.en": b"the fog", "a/b.ids": b"1"}),
}


@pytest.mark.parametrize("form", PARALLEL_FORMS)
def test_pairs_in_binary_forms(tmp_path, form):
    (tmp_path / "input").write_bytes(PARALLEL_FORMS[form])
    assert list(read_parallel(tmp_path / "input", "es", "en")) == [(PAIR["es"], PAIR["en"])]


@pytest.mark.parametrize("form", FORMS | PARALLEL_FORMS)
@given(place=st.integers(0, 1 << 16), length=st.integers(0, 900), new=st.binary(max_size=3))
def test_damage_gives_text_or_our_own_error(tmp_path_factory, form, place, length, new):
    content = bytearray((FORMS | PARALLEL_FORMS)[form])
    start = place * 7919 % len(content)
    content[start : start + (length if length > 600 else len(new))] = new
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(content)
    with suppress(InputError):
        read = read_collection(path) if form in FORMS else read_parallel(path, "es", "en")
        assert "\udcff" not in "".join(str(field) for record in read for field in record)


def test_a_warc_file_as_servers_fill_it(read, caplog):
    caplog.set_level("INFO", "smtmine")
    body = gzip.compress("<p>Łódź".encode("iso8859_2"))
    packed = [("Content-Encoding", "gzip"), ("Transfer-Encoding", "chunked")]
    content = crawled(
        [
            (
                URLS[0],
                "200 OK",
                [("Content-Type", "text/html; charset=iso-8859-2"), *packed],
                b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body),
            ),
            (URLS[0], "200 OK", HTML, "<meta charset=koi8-r>мир".encode("koi8_r")),
            (URLS[1], "404 Not Found", HTML, b"Not found"),
            (URLS[1], "200 OK", [("Content-Type", "image/png")], b"\x89PNG"),
        ]
    )
    assert [d[:3] for d in read(content)] == [
        (URLS[0], None, "<p>Łódź"),
        (f"{URLS[0]} (2)", None, "<meta charset=koi8-r>мир"),
    ]
    assert "error pages: 1" in caplog.text
    assert "nor plain text: 1" in caplog.text
    assert read(content, date_field="WARC-Date")[0].date == date(2024, 5, 6)


def test_a_page_that_unpacks_beyond_the_limit_can_be_skipped(read, monkeypatch):
    monkeypatch.setattr(warc, "_MAX_BYTES", 1000)
    large = URLS[0], "200 OK", [*HTML, ("Content-Encoding", "gzip")], gzip.compress(b"a" * 2000)
    skipped = []
    documents = read(crawled([large, (URLS[1], "200 OK", HTML, b"b")]), on_bad=skipped.append)
    assert [d.text for d in documents] == ["b"]
    assert "longer than the limit" in skipped[0].cause


def test_folders_of_pages_and_of_warc2text(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "a.php?id=1").write_text(page := "<!DOCTYPE html>\n<p>Niebla</p>")
    (tmp_path / "site" / "style.css").write_text("p {}")
    for name, content in COLUMNS.items():
        (tmp_path / name).write_bytes(gzip.compress(content))
    assert [(d.id, d.text) for d in read_collection(tmp_path)] == [
        *zip(URLS, TEXTS, strict=True),
        ("site/a.php?id=1", page),
    ]


@pytest.mark.parametrize(
    ("content", "kind", "count"),
    [
        ("\n".join([*SENTENCES, "Lo dijo el Sr. Gil. Nadie lo negó."]), "as a sentence", 21),
        (f"{SENTENCES[0]} {SENTENCES[1]}\n\n{SENTENCES[2]}", "as a paragraph", 2),
        ("港口周一因为大雾关闭了。港务局表示没有人受伤。\n", "as a paragraph", 1),
        (f"{' '.join(SENTENCES)}\n" * 3, "as a document", 3),
        (f"{textwrap.fill(' '.join(SENTENCES), 45)}\n\n" * 2, "as wrapped", 2),
        (f"a-1\t{' '.join(SENTENCES)}\n", "as a document", 1),
    ],
)
def test_what_a_line_is(read, caplog, content, kind, count):
    caplog.set_level("INFO", "smtmine")
    assert [d.is_sentence for d in read(content)] == [kind == "as a sentence"] * count
    assert kind in caplog.text
    assert {d.is_sentence for d in read(content, lines="sentence")} == {True}
    assert {d.is_sentence for d in read(content, lines="paragraph")} == {False}


def test_whole_files_and_lines_in_archives(read):
    text = "\n".join(SENTENCES)
    assert read(text, "a.txt", whole_files=True) == [("a.txt", None, text, False)]
    assert [d.id for d in read(zipped({"a.txt": text}))] == ["a.txt"]
    assert read(zipped({"a.txt": text}), lines="document")[1].id == "a.txt:2"
    assert len(read(zipped({"a.txt": lines(SENTENCES * 50)}))) == 1000


def test_named_and_nested_fields(read, caplog):
    record = {
        "meta": {"Key": 7, "times": ["2024-05-06"]},
        "page.title": "Niebla",
        "page": {"parts": [{"p": "Uno."}, {"image": 1}, {"p": "Dos."}]},
    }
    options = {"text_fields": ["page.title", "page.parts.p", "lead"], "id_field": "meta.key"}
    expected = [("7", date(2024, 5, 6), "Niebla\nUno.\nDos.", False)]
    assert read(json.dumps(record), date_field="meta.times.0", **options) == expected
    assert "no record has the field 'lead'" in caplog.text
    table = 'meta.key,when,page.title,page.parts.p\n7,2024-05-06,Niebla,"Uno.\nDos."\n'
    assert read(table, date_field="when", **options) == expected
    record["meta"]["times"] = datetime(2024, 5, 6, 7)
    assert read(parquet([record]), date_field="meta.times", **options) == expected


def test_an_empty_field_gives_way_and_records_without_text_are_counted(read, caplog):
    records = [{"id": None, "uid": "a", "text": None, "maintext": "Uno"}, {"text": " "}, {"id": 3}]
    assert read(lines(map(json.dumps, records))) == [("a", None, "Uno", False)]
    assert "2 records have no text" in caplog.text
    assert read("id,text,body\n1,,Uno\n")[0].text == "Uno"


REFUSED = {
    "MediaWiki XML dump.*WikiExtractor": '<mediawiki xmlns="x">\n<page><text>a</text></page>',
    "an RSS feed": '<?xml version="1.0"?>\n<!-- a -->\n<rss version="2.0"><channel/></rss>',
    "XML with the root <news>": "<news>\n<item>a</item>\n</news>",
    "a TMX file": "<tmx><body/></tmx>",
    "an SRT subtitle": "1\n00:00:01,000 --> 00:00:02,000\nHola\n",
    "an RTF document": r"{\rtf1 Hola}",
    "a Word document": zipped({"word/document.xml": "<a/>"}),
    "input/a.pdf: is a PDF": zipped({"a.pdf": "%PDF-1.4"}),
    "--text-field names another": '{"id": 1, "cuerpo": "Hola"}',
    "no document has es; the file has de, en": WMT.replace("'es'", "'de'"),
    "limit of 3 levels": zipped({"a": tarred({"b": zipped({"c": zipped({"d": "x"})})})}),
    "input/a: the article is longer": zipped({"a": (b"x " * 5000 + b"\n") * 1700, "b": ""}),
    "input: the archive is truncated": tarred({"a": b"x", "b": b"y"})[:1100],
    "archive is truncated or damaged": FORMS["zip"][:-30],
    "input:9: the file ends inside": FORMS["wet"][:-9],
    "WARC file whose encoding": FORMS["wet"].decode().encode("utf-16"),
    "wrong Content-Length": FORMS["wet"].replace(b"herido", b"herido ayer"),
    "not as many lines": tarred({"text": BASE64, "url": b"https://a.example\n"}),
    "input:3: the line is not UTF-8 text in base64": BASE64 + b"?\n",
    "input:2: the cell is longer": 'id,text\n1,"' + ("x" * 9999 + "\n") * 1700 + '"\n',
    "input:1: the row is longer": parquet([{"text": "x" * (MAX_RECORD + 1)}]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_parquet_without_its_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"smtmine\[parquet\]"):
        read(FORMS["parquet"])
