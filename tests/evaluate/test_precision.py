import json
import random
from dataclasses import astuple

import numpy as np
import pytest
from scipy.stats import binomtest

import smtmine
from smtmine.evaluate.precision import StratifiedSampler, measure_precision
from smtmine.formats.run.marks import Band
from smtmine.formats.run.mined import MinedPair
from smtmine.formats.run.pairs import Pair, read_pairs, write_pairs

HEADER = "mark\tsrc_text\ttgt_text\tband\tband_pairs\n"


def run(size, seed=0):
    """Pairs whose text says if they are right. The confidence is too high."""
    draw = random.Random(seed)
    confidences = [1 - draw.random() ** 6 / 2 for _ in range(size)]
    return [
        Pair(f"{seed}", k, k, "t", 0, 1, "sentence", "auto", c, f"={k}", "ny"[draw.random() < c**2])
        for k, c in enumerate(confidences)
    ]


def drawn(pairs, size):
    sampler = StratifiedSampler(size)
    for pair in pairs:
        sampler.add(MinedPair(*pair[:11]))
    return sampler.sample()


def test_one_band_of_many_pairs_gets_wilsons_interval():
    (cut,) = measure_precision([Band(0.9, 10**9, 40, 40, 37)], 0.9).cuts
    wanted = binomtest(37, 40).proportion_ci(method="wilson")
    assert astuple(cut)[3:] == pytest.approx((92.5, 100 * wanted.low, 100 * wanted.high), abs=0.01)


def test_bands_count_by_their_size_and_the_loosest_cut_is_chosen():
    bands = [Band(0.99, 900, 90, 90, 90), Band(0.8, 100, 10, 10, 6), Band(0.5, 1000, 9, 4, 1)]
    measured = measure_precision(bands, 0.96)
    assert [round(cut.precision, 1) for cut in measured.cuts] == [60.5, 96, 100]
    assert (measured.min_confidence, measured.safe_min_confidence) == (0.8, 0.99)
    assert measure_precision(bands[1:], 0.96).min_confidence is None


def test_the_interval_holds_the_true_precision():
    held, errors = [], []
    for seed in range(100):
        pairs, bands = run(1500, seed), {}
        for pair in drawn(pairs, 100):
            band = bands.setdefault(pair.band, Band(pair.band, pair.band_pairs))
            band.marked, band.right = band.marked + 1, band.right + (pair.tgt_text == "y")
        cut = measure_precision([bands[low] for low in sorted(bands)[::-1]], 0.9).cuts[0]
        true = 100 * np.mean([pair.tgt_text == "y" for pair in pairs])
        held.append(cut.low <= true <= cut.high)
        errors.append(cut.precision - true)
    assert np.mean(held) >= 0.95
    assert abs(np.mean(errors)) < 0.6


def test_the_first_rows_are_a_sample_too_whatever_the_order_of_the_pairs():
    pairs = run(1000)
    sample = drawn(pairs, 200)
    assert drawn(pairs[::-1], 50) == sample[:50]
    assert sum({pair.band: pair.band_pairs for pair in sample[:7]}.values()) == len(pairs)


def test_from_a_run_to_the_cut_for_export(cli, tmp_path):
    write_pairs(tmp_path / "pairs.tsv", run(150))
    marks = tmp_path / "marks.tsv"
    cli("eval", "sample", tmp_path, "-o", marks)
    header, *rows = (line.split("\t") for line in marks.read_text().splitlines())
    assert [row[1][:2] for row in rows] == [" ="] * 150
    marks.write_text(HEADER + "".join("\t".join([row[2], *row[1:]]) + "\n" for row in rows))
    with pytest.raises(smtmine.InputError, match="may hold marks"):
        smtmine.sample_pairs(tmp_path, out=marks)
    found = json.loads(cli("eval", "precision", marks, "--json").stdout)
    assert found["cuts"]
    for cut in found["cuts"]:  # all pairs are marked, so nothing is in doubt
        pairs = read_pairs(tmp_path / "pairs.tsv")
        right = [p.tgt_text == "y" for p in pairs if p.confidence >= cut["min_confidence"]]
        assert cut["pairs"] == len(right)
        assert cut["low"] == cut["precision"] == cut["high"] == round(100 * np.mean(right), 1)
    assert f"confidence {found['min_confidence']} -o" in cli("eval", "precision", marks).stderr
    assert header == HEADER.split()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no row is marked"),
        ("?\ta\tb\t0.9\t5\n", "no row is marked"),
        ("y\ta\tb\t0.9\t5\n\ta\tb\t0.5\t5\n", "no row of band 0.5"),
        ("y\ta\tb\t0.9\t5\nx\ta\tb\t0.9\t5\n", "3.*the mark 'x'"),
        ("y\ta\tb\t0.9\t5\nn\ta\tb\t0.9\t6\n", "3.*one sample"),
        ("y\ta\tb\t0.9\t1\nn\ta\tb\t0.9\t1\n", "3.*one sample"),
        ("y\ta\tb\t0.9\tmany\n", "2.*whole number"),
        ("y\ta\tb\t0.9\t2.5\n", "2.*whole number"),
    ],
)
def test_bad_marks_are_named(tmp_path, rows, message):
    (tmp_path / "marks").write_text(HEADER + rows)
    with pytest.raises(smtmine.InputError, match=message):
        smtmine.evaluate_precision(tmp_path / "marks")


def test_marks_as_a_spreadsheet_saves_them(tmp_path):
    text = 'Mark;src_text;tgt_text;band;band_pairs\r\nYes ;"a;b";c;0,9;1.200\r\n0;a;b;0,9;1200\r\n'
    (tmp_path / "marks.csv").write_bytes(text.encode("utf-16"))
    (cut,) = smtmine.evaluate_precision(tmp_path / "marks.csv").cuts
    assert astuple(cut)[:4] == (0.9, 1200, 2, 50)


def measured(tmp_path, rows):
    lines = (
        f"{mark}\ta\tb\t{band}\t{pairs}\t{closeness}\n" for mark, band, pairs, closeness in rows
    )
    (tmp_path / "marks").write_text(HEADER.replace("\n", "\tcloseness\n") + "".join(lines))
    return smtmine.evaluate_precision(tmp_path / "marks")


def test_close_loose_and_wrong_check_both_numbers(tmp_path):
    sure = [("c", 0.99, 900, 0.95), ("Close", 0.99, 900, 0.95), ("loose", 0.99, 900, 0.2)]
    found = measured(tmp_path, [*sure, ("l", 0.5, 100, 0.6), ("w", 0.5, 100, 0.2)])
    assert [cut.precision for cut in found.cuts] == [95, 100]
    figures = np.array([astuple(cut)[:5] for cut in found.closeness_cuts])
    assert figures[[0, 2, 4]].round(1).tolist() == [
        [0, 1000, 5, 67, 60],
        [0.5, 650, 3, 92.3, 92.3],
        [0.9, 600, 2, 95, 100],
    ]


def test_a_mark_of_y_counts_as_right_and_says_nothing_of_closeness(tmp_path):
    rows = [(mark, 0.9, 100, 0.5) for mark in "yyn"]
    assert measured(tmp_path, rows).closeness_cuts == []
    found = measured(tmp_path, [*rows, ("c", 0.9, 100, 0.5)])
    assert found.cuts[0].precision == found.closeness_cuts[0].close == 75
