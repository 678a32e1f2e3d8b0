"""`mine` is killed, damaged and starved, and always ends with the bytes of an undisturbed run."""

import gzip
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import smtmine
from smtmine.commands.demo import SAMPLE


@contextmanager
def running_until(condition, command):
    """Start a command, and freeze it as soon as the condition holds."""
    with subprocess.Popen([sys.executable, "-m", "smtmine", *map(str, command)]) as process:
        try:
            while not condition():
                assert process.poll() is None
                time.sleep(0.002)
            process.send_signal(signal.SIGSTOP)
            yield process
        finally:
            process.kill()


def test_killed_again_and_again(cli, reference, fresh):
    command = fresh.command("-j", 2)
    with running_until(fresh.steps, command) as first:
        assert f"in use by another run (process {first.pid}" in cli(*command, status=1).stderr
    with running_until(lambda: len(fresh.steps()) >= 5, command) as second:
        second.terminate()
        second.send_signal(signal.SIGCONT)
        assert second.wait(30) in (-signal.SIGTERM, 128 + signal.SIGTERM)
    with running_until((fresh.path / "model").exists, command):
        done = fresh.steps()
    cli(*command)
    assert fresh.results() == reference.results()
    assert done.items() <= fresh.steps().items()
    assert sorted(os.listdir(fresh.path)) == sorted(os.listdir(reference.path))  # noqa: PTH208


def test_only_damaged_steps_are_done_again(cli, reference, finished):
    before = finished.steps()
    shard = min(folder for folder in before if folder.name.startswith("classifying"))
    file = next(shard.glob("*.npy"))
    file.write_bytes(file.read_bytes()[:-4] + b"\xff" * 4)
    assert f"{shard} is damaged" in cli(*finished.command()).stderr
    assert finished.results() == reference.results()
    assert [folder for folder, made in finished.steps().items() if made != before[folder]] == [
        shard
    ]


def test_the_steps_that_run_once_give_the_same_in_small_blocks(reference, finished, monkeypatch):
    monkeypatch.setattr("smtmine.runtime.mapped._BLOCK", 7)
    monkeypatch.setattr("smtmine.text.corpus._BLOCK", 7)
    once = ("candidates", "words", "matches", "sentences", "pairs")
    for folder in finished.steps():
        if folder.name.startswith(once):
            shutil.rmtree(folder)
    news = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    smtmine.mine(*news, src_lang="es", tgt_lang="en", seed=SAMPLE / "seed", out=finished.path)
    assert finished.results() == reference.results()


def test_changed_input_is_mined_afresh_and_the_seed_is_not_read_again(cli, finished, tmp_path):
    changed = tmp_path / "news.es.jsonl"
    changed.write_bytes((SAMPLE / changed.name).read_bytes().replace(b"45 personas", b"45 vecinos"))
    (finished.path / "notes").write_text("mine")
    before = finished.steps()
    cli(*finished.command(src=changed))
    assert b"45 personas" not in finished.results()["pairs.tsv"]
    assert b"45 vecinos" in finished.results()["pairs.tsv"]
    kept = {folder.name.split("-")[0] for folder, _ in before.items() & finished.steps().items()}
    assert {"seed", "collection"} <= kept
    assert (finished.path / "notes").read_text() == "mine"


def test_pipes_serve_as_collections(cli, reference, fresh, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    packed = gzip.compress((SAMPLE / "news.es.jsonl").read_bytes())
    threading.Thread(target=pipe.write_bytes, args=[packed], daemon=True).start()
    english = (SAMPLE / "news.en.jsonl").read_text(encoding="utf-8")
    assert cli(*fresh.command(src=pipe, tgt="-"), stdin=english).stdout == ""
    assert fresh.results() == reference.results()


def test_truncated_input_leaves_the_earlier_run_alone(cli, reference, finished, tmp_path):
    cut = tmp_path / "news.jsonl.gz"
    cut.write_bytes(gzip.compress((SAMPLE / "news.es.jsonl").read_bytes())[:-200])
    before = finished.steps()
    assert f"smtmine: {cut}" in cli(*finished.command(src=cut), status=1).stderr
    assert (finished.results(), finished.steps()) == (reference.results(), before)


def test_failing_writes_give_one_message_and_no_partial_file(cli, reference, fresh):
    def limit_file_size():  # fails as a full disk does, in the middle of a file
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    failed = cli(*fresh.command("-q"), status=1, preexec_fn=limit_file_size)
    [message] = failed.stderr.splitlines()
    assert "File too large" in message
    assert [path.name for path in fresh.path.iterdir()] == [".smtmine-work"]
    done = fresh.steps()
    cli(*fresh.command())
    assert fresh.results() == reference.results()
    assert done
    assert done.items() <= fresh.steps().items()
