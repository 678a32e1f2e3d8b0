import datetime
import gzip
import json

import numpy as np
import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import STRICT, ReadOptions
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.runtime.errors import SmtmineError
from smtmine.text.batches import tokenize_pairs
from smtmine.text.sorting import LanguageSorter
from smtmine.text.tokens import Tokenizer

RO = "Podul de peste râu a fost închis aseară din cauza ploilor puternice."
RU = "Мост через реку закрыли вчера вечером из-за сильных дождей."
EN = "The bridge over the river was closed last night because of the heavy rain."


def sides(crawl, langs=("ro", "ru")):
    """The sentences of each side with their places, and the notes."""
    with temporary_workspace() as work:
        inputs = Inputs(work, *langs, False, STRICT, jobs=1)
        stores = inputs.collections(crawl, None)
        return [list(s.sentences(np.arange(s.corpus.size))) for s in stores], inputs.notes


def test_content_decides_paragraph_by_paragraph(tmp_path):
    files = {
        "ro/a.md": f"---\nlanguage: ro\ndate: 2024-05-01\n---\n# Мост\n\n**{RU}**\n",
        "b.md": f"+++\nlang = 'ro'\n+++\nChișinău\n\n{RO}\n\n{RU}\n\n[{RO}](/x)\n\n{EN}\n",
        "c.txt": "12:30\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    (romanian, russian), notes = sides(tmp_path)
    # The empty sentence stands for the Russian paragraph, and keeps its neighbours apart.
    assert [each.text for each in romanian] == ["Chișinău", RO, "", RO]
    assert [each.text for each in russian] == [RU, "Мост", RU]
    assert all(files[each.doc][each.start : each.end] == each.text for each in romanian + russian)
    assert russian[-1].day == datetime.date(2024, 5, 1).toordinal()
    counts = "ro 3 in 1; ru 3 in 2; neither 2 in 2; documents tagged as the other language: 1"
    assert notes[-1].endswith(counts)


def test_the_two_languages_may_share_an_id_but_one_may_not(tmp_path):
    def write(*texts):
        lines = (json.dumps({"id": "a", "text": text}) + "\n" for text in texts)
        (tmp_path / "crawl.jsonl").write_text("".join(lines))
        return tmp_path / "crawl.jsonl"

    assert [side[0].doc for side in sides(write(RO, RU))[0]] == ["a", "a"]
    with pytest.raises(SmtmineError, match=r"crawl.jsonl:3: the id 'a' is repeated"):
        sides(write(RO, RU, RO))
    with pytest.raises(SmtmineError, match="holds no text in ru"):
        sides(write(RO))
    with pytest.raises(SmtmineError, match=r"cannot tell hsb from dsb.*--seed"):
        sides(write(RO), ("hsb", "dsb"))


def test_a_seed_shows_a_language_that_the_identifier_lacks(data):
    def lines(path):
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
            return [line.strip().rpartition("\t")[2] for line in file]

    langs = "hsb", "de"
    seed = [lines(next((data / "seed").glob(f"hsb-de.{lang}*"))) for lang in langs]
    tokenizers = Tokenizer("hsb"), Tokenizer("de")
    pairs = tokenize_pairs(list(zip(*seed, strict=True)), *tokenizers).mapped(str.lower)
    sorter = LanguageSorter.of(tokenizers, pairs)
    for side, lang in enumerate(langs):
        texts = lines(data / "collections" / "bucc-hsb-de" / f"{lang}.tsv")[:500]
        found = [paragraphs[0].side for paragraphs in sorter.sort(texts, [""] * len(texts))]
        assert found.count(side) >= 490


def test_one_crawl_gives_the_corpus_of_its_two_collections(tmp_path):
    news = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    (tmp_path / "crawl.jsonl").write_bytes(b"".join(path.read_bytes() for path in news))
    options = {"src_lang": "es", "tgt_lang": "en", "seed": SAMPLE / "seed", "rounds": 1, "jobs": 1}
    smtmine.mine(*news, out=tmp_path / "out", **options)
    apart = (tmp_path / "out" / "pairs.tsv").read_text("utf-8")
    smtmine.mine(tmp_path / "crawl.jsonl", out=tmp_path / "out", **options)
    assert (tmp_path / "out" / "pairs.tsv").read_text("utf-8") == apart
    assert apart.count("\n") > 30


@pytest.mark.parametrize(
    "header",
    [
        "---\nid: 010\ntitle: Rain\npublished: true\ndate: 2024-05-01T10:00:00Z\ntags: [a]\n---\n",
        '---\nid: "010"\ntitle: "Rain"\nnote: he said: "no\ndate: \'2024-05-01\'\n...\n',
        "+++\nid = '010'\ntitle = 'Rain'\npublishDate = 2024-05-01\n[extra]\nk = 1\n+++\n",
    ],
)
def test_front_matter_holds_the_fields_of_a_record(tmp_path, header):
    (path := tmp_path / "a.md").write_text(f"{header}It fell.")
    (document,) = read_collection(path)
    assert document == ("010", datetime.date(2024, 5, 1), "It fell.", False)
    (joined,) = read_collection(path, ReadOptions(text_fields=("title", "text")))
    assert joined.text == "Rain\nIt fell."
