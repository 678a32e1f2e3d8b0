import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.stores.collection import Store
from smtmine.pipeline.steps.storing import Passage, store_passages
from smtmine.runtime.processes import Processes
from smtmine.text.phrases import cut_long_lines
from smtmine.text.tokens import Tokenizer

ENGLISH = Tokenizer("en")


def cut(lines, limit):
    pieces = cut_long_lines(ENGLISH.tokens(lines), np.array(list(map(len, lines))), limit)
    return pieces, [lines[line][start:end] for line, start, end in zip(*pieces[1:], strict=True)]


def test_a_long_line_is_cut_at_its_best_marks():
    _, texts = cut(["Short, yes.", "a b c; d e, f g h i j k", ""], 8)
    assert texts == ["Short, yes.", "a b c;", "d e,", "f g h i j k", ""]


@given(st.lists(st.text("ab ,;", max_size=40), min_size=1), st.integers(1, 6))
def test_pieces_are_short_and_keep_every_token_and_its_place(lines, limit):
    pieces, texts = cut(lines, limit)
    text, starts, ends = pieces.tokens
    assert text.corpus.lengths.max() <= limit
    assert "".join("".join(texts).split()) == "".join("".join(lines).split())
    owners = np.repeat(np.arange(len(texts)), text.corpus.lengths)
    slices = [texts[k][start:end] for k, start, end in zip(owners, starts, ends, strict=True)]
    assert slices == [word for line in ENGLISH.text(lines) for word in line]


def test_a_long_sentence_is_stored_in_pieces_that_keep_their_places(tmp_path):
    text = f"Short one. {'Word, ' * 60}end;  {'more ' * 150}end. Last one."
    passages = [Passage("a", 0, 0, "First.", False), Passage("b", 0, 0, text, False)]
    with Processes(1) as processes:
        store_passages(passages, ENGLISH, tmp_path, processes)
    store = Store(tmp_path)
    assert store.corpus.lengths.tolist() == [2, 3, 122, 152, 3]
    assert store.sentence_offsets.tolist() == [0, 1, 5]
    pieces = list(store.sentences(np.arange(1, 5)))
    assert all(text[piece.start : piece.end] == piece.text for piece in pieces)
    assert "".join(piece.gap + piece.text for piece in pieces) == text
