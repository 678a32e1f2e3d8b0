"""Parallel text as corpus sites and translators' tools deliver it."""

import json

import pytest

from smtmine.formats.files.text_files import MAX_RECORD, ReadOptions
from smtmine.formats.parallel.pair_rows import PairRows
from smtmine.formats.parallel.reader import read_parallel
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.runtime.errors import InputError

PAIRS = [("El muelle cerró.", "The pier closed."), ("Habrá niebla hoy", "Fog is due today")]
TMX = '<tmx><tu><tuv xml:lang="es"><seg>{}</seg></tuv><tuv lang="en"><seg>b</seg></tuv></tu></tmx>'


def rows(row, before="", after=""):
    filled = (row.replace("ES", es).replace("EN", en) for es, en in PAIRS)
    return before + "".join(r.replace("#", str(n)) + "\n" for n, r in enumerate(filled, 1)) + after


FORMS = {
    "score first": rows("1.0#\tES\tEN"),
    "a score is missing": rows("0.#\tES\tEN").replace("0.1", "NA"),
    "addresses": rows("https://a.example/es/#\thttps://a.example/en/#\tES\tEN\t0.9\t3fa9c0de"),
    "ids between": rows("10#\tES\t20#\tEN"),
    "label": rows("ES\tEN\tnews"),
    "file name": rows("ES\tEN\tMy first file"),
    "licence": rows("ES\tEN\tCC-BY 2.0 (France) Attribution: tatoeba.org 1# (a) & 2# (b)"),
    "links": rows("ES ||| EN ||| 0-0 1-1"),
    "bars, empty cells": rows("ES ||| EN\t"),
    "three-letter codes": rows("EN\tES", "eng\tspa\n"),
    "longer names": rows("#\tEN\tHallo Welt\tES", "id\ttext_en\ttext_de\ttext_es\n"),
    "unknown names": rows("0.#\tES\tEN", "margin\tleft\tright\n"),
    "hugging face": rows('{"id": "#", "translation": {"en": "EN", "de": "x", "es": "ES"}}'),
    "flat json": json.dumps([{"source": es, "target": en} for es, en in PAIRS], indent=1),
    "damaged": rows("<p>ES</p>\tEN").replace("ó", "&oacute;").replace("á", "Ã¡"),
    "wmt": rows(
        '<doc id="#"><src lang="en"><p><seg id="1">EN</seg></p></src><ref lang="es"><p>'
        '<seg id="1">ES</seg></p></ref><ref lang="es"><p><seg id="1">no</seg></p></ref></doc>',
        "<dataset>",
        "</dataset>",
    ),
    "xliff 1.2": rows(
        '<trans-unit id="#"><source><g id="1">EN</g></source><target>ES<x id="2"/></target>'
        "<alt-trans><target>no</target></alt-trans></trans-unit>",
        '<xliff version="1.2"><file source-language="en-GB" target-language="es"><body>',
        "<trans-unit><source>New</source></trans-unit></body></file></xliff>",
    ),
    "xliff with marks": '<xliff><file source-language="es" target-language="en"><trans-unit>'
    + rows('<mrk mtype="seg" mid="#">ES</mrk>', "<source>no</source><seg-source>", "</seg-source>")
    + rows(
        '<mrk mtype="seg" mid="#">EN</mrk>', "<target>", "</target></trans-unit></file></xliff>"
    ),
    "xliff 2": rows(
        "<segment><source><pc id='1'>ES</pc></source><target>EN</target></segment>"
        "<ignorable><source> </source></ignorable>",
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="es" trgLang="en"><unit>',
        "</unit></xliff>",
    ),
}


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        (tmp_path / "input").write_text(content)
        return list(read_parallel(tmp_path / "input", "es", "en", ReadOptions(**options)))

    return run


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_pairs(read, form):
    assert read(FORMS[form]) == PAIRS


def test_bars_within_tab_separated_text(read):
    assert read("Hoy ||| Mar\tToday ||| Sea\nsol\tsun\n")[0] == ("Hoy ||| Mar", "Today ||| Sea")


