import pytest

from smtmine.text.casing import Caser
from smtmine.text.corpus import Text

LINES = [
    '" The dog saw Paris . The end',
    "",
    "Paris is the city of The Times",
    "Unseen US and the us",
]


def recased(case, lines):
    caser = Caser(case)
    for line in LINES:
        caser.learn(Text.of([line.split()]))
    return [" ".join(words) for words in caser(Text.of(map(str.split, lines)))]


@pytest.mark.parametrize(("case", "change"), [("lower", str.lower), ("keep", str)])
def test_lower_and_keep(case, change):
    assert recased(case, LINES) == list(map(change, LINES))


def test_true_case_changes_only_the_first_word_of_a_sentence():
    assert recased("true", LINES) == ['" the dog saw Paris . the end', *LINES[1:]]
    assert recased("true", ["PARIS !", "Us"]) == ["Paris !", "us"]
