"""Wherever publishing stops, the folder is the old state or the new one, or says it is neither."""

import os
from itertools import count
from pathlib import Path

import pytest

import smtmine
from smtmine.pipeline.steps.manifest import publish
from smtmine.pipeline.steps.publishing import publishing
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.errors import InputError

OLD = {"run.json": "1", "pairs.tsv": "1", "model/model.json": "1", "model/old": "1"}
OLD |= {"archive/archive.json": "1", "archive/batch-1/a": "1"}
NEW = {"run.json": "2", "pairs.tsv": "2", "model/model.json": "2", "model/new": "2"}
NEW |= {"archive/archive.json": "2", "archive/batch-2/a": "2", "batches/2/pairs.tsv": "2"}
GROWN = NEW | {"archive/batch-1/a": "1"}


class Killed(BaseException):
    pass


def write(out, files):
    with publishing(out) as draft:
        for name, text in files.items():
            path = (out.with_name(f"source-{text}") if "model/" in name else draft) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        publish(out.with_name(f"source-{text}") / "model", draft / "model")


def content(out):
    paths = (path for path in out.rglob("*") if path.is_file() and ".smtmine" not in str(path))
    return {path.relative_to(out).as_posix(): path.read_text() for path in paths}


def die_after(changes, patch):
    """Let so many changes to the file system happen, and none after them."""
    done = count()
    for owner, name in ((os, "rename"), (os, "replace"), (os, "unlink"), (Path, "write_text")):

        def change(*arguments, real=getattr(owner, name), **options):  # noqa: B008
            if next(done) >= changes:
                raise Killed
            return real(*arguments, **options)

        patch.setattr(owner, name, change)


def test_a_kill_at_every_step(tmp_path, monkeypatch):
    states = []
    for changes in count():
        out = tmp_path / str(changes) / "out"
        write(out, OLD)
        try:
            with monkeypatch.context() as patch:
                die_after(changes, patch)
                write(out, NEW)
            break
        except Killed:
            left = content(out)
        if left in (OLD, GROWN):
            states.append("old" if left == OLD else "new")
        else:
            states.append("neither")
            assert "INCOMPLETE.txt" in left
            with pytest.raises(InputError, match="run the same command again"):
                smtmine.draw_report(out)
        with Workspace(out):
            assert content(out) in ((OLD, GROWN) if left == OLD else (GROWN,))
    assert content(out) == GROWN
    assert list(dict.fromkeys(states)) == ["old", "neither", "new"]
