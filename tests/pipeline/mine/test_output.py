import pytest

from smtmine.formats.files.text_files import read_lines
from smtmine.formats.moses.links import links_of
from smtmine.formats.run.lexicon import LexiconEntry, LexiconTable
from smtmine.formats.run.pairs import Pair, read_pairs
from smtmine.formats.run.run_record import RunRecord, read_run_record
from smtmine.pipeline.mine.output import Listed, write_output
from smtmine.text.tokens import Tokenizer

TEXTS = [("La casa de Ana.", "Ana's house."), ("la casa de ana.", "ana's house."), ("y la", "\xad")]
PAIRS = [
    Pair("a", k, 9, "b", k, 9, "sentence", "auto", 0.5, *texts) for k, texts in enumerate(TEXTS)
]


def link_equal_words(bitext):
    assert all(word == word.lower() for words in bitext.src for word in words)
    return links_of(
        [(i, j) for i, word in enumerate(src) for j, other in enumerate(tgt) if word == other]
        for src, tgt in zip(bitext.src, bitext.tgt, strict=True)
    )


def write(folder, pairs=PAIRS, align=link_equal_words, tokenized=False, **options):
    record = RunRecord("mine", "es", "en")
    src, tgt = Tokenizer("es", tokenized), Tokenizer("en", tokenized)
    lexicon = LexiconTable.of([LexiconEntry("casa", "house", 1, 1, 2, False)])
    write_output(
        folder,
        found=[Listed(pairs)],
        lexicon=lexicon,
        record=record,
        src=src,
        tgt=tgt,
        align=align,
        **options,
    )
    return record


def corpus(folder):
    return [list(read_lines(folder / f"corpus.{name}")) for name in ("es", "en", "links")]


def test_the_folder(tmp_path):
    record = write(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        *(
            "corpus.en",
            "corpus.es",
            "corpus.links",
            "documents.tsv",
            "evidence.tsv",
            "lexicon.tsv",
            "pairs.tsv",
            "report.html",
        ),
        *("run.json", "sample.json"),
    ]
    assert corpus(tmp_path) == [["la casa de ana ."], ["ana &apos;s house ."], ["3-0 4-3"]]
    assert list(read_pairs(tmp_path / "pairs.tsv")) == PAIRS
    assert read_run_record(tmp_path / "run.json") == record
    assert (record.output["pairs"], record.output["corpus_lines"]) == (3, 1)


@pytest.mark.parametrize(
    ("case", "line"), [("true", "la casa de Ana ."), ("keep", "La casa de Ana .")]
)
def test_casing(tmp_path, case, line):
    write(tmp_path, case=case)
    assert corpus(tmp_path)[0][0] == line


def test_escaped_input_is_not_escaped_twice(tmp_path):
    write(tmp_path, [PAIRS[0]._replace(tgt_text="it &apos;s <")], tokenized=True)
    assert corpus(tmp_path)[1] == ["it &apos;s &lt;"]


def test_no_pairs_give_empty_files(tmp_path):
    write(tmp_path, [])
    assert corpus(tmp_path) == [[], [], []]
    assert "No pairs were found" in (tmp_path / "report.html").read_text("utf-8")


def test_a_failure_leaves_earlier_output_untouched(tmp_path):
    write(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ZeroDivisionError):
        write(tmp_path, PAIRS[:1], align=lambda bitext: 1 / 0)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
