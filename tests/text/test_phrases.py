import numpy as np
from hypothesis import given
from hypothesis import strategies as st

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
