from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.files.text_files import STRICT
from smtmine.formats.parallel.candidates import Candidate, read_candidates, write_candidates
from smtmine.formats.stores.collection import Stretch
from smtmine.runtime.errors import InputError

PAIR = Candidate(
    Stretch("a", 5, 12, '"Hola."', gap="\n", number=1, day=738_900),
    Stretch("b", 0, 6, "Hello.", number=0),
    1.25,
)
HEADER = "src_doc\tsrc_start\tsrc_end\ttgt_doc\ttgt_start\ttgt_end\tsrc_text\ttgt_text\n"


def read(path):
    retrieved, pairs = read_candidates(path, ("es", "en"), STRICT)
    return retrieved, list(pairs)


def test_candidates_read_back_also_after_cat_and_with_columns_moved(tmp_path):
    path = tmp_path / "candidates.tsv"
    write_candidates(path, [PAIR])
    header, row = path.read_text().splitlines()
    path.write_text(2 * path.read_text())
    assert read(path) == (True, [PAIR, PAIR])
    path.write_text(
        "".join("\t".join(line.split("\t")[::-1]) + "\n" for line in (header.upper(), row))
    )
    assert read(path) == (True, [PAIR])


def test_offsets_must_fit_the_text(tmp_path):
    (tmp_path / "in").write_text(HEADER + "a\t0\t9\tb\t0\t2\thola\thi\n")
    with pytest.raises(InputError, match="in:2: the offsets 0 and 9"):
        read(tmp_path / "in")


@given(st.sampled_from(["", HEADER]), st.text('a01-"\t\n\r ', max_size=60))
def test_any_input_gives_pairs_or_our_own_error(tmp_path_factory, header, body):
    path = tmp_path_factory.getbasetemp() / "any-candidates"
    path.write_text(header + body)
    with suppress(InputError):
        assert all(
            side.end - side.start == len(side.text) for pair in read(path)[1] for side in pair[:2]
        )
