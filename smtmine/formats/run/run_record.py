"""run.json: what a run was given, what each stage did, and what came out."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.runtime.arrays import Floats
from smtmine.runtime.version import installed_versions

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
    iterations: list[dict[str, float]] = field(default_factory=list)  # each has "iteration"
    output: dict[str, int] = field(default_factory=dict)  # pairs of each kind, and corpus size
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # the notes that put the result in doubt

    def note_confidences(self, confidences: Floats) -> None:
        self.histogram = np.histogram(confidences, _HISTOGRAM_BINS, (0, 1))[0].tolist()

    @contextmanager
    def stage(self, name: str) -> Iterator[dict[str, float]]:
        """Time a stage. What is put in the yielded dictionary is kept as its counts."""
        stage, start = Stage(name), time.perf_counter()
        yield stage.counts
        stage.seconds = round(time.perf_counter() - start, 3)
        self.stages.append(stage)


def write_run_record(path: StrPath, record: RunRecord) -> None:
    write_versioned(path, _FORMAT, asdict(record), indent=2)


def read_run_record(path: StrPath) -> RunRecord:
    return read_versioned(path, _FORMAT, RunRecord)
