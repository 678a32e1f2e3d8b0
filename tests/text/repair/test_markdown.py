import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.repair.repairer import Repairer


def lines_of(text):
    return [
        line.strip() for line in Repairer().documents([text])[0].text.split("\n") if line.strip()
    ]


@pytest.mark.parametrize(
    ("given", "lines"),
    [
        ("## Rain ##\n\n**It fell.** It *really* did.", ["Rain", "It fell. It really did."]),
        ("Rain\n====\n\n__Wet__ and _cold_ and ~~dry~~.", ["Rain", "Wet and cold and dry."]),
        ("***Note: *** a **b *c* d** `x_y`.", ["Note:  a b c d x_y."]),
        ('See [the *map*](http://a.org/b_(c)_d "Map") now.', ["See the map now."]),
        ("[![logo](a.png)](/home)\n\n![A cat](b.jpg)\n\nText <http://a.org>.", ["Text."]),
        ("A [map][m] and [b] [sic].\n\n[m]: http://a.org\n[b]: /b 'B'", ["A map and b [sic]."]),
        (
            "# A\n> It is.\n> > So.\n\n- One.\n  * [x] Two.\n\n---",
            ["A", "It is.", "So.", "One.", "Two."],
        ),
        (
            "# A\n1. One.\n2) Two.\n\n19. März ist frei.",
            ["A", "One.", "Two.", "19. März ist frei."],
        ),
        ("| a | b |\n|---|:-:|\n| one | two |", ["a", "b", "one", "two"]),
        ("Run it.\n\n```sh\n# no heading\n```\n\nDone.", ["Run it.", "Done."]),
        ("# A\n\n5 \\* 3 \\[x\\] a\\_b", ["A", "5 * 3 [x] a_b"]),
        (
            "# A\n\nIt fell[^n] hard.[[2]](#c2) So.\n\n[^n]: Rain.",
            ["A", "It fell hard. So.", "Rain."],
        ),
        (
            "# A\n\nThe [river](/r) rose\nall night.\nIt fell.",
            ["A", "The river rose all night.", "It fell."],
        ),
        ("---\ntitle: A\n---\nText.", ["Text."]),
        ("他说**很好**。", ["他说很好。"]),
        ("# A\r\n\r\n**B.**\r\n\r\n---\r\n", ["A", "B."]),
    ],
)
def test_marks_and_addresses_are_no_text(given, lines):
    assert lines_of(given) == lines


@pytest.mark.parametrize(
    "text",
    [
        "2 * 3 * 4 is 2*3*4, and my_own_name is a f**king name.",
        "#MeToo is at http://a.org/_x_/y, see [1] (below).",
        "- Who is it?\n- Me.\n> 5 is more.",
        "Lehrer*innen und Schüler*innen kamen.",
    ],
)
def test_prose_stays(text):
    assert Repairer().documents([text])[0].text == text


@given(st.lists(st.sampled_from([*"#*_`[]()|>-\\!\n a.", "**", "](/u)", "---", "1. ", "[^1]"])))
def test_each_letter_that_is_left_points_at_itself(pieces):
    text = "# a\n" + "".join(pieces)
    (found,) = Repairer().documents([text])
    shifts = found.shifts()
    assert all(text[shifts.start(k)] == "a" for k, each in enumerate(found.text) if each == "a")
