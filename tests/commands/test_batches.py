"""Adding articles to a finished run, and mining a large one in windows of dates."""

import json
import shutil
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.run.run_record import read_run_record
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.manifest import fingerprint
from smtmine.runtime.errors import SmtmineError

STORED = Path(__file__).parents[1] / "stored"
LANGS = {"src_lang": "es", "tgt_lang": "en", "jobs": 1}
GROWING = "pairs.tsv", "evidence.tsv", "documents.tsv", "corpus.es", "corpus.en", "corpus.links"
ES, EN = (
    [json.loads(line) for line in (SAMPLE / f"news.{lang}.jsonl").read_text("utf-8").splitlines()]
    for lang in ("es", "en")
)


def lines(path):
    return path.read_text("utf-8").splitlines()


def places(folder):
    return [tuple(line.split("\t")[:6]) for line in lines(folder / "pairs.tsv")[1:]]


def share_found(folder, whole):
    return len(set(places(folder)) & set(places(whole))) / len(places(whole))


def append(folder, src, tgt=None, **options):
    return smtmine.mine(src, tgt, out=folder, append=True, **LANGS | options)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    smtmine.train(SAMPLE / "seed", out=folder, **LANGS)
    return folder


@pytest.fixture(scope="module")
def mine(model, tmp_path_factory):
    def mine(src, tgt, **options):
        options = {"out": tmp_path_factory.mktemp("run"), **options}
        return smtmine.mine(src, tgt, model=model, rounds=1, **LANGS, **options).folder

    return mine


@pytest.fixture(scope="module")
def whole(mine):
    return mine(ES, EN)


@pytest.fixture(scope="module")
def first_batch(mine):
    """It lacks the partner of one article of each side. Its input files are gone."""
    return mine(ES[:3] + ES[4:7], EN[:6], case="true")


@pytest.fixture
def run(first_batch, tmp_path):
    ignored = shutil.ignore_patterns(".smtmine-work")
    return shutil.copytree(first_batch, tmp_path / "run", ignore=ignored)


def test_new_pairs_follow_the_old_ones_and_lie_in_their_own_folder(run, first_batch, whole):
    summary = append(run, ES[3:4] + ES[7:], EN[6:])
    for name in GROWING:
        old, new = (lines(run / "batches" / number / name) for number in "12")
        assert old == lines(first_batch / name)
        assert lines(run / name) == old + new[name.endswith(".tsv") :]
    partners = {(place[0], place[3]) for place in places(run / "batches" / "2")}
    assert {("es-tren", "en-railway"), ("es-barco", "en-wreck"), ("es-copa", "en-cup")} <= partners
    assert share_found(run, whole) > 0.85
    assert len(set(places(run))) == len(places(run))

    record = read_run_record(run / "run.json")
    assert record.output["pairs"] == record.funnel["pairs kept"] == len(places(run))
    assert record.output["corpus_lines"] == len(lines(run / "corpus.links"))
    assert (record.funnel["source articles"], record.settings["case"]) == (12, "true")
    assert [row["pairs"] for row in record.batches] == [len(places(first_batch)), summary.added]
    report = (run / "report.html").read_text("utf-8")
    assert "es-inundaciones" in report
    assert "es-copa" in report


def test_the_lexicon_counts_the_links_of_all_batches(run, first_batch):
    def counts(folder):
        rows = [line.split("\t") for line in lines(folder / "lexicon.tsv")[1:]]
        return sum(float(row[4]) for row in rows)

    append(run, [{"id": "x", "text": "Nada de esto tiene pareja."}], [])
    assert counts(run) == counts(first_batch)


def test_known_articles_are_skipped_and_changed_ones_are_reported(run, caplog):
    caplog.set_level("INFO", "smtmine")
    grown = [ES[0] | {"text": ES[0]["text"] + " Fin."}, *ES[1:]]
    assert append(run, grown, EN).added
    assert "skipped 5 source articles that the run already has" in caplog.text
    [warning] = read_run_record(run / "run.json").warnings
    assert "has changed" in warning
    assert "es-inundaciones" in warning
    before = fingerprint(run)
    assert append(run, grown, EN).added == 0
    assert fingerprint(run) == before


def test_a_batch_is_cut_together_with_the_earlier_ones(mine):
    run = mine(ES[:3], EN[:3], precision=0.999, min_confidence=0.01)
    header, *rows = (line.split("\t") for line in lines(run / "pairs.tsv"))
    sure = [header, *([*row[:8], "1.0", *row[9:]] for row in rows * 500)]
    alone = append(shutil.copytree(run, run.with_name("alone")), ES, EN).added
    (run / "pairs.tsv").write_text("".join("\t".join(row) + "\n" for row in sure), "utf-8")
    assert append(run, ES, EN).added > alone


def test_a_reprint_under_a_new_id_gives_no_second_pair(run):
    src, tgt = ([side[0] | {"id": "again", "date": "2026-01-01"}] for side in (ES, EN))
    summary = append(run, src, tgt)
    assert (summary.batches, summary.added) == (2, 0)


def test_one_side_may_be_empty_and_one_crawl_may_hold_both(run, whole):
    append(run, [], EN[6:8])
    assert {place[0] for place in places(run / "batches" / "2")} == {"es-barco"}
    append(run, ES + EN)
    assert share_found(run, whole) > 0.85
    assert read_run_record(run / "run.json").batches[2]["src_docs"] == 6


def test_undated_texts_without_ids_meet_all_others(mine):
    es, en = ([each["text"] for each in side] for side in (ES, EN))
    run = mine(es[:2], en[1:4])
    append(run, [es[1], es[3]], [en[0]])
    added = {(place[0], place[3]) for place in places(run / "batches" / "2")}
    assert added == {("1", "1 (batch 2)"), ("2 (batch 2)", "3")}


