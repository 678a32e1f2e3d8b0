from smtmine.formats.moses.table_reader import read_table
from smtmine.moses.relatives import foreign_words, write_relatives
from smtmine.text.corpus import Text


def test_only_words_that_cannot_be_copied_are_foreign():
    target = Text.of([["the", "year", "2020"]])
    assert foreign_words(["года", "año", "2020г", "«"], target) == ["года"]


def test_a_word_borrows_the_entries_of_its_closest_relatives_as_if_they_were_one(tmp_path):
    entries = [
        ("города", "cities"),
        ("города", "city"),
        ("городу", "city"),
        ("горошек", "peas"),
        ("в городе", "in town"),
    ]
    lines = (f"{src} ||| {tgt} ||| 0.25 0.5 1 0.5 ||| 0-0 ||| 1 1 1\n" for src, tgt in entries)
    (tmp_path / "table").write_text("".join(lines))
    training = Text.of([["города", *["городу"] * 4, "в", "городе", *["горошек"] * 5]])
    words = ["городами", "городу", "горошком", "гора", "горонетакоедлинное"]
    assert write_relatives(tmp_path / "more", tmp_path / "table", words, training) == 2
    found = [(line.src, line.tgt, line.scores) for line in read_table(tmp_path / "more")]
    assert found == [
        ("городами", "cities", [0.25, 0.5, 0.2, 0.1]),
        ("городами", "city", [0.5, 1, 1, 0.5]),
        ("горошком", "peas", [0.25, 0.5, 1, 0.5]),
    ]
    assert not write_relatives(tmp_path / "none", tmp_path / "table", ["гора"], training)
    assert not (tmp_path / "none").exists()
