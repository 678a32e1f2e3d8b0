"""Files in the less common forms that their specifications allow."""

import base64
import gzip
import json
import zipfile
import zlib

import brotli
import pytest
from xopen import xopen

from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import MAX_RECORD, STRICT, Notes, ReadOptions, read_lines
from smtmine.formats.files.xml_elements import read_units
from smtmine.formats.parallel.reader import read_parallel
from smtmine.runtime.errors import InputError
from smtmine.text.decoding import decode


@pytest.fixture
def pairs(tmp_path):
    def read(text, src="es", tgt="en"):
        (tmp_path / "pairs").write_text(text, "utf-8")
        return [pair for pair in read_parallel(tmp_path / "pairs", src, tgt) if any(pair)]

    return read


@pytest.mark.parametrize(
    ("wanted", "other", "right"),
    [
        ("zh-CN", "Chinese (Traditional)", "Chinese (Simplified)"),
        ("zh-TW", "Simplified Chinese", "Chinese, Traditional"),
        ("zh_Hant", "Chinese (PRC)", "Chinese (Hong Kong)"),
        ("pt-PT", "Brazilian Portuguese", "European Portuguese"),
        ("pt-BR", "Portuguese", "Portuguese - Brazil"),
        ("es-419", "Spanish (Spain)", "Spanish (Latin America)"),
        ("es-MX", "Spanish (es-ES)", "Spanish (es-MX)"),
        ("sr-Latn", "Serbian (Cyrillic, Serbia)", "Serbian (Latin, Serbia)"),
        ("kor_Hang", "ja-JP", "ko-KR"),
    ],
)
def test_a_header_may_name_a_region_or_a_script(pairs, wanted, other, right):
    table = f"English (US)\t{other}\t{right}\nIt is.\tNo.\tYes.\n"
    assert pairs(table, wanted, "en") == [("Yes.", "It is.")]


@pytest.mark.parametrize("sentence", ["软件是新的。", "ซอฟต์แวร์ใหม่", "Das ist neu."])
def test_a_header_of_other_languages_is_refused_in_any_script(pairs, sentence):
    with pytest.raises(InputError, match="its header has Chinese, French, and not zh and en"):
        pairs(f"Chinese\tFrench\n{sentence}\tLe logiciel est neuf.\n", "zh", "en")


def test_two_varieties_of_one_language(pairs):
    table = "English (UK)\tEnglish (United States)\ngrey\tgray\n"
    xliff = (
        '<xliff><file source-language="en-GB" target-language="en-US"><trans-unit>'
        "<source>grey</source><target>gray</target></trans-unit></file></xliff>"
    )
    for text in table, xliff:
        assert pairs(text, "en-US", "en-GB") == pairs(text, "en", "en-GB") == [("gray", "grey")]
        assert pairs(text, "en-GB", "en-US") == [("grey", "gray")]


def test_language_codes_beside_the_text_say_which_side_it_is(pairs):
    rows = ["eng\tYes\tspa\tSí\n", "spa\tVen aquí.\teng\tCome.\n", "fra\tOui.\teng\tYes.\n"]
    rows.append("\\N\tJa.\teng\tYes.\n")
    assert pairs("".join(rows)) == [("Sí", "Yes"), ("Ven aquí.", "Come.")]
    assert pairs("7\tes\tVen aquí.\t8\ten\tCome here.\n") == [("Ven aquí.", "Come here.")]
    assert pairs("id\tspa\tnote\teng\n1\tVen.\tnew\tCome.\n") == [("Ven.", "Come.")]


@pytest.mark.parametrize(
    ("segment", "text"),
    [
        ('a <mrk mtype="x-sdl-deleted">b </mrk><mrk mtype="x-sdl-added">c</mrk>', "a c"),
        ('a<mrk mq:tctype="del" mtype="x-mq-tc"> b</mrk>', "a"),
        ('a <sm id="1" type="x:deleted"/>b <ph id="2"/>c <em startRef="1"/>d', "a d"),
        ('re<bpt id="p">&lt;a href="/p?line=1"&gt;</bpt>do<ept>&lt;/a&gt;</ept>ne', "redone"),
        ('a.<ph>&lt;w:br w:type="page"/&gt;</ph>(b)', "a. (b)"),
        ('a<x ctype="lb"/>(b)<ph>\\par </ph>(c)<ph equiv=" "/>(d)', "a (b) (c) (d)"),
        ('a<ph dataRef="br"/>(b) c<ph dataRef="bold"/>d', "a (b) cd"),
        ('a<cp hex="0001"/>b<cp hex="00E9"/><cp hex="zz"/>', "a bé"),
    ],
)
def test_inline_codes(pairs, segment, text):
    data = '<data id="br">&lt;br/&gt;</data><data id="bold">&lt;b class="p"&gt;</data>'
    xliff = (
        f'<xliff srcLang="es" trgLang="en"><unit><originalData>{data}</originalData><segment>'
        f"<source>x</source><target>{segment}</target></segment></unit></xliff>"
    )
    assert pairs(xliff) == [("x", text)]


