import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from smtmine import SmtmineError, build_tables, train_lm
from smtmine.runtime.spill import Buckets, Spill, dealt


@pytest.mark.parametrize("memory", [0, 1000])
@pytest.mark.parametrize("kind", ["f4", "3i4", "i8,f4"])
def test_buckets_give_their_rows_in_order(memory, kind):
    random = np.random.default_rng(0)
    rows = np.frombuffer(random.bytes(60 * np.dtype(kind).itemsize), kind)
    homes = random.integers(0, 4, 60)
    with Spill(memory, jobs=1) as spill:
        buckets = Buckets(spill)
        for run in (slice(0, 25), slice(25, 25), slice(25, 60)):
            buckets.add(*dealt(rows[run], homes[run], 5))
        for bucket in range(5):
            found, expected = buckets.read(bucket), rows[homes == bucket]
            assert (found.shape, found.tobytes()) == (expected.shape, expected.tobytes())


def test_a_full_disk_is_named_and_leaves_nothing(tmp_path, monkeypatch):
    for name, line in (("c.es", "la casa"), ("c.en", "the house"), ("c.links", "0-0 1-1")):
        (tmp_path / name).write_text(line + "\n")
    monkeypatch.chdir(tmp_path)
    train_lm("c.en", out="lm")
    monkeypatch.setattr(tempfile, "TemporaryFile", partial(Path("/dev/full").open, "wb"))
    message = "no space left on device; make room there, set TMPDIR"
    with pytest.raises(SmtmineError, match=message):
        train_lm("c.en", out="new", memory=0)
    with pytest.raises(SmtmineError, match=message):
        build_tables(
            "c", src_lang="es", tgt_lang="en", links="c.links", lm="lm", out="new", memory=0
        )
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == 4