def test_columns_settle_what_is_unclear(read):
    wide = rows("EN\tDer Hafen # schloss.\tES")
    with pytest.raises(InputError, match=r"with text: 1, 2, 3.*--columns"):
        read(wide)
    assert read(wide, columns=(3, 1)) == PAIRS
    assert read(f"a\tb\tc\n{wide}", columns=("C", "a")) == PAIRS
    assert read(f"en\tde\tes\n{wide}", columns=(3, 1)) == PAIRS
    assert read(rows('{"a": {"b": "ES"}, "c": "EN"}'), columns=("a.b", "c")) == PAIRS
    with pytest.raises(InputError, match="--columns 1,4 does not fit its 3 columns"):
        read(wide, columns=(1, 4))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rows("https://a.example/#\thttps://b.example/#"), "with text: none"),
        (rows("ES\tEN", "de\tfr\n"), "its header has de, fr"),
        (rows("ES\tEN\t0.5") + "Un\ttab\tA tab\t0.5\n", "input:3: .*found 4 columns"),
        (rows('{"translation": {"de": "ES", "en": "EN"}}'), "translation.de.*--columns"),
        (FORMS["xliff 2"].replace('"es"', '"de"'), "the file has de to en"),
        ("<corpus>\n<a>x\ty</a>\n</corpus>", "root <corpus>"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_repair_can_be_turned_off_and_leaves_moses_escapes(read):
    assert read("<b>a</b>\tb&eacute;\n", repair=False) == [("<b>a</b>", "b&eacute;")]
    assert read("l&apos; eau .\tit &apos;s &lt; 1\n") == [("l&apos; eau .", "it &apos;s &lt; 1")]


def test_sgm_files_pair_by_document(tmp_path):
    document = '<doc docid="{}">\n<p>\n<seg id="1">{}</seg>\n</p>\n</doc>\n'.format
    (es, en), (es2, en2) = PAIRS
    (tmp_path / "t-src.es.sgm").write_text(f"<srcset>\n{document('a', es)}{document('b', es2)}")
    references = document("b", en2) + document("a", en) + document("a", "another")
    (tmp_path / "t-ref.en.sgm").write_text(f"<refset>\n{references}</refset>")
    assert list(read_parallel(tmp_path / "t", "es", "en")) == PAIRS
    (tmp_path / "t-ref.en.sgm").write_text(document("a", en))
    with pytest.raises(InputError, match="'b' has 1 segments, but 0"):
        list(read_parallel(tmp_path / "t", "es", "en"))


def test_real_sgm_files(data):
    pairs = list(read_parallel(data / "formats" / "wmt", "fr", "en"))
    assert len(pairs) == (data / "formats" / "wmt.en.sgm").read_text().count("<seg")
    assert pairs[0] == ("Illhaeusern... enfin", "Illhaeusern... finally")


@pytest.mark.parametrize(
    ("segment", "text"),
    [
        ("uno<ph>&lt;br/&gt;</ph>dos", "uno dos"),
        ('uno <ph type="lb"/> (dos)', "uno (dos)"),
        ("uno.<ph>\\n</ph>¿Dos?", "uno. ¿Dos?"),
        ('uno<ph x="1"/>dos<ph x="2"/>.', "uno dos."),
        ("<bpt>&lt;b></bpt>u<ept>&lt;/b></ept>n<ph>&lt;i></ph>o", "uno"),
        ("港口<ph>&lt;br/&gt;</ph>关闭", "港口关闭"),
    ],
)
def test_inline_codes(read, segment, text):
    assert read(TMX.format(segment)) == [(text, "b")]


def test_a_unit_just_over_the_limit(read):
    with pytest.raises(InputError, match="input:1: the unit is longer"):
        read(TMX.format("a" * (MAX_RECORD - 10)))


def test_a_word_list_of_hunalign(tmp_path):
    (tmp_path / "a.dic").write_text("thick fog @ niebla densa\npier, quay @ muelle\n")
    entries = [("niebla densa", "thick fog"), ("muelle", "pier, quay")]
    assert list(read_wordlist(tmp_path / "a.dic")) == entries


@pytest.mark.parametrize(
    ("given", "written"),
    [
        (
            "Title\n\nn\ten\tes\n1\tsun\t<b>sol</b>\n\n",
            "Title\n\nn\ten\tes\tc\n1\tsun\t<b>sol</b>\tsol\n\t\n",
        ),
        ('es;en\nsol;"a\nsun"\n', 'es;en;c\nsol;"a\nsun";sol\n'),
        ("sol ||| sun\n", "sol ||| sun ||| sol\n"),
        ("es\ten\n", "es\ten\tc\n"),
        (TMX.format("sol"), "sol\tb\tsol\n"),
    ],
)
def test_rows_are_written_as_given_with_one_more_column(tmp_path, given, written):
    (tmp_path / "input").write_text(given)
    table = PairRows(tmp_path / "input", ("es", "en"), ReadOptions())
    batches = (
        table.with_columns(r, {"c": [src.strip() for src, _ in pairs]})
        for r, pairs in table.batches()
    )
    assert "".join(line for batch in batches for line in batch) == written
