"""Replacing the output of a run, so that a kill at any moment leaves a folder that can be trusted.

All new files are written into a draft folder. One rename then commits the draft, and its files are
moved into place. While they move, the folder has no run.json and holds INCOMPLETE.txt. If the
process dies then, the next run on the folder finishes the move before it does anything else.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from smtmine.formats.run.run_record import INCOMPLETE
from smtmine.pipeline.steps.manifest import OWN_PREFIX, publish

_DRAFT, _COMMITTED = f"{OWN_PREFIX}-output", f"{OWN_PREFIX}-committed"
_RECORD, _MODEL = "run.json", "model"
_GROWING = "archive", "batches"  # these folders gain entries, and are not replaced as a whole
_NOTICE = (
    "smtmine was stopped while it replaced the files in this folder, so they do not belong "
    "together.\nRun the same command again to complete them.\n"
)


@contextmanager
def publishing(out: Path) -> Iterator[Path]:
    """Give an empty folder, whose entries replace their namesakes in `out` if the block ends well.

    The draft must hold a run.json by then.
    """
    draft = out / _DRAFT
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
        draft.rename(out / _COMMITTED)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    finish_publishing(out)


def mark_incomplete(out: Path) -> None:
    """Say that the files in `out` do not belong together, until a draft is published there."""
    (out / INCOMPLETE).write_text(_NOTICE, "ascii")
    (out / _RECORD).unlink(missing_ok=True)


def finish_publishing(out: Path) -> None:
    """Move a committed draft into place, if there is one. This can be interrupted and repeated."""
    committed = out / _COMMITTED
    if not committed.exists():
        return
    if (committed / _RECORD).exists():
        mark_incomplete(out)
        names = _entries(committed)
        for name in names:  # so that the sides of two different corpora never lie together
            _delete(out / name)
        if (committed / _MODEL).exists():
            publish(committed / _MODEL, out / _MODEL)
        for name in (*names, Path(_RECORD)):
            (out / name).parent.mkdir(exist_ok=True)
            (committed / name).replace(out / name)
    (out / INCOMPLETE).unlink(missing_ok=True)
    shutil.rmtree(committed)


def _entries(draft: Path) -> list[Path]:
    """What is moved by a rename, other than the record."""
    paths = [path for path in draft.iterdir() if path.name not in (_RECORD, _MODEL, *_GROWING)]
    paths += [path for name in _GROWING for path in draft.glob(f"{name}/*")]
    return sorted(path.relative_to(draft) for path in paths)


def _delete(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
