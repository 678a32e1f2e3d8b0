import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.moses.table_reader import read_table
from smtmine.runtime.errors import InputError

phrases = st.lists(st.sampled_from(["a", "b", "ab", "ñ", "a|b"]), min_size=1, max_size=3).map(
    " ".join
)


@given(st.lists(phrases, min_size=1), st.sets(phrases), st.sampled_from(["\n", "\r\n", "\n\n"]))
def test_choosing_sources_equals_filtering_all_lines(tmp_path_factory, listed, wanted, line_end):
    path = tmp_path_factory.mktemp("table") / "table"
    path.write_bytes(line_end.join(f"{src} ||| x ||| 0.5" for src in listed).encode("utf-8-sig"))
    assert list(read_table(path, 1, wanted)) == [x for x in read_table(path) if x.src in wanted]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "table: the table is empty"),
        (b"x ||| y ||| 1\nno bars\n", "table:2: expected"),
        ("ñññ ||| y ||| 1\na ||| ".encode() + b"\xff ||| 1\n", "table:2: .*bytes"),
    ],
)
def test_damage_is_named_by_its_line(tmp_path, content, message):
    (tmp_path / "table").write_bytes(content)
    with pytest.raises(InputError, match=message):
        list(read_table(tmp_path / "table", 1, {"a"}))
