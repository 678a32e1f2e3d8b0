"""Whatever the bytes, a parser gives text that can be written again, or our own error."""

from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.collections.collection import read_collection
from smtmine.formats.collections.dates import parse_date
from smtmine.formats.files.text_files import ReadOptions
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.lexicon import read_lexicon
from smtmine.formats.run.pairs import HEADER, read_pairs
from smtmine.formats.run.run_record import read_run_record
from smtmine.runtime.errors import InputError


def parallel(path, options):
    return read_parallel(path, "es", "en", options)


VALID = {
    "lines.jsonl": (read_collection, '{"id": 1, "date": "2011-09-01", "text": "é"}\n{"text": "b"}'),
    "array.json": (read_collection, '[{"id": "a", "text": ["x"]},\n {"text": "y\\"", "a": {}}]'),
    "table.csv": (read_collection, 'id,date,text\n1,13/2/11,"a\n""b"""\n2,1 May 2011,c\n'),
    "bucc.tsv": (read_collection, "a-1\tUno\na-2\tDos\n"),
    "news.sgml": (read_collection, '<DOC id="A_20110901.1">\n<P>a &amp; b&#65;</P>\n</DOC>\n'),
    "seed.tsv": (parallel, 'a\tb\n"c ""d"""\te\n'),
    "seed.txt": (parallel, "a ||| b\nc ||| d\n"),
    "seed.tmx": (
        parallel,
        '<?xml version="1.0" encoding="UTF-8"?><tmx><tu><tuv xml:lang="es"><seg>a<ph/></seg></tuv>'
        '<tuv xml:lang="en"><seg>b</seg></tuv></tu></tmx>',
    ),
    "wide.tsv": (parallel, "n\tspa\teng\n0.5\ta b\tc d\n1\te\tf\n"),
    "seed.jsonl": (parallel, '{"translation": {"es": "a", "en": "b"}}\n{"es": "c", "en": "d"}'),
    "seed.xlf": (
        parallel,
        '<xliff><file source-language="es"><trans-unit><source>a<x/>b</source><target>c</target>'
        "</trans-unit></file></xliff>",
    ),
    "wmt.xml": (
        parallel,
        '<dataset><doc><src lang="es"><seg id="1">a</seg></src><ref lang="en"><seg id="1">b</seg>'
        "</ref></doc></dataset>",
    ),
    "page.html": (read_collection, '<!doctype html><meta charset="latin1"><p>a</p>'),
    "hunalign.dic": (read_wordlist, "a b @ c\nd @ e\n"),
    "words.csv": (read_wordlist, "source;target\na;b\n"),
    "muse.txt": (read_wordlist, "a b\nc d 0.5\n"),
    "cedict.u8": (read_wordlist, "# x\n書 书 [shu1] /a (b) c/to d; e/\n"),
    "pairs.tsv": (read_pairs, HEADER + "a\t0\t1\tb\t0\t1\tsentence\tauto\t0.5\tx\ty\n"),
    "lexicon.tsv": (
        lambda path, _: read_lexicon(path),
        "src\ttgt\tp_tgt_given_src\tp_src_given_tgt\tcount\tin_seed\na\tb\t1\t0.5\t3\t0\n",
    ),
    "run.json": (
        lambda path, _: [read_run_record(path).notes],
        '{"format_version": 1, "command": "mine", "src_lang": "a", "tgt_lang": "b", "cut": 0.5,'
        ' "stages": [{"name": "x", "counts": {"n": 1}}], "notes": ["a"]}',
    ),
}
SYNTAX = [
    *(bytes([byte]) for byte in b'\n\r\t\0 ",;|[]{}<>/&#\\9\xff\xe9'),
    *(b"\xff\xfe", b"\x1f\x8b", b"\\ud800", b"&#xD800;", b"null", b"</DOC>", b"<tu>", b"1e999"),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 250), st.integers(0, 6), st.sampled_from(SYNTAX) | st.binary(max_size=4)
    ),
    max_size=4,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.mark.parametrize("name", VALID)
@given(edits=EDITS, skip=st.booleans())
def test_damaged_files(folder, name, edits, skip):
    read, valid = VALID[name]
    content = bytearray(valid.encode())
    for place, length, insertion in edits:
        start = place % (len(content) + 1)
        content[start : start + length] = insertion
    (folder / name).write_bytes(content)
    try:
        records = list(read(folder / name, ReadOptions(on_bad=(lambda _: None) if skip else None)))
    except InputError:
        assert edits
    else:
        assert records or edits
        text = "".join(str(field) for record in records for field in record)
        assert not any("\ud800" <= character <= "\udfff" for character in text)


@given(st.text(max_size=12) | st.text("0123456789-/.: TMay", max_size=22))
def test_dates(text):
    with suppress(ValueError):
        assert isinstance(parse_date(text), date | None)
