"""The work folder, which keeps finished steps so that a run goes on where it stopped."""

from __future__ import annotations

import errno
import fcntl
import os
import shutil
import socket
import sys
import uuid
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Self

from smtmine.formats.files.text_files import StrPath
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.manifest import OWN_PREFIX, digest, is_intact, seal
from smtmine.pipeline.steps.publishing import finish_publishing
from smtmine.runtime.errors import InputError, SmtmineError, writing_to
from smtmine.runtime.progress import log, track
from smtmine.runtime.version import installed_versions

WORK_FOLDER = f"{OWN_PREFIX}-work"
_WANTED = f"{OWN_PREFIX}-wanted"  # in a draft, until its run has ended

Build = Callable[[Path], None]
"""Writes the files of a step into the empty folder that it is given, which is then renamed."""


class Workspace:
    """The steps under `OUT/.smtmine-work`, and the lock that keeps a second run out of `OUT`.

    A step is a folder named after a hash of its key and of the installed versions. The key must
    hold all that the result depends on: settings, fingerprints of inputs, folder names of earlier
    steps. Only `prune` deletes a finished step, so a run that fails costs nothing done before.
    """

    def __init__(self, out: str | Path) -> None:
        self._out = Path(out)
        self._root = self._out.absolute() / WORK_FOLDER
        self._steps = self._root / "steps"
        self._scratch = self._root / "scratch"
        self._versions = installed_versions()
        self._used: set[Path] = set()
        self._spooled: dict[Path, Path] = {}  # the copy of a stream: the name that the user gave

    def __enter__(self) -> Self:
        if self._out.exists() and not self._out.is_dir():
            raise InputError(self._out, "this is a file, and --out must be a folder")
        self._new_folders = [path for path in self._root.parents if not path.exists()]
        try:
            self._steps.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(self._out, f"cannot write there: {error.strerror}") from error
        with ExitStack() as stack:
            self._lock(stack)
            self._drop_scratch()  # what a killed run left
            self._scratch.mkdir(exist_ok=True)
            stack.callback(self._tidy)
            finish_publishing(self._out)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InputError):
            error.path = self._spooled.get(Path(error.path), error.path)
        self._cleanup.close()

    def step(self, name: str, key: object, build: Build) -> Path:
        """Return the folder of a step, and build it first unless it is there and undamaged."""
        folder = self._folder(name, key)
        if not self._is_done(folder):
            _make(folder, build, self._scratch)
        return folder

    def steps(
        self, name: str, tasks: Sequence[tuple[object, Build]], executor: Executor
    ) -> list[Path]:
        """Do `step` for each key and build, in parallel. For Dask, the builds must pickle."""
        folders = [self._folder(name, key) for key, _ in tasks]
        builds = {folder: build for folder, (_, build) in zip(folders, tasks, strict=True)}
        missing = [
            partial(_make, folder, build, self._scratch)
            for folder, build in builds.items()
            if not self._is_done(folder)
        ]
        if len(missing) < len(builds):
            log.info("%s: %d of %d already done", name, len(builds) - len(missing), len(builds))
        if missing:
            for _ in track(executor.run(missing), name, len(missing)):
                pass
        return folders

    def prune(self) -> None:
        """Delete the steps that this run has not asked for. Call it once the output is written."""
        for folder in set(self._steps.iterdir()) - self._used:
            shutil.rmtree(folder, ignore_errors=True)

    def keep_input(self, path: StrPath) -> Path:
        """Give a path that can be read twice: a copy of a pipe or of `-`, or else `path`."""
        path = Path(path)
        is_stdin = str(path) == "-"
        if not (is_stdin or path.is_fifo() or str(path).startswith(("/dev/fd/", "/dev/stdin"))):
            return path
        copy = self._scratch / f"input-{len(self._spooled)}" / ("stdin" if is_stdin else path.name)
        copy.parent.mkdir()
        with writing_to(copy), ExitStack() as stack:
            stream = sys.stdin.buffer if is_stdin else stack.enter_context(path.open("rb"))
            shutil.copyfileobj(stream, stack.enter_context(copy.open("wb")))
        self._spooled[copy] = path
        return copy

    def _folder(self, name: str, key: object) -> Path:
        hashed = digest([self._versions, name, key])[:20]
        folder = self._steps / f"{name.replace(' ', '-')}-{hashed}"
        self._used.add(folder)
        return folder

    def _is_done(self, folder: Path) -> bool:
        if not folder.exists():
            return False
        if is_intact(folder):
            return True
        log.warning("%s is damaged, and is made again", folder)
        shutil.rmtree(folder)
        return False

    def _lock(self, stack: ExitStack) -> None:
        """Lock the output folder. The system frees the lock when the process ends in any way."""
        lock = stack.enter_context((self._root / "lock").open("a+b", buffering=0))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            holder = lock.read().decode(errors="replace") or "just started"
            raise SmtmineError(
                f"{self._out} is in use by another run ({holder}): wait, or choose another --out"
            ) from None
        except OSError as error:
            if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
                raise
            log.warning("%s: this file system has no locks; start no second run there", self._out)
        lock.truncate(0)
        lock.write(f"process {os.getpid()} on {socket.gethostname()}".encode())

    def _tidy(self) -> None:
        """Drop unfinished work. A run that finished no step leaves no trace."""
        self._drop_scratch()
        with suppress(OSError):
            self._steps.rmdir()
            (self._root / "lock").unlink()
            for folder in (self._root, *self._new_folders):
                folder.rmdir()

    def _drop_scratch(self) -> None:
        """Delete unfinished steps, marks first, so that a surviving worker cannot finish one."""
        with suppress(OSError):
            for mark in self._scratch.glob(f"*/{_WANTED}"):
                mark.unlink(missing_ok=True)
        shutil.rmtree(self._scratch, ignore_errors=True)


def _make(folder: Path, build: Build, scratch: Path) -> None:
    """Build a step, perhaps on another machine, and give it its name only when it is whole."""
    if not scratch.is_dir():
        raise SmtmineError(
            f"{socket.gethostname()} cannot see {scratch}: --out must be on a shared file system"
        )
    if folder.exists():  # Dask runs a task again when the worker that ran it is lost
        return
    draft = scratch / uuid.uuid4().hex
    draft.mkdir()
    try:
        with writing_to(folder):
            (draft / _WANTED).touch()
            build(draft)
            seal(draft)
            (draft / _WANTED).unlink()
        try:
            draft.rename(folder)
        except OSError:
            if not is_intact(folder):  # else a worker that was given up for lost came first
                raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
