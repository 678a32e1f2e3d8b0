"""Windows and parts, against the obvious way of doing the same."""

from itertools import product
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.formats.stores.parts import Parts
from smtmine.pipeline.mine import windows
from smtmine.pipeline.steps import storing
from smtmine.pipeline.steps.executors import Local
from smtmine.text.tokens import Tokenizer

DAYS = st.lists(st.integers(1, 41).map(lambda day: UNDATED if day == 41 else day), max_size=25)


@given(DAYS, DAYS, st.integers(0, 12), st.integers(0, 12), st.integers(0, 4))
def test_a_new_article_shares_a_window_with_all_that_it_can_meet(src, tgt, old_src, old_tgt, days):
    def articles(dates, old):
        parts = SimpleNamespace(days=np.array(dates, np.int32), tokens=np.ones(len(dates), int))
        return windows.Articles.of(parts, old)

    whole = windows.around_new(windows.Window(articles(src, old_src), articles(tgt, old_tgt)), days)
    with patch.object(windows, "WINDOW_TOKENS", 6):
        cut = windows.cut_by_date(whole, days)
    met = [pair for each in cut for pair in product(each.src.numbers, each.tgt.numbers)]
    for (i, a), (j, b) in product(enumerate(src), enumerate(tgt)):
        if (i >= old_src or j >= old_tgt) and (abs(a - b) <= days or UNDATED in (a, b)):
            assert met.count((i, j)) == 1 or (UNDATED in (a, b) and (i, j) in met)


@pytest.mark.parametrize("chosen", [[], [4], [0, 1, 2, 5, 6, 8], list(range(9))])
def test_gathered_documents_equal_the_same_ones_stored_alone(chosen, tmp_path, monkeypatch):
    def store(numbers, name, in_parts):
        texts = [f"Word{k} caf&eacute; is here. " * (k % 3) + f"End {k}." for k in numbers]
        passages = [
            storing.Passage(f"d{k}", k, k, t, False) for k, t in zip(numbers, texts, strict=True)
        ]
        options = {"repair": True, "in_parts": in_parts}
        storing.store_passages(passages, Tokenizer("en"), tmp_path / name, Local(1), **options)
        return tmp_path / name

    def described(folder):
        each = Store(folder)
        sentences = list(each.sentences(np.arange(each.corpus.size)))
        starts = np.load(folder / "token_starts.npy").tolist()
        return sentences, list(each.text), starts, sorted(each.words)

    monkeypatch.setattr(storing, "BATCH_CHARACTERS", 30)
    monkeypatch.setattr(storing, "PART_BATCHES", 2)
    parts = Parts.open(store(range(9), "all", True))
    assert len(parts.folders) > 2
    parts.gather(np.array(chosen, np.int64), tmp_path / "gathered")
    assert described(tmp_path / "gathered") == described(store(chosen, "alone", False))
