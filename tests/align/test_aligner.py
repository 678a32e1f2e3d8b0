from functools import partial
from itertools import islice
from typing import get_args

import numpy as np
import pytest

from smtmine.align import grid, training
from smtmine.align.aligner import Aligner, train_aligner
from smtmine.align.grid import MAX_TOKENS
from smtmine.align.translation_table import TranslationTable
from smtmine.evaluate.links import score_links
from smtmine.formats.files.text_files import read_lines
from smtmine.formats.moses.links import link_lines, read_gold_links
from smtmine.runtime.choices import Agreement
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text

every_mode = pytest.mark.parametrize("agreement", get_args(Agreement))


def bitext_of(pairs):
    return Bitext(*(Text.of(pair[side].split() for pair in pairs) for side in (0, 1)))


def lines(aligner, bitext, **options):
    return list(link_lines(aligner.align(bitext, **options)))


@pytest.fixture(scope="module")
def cipher():
    """Word for word, with no spelling in common, and the first two words change places."""
    random = np.random.default_rng(0)
    sentences = [random.choice(60, random.integers(4, 20), replace=False) for _ in range(400)]
    swapped = [[words[1], words[0], *words[2:]] for words in sentences]
    src = Text.of([f"a{word}" for word in words] for words in sentences)
    return Bitext(src, Text.of([f"b{word}" for word in words] for words in swapped))


@every_mode
def test_learns_a_cipher(cipher, agreement):
    expected = [
        " ".join(["0-1", "1-0", *(f"{k}-{k}" for k in range(2, length))])
        for length in cipher.src.corpus.lengths
    ]
    assert lines(train_aligner(cipher, agreement=agreement), cipher) == expected


@every_mode
def test_extending_learns_new_words_and_keeps_the_old(cipher, agreement):
    def renamed(word):
        return f"{word[0]}x{word[1:]}y" if word[-1] in "012" else word

    new = cipher.take(np.arange(150)).mapped(renamed)
    known = train_aligner(cipher, agreement=agreement)
    extended = known.extended(new)
    assert extended.agreement == agreement
    assert lines(extended, cipher) == lines(known, cipher)
    assert lines(extended, new) == lines(known, cipher)[:150] != lines(known, new)


@every_mode
def test_saved_bytes_do_not_depend_on_jobs(cipher, agreement, tmp_path, monkeypatch):
    monkeypatch.setattr(training, "batches", partial(grid.batches, cells=20_000))
    saved = []
    for jobs in (1, 3):
        train_aligner(cipher, agreement=agreement, jobs=jobs).save(tmp_path)
        saved.append({file.name: file.read_bytes() for file in tmp_path.iterdir()})
    assert saved[0] == saved[1]


@every_mode
def test_links_depend_on_neither_saving_nor_the_other_pairs(cipher, agreement, tmp_path):
    random = np.random.default_rng(1)
    noisy = Bitext(cipher.src, cipher.tgt.take(random.permutation(len(cipher))))
    aligner = train_aligner(Bitext.join([cipher, noisy]), agreement=agreement)
    aligner.save(tmp_path)
    mixed = Bitext.join([bitext_of([("b1 a10x new", "a1 b2 new")]), noisy])
    assert lines(Aligner.load(tmp_path), mixed)[1:] == lines(aligner, noisy)


def test_emissions_extended_to_new_words_are_those_computed_afresh(cipher):
    parameters = train_aligner(cipher).parameters
    text = bitext_of([("b1 a1 a10x oslo new", "a1 b1 b10y oslo news"), ("a2 x", "b2 a3")])
    extended, src, tgt = parameters.covering(text)
    words = extended.lexicon
    afresh = TranslationTable.of(words.src, words.tgt, words.counts).emissions(parameters.tempering)
    cells = grid.Grid.of(src, tgt)
    np.testing.assert_allclose(extended.emissions.cells(cells), afresh.cells(cells), rtol=1e-6)


@every_mode
def test_empty_longest_and_overlong_pairs(cipher, agreement):
    longest = [" ".join(f"{side}{k % 60}" for k in range(MAX_TOKENS)) for side in "ab"]
    odd = bitext_of([("", "b1"), ("a1", ""), (longest[0] + " a1", "b1"), longest, ("a1", "b1")])
    *none, long, short = lines(train_aligner(Bitext.join([cipher, odd]), agreement=agreement), odd)
    assert none == ["", "", ""]
    assert long.split()[2:] == [f"{k}-{k}" for k in range(2, MAX_TOKENS)]
    assert short == "0-0"


@every_mode
@pytest.mark.parametrize("pairs", [[], [("", "")], [("a", "")]])
def test_nothing_to_train_on(agreement, pairs, tmp_path):
    train_aligner(bitext_of(pairs), agreement=agreement).save(tmp_path)
    assert lines(Aligner.load(tmp_path), bitext_of(pairs)) == [""] * len(pairs)
    assert lines(Aligner.load(tmp_path), bitext_of([("oslo", "oslo")])) == ["0-0"]


def test_a_word_list_is_enough():
    entries = [(f"a{k}", f"b{k}") for k in range(200)]
    pair = bitext_of([("a1 a2 a3 a4", "b1 b3 b2 b4")])
    assert lines(train_aligner(bitext_of(entries)), pair) == ["0-0 1-2 2-1 3-3"]


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data[:900] + b"x" + data[901:]]
)
def test_damage_is_noticed(cipher, tmp_path, damage):
    train_aligner(cipher).save(tmp_path)
    archive = tmp_path / "parameters.zip"
    archive.write_bytes(damage(archive.read_bytes()))
    with pytest.raises(InputError, match="damaged"):
        Aligner.load(tmp_path)


def real(data, lang, pairs):
    files = (data / f"align/{lang}-en/corpus.{side}.gz" for side in (lang, "en"))
    return Bitext(*(Text.of(map(str.split, islice(read_lines(file), pairs))) for file in files))


def test_error_rate_on_real_text(data):
    bitext, (sure, possible) = (
        real(data, "es", 12_000),
        read_gold_links(data / "align/es-en/gold.links"),
    )
    links = train_aligner(bitext).align(bitext.take(np.arange(len(sure.offsets) - 1)))
    assert score_links(links, sure, possible).aer <= 14.0


def test_every_kind_of_agreement_agrees_more_than_none(data):
    bitext, agreed = real(data, "zh", 500), {}
    for agreement in get_args(Agreement):
        _, directed, shared = train_aligner(bitext, agreement=agreement).alignment(bitext)
        agreed[agreement] = 2 * shared / directed
    assert agreed.pop("none") < min(agreed.values())