def test_relearning_keeps_the_old_rows_and_serves_later_batches(run, first_batch):
    append(run, ES, EN, relearn=True)
    assert 10 < Model.load(run / "model").about.mined <= len(places(first_batch))
    assert lines(run / "batches" / "1" / "pairs.tsv") == lines(first_batch / "pairs.tsv")
    assert places(run / "batches" / "2")
    before = fingerprint(run)
    append(run, ES, EN, relearn=True)  # as after a kill at the very end
    assert fingerprint(run) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"days": 3}, "which has 7 for --days"),
        ({"src_lang": "fr"}, "is for es-en"),
        ({"append": False, "relearn": True}, "--relearn goes with --append"),
    ],
)
def test_other_settings_are_refused(run, options, message):
    with pytest.raises(SmtmineError, match=message):
        smtmine.mine(ES, EN, out=run, **LANGS | {"append": True} | options)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("run.json", "no finished run"),
        ("corpus.en", "corpus.en: is missing"),
        ("archive/batch-1/tgt/tokens.npy", "archive: is damaged"),
    ],
)
def test_a_missing_file_is_named_and_nothing_changes(run, name, message):
    (run / name).unlink()
    before = fingerprint(run)
    with pytest.raises(SmtmineError, match=message):
        append(run, ES, EN)
    assert fingerprint(run) == before


def test_a_run_with_a_tokenised_model_takes_a_tokenised_batch(model, tmp_path):
    copy = shutil.copytree(model, tmp_path / "model")
    replace(Model.load(copy).about, tokenized=True).save(copy)
    run = smtmine.mine(ES[:2], EN[:2], model=copy, rounds=1, out=tmp_path / "run", **LANGS).folder
    assert append(run, ES[2:3], EN[2:3], tokenized=True).batches == 2


def test_a_new_run_does_not_destroy_added_batches(run, mine):
    append(run, ES[7:8], [])
    with pytest.raises(SmtmineError, match="holds a run with added batches"):
        mine(ES, EN, out=run)


def unpacked(name, folder):
    with tarfile.open(STORED / name) as archive:
        archive.extractall(folder, filter="data")
    return folder


def test_a_run_of_an_earlier_release_is_told_what_to_do(tmp_path):
    with pytest.raises(SmtmineError, match=r"0\.2\.0 .* once more without --append"):
        append(unpacked("format-2.tar.xz", tmp_path), ES, EN)


def test_a_stored_archive_takes_another_batch(tmp_path):
    """It is the run of `ES[:2]` and `EN[:1]`, and it borrows the model of `format-2`."""
    run = unpacked("archive-1.tar.xz", tmp_path / "run")
    shutil.move(unpacked("format-2.tar.xz", tmp_path / "old") / "model", run)
    before = {name: lines(run / name) for name in GROWING}
    append(run, [*ES[:2], ES[0] | {"id": "reprint"}], EN[:2])
    assert read_run_record(run / "run.json").batches[1]["src_docs"] == 1
    assert all(lines(run / name)[: len(old)] == old for name, old in before.items())
    assert len({line.count("\t") for line in lines(run / "evidence.tsv")}) == 1
    added = places(run / "batches" / "2")
    assert ("es-tipos", "en-rates") in {(place[0], place[3]) for place in added}
    assert not {place[1:] for place in added} & {place[1:] for place in places(run / "batches/1")}


def test_windows_of_shuffled_parts_find_what_one_piece_does(mine, whole, monkeypatch):
    monkeypatch.setattr("smtmine.pipeline.mine.windows.WINDOW_TOKENS", 800)
    monkeypatch.setattr("smtmine.pipeline.steps.storing.BATCH_CHARACTERS", 1000)
    monkeypatch.setattr("smtmine.pipeline.steps.storing.PART_BATCHES", 3)
    run = mine(ES[::2] + ES[1::2], [EN[0] | {"date": None}, *EN[:0:-1]], days=3)
    record = read_run_record(run / "run.json")
    assert any("windows of dates" in note for note in record.notes)
    assert (run / "archive" / "batch-1" / "src" / "part-1").is_dir()
    assert share_found(run, whole) > 0.85
    assert len(set(places(run))) == len(places(run)) == record.funnel["pairs kept"]
    assert sum(record.fates.values()) == record.funnel["source sentences"]
    assert append(run, ES, EN).batches == 1


@pytest.mark.parametrize(("growth", "is_lossy"), [(1, True), (1000, False)])
def test_a_search_that_outgrows_its_budget_warns(mine, monkeypatch, growth, is_lossy):
    monkeypatch.setattr("smtmine.retrieve.search._SENTENCE_BUDGET", 1)
    monkeypatch.setattr("smtmine.retrieve.search._BUDGET_SHARE", 1)
    monkeypatch.setattr("smtmine.retrieve.search._MAX_GROWTH", growth)
    run = mine(lines(SAMPLE / "seed.es"), lines(SAMPLE / "seed.en"))
    warnings = read_run_record(run / "run.json").warnings
    assert any("too large to search in full" in each for each in warnings) == is_lossy
    assert (len(places(run)) < 300) == is_lossy


def test_a_loss_that_cannot_be_measured_is_warned_of_too(mine, monkeypatch):
    monkeypatch.setattr("smtmine.retrieve.search._ARTICLE_BUDGET", 1)
    monkeypatch.setattr("smtmine.retrieve.search._MAX_GROWTH", 1)
    run = mine(*([each["text"] for each in side] for side in (ES, EN)))
    assert any("may miss" in each for each in read_run_record(run / "run.json").warnings)
