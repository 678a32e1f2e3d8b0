import numpy as np
import pytest

from smtmine.induce.terms.function_words import connectors_among, function_words_of
from smtmine.induce.terms.inventory import Inventory
from smtmine.induce.terms.morphology import Morphology
from smtmine.text.corpus import Text

NOTHING = Text.of([])
NOUNS = "pump valve motor cable plate shaft blade tower wheel panel spring filter sensor".split()  # noqa: SIM905


def text(*lines):
    return Text.of(map(str.split, lines))


@pytest.fixture(scope="module")
def manual():
    """Each chapter is about a few of the nouns, and uses `the` and `of` throughout."""
    random, lines = np.random.default_rng(0), []
    for chapter in range(20):
        topic = [NOUNS[(chapter + k) % len(NOUNS)] for k in range(3)]
        for _ in range(150):
            first, second = (
                noun + "s" * (random.random() < 0.3) for noun in random.choice(topic, 2)
            )
            lines.append(f"the {first} of the {second} .")
    return [*lines, "a pumpshaft , a tow", *["hydromotor , hydrocable"] * 3]


def test_function_words_are_those_that_occur_everywhere(manual):
    found = function_words_of(text(*manual), NOTHING)
    assert found == {"the", "of"} == connectors_among(text(*manual), found)


def test_a_word_that_is_everywhere_stays_if_it_has_a_fixed_neighbour(manual):
    lines = [f"{line} oil temperature" if k % 5 == 0 else line for k, line in enumerate(manual)]
    assert "oil" not in function_words_of(text(*lines), NOTHING)


@pytest.mark.parametrize(
    ("word", "stems"),
    [
        ("valves", ["valve"]),
        ("pumpshafts", ["pump", "shaft"]),
        ("pumpsshaft", ["pump", "shaft"]),  # with a linking element
        ("hydromotor", ["hydro", "motor"]),
        ("wheel-of-the-tower", ["wheel", "tower"]),
        ("unheard", ["unheard"]),
        *((word, []) for word in ("the", "12", "x2", ",")),
    ],
)
def test_stems(manual, word, stems):
    assert Morphology(text(*manual), NOTHING, NOTHING).stems(word) == stems


def test_a_form_with_another_meaning_in_the_seed_is_kept_apart(manual):
    collection = text(*manual, *["pump ."] * 9000)
    seed = text(*["pumps ."] * 5000, *["the of"] * 100, "pump")
    assert Morphology(collection, seed, NOTHING).stems("pumps") == ["pumps"]


def test_the_inventory_counts_a_term_in_all_its_forms(manual):
    lines = [
        "turbine of the generator .",
        "turbine-generator , turbine generator",
        "turbine , generator",
    ]
    asked = text("turbine of the generator", "12", "generator of the moon")
    inventory = Inventory.of(text(*manual, *lines), NOTHING, asked)
    found, number, absent = inventory.asked
    assert inventory.terms.sentence(found) == ["turbine", "generator"]
    assert (inventory.whole_counts[found], number, inventory.counts[absent]) == (3, -1, 0)


def test_a_term_that_is_always_part_of_a_longer_one_is_incomplete():
    lines = [f"{k} vertical axis turbine" for k in range(8)]
    inventory = Inventory.of(text(*lines), NOTHING, text("vertical axis", "vertical axis turbine"))
    assert inventory.is_complete[inventory.asked].tolist() == [False, True]
