import gzip

import pytest
from translate.storage.tmx import tmxfile

from smtmine.formats.files.text_files import ReadOptions
from smtmine.formats.parallel.reader import read_parallel
from smtmine.runtime.errors import InputError
from smtmine.text.batches import tokenize_pairs
from smtmine.text.tokens import Tokenizer

PAIRS = [('"Sí, señor"', '"Yes, sir"'), ("1 < 2", "a & b")]
UNIT = '<tu><tuv xml:lang="es"><seg>{}</seg></tuv><tuv xml:lang="en"><seg>b</seg></tuv></tu>'
FORMS = {
    "a.tsv": '"Sí, señor"\t"Yes, sir"\n1 < 2\ta & b\n',
    "bars": '"Sí, señor" ||| "Yes, sir"\n1 < 2 ||| a & b\n',
    "header": 'My corpus\n\nid\tEN\tES\n1\t"Yes, sir"\t"Sí, señor"\n2\ta & b\t1 < 2\n',
    "a.csv": '"""Sí, señor""";"""Yes, sir"""\n1 < 2;a & b\n',
    "memory": """<?xml version="1.0"?><!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx><body>
      <tu><note>no</note><tuv lang="EN-us"><seg>"Yes, <bpt>&lt;b></bpt>sir<ept>&lt;/b></ept>"</seg>
        </tuv><tuv xml:lang="fr"><seg>Oui</seg></tuv>
        <tuv xml:lang="es_MX"><prop>no</prop><seg>"Sí,
          <hi>señor</hi>"<ph><sub>no</sub></ph></seg></tuv></tu>
      <tu><tuv xml:lang="es"><seg>solo</seg></tuv></tu>
      <tu><tuv xml:lang="en-GB"><seg>no</seg></tuv><tuv xml:lang="en"><seg>a &amp;&#x1;b</seg></tuv>
        <tuv xml:lang="es"><seg><![CDATA[1 < 2]]></seg></tuv></tu></body></tmx>""",
}


def read(path, **options):
    return list(read_parallel(path, "es", "en", ReadOptions(**options)))


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_single_files(tmp_path, name, encoding):
    (tmp_path / name).write_text(FORMS[name], encoding)
    assert read(tmp_path / name) == PAIRS


def test_a_prefix_keeps_its_lines_together(tmp_path):
    (tmp_path / "v1.0.es.gz").write_bytes(gzip.compress("Un\ro\u2028s\x85í.\n\nDos\n".encode()))
    (tmp_path / "v1.0.en-US").write_bytes(b"One\r\nlone\r\nTwo\r\n\r\n")
    (tmp_path / "v1.0.clean.en").write_text("another corpus")
    pairs = list(read_parallel(tmp_path / "v1.0", "es", "en"))
    bitext = tokenize_pairs(pairs, Tokenizer("es"), Tokenizer("en"))
    assert list(bitext.src) == [["Un", "o", "s", "í", "."], [], ["Dos"]]
    assert list(bitext.tgt) == [["One"], ["lone"], ["Two"]]


def test_missing_and_unequal_sides(tmp_path):
    with pytest.raises(InputError, match=r"nor .*c\.es and .*c\.en"):
        read(tmp_path / "c")
    (tmp_path / "c.es").write_text("a\nb\n")
    with pytest.raises(InputError, match=r"c\.en: no such file"):
        read(tmp_path / "c")
    (tmp_path / "c.en").write_text("a\nb\n\nd\ne\n")
    with pytest.raises(InputError, match=r"c\.es: has 2 lines, but .*c\.en has 5"):
        read(tmp_path / "c")


def test_a_skipped_line_keeps_its_place(tmp_path):
    (path := tmp_path / "a").write_text("a\tb\nalone\nc\td\n")
    with pytest.raises(InputError, match="a:2: expected a source and a target"):
        read(path)
    assert read(path, on_bad=lambda error: None) == [("a", "b"), ("", ""), ("c", "d")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE tmx [<!ENTITY e SYSTEM "other">]><tmx>' + UNIT.format("&e;"), "never expanded"),
        ('<!DOCTYPE tmx [<!ENTITY e "text">]><tmx>' + UNIT.format("&e;"), "never expanded"),
        ('<!DOCTYPE tmx SYSTEM "other"><tmx>' + UNIT.format("&e;"), "never expanded"),
        ("<tmx>" + UNIT.format("<hi>" * 101), "limit of 100 levels"),
        ("<tmx>\n" + UNIT.format("a"), "a:2: broken XML"),
        ("<tmx>" + UNIT.replace('"es"', '"de"') + "</tmx>", "the file has de, en"),
        ("One sentence.\nAnother one.\n", "is not parallel text"),
    ],
)
def test_refusals(tmp_path, monkeypatch, content, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other").write_text('<!ENTITY e "text">')
    (tmp_path / "a").write_text(content)
    with pytest.raises(InputError, match=cause):
        read("a")


@pytest.mark.parametrize("lang", ["es", "de"])
def test_real_memories_read_as_translate_toolkit_reads_them(data, lang):
    path = data / "formats" / f"en-{lang}.tmx"
    units = tmxfile.parsestring(path.read_bytes()).units
    expected = [(unit.source.strip(), unit.target.strip()) for unit in units]
    assert list(read_parallel(path, "en", lang)) == expected


def test_a_real_prefix_with_crlf(data):
    pairs = read(data / "formats" / "ntrex-crlf")
    assert len(pairs) == 300
    assert not any("\r" in side for pair in pairs for side in pair)


def test_a_column_of_scores_is_passed_over(tmp_path):
    (path := tmp_path / "scored").write_text("uno\tone\t0.9871\ndos\ttwo\t1e-3\n")
    assert list(read_parallel(path, "es", "en")) == [("uno", "one"), ("dos", "two")]
