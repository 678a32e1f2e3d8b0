import json
import os
import signal
import subprocess
import sys
import threading
from functools import partial

import pytest

from smtmine.pipeline.steps import workspace
from smtmine.pipeline.steps.executors import open_executor
from smtmine.pipeline.steps.manifest import fingerprint, publish
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.errors import InputError, SmtmineError


def write(text, calls, folder):
    calls.append(text)
    (folder / "result").write_text(text)


def run_steps(out, texts, prune=False):
    calls = []
    with Workspace(out) as work, open_executor(2) as executor:
        tasks = [(text, partial(write, text, calls)) for text in texts]
        folders = work.steps("write", tasks, executor)
        assert [(folder / "result").read_text() for folder in folders] == list(texts)
        if prune:
            work.prune()
    return sorted(calls), folders


def make_tree(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def tree(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_text() for path in files}


def test_only_new_keys_are_built(tmp_path):
    assert run_steps(tmp_path, "aba")[0] == ["a", "b"]
    assert run_steps(tmp_path, "cab")[0] == ["c"]


def test_another_version_reuses_nothing(tmp_path, monkeypatch):
    run_steps(tmp_path, "a")
    monkeypatch.setattr(workspace, "installed_versions", lambda: {"sacremoses": "99"})
    assert run_steps(tmp_path, "a")[0] == ["a"]


@pytest.mark.parametrize("name", ["result", ".smtmine-manifest.json"])
@pytest.mark.parametrize("content", [None, "", "x", "[]"])
def test_a_damaged_step_is_built_again(tmp_path, caplog, name, content):
    damaged = run_steps(tmp_path, "ab")[1][0] / name
    damaged.unlink()
    if content is not None:
        damaged.write_text(content)
    assert run_steps(tmp_path, "ab")[0] == ["a"]
    assert "damaged" in caplog.text


def test_prune_drops_only_unused_steps(tmp_path):
    (tmp_path / "notes").write_text("mine")
    first, second = run_steps(tmp_path, "ab")[1]
    run_steps(tmp_path, "b", prune=True)
    assert (first.exists(), second.exists(), (tmp_path / "notes").exists()) == (False, True, True)


def fail(folder):
    (folder / "result").write_text("half")
    raise InputError("input", "bad")


def test_a_failed_step_keeps_earlier_work_and_does_not_count(tmp_path):
    run_steps(tmp_path, "a")
    with pytest.raises(InputError), Workspace(tmp_path) as work:
        work.step("write", "b", fail)
    assert run_steps(tmp_path, "ab")[0] == ["b"]


def test_a_first_run_that_fails_leaves_no_folder(tmp_path):
    with pytest.raises(InputError), Workspace(tmp_path / "new" / "out") as work:
        work.step("write", "a", fail)
    assert list(tmp_path.iterdir()) == []


def test_a_live_run_blocks_and_a_dead_one_does_not(tmp_path):
    script = (
        "import sys; from smtmine.pipeline.steps.workspace import Workspace\n"
        "with Workspace(sys.argv[1]) as work:\n"
        "    work.step('write', 'a', lambda folder: (print(flush=True), input()))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(SmtmineError, match=f"in use .*process {holder.pid}"):
            run_steps(tmp_path, "a")
        holder.send_signal(signal.SIGKILL)
    assert run_steps(tmp_path, "a")[0] == ["a"]


def test_out_must_be_a_folder(tmp_path):
    (tmp_path / "file").write_text("kept")
    for out, cause in (("file", "must be a folder"), ("file/out", "cannot write")):
        with pytest.raises(InputError, match=cause):
            run_steps(tmp_path / out, "a")


def test_a_pipe_is_spooled_and_errors_name_the_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_text, args=["text"], daemon=True).start()

    def read():
        with Workspace(tmp_path / "out") as work:
            assert work.keep_input(tmp_path) == tmp_path
            copy = work.keep_input(pipe)
            assert copy.read_text() == copy.read_text() == "text"
            raise InputError(copy, "bad", 3)

    with pytest.raises(InputError) as caught:
        read()
    assert str(caught.value) == f"{pipe}:3: bad"


def test_fingerprint_follows_names_and_content_but_not_place(tmp_path):
    trees = [{"a/b": "1"}, {"a/b": "1", ".smtmine-work/c": "2"}, {"a/b": "2"}, {"a/c": "1"}]
    hashes = [fingerprint(make_tree(tmp_path / str(k), files)) for k, files in enumerate(trees)]
    assert hashes[0] == hashes[1]
    assert len(set(hashes)) == 3
    with pytest.raises(InputError, match="missing: No such file"):
        fingerprint(tmp_path / "missing")


def test_publish_replaces_our_files_and_keeps_the_users(tmp_path):
    out = make_tree(tmp_path / "out", {"notes": "mine"})
    publish(make_tree(tmp_path / "1", {"model.json": "1", "old/table": "1"}), out)
    publish(make_tree(tmp_path / "2", {"model.json": "2", "new/table": "2"}), out)
    assert tree(out) == {"notes": "mine", "model.json": "2", "new/table": "2"}
    assert not (out / "old").exists()
    with pytest.raises(SmtmineError, match="notes is in the way"):
        publish(make_tree(tmp_path / "3", {"model.json": "3", "notes": "3"}), out)
    assert tree(out) == {"notes": "mine", "model.json": "2", "new/table": "2"}


def test_publish_deletes_nothing_outside_its_folder(tmp_path):
    manifest = json.dumps({"format": 1, "files": {"../notes": ""}})
    make_tree(tmp_path, {"notes": "mine", "out/.smtmine-manifest.json": manifest, "new/a": "1"})
    publish(tmp_path / "new", tmp_path / "out")
    assert (tmp_path / "notes").read_text() == "mine"
