from typing import get_args

import pytest

from smtmine.align.symmetrize import combine
from smtmine.formats.moses.links import link_lines, links_of, read_links
from smtmine.runtime.choices import Heuristic


@pytest.mark.parametrize("heuristic", get_args(Heuristic))
def test_each_heuristic_reproduces_atools(data, heuristic):
    folder = data / "reference/symmetrize"
    forward, reverse = (read_links(folder / f"{name}.links") for name in ("forward", "reverse"))
    expected = (folder / f"{heuristic}.links").read_text().splitlines()
    assert list(link_lines(combine(forward, reverse, heuristic))) == expected


@pytest.mark.parametrize(
    ("heuristic", "expected"),
    [
        ("intersect", "0-0"),
        ("grow-diag", "0-0 1-1"),
        ("grow-diag-final-and", "0-0 1-1 4-4"),
        ("grow-diag-final", "0-0 1-1 4-4 6-0"),
        ("union", "0-0 1-1 4-0 4-4 6-0"),
    ],
)
def test_each_heuristic_adds_to_the_one_before(heuristic, expected):
    forward = links_of([[], [(0, 0), (1, 1), (4, 4)], []])
    reverse = links_of([[], [(0, 0), (4, 0), (6, 0)], []])
    assert list(link_lines(combine(forward, reverse, heuristic))) == ["", expected, ""]
