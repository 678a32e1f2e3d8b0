import tarfile
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtmine
from smtmine.runtime.arrays import offsets_of
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.corpus import Links, Text
from smtmine.text.subwords import Subwords

STEMS, ENDINGS = ["дом", "стол", "город", "завод", "народ"], ["", "ами", "ов", "ах", "ик", "ный"]
WORDS = {stem + ending: 10 for stem, ending in product(STEMS, ENDINGS)}
MODEL = Subwords.learn(WORDS | {"2019": 50, ".": 90}, 100)


def test_an_unseen_word_is_cut_into_known_pieces():
    assert MODEL.pieces("заводовов") == ["завод", "##ов", "##ов"]


@pytest.mark.parametrize("word", ["2019", "3.5", "u.s.", "&", "\u2581"])
def test_what_the_decoder_should_copy_stays_whole(word):
    assert MODEL.pieces(word) == [word]


def test_a_number_is_parted_from_its_ending_without_a_marker():
    assert MODEL.pieces("2019ов") == ["2019", "##ов"]
    assert MODEL.pieces("дом-2") == ["дом", "-2"]


@given(st.lists(st.lists(st.text("домахх1-я", min_size=1))))
def test_cutting_loses_no_character_and_no_line(lines):
    cut = MODEL.cut(Text.of(lines))
    assert ["".join(line).replace("##", "") for line in cut] == list(map("".join, lines))


@given(st.lists(st.lists(st.tuples(st.text("домахх1-я", min_size=1), st.sets(st.integers(0, 5))))))
def test_each_piece_gets_the_links_of_its_word(lines):
    def links_of(lines):
        pairs = [[(i, j) for i, (_, js) in enumerate(line) for j in sorted(js)] for line in lines]
        src, tgt = np.array([link for pair in pairs for link in pair], np.int32).reshape(-1, 2).T
        return Links(src, tgt, offsets_of(list(map(len, pairs))))

    cut = [[(piece, js) for word, js in line for piece in MODEL.pieces(word)] for line in lines]
    spread = MODEL.spread(links_of(lines), Text.of([word for word, _ in line] for line in lines))
    assert [each.tolist() for each in spread] == [each.tolist() for each in links_of(cut)]


def test_learning_is_repeatable_and_takes_a_size_that_the_text_cannot_fill():
    assert Subwords.learn(WORDS, 8000).model == Subwords.learn(WORDS, 8000).model


def test_text_without_letters_is_refused():
    with pytest.raises(SmtmineError, match="no word to learn from"):
        Subwords.learn({"12": 3}, 100)


@pytest.mark.parametrize("content", [None, b"", b"[feature]\n", MODEL.model[:50]])
def test_a_file_that_is_no_model_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "model").write_bytes(content)
    with pytest.raises(InputError, match=r"model: (not a SentencePiece model|No such file)"):
        Subwords.load(tmp_path / "model")


def test_a_stored_model_cuts_as_it_did(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "stored" / "subwords-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    options = {"lang": "es", "case": "lower", "subwords": tmp_path / "subwords.model"}
    smtmine.tokenize(tmp_path / "raw.es", out=tmp_path / "again.es", **options)
    assert (tmp_path / "again.es").read_bytes() == (tmp_path / "cut.es").read_bytes()
