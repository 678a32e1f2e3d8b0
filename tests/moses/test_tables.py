import gzip
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.moses.links import links_of, read_links
from smtmine.formats.parallel.moses_text import read_words
from smtmine.moses import counting
from smtmine.moses.rules import extract_rules, read_rules
from smtmine.moses.tables import write_tables
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text


def linked(folder):
    bitext = Bitext(read_words(folder / "corpus.es"), read_words(folder / "corpus.en"))
    return bitext, read_links(folder / "corpus.links")


def rows(path):
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    return [[field.strip() for field in line.split("|||")] for line in lines]


def numbers(table, column):
    return np.array([row[column].split() for row in table], float)


def spelled(rules):
    def side(corpus, vocabulary, k):
        return " ".join(vocabulary.words[t] if t >= 0 else f"X{-t}" for t in corpus.sentence(k))

    return {
        (side(rules.src, rules.src_words, k), side(rules.tgt, rules.tgt_words, k)): rules.scores[k]
        for k in range(len(rules))
    }


def test_phrase_based_tables_equal_those_of_moses(data, tmp_path):
    write_tables(tmp_path, *linked(data / "reference"))
    reference = data / "reference/phrase-based"
    tables = list(reference.glob("*-table*.gz"))
    assert len(tables) == 2
    for path in tables:
        ours, theirs = rows(tmp_path / path.name), rows(path)
        assert [row[:2] + row[3:] for row in ours] == [row[:2] + row[3:] for row in theirs]
        np.testing.assert_allclose(numbers(ours, 2), numbers(theirs, 2), rtol=1e-4)
    for name in ("lex.e2f", "lex.f2e"):
        ours, theirs = ((folder / name).read_text() for folder in (tmp_path, reference))
        assert sorted(ours.splitlines()) == sorted(theirs.splitlines())


def test_rule_table_equals_that_of_moses(data, tmp_path):
    reference = data / "reference/hierarchical"
    write_tables(tmp_path, *linked(reference), hierarchical=True)
    ours, theirs = (
        sorted(rows(folder / "rule-table.gz"), key=lambda row: (row[:2], row[3]))
        for folder in (tmp_path, reference)
    )
    assert [(row[:2], row[3]) for row in ours] == [(row[:2], row[3]) for row in theirs]
    for column in (2, 4):
        np.testing.assert_allclose(numbers(ours, column), numbers(theirs, column), rtol=1e-4)
    assert (tmp_path / "glue-grammar").read_text() == (reference / "glue-grammar").read_text()


def test_rules_in_memory_equal_those_of_the_table(data):
    reference = data / "reference/hierarchical"
    ours = spelled(extract_rules(*linked(reference)))
    theirs = spelled(read_rules(reference / "rule-table.gz", spell=str))
    assert ours.keys() == theirs.keys()
    np.testing.assert_allclose([ours[rule] for rule in theirs], list(theirs.values()), rtol=1e-4)


@st.composite
def linked_pairs(draw):
    side = st.lists(st.sampled_from(["a", "b", "é", "a!"]), max_size=9)
    src, tgt = draw(side), draw(side)
    cells = list(product(range(len(src)), range(len(tgt))))
    return src, tgt, draw(st.sets(st.sampled_from(cells), max_size=8)) if cells else set()


def corpus_of(pairs):
    src, tgt, links = zip(*pairs, strict=True)
    return Bitext(Text.of(src), Text.of(tgt)), links_of(links)


@given(st.lists(linked_pairs(), min_size=1, max_size=3))
def test_phrases_are_the_boxes_that_no_link_leaves(tmp_path_factory, pairs):
    def spans(words):
        return [range(i, j + 1) for j in range(len(words)) for i in range(max(0, j - 6), j + 1)]

    expected = Counter(
        (" ".join(src[i] for i in f), " ".join(tgt[j] for j in e))
        for src, tgt, links in pairs
        for f, e in product(spans(src), spans(tgt))
        if any(i in f for i, _ in links) and all((i in f) == (j in e) for i, j in links)
    )
    folder = tmp_path_factory.mktemp("tables")
    write_tables(folder, *corpus_of(pairs))
    table = rows(folder / "phrase-table.gz")
    assert {(row[0], row[1]): float(row[4].split()[2]) for row in table} == expected
    lines = gzip.decompress((folder / "phrase-table.gz").read_bytes()).splitlines()
    assert lines == sorted(lines)


def test_neither_spilling_nor_jobs_nor_buckets_change_the_table(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    sentences = random.choice(list("abcdefg"), (200, 2, 6)).tolist()
    corpus = corpus_of([(*pair, {(0, 0), (1, 2), (2, 1), (4, 5)}) for pair in sentences])
    write_tables(tmp_path / "whole", *corpus, jobs=1)
    monkeypatch.setattr(counting, "_BUCKET_ENTRIES", 100)
    write_tables(tmp_path / "spilled", *corpus, memory=0, jobs=3)
    tables = list((tmp_path / "whole").glob("*.gz"))
    assert len(tables) == 2
    for path in tables:
        assert rows(path) == rows(tmp_path / "spilled" / path.name) != []


def test_limits_on_rules():
    swapped = (list("abxcd"), list("CDXAB"), {(0, 3), (1, 4), (2, 2), (3, 0), (4, 1)})
    loose = (list("ef"), list("E"), {(0, 0)})
    corpus = corpus_of([swapped, loose])
    assert {("X1 x X2", "X2 X X1"), ("e f", "E")} <= spelled(extract_rules(*corpus)).keys()
    assert ("e f", "E") not in spelled(extract_rules(*corpus, tight=True))
    assert extract_rules(*corpus, min_occurrences=2).src.tokens.min() == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a [X] b [X]", "expected `source"),
        ("a [X] ||| b [X] ||| 1 1", "4 scores"),
        ("a [X] ||| b [X] ||| 1 1 -1 1", "negative"),
        ("a [X][X] [X] ||| b [X][X] [X] ||| 1 1 1 1 ||| 0-0", "not linked"),
    ],
)
def test_a_bad_rule_is_named_by_its_line(tmp_path, line, cause):
    (tmp_path / "rules").write_text(f"a [X] ||| b [X] ||| 1 1 1 1\n{line}\n")
    with pytest.raises(InputError, match=f"rules:2: .*{cause}"):
        read_rules(tmp_path / "rules")
