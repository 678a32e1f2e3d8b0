"""The sparse table, its look-up and the emissions, against dense arrays."""

import numpy as np
import pytest

from smtmine.align import table
from smtmine.align.grid import Grid, matrix_of
from smtmine.align.lookup import VIEWS, Keyed, look_up
from smtmine.align.posteriors import likely_cells
from smtmine.align.table import Entries, Table
from smtmine.align.translation_table import UNTEMPERED, TranslationTable, Words
from smtmine.runtime.arrays import offsets_of
from smtmine.text.corpus import Corpus, Text


@pytest.fixture
def random():
    return np.random.default_rng(1)


def random_entries(random, size, words):
    return Entries(*random.integers(0, words, (2, size), "i4"), random.random((size, 2), "f4"))


def random_grid(random, words):
    lengths = random.integers(1, 35, (2, 6))
    return Grid.of(
        *(Corpus(random.integers(0, words, n.sum(), "i4"), offsets_of(n)) for n in lengths)
    )


def dense(entries, words, default=0.0):
    values = np.zeros((words, words, 2))
    np.add.at(values, entries[:2], entries.values)
    return np.where(values > 0, values, default)


def test_a_table_sums_its_entries_as_they_come(random, monkeypatch):
    monkeypatch.setattr(table, "_PENDING", 10)
    parts = [random_entries(random, 50, 12) for _ in range(9)]
    summed = Table.of(parts, 12, 12).entries()
    assert len(set(zip(*summed[:2], strict=True))) == len(summed.src)
    assert dense(summed, 12) == pytest.approx(dense(Entries.join(parts), 12))


def test_look_up_multiplies_the_views(random):
    entries = random_entries(random, 300, 30)
    entries = entries._replace(tgt=entries.src // 10 * 10 + entries.tgt % 10)  # ten keys a view
    src, tgt = (
        Keyed(
            (random.integers(0, 10, (25, VIEWS)) + 10 * np.arange(VIEWS)).astype("i4"),
            random.random(25, "f4"),
        )
        for _ in range(2)
    )
    grid = random_grid(random, 25)
    cells = look_up(Table.of([entries], 30, 30), grid, src, tgt)
    for pair in range(grid.src.size):
        rows, columns = grid.src.sentence(pair)[:, None], grid.tgt.sentence(pair)[None]
        factors = dense(entries, 30, default=1)[src.keys[rows], tgt.keys[columns]].prod(axis=2)
        for direction, base in enumerate((src.base[rows], tgt.base[columns])):
            found, padding = np.hsplit(matrix_of(grid, cells[direction], pair), [columns.size])
            np.testing.assert_allclose(found, base * factors[..., direction], rtol=1e-5)
            assert not padding.any()


def test_likely_cells(random):
    grid = random_grid(random, 5)
    forward, reverse = random.random((2, grid.offsets[-1]), "f4")
    limits = random.random(grid.src.size)
    expected = [
        (grid.src.offsets[pair] + i, grid.tgt.offsets[pair] + j, (one, other))
        for pair, limit in enumerate(limits)
        for (i, j), one in np.ndenumerate(matrix_of(grid, forward, pair))
        for other in [matrix_of(grid, reverse, pair)[i, j]]
        if j < grid.tgt.lengths[pair] and (one * other > limit or one + other > 1.2)
    ]
    src, tgt, values = likely_cells(grid, forward, reverse, limits, 1.2)
    assert list(zip(src, tgt, map(tuple, values), strict=True)) == expected


def emissions(src_words, tgt_words):
    """Forward, under a lexicon that has linked four pairs 20 times each."""
    src, tgt = (
        Words.of(words.split(), np.full(4, 20))
        for words in ("gobierno perro 政府 luna", "government dog state moon")
    )
    same = np.arange(4, dtype="i4")
    counts = Table.of([Entries(same, same, np.full((4, 2), 20, "f4"))], 4, 4)
    src, src_corpus = src.covering(Text.of([src_words.split()]))
    tgt, tgt_corpus = tgt.covering(Text.of([tgt_words.split()]))
    grid = Grid.of(src_corpus, tgt_corpus)
    forward, _ = TranslationTable.of(src, tgt, counts).emissions(UNTEMPERED).cells(grid)
    return matrix_of(grid, forward, 0)[:, : len(tgt_corpus.tokens)]


def test_emissions_are_probabilities_over_the_unigram():
    ratios = emissions("gobierno perro", "government dog state moon")
    assert (ratios * 20.5 / 81).sum(axis=1) == pytest.approx([1, 1], abs=0.01)


def test_unseen_words_are_known_by_stem_character_or_spelling():
    ratios = emissions("gobiernos 政权 zúrich", "governments states zurich dog")
    assert ratios.argmax(axis=1).tolist() == [0, 1, 2]
