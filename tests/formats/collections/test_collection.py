import json
from datetime import date

import pandas as pd
import pytest

from smtmine.formats.collections.collection import Document, read_collection
from smtmine.formats.files.text_files import MAX_RECORD, ReadOptions
from smtmine.runtime.errors import InputError

DOCUMENTS = [
    Document("a-1", date(2011, 9, 1), 'El niño dijo: "sí, <b>ya</b>".\nR&D; {ok}', False),
    Document("a-2", date(2011, 9, 14), "¿Qué pasó en Málaga?", False),
]
RECORDS = [{"id": d.id, "date": str(d.date), "text": d.text} for d in DOCUMENTS]
FRAME = pd.DataFrame(RECORDS)
GOOD = '{"id": "%d", "text": "ok"}\n'
FORMS = {
    "json lines": "\n\n".join(map(json.dumps, RECORDS)),
    "json array": json.dumps(RECORDS, ensure_ascii=False),
    "indented array": json.dumps(RECORDS, indent=2),
    "indented objects": "\n".join(json.dumps(record, indent=2) for record in RECORDS),
    "wrapped array": json.dumps({"total": 2, "articles": RECORDS}, indent=0),
    "pandas": FRAME.assign(date=pd.to_datetime(FRAME.date)).to_json(
        orient="records", lines=True, date_format="iso"
    ),
    "other names": FRAME.set_axis(["Doc_ID", "publishedAt", "Body"], axis=1).to_json(
        orient="records"
    ),
    "csv": FRAME.to_csv(),
    "tsv": FRAME.to_csv(sep="\t", index=False),
    "title, semicolons": "Export;;\n;;\n" + FRAME[["text", "date", "id"]].to_csv(sep=";"),
    "joined csv": FRAME[:1].to_csv(index=False) + FRAME[1:].to_csv(index=False),
    "day first": FRAME.assign(date=["01/09/2011", "14/09/2011"]).to_csv(),
    "month first": FRAME.assign(date=["9/1/11", "9/14/11"]).to_csv(),
}


@pytest.fixture
def read(tmp_path):
    def run(content, name="input", saved_as="utf-8", **options):
        (tmp_path / name).write_bytes(content.encode(saved_as))
        return list(read_collection(tmp_path / name, ReadOptions(**options)))

    return run


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_form_gives_the_same_documents(read, form, encoding):
    content = FORMS[form] if encoding == "utf-8" else FORMS[form].replace("\n", "\r\n")
    assert read(content, saved_as=encoding) == DOCUMENTS


def test_an_array_on_one_line_may_exceed_the_line_limit(read):
    text = "wörd \\" * 100_000
    count = MAX_RECORD // len(text) + 2
    documents = read(json.dumps([{"text": text}] * count, ensure_ascii=False))
    assert documents == [(str(k + 1), None, text, False) for k in range(count)]


def test_sentences(read):
    assert read('[1] One. Two.\n\n"Three\n') == [
        ("1", None, "[1] One. Two.", True),
        ("3", None, '"Three', True),
    ]
    assert read('x-1\t"One\nx-2\tText\nx-3\tthree"\n', "bucc.tsv") == [
        ("x-1", None, '"One', True),
        ("x-2", None, "Text", True),
        ("x-3", None, 'three"', True),
    ]


def test_sgml(read):
    gigaword = (
        '<DOC id="AFP_ENG_20110901.0007" type="story" >\n<HEADLINE>\nRain\n</HEADLINE>\n'
        "<DATELINE>\nOSLO\n</DATELINE>\n<TEXT>\n<P>\nAT&T &amp; co\nsaid 1 < 2.\n</P>\n"
        "<P>\nIt ended.\n</P>\n</TEXT>\n</DOC>\n"
    )
    text = "Rain\nAT&T & co said 1 < 2.\nIt ended."
    assert read(gigaword) == [("AFP_ENG_20110901.0007", date(2011, 9, 1), text, False)]
    wmt = '<refset><doc sysid="ref" docid="d/1"><p><seg id="1"> A </seg><seg id="2">B</seg></doc>'
    assert read(wmt) == [("d/1", None, "A\nB", False)]
    assert read('<doc id="9" title="T">\nT\n\nOne\nTwo\n</doc>') == [
        ("9", None, "T\nOne\nTwo", False)
    ]


