"""run.json: what a run was given, what each stage did, and what came out."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.runtime.version import installed_versions

INCOMPLETE = "INCOMPLETE.txt"
"""This file lies in an output folder while its files are being replaced."""

_FORMAT = 1
_HISTOGRAM_BINS = 20


@dataclass
class Stage:
    name: str
    seconds: float = 0.0
    counts: dict[str, float] = field(default_factory=dict)


@dataclass
class RunRecord:
    command: str
    src_lang: str
    tgt_lang: str
    settings: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=installed_versions)
    inputs: dict[str, str] = field(default_factory=dict)  # each path with the hash of its content
    stages: list[Stage] = field(default_factory=list)
    funnel: dict[str, int] = field(default_factory=dict)  # in order, from articles to pairs
    fates: dict[str, int] = field(default_factory=dict)  # source sentences, by what became of them
    histogram: list[int] = field(default_factory=list)  # equal bins of confidence, from 0 to 1
    cut: float | None = None  # the lowest confidence that is kept
    expected_precision: float | None = None  # from 0 to 1
    close_share: float | None = None  # the mean closeness of the pairs that are kept
    rounds: list[dict[str, float]] = field(default_factory=list)  # each has "round"
    batches: list[dict[str, float]] = field(default_factory=list)  # of mine; each has "batch"
    iterations: list[dict[str, float]] = field(default_factory=list)  # each has "iteration"
    output: dict[str, int] = field(default_factory=dict)  # pairs of each kind, and corpus size
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # the notes that put the result in doubt

    def note_confidences(self, confidences: Floats) -> None:
        self.histogram = np.histogram(confidences, _HISTOGRAM_BINS, (0, 1))[0].tolist()

    def note(self, message: str) -> None:
        """Tell the user, and keep the message for the report."""
        log.info(message)
        self.notes.append(message)

    def warn(self, message: str) -> None:
        """Do the same for a message that puts the result in doubt."""
        log.warning(message)
        self.notes.append(message)
        self.warnings = [*self.warnings, message]  # copies of a record may share the old list

    def blank(self) -> "RunRecord":
        """An empty record for a part of this run."""
        return RunRecord(self.command, self.src_lang, self.tgt_lang, versions=self.versions)

    @contextmanager
    def stage(self, name: str) -> Iterator[dict[str, float]]:
        """Time a stage. What is put in the yielded dictionary is kept as its counts."""
        stage, start = Stage(name), time.perf_counter()
        yield stage.counts
        stage.seconds = round(time.perf_counter() - start, 3)
        self.stages.append(stage)


def check_complete(folder: Path) -> None:
    """Refuse an output folder whose files do not belong together."""
    if (folder / INCOMPLETE).exists():
        raise InputError(
            folder, "a run was stopped while it replaced these files; run the same command again"
        )


def write_run_record(path: StrPath, record: RunRecord) -> None:
    write_versioned(path, _FORMAT, asdict(record), indent=2)


def read_run_record(path: StrPath) -> RunRecord:
    return read_versioned(path, _FORMAT, RunRecord)
