import numpy as np
import pytest

from smtmine.formats.files.text_files import read_lines
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.induce import em, grid, search
from smtmine.induce.em import Inducer, Iteration, until_settled
from smtmine.induce.lists import Pairs, Settings
from smtmine.settings.induction import InduceSettings


def final(lists, settings=Settings(), jobs=1, limit=InduceSettings.iterations):  # noqa: B008
    *_, last = until_settled(Inducer(lists, settings, jobs).iterate, limit)
    return last


def share_found(lists, settings, phrases):
    """How often the search finds the best score that scoring every pair finds."""
    inducer = Inducer(lists, settings, 1)
    model = inducer.model(final(lists, settings, limit=3))
    sources, targets = lists.sizes

    def best(pairs):
        scores, top = model.score(pairs, 1), np.full(sources, -np.inf)
        np.maximum.at(top, pairs.src, scores[0] if settings.plain else scores.mean(axis=0))
        return top[phrases]

    src, tgt = np.repeat(phrases, targets), np.tile(np.arange(targets), len(phrases))
    everything = Pairs(src.astype(np.int32), tgt.astype(np.int32))
    return np.isclose(best(inducer.candidates(model)), best(everything)).mean()


@pytest.mark.parametrize("settings", [Settings(), Settings("outer", True), Settings("inner", True)])
def test_the_search_finds_what_an_exhaustive_one_finds(cipher, settings):
    translated = sorted(cipher.src.index(src) for src, _ in cipher.gold)
    assert share_found(cipher.lists, settings, translated[::3]) >= 0.98


def test_the_default_deciphers_from_a_small_seed(cipher):
    last = final(cipher.lists)
    assert last.number < InduceSettings.iterations
    assert cipher.f1(cipher.accepted(last)) > 0.95
    src, tgt = (text.vocabulary.words for text in cipher.lists.texts)
    learnt = {(src[e], tgt[f]) for e, f in zip(*last.lexicon[:2], strict=True)}
    assert len(learnt & set(cipher.words)) > 0.9 * max(len(learnt), len(cipher.words))


@pytest.mark.parametrize("plain", [False, True])
def test_agreement_beats_either_direction(cipher, plain):
    def f1(agreement, reverse=False):
        return cipher.f1(cipher.accepted(final(cipher.lists, Settings(agreement, plain, reverse))))

    assert min(f1("outer"), f1("inner")) > max(f1("none"), f1("none", reverse=True))


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
def test_one_direction_gives_each_generated_phrase_one_partner(cipher, plain, reverse):
    last = final(cipher.lists, Settings("none", plain, reverse), limit=2)
    generated = last.pairs.take(last.accepted)[0 if reverse else 1]
    assert len(set(generated)) == len(generated) > 100


def test_a_run_settles_on_steady_or_alternating_figures():
    def settled(*pairs):
        return em.has_settled([em.Progress(count, 500, 0.8) for count in pairs])

    assert settled(10, 500, 900, 1000, 1002)
    assert settled(10, 500, 1000, 1020, 1001)
    assert not settled(10, 500, 900, 1000, 1020)
    assert not settled(0, 0, 0)


def test_unrelated_lists_give_few_pairs(cipher, lists_of):
    translations = {tgt for _, tgt in cipher.gold}
    unrelated = [line for line in cipher.tgt if line not in translations]
    assert final(lists_of(cipher.src, unrelated, cipher.seed)).accepted.sum() < len(unrelated) / 20


def test_a_pair_does_not_vouch_for_itself(lists_of):
    filler = [(f"s{n} s{n + 1} s0", f"t{n} t{n + 1} t0") for n in range(300)]
    src, tgt = zip(("uno dos rara", "one two odd"), *filler, strict=True)
    lists = lists_of(src, tgt, [("uno", "one"), ("dos", "two")])
    inducer, first = Inducer(lists, Settings()), Pairs(*np.zeros((2, 1), np.int32))
    last = inducer.iterate(None)
    assert last.accepted[0]
    before, after = (inducer.model(state).score(first, 1).mean() for state in (None, last))
    assert after < before + 1  # memorising `rara` = `odd` would add about 4


@pytest.mark.parametrize("plain", [False, True])
def test_threads_and_resuming_change_nothing(cipher, plain, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "_PAIRS_PER_TASK", 500)
    monkeypatch.setattr(search, "_QUERIES_PER_TASK", 200)
    settings = Settings(plain=plain)
    final(cipher.lists, settings, jobs=3, limit=2).save(tmp_path)
    resumed = Inducer(cipher.lists, settings, 3).iterate(Iteration.load(tmp_path))
    straight = final(cipher.lists, settings, limit=3)
    assert resumed.confidence.tobytes() == straight.confidence.tobytes()
    np.testing.assert_array_equal(resumed.pairs, straight.pairs)
    np.testing.assert_array_equal(resumed.lexicon, straight.lexicon)


def test_a_seed_entry_of_several_words_spreads_its_count(lists_of):
    entries = [("onu", "united nations"), ("casa", "house"), ("casa", "house"), ("casa", "a b c d")]
    lists = lists_of(["onu casa"], ["united nations house a"], [*entries, ("perro", "house")])
    assert lists.seed.toarray().tolist() == [[0.5, 0.5, 0, 0], [0, 0, 1, 0]]


def test_chinese_from_fifty_words(data, lists_of):
    folder = data / "phrases" / "zh-en"
    src, tgt = (list(read_lines(folder / f"{lang}.txt.gz")) for lang in ("zh", "en"))
    gold = {tuple(line.split("\t")) for line in read_lines(folder / "gold.tsv.gz")}
    lists = lists_of(src, tgt, list(read_wordlist(folder / "lexicon50.tsv")))
    last = final(lists, jobs=None, limit=5)
    found = {(src[s], tgt[t]) for s, t in zip(*last.pairs.take(last.accepted), strict=True)}
    assert 200 * len(found & gold) / (len(found) + len(gold)) > 65.5
