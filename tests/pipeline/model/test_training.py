from dataclasses import replace

import numpy as np
import pytest

from smtmine.commands.demo import SAMPLE
from smtmine.formats.files.text_files import read_lines
from smtmine.pipeline.model import training
from smtmine.pipeline.model.folder import Description, Model
from smtmine.pipeline.model.training import keeps_networks, train_model
from smtmine.text.corpus import Bitext, Text

ABOUT = Description("es", "en", tokenized=True)
SIDES = (read_lines(SAMPLE / f"seed.{lang}") for lang in ("es", "en"))
TEXT = Bitext(*(Text.of(line.lower().split() for line in side) for side in SIDES))
SEED, MINED = TEXT.take(np.arange(160)), TEXT.take(np.arange(160, 200))


def trained(folder, **material):
    folder.mkdir()
    train_model(folder, ABOUT, **material)
    return Model.load(folder)


def files(model, part=""):
    paths = (path for path in (model.folder / part).rglob("*") if path.is_file())
    return {path.relative_to(model.folder): path.read_bytes() for path in paths}


def link_set(links):
    pairs = np.repeat(np.arange(len(links.offsets) - 1), np.diff(links.offsets))
    return set(zip(pairs, links.src, links.tgt, strict=True))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return trained(
        tmp_path_factory.mktemp("models") / "a", sentences=SEED, agreement="none", jobs=1
    )


def test_the_files_do_not_depend_on_jobs(first, tmp_path):
    assert files(trained(tmp_path / "b", sentences=SEED, agreement="none", jobs=3)) == files(first)


def test_a_later_model_keeps_the_agreement_mode_and_the_networks(first, tmp_path):
    later = trained(tmp_path / "b", base=first, mined=MINED)
    assert later.aligner.agreement == "none"
    assert first.about.has_networks
    assert files(later, "networks") == files(first, "networks")


def test_a_large_seed_keeps_its_links_and_only_mined_pairs_are_aligned(
    first, tmp_path, monkeypatch
):
    monkeypatch.setattr(training, "_ENOUGH_TO_EXTEND", len(SEED))
    monkeypatch.setattr(training, "train_aligner", None)
    second = trained(tmp_path / "b", base=first, mined=MINED.take(np.arange(30)))
    third = trained(tmp_path / "c", base=second, mined=MINED)
    assert (third.about.sentences, third.about.mined) == (160, 40)
    assert link_set(third.links.take(np.arange(160))) == link_set(first.links)
    last = np.arange(190, 200)
    assert (
        link_set(third.links.take(last)) == link_set(third.aligner.align(TEXT.take(last))) != set()
    )


def test_realigning_gives_the_aligner_of_all_the_text(first, tmp_path, monkeypatch):
    monkeypatch.setattr(training, "_ENOUGH_TO_EXTEND", len(SEED))
    later = trained(tmp_path / "b", base=first, mined=MINED, realign=True)
    anew = trained(tmp_path / "c", sentences=SEED, mined=MINED, agreement="none")
    assert files(later, "aligner") == files(anew, "aligner")


@pytest.mark.parametrize(
    ("before", "sentences", "mined", "kept"),
    [(400, 0, 500, True), (400, 0, 700, False), (4000, 0, 90_000, True), (0, 1000, 9000, True)],
)
def test_networks_are_trained_anew_only_on_much_more_text(before, sentences, mined, kept):
    earlier = replace(ABOUT, sentences=sentences, mined=before, has_networks=True)
    later = replace(earlier, mined=mined)
    assert keeps_networks(earlier, later) == kept
    assert not keeps_networks(replace(earlier, has_networks=False), later)
