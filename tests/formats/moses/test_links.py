import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.moses.links import (
    link_lines,
    links_of,
    read_gold_links,
    read_links,
    write_links,
)
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text

positions = st.integers(0, 999_999)


@given(st.lists(st.sets(st.tuples(positions, positions), max_size=5), max_size=5))
def test_round_trip(tmp_path_factory, lines):
    path = tmp_path_factory.mktemp("links") / "links"
    write_links(path, links_of(lines))
    expected = [" ".join(f"{i}-{j}" for i, j in sorted(line)) for line in lines]
    assert list(link_lines(read_links(path))) == expected


def test_gold_has_sure_and_possible_links(tmp_path):
    (tmp_path / "gold").write_text("\n1?1  0-0 2p2 0-0\r\n\n \n")
    sure, possible = read_gold_links(tmp_path / "gold")
    assert list(link_lines(sure)) == ["", "0-0"]
    assert list(link_lines(possible)) == ["", "0-0 1-1 2-2"]


@pytest.mark.parametrize("word", ["1", "1-", "-1-2", "a-b", "1-2-3", "1?2", "1-99999999999"])
def test_a_malformed_link_is_named_by_line(tmp_path, word):
    (tmp_path / "links").write_text(f"0-0\n0-0 {word}\n")
    with pytest.raises(InputError, match="links:2: expected a link"):
        read_links(tmp_path / "links")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0-0\n1-2\n", "links:2: link 1-2 is out of range"),
        ("1-0\n\n", "links:1: link 1-0 is out of range"),
        ("0-0\n", "1 lines of links for 2 sentence pairs"),
    ],
)
def test_links_must_fit_their_text(tmp_path, content, message):
    text = Text.of([["a"], ["b", "c"]])
    (tmp_path / "links").write_text(content)
    with pytest.raises(InputError, match=message):
        read_links(tmp_path / "links", Bitext(text, text))