def test_units_that_are_not_translated_are_left_out(pairs):
    def unit(word, own="", state=""):
        return f"<trans-unit {own}><source>x</source><target {state}>{word}</target></trans-unit>"

    kept_apart = unit("a") + unit("b", 'translate="yes"')
    stale = unit("c", state='state="needs-translation"')
    rejected = unit("d", state='state-qualifier="rejected-inaccurate"')
    unreviewed = unit("e", state='state="needs-review-translation"')
    body = f'<group translate="no">{kept_apart}</group>{stale}{rejected}{unreviewed}'
    xliff = f'<xliff><file source-language="es" target-language="en">{body}</file></xliff>'
    assert pairs(xliff) == [("x", "b"), ("x", "e")]


def test_an_endless_unit_is_refused_at_the_limit():
    def pieces():
        yield "<tmx><tu><seg>"
        yield from ["x" * (MAX_RECORD // 4)] * 6
        pytest.fail("the unit was read beyond the limit")

    with pytest.raises(InputError, match="the unit is longer"):
        list(read_units(pieces(), {"tu"}, "big.tmx", STRICT))


@pytest.mark.parametrize(
    ("label", "data", "text"),
    [
        ("big5", "恒€".encode("cp950") + "嘅".encode("big5hkscs"), "恒€嘅"),
        ("x-gbk", b"\x80" + "𠀀镕".encode("gb18030"), "€𠀀镕"),
        ("iso-8859-8-i", "בית".encode("iso8859_8"), "בית"),
        ("ks_c_5601-1987", "똠".encode("cp949"), "똠"),
        ("x-sjis", "①髙".encode("cp932"), "①髙"),
        ("euc-jp", b"\xad\xa1" + "山".encode("euc_jp"), "①山"),
        ("x-mac-cyrillic", "дом".encode("mac_cyrillic"), "дом"),
        ("csISO2022JP", b"\x1b$B-!;3\x1b(B.", "①山."),
        (None, "山\n川".encode("iso2022_jp"), "山\n川"),
        ("iso-2022-kr", "산".encode("iso2022_kr"), "산"),
    ],
)
def test_charsets_are_read_as_browsers_read_them(label, data, text):
    assert "".join(decode([data], "page", label)) == text


def record(address, block, kind="response", more=""):
    head = f"WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {address}\r\n{more}"
    return f"{head}Content-Length: {len(block)}\r\n\r\n".encode() + block + b"\r\n\r\n"


def response(body, headers="", address="http://a.example/1", kind="text/html"):
    head = f"HTTP/1.1 200 OK\r\nContent-Type: {kind}\r\n{headers}\r\n"
    return record(address, head.encode() + body)


def in_chunks(body):
    return b"5;a=b\r\n%s\r\n%X\r\n%s\r\n0\r\nExpires: never\r\n\r\n" % (
        *(body[:5], len(body) - 5, body[5:]),
    )


PAGE = "<html><p>El año acabó.</p></html>".encode()


def test_the_codings_of_http_are_undone(tmp_path):
    with xopen(tmp_path / "page.zst", "wb", threads=0) as file:
        file.write(PAGE)
    bodies = [
        (in_chunks(PAGE), "transfer-encoding: CHUNKED"),
        (in_chunks(gzip.compress(PAGE)), "Transfer-Encoding: gzip, chunked"),
        (in_chunks(brotli.compress(PAGE)), "Transfer-Encoding: chunked\r\nContent-Encoding: br"),
        ((tmp_path / "page.zst").read_bytes(), "Content-Encoding: zstd"),
        (zlib.compress(PAGE, wbits=-15), "Content-Encoding: deflate"),
        (brotli.compress(gzip.compress(PAGE)), "Content-Encoding: x-gzip, br"),
        (PAGE, "Content-Encoding: br\r\nTransfer-Encoding: chunked"),  # stored after decoding
    ]
    path = tmp_path / "a.warc"
    path.write_bytes(b"".join(response(body, f"{headers}\r\n") for body, headers in bodies))
    assert [each.text for each in read_collection(path)] == [PAGE.decode()] * len(bodies)
    for body, headers in bodies[:5]:
        path.write_bytes(response(body[: len(body) // 3], f"{headers}\r\n"))
        with pytest.raises(InputError, match=r"a.warc:1: .* truncated or damaged"):
            list(read_collection(path))


def test_what_is_no_article_in_a_warc_is_counted(tmp_path):
    (path := tmp_path / "a.warc").write_bytes(
        response(b"Disallow: /", address="https://a.example/robots.txt", kind="text/plain")
        + record("metadata://crawler/log", b"Saved.", "resource", "Content-Type: text/plain\r\n")
        + record("http://a.example/1", b"GET /1 HTTP/1.1\r\n\r\n", "request")
        + response(PAGE)
    )
    notes = Notes()
    assert len(list(read_collection(path, ReadOptions(notes=notes)))) == 1
    assert [remark for _, remark, _ in notes.remarks] == [
        "passed over robots.txt, sitemaps and the like: 1",
        "passed over the crawler's own records, such as requests and logs: 2",
    ]


def test_the_option_overrules_the_charset_of_http(tmp_path):
    (path := tmp_path / "a.warc").write_bytes(
        response("дом".encode("cp1251"), kind="text/plain; charset=latin1")
    )
    assert [each.text for each in read_collection(path, ReadOptions(encoding="cp1251"))] == ["дом"]


def test_the_options_of_warc2text(tmp_path):
    text = "Hoy llueve en el puerto.\t1:2\nMañana no.\t2:2\n"
    files = {
        "a/es/text.gz": base64.b64encode(text.encode()).decode(),
        "a/es/metadata.gz": '{"u": "http://a.example/1"}',
        "a/un/text.gz": base64.b64encode(b"Home Menu Login Search Contact").decode(),
        "a/sr-Latn/text.gz": base64.b64encode(b"Danas pada kisa u luci, sutra ne.").decode(),
        "b/es/text.gz": json.dumps({"p": text}),
        "b/es/url.gz": "http://a.example/2",
        "c.jsonl.gz": "\n".join(
            json.dumps({"l": lang, "u": "http://a.example/3", "p": text}) for lang in ("en", "es")
        ),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(gzip.compress(f"{content}\n".encode()))
    found = {each.id: each.text for each in read_collection(tmp_path, lang="es")}
    blanked = "Hoy llueve en el puerto.    \nMañana no.    \n"
    assert found == {f"http://a.example/{number}": blanked for number in (1, 2, 3)}


def test_a_parquet_dataset_with_binary_text(tmp_path):
    pyarrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    columns = {"es": ["año".encode()], "en": [b"year"], "text": [b"Hola."], "image": [b"\xff\xd8"]}
    table = pyarrow.table(columns | {"date": ["2024-05-01"]})
    parquet.write_to_dataset(table, tmp_path, partition_cols=["date"])
    parquet.write_metadata(table.schema, tmp_path / "_metadata")
    assert list(read_parallel(tmp_path, "es", "en")) == [("año", "year")]
    assert [(str(each.date), each.text) for each in read_collection(tmp_path)] == [
        ("2024-05-01", "Hola.")
    ]
    parquet.write_table(pyarrow.table({"es": [b"a\xf1o"], "en": [b"year"]}), tmp_path / "old")
    with pytest.raises(InputError, match=r"old:1: .*--encoding"):
        list(read_parallel(tmp_path / "old", "es", "en"))
    assert next(read_parallel(tmp_path / "old", "es", "en", ReadOptions("latin1")))[0] == "año"


def test_the_escapes_of_a_workbook_are_undone_once(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["uno_x000D__x000A_dos_x000D_tres", "SHARED"])
    book.active.append(["cuatro", "#N/A"])
    book.save(tmp_path / "own.xlsx")
    with zipfile.ZipFile(tmp_path / "own.xlsx") as own:
        parts = {name: own.read(name).decode() for name in own.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace('"inlineStr"><is><t>SHARED</t></is>', '"s"><v>0</v>')
    runs = "<r><t>a_x005F_x0041_</t></r><r><t>_x0009_b</t></r><rPh><t>no</t></rPh>"
    parts["xl/sharedStrings.xml"] = f"<sst><si>{runs}</si></sst>"
    with zipfile.ZipFile(tmp_path / "pairs.xlsx", "w") as file:
        for name, part in parts.items():
            file.writestr(name, part)
    found = list(read_parallel(tmp_path / "pairs.xlsx", "es", "en"))
    assert found == [("uno dos tres", "a_x0041_ b"), ("cuatro", "")]


def test_a_file_that_is_compressed_twice(tmp_path):
    (path := tmp_path / "text.gz").write_bytes(gzip.compress(gzip.compress(b"Hola.\n")))
    assert list(read_lines(path)) == ["Hola."]
    path.write_bytes(gzip.compress(gzip.compress(path.read_bytes())))
    with pytest.raises(InputError, match="compressed more than 3 times"):
        list(read_lines(path))