def test_a_folder(tmp_path):
    (tmp_path / "más").mkdir()
    (tmp_path / "más" / "a b.txt").write_bytes(b"Title\r\n\r\nOne. Two.\r\n")
    (tmp_path / "b.jsonl").write_text('{"text": "x"}\n{"id": 7, "text": ["y", "z"]}\n')
    (tmp_path / ".DS_Store").write_bytes(b"\0\xff")
    assert [(d.id, d.text, d.is_sentence) for d in read_collection(tmp_path)] == [
        ("b.jsonl:1", "x", False),
        ("7", "y\nz", False),
        ("más/a b.txt", "Title\n\nOne. Two.", False),
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ('{"id": "x", "text": "cut', "broken JSON"),
        ("plain words", "broken JSON"),
        ('{"id": "1", "text": "again"}', "'1' is repeated"),
        pytest.param('{"story_text": "' + "a " * 200 + '"}', "no field named text", id="field"),
        ('{"text": 5}', "not a string"),
        ('{"text": "x", "date": "2011-13-45"}', "not a date"),
        ("null", "not an object"),
        pytest.param('{"text": "x", "n": ' + "9" * 5000 + "}", "number too long", id="number"),
        pytest.param('{"a": ' + "[" * 100_000, "limit of 100 levels", id="depth"),
    ],
)
def test_a_bad_record_is_named_or_skipped(read, bad, cause):
    content = GOOD % 1 + bad + "\n" + GOOD % 2
    with pytest.raises(InputError, match=f"input:2: .*{cause}"):
        read(content)
    skipped = []
    assert [document.id for document in read(content, on_bad=skipped.append)] == ["1", "2"]
    assert [error.line for error in skipped] == [2]


def test_a_broken_first_record_can_be_skipped(read):
    assert len(read('{"id": "0", "te\n' + GOOD % 1, on_bad=lambda error: None)) == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a", '[{"text": "x"},\n{"text": "y"}', "a:2: broken JSON: the file ends"),
        ("a", '[{"text": "x"},\n\n{"text" "y"}]', "a:3: broken JSON"),
        ("a", "<DOC id='1'>\n<P>cut", "a:1: the file ends inside"),
        ("a", "id,text\n1,one, two\n", "a:2: the row has 3 columns"),
        ("a", 'id,text\n1,"open\n2,two\n', "a:2: the row's quotes"),
        ("a", "id,date,text\n1,01/02/2024,x\n", "a:2: .*--date-order"),
        ("a", "x-1\tOne\nno id\nx-2\tTwo\n", "a:2: expected an id"),
        ("a", "x-1\t2011-09-01\tOne\n", "add such a header"),
        ("a.csv", "id,date,words\n1,2011-09-01,x\n", "no column is named text"),
        ("a.csv", 'id,text\r1,"One\nTwo"\r2,Three\r', "a.csv:1: .*carriage returns"),
    ],
)
def test_refusals(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, name)


def test_half_a_surrogate_pair_keeps_its_place(read):
    assert read('{"text": "a\\ud83db"}')[0].text == "a\ufffdb"


@pytest.mark.parametrize(
    ("name", "count", "first_id", "first_date", "opening"),
    [
        ("gigaword.sgml", 1, "TST_ENG_20141009.0001", date(2014, 10, 9), "Dog Bites Man\nJohn"),
        ("news-please.json", 1, "1", date(2017, 7, 17), "Russia has"),
        ("wmt.en.sgm", 7, "dernieresnouvelles/2008/09/29/153449", None, "Illhaeusern... finally\n"),
        ("wmt.fr.sgm", 7, "dernieresnouvelles/2008/09/29/153449", None, "Illhaeusern... enfin\n"),
        ("ntrex-crlf.en", 300, "1", None, "Welsh AMs"),
    ],
)
def test_real_files(data, name, count, first_id, first_date, opening):
    documents = list(read_collection(data / "formats" / name))
    assert (len(documents), *documents[0][:2]) == (count, first_id, first_date)
    assert documents[0].text.startswith(opening)


def test_columns_without_a_header_or_ids_draw_a_warning(tmp_path, caplog):
    (path := tmp_path / "news").write_text("One sentence.\tid-1\nAnd another.\tid-2\n")
    assert len(list(read_collection(path))) == 2
    assert "each whole line is taken as text" in caplog.text
