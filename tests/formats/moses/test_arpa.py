import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.moses.arpa import NgramModel, Ngrams, write_arpa

WORDS = ["<unk>", "<s>", "</s>", "a", "7-bytes", "sixteen-letters!", "கொழும்பு", "ÿ"]
LOGS = st.floats(-99, 0, width=32)


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), LOGS, LOGS)))
def test_lines_are_those_of_plain_formatting(tmp_path_factory, rows):
    def spelled(number):
        return "-" * (number < 0) + f"{abs(number):.7f}"

    columns = np.array(rows).reshape(-1, 4)
    words, logs = columns[:, :2].astype(np.int32), columns[:, 2:].T.astype(np.float32)
    path = tmp_path_factory.mktemp("arpa") / "lm"
    write_arpa(path, NgramModel(WORDS, [Ngrams(words[:, :1], *logs), Ngrams(words, *logs)]))
    assert path.read_text("utf-8").split("\n") == [
        *("\\data\\", f"ngram 1={len(rows)}", f"ngram 2={len(rows)}", "", "\\1-grams:"),
        *(f"{spelled(p)}\t{WORDS[a]}\t{spelled(backoff)}" for a, _, p, backoff in rows),
        *("", "\\2-grams:"),
        *(f"{spelled(p)}\t{WORDS[a]} {WORDS[b]}" for a, b, p, _ in rows),
        *("", "\\end\\", ""),
    ]
