import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.curate import dedupe, nearness
from smtmine.curate.dedupe import without_near_duplicates
from smtmine.curate.leaks import LeakIndex
from smtmine.curate.nearness import Keys, are_near, have_in_common

LINE = "The harbour handled 340 000 tonnes of grain in a four-week period."
LINES = st.lists(st.sampled_from(["ab", "cd", "ef", "gh", "ij"]), max_size=9).map(tuple)


def words_of(line, lang="en"):
    return nearness.words_of(line, lang)


def test_the_two_scripts_of_a_language_are_one_spelling():
    assert words_of("Љубав и река", "sr") == words_of("Ljubav i reka", "sr")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (LINE, LINE.upper()),
        (LINE, "“The harbour handled 341.500 tonnes of grain in a four week period”"),
        (LINE, LINE[:-1] + ", she added."),
        (LINE, LINE.replace("grain", "coal").replace("harbour", "port")),
        ("U.S. e-mail", "US email"),
        ("It isn't", "it isn &apos;t"),
        ("İKİ IŞIK", "iki ışık"),
        ("co\xadoperate ﬁrst", "cooperate\xa0first"),
        ("政府今天宣布了新的住房计划和贷款政策。", "政府昨天宣布了新的住房计划和贷款政策"),
    ],
)
def test_near_copies(first, second):
    assert are_near(words_of(first), words_of(second))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (LINE, "The airport handled 340 000 boxes of fruit in a four-week period."),
        ("Open the door", "Open the file"),
        ("Dogs chase cats up trees", "Trees up cats chase dogs"),
        ("பால்", "பல்"),  # The two differ in a vowel sign, which is no letter to Unicode.
    ],
)
def test_different_lines(first, second):
    assert not are_near(words_of(first), words_of(second))


@given(LINES, LINES, st.integers(0, 9))
def test_common_words_are_counted_as_by_trying_every_subsequence(first, second, needed):
    expected = not set(combinations(first, needed)).isdisjoint(combinations(second, needed))
    assert have_in_common(first, second, needed) == expected


def edited(words, rng):
    words = list(words)
    for _ in range(rng.randint(0, min(2, len(words)))):
        words.pop(rng.randrange(len(words)))
    for _ in range(rng.randint(0, 2)):
        words.insert(rng.randint(0, len(words)), word(rng))
    return tuple(words)


def word(rng):
    return "".join(rng.choices("abcdef", k=3))


def test_near_copies_always_share_a_key():
    rng = random.Random(0)
    lines = [tuple(word(rng) for _ in range(rng.randint(1, 14))) for _ in range(2000)]
    near = [(line, copy) for line in lines if are_near(line, copy := edited(line, rng))]
    keys = Keys(lines[:50])
    assert len(near) > 1000
    assert all(set(keys(line)) & set(keys(copy)) for line, copy in near)


def test_a_line_leaks_if_it_contains_a_held_out_one_or_is_a_long_part_of_it():
    index = LeakIndex.of([words_of(LINE), words_of("Thank you"), words_of("...")])
    assert index.is_leak(words_of(f"According to its new director, {LINE.replace('grain', 'rye')}"))
    assert index.is_leak(words_of("handled tonnes of grain in a four-week"))
    for line in ("tonnes of grain", "Thank you for the flowers", "12"):
        assert not index.is_leak(words_of(line))


def test_a_long_quotation_leaks_in_another_frame():
    quoted = "we have never seen so much grain pass through this harbour in one month"
    index = LeakIndex.of([words_of(f"The new director told our reporter: {quoted}")])
    assert index.is_leak(words_of(f"“{quoted},” dockers were saying last night"))
    assert not index.is_leak(words_of(f"“{quoted[:40]},” dockers were saying last night"))


def distinct(rows):
    return list(
        without_near_duplicates(rows, lambda row: row[:2], lambda row: row[2], ("en", "es"))
    )


def test_the_best_copy_stays_in_its_place_and_another_translation_is_no_copy():
    rows = [
        (LINE, "uno dos tres cuatro", 0.7),
        (LINE, "otra cosa muy distinta", 0.1),
        (LINE.lower(), "Uno, dos, tres, cinco", 0.9),
        (LINE, "uno dos tres cinco", 0.9),
    ]
    assert distinct(rows) == rows[1:3]
    assert distinct([]) == []


def test_planted_copies_are_found_among_lines_of_one_template(monkeypatch):
    monkeypatch.setattr(dedupe, "_BATCH", 300)
    rng = random.Random(1)
    template = "the ministry announced yesterday afternoon that {} will be examined"
    lines = [template.format(" ".join(word(rng) for _ in range(7))) for _ in range(1000)]
    originals = [(line, line[::-1], 1.0) for line in lines]
    copies = [(" ".join(edited(line.split(), rng)), line[::-1], 0.5) for line in lines]
    assert distinct(copies + originals) == originals


def test_repeats_are_found_for_a_source_with_very_many_translations():
    rows = [("Yes.", "s" + "í" * length, 0) for length in range(200)]
    assert distinct(rows + rows) == rows
