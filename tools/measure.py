"""What the benchmarks share: finding the data, measuring a command, printing a table.

As a script it measures any command: `python tools/measure.py smtmine demo`.
"""

import compileall
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from statistics import median
from typing import Generic, NamedTuple, TypeVar

import psutil

SMTMINE = (sys.executable, "-m", "smtmine")

_SAMPLE_SECONDS = 0.1

Value = TypeVar("Value")


class Run(NamedTuple):
    wall: float  # seconds
    cpu: float  # seconds, user and system, of the process and its descendants
    megabytes: float  # peak resident memory of all of them together
    stdout: str  # empty if it went to a file


class Timed(NamedTuple, Generic[Value]):
    value: Value
    wall: float
    cpu: float


def data_folder() -> Path:
    """The evaluation data, which SMTMINE_DATA names."""
    folder = os.environ.get("SMTMINE_DATA")
    if not folder or not Path(folder).is_dir():
        sys.exit("Set SMTMINE_DATA to the folder of the evaluation data.")
    return Path(folder).resolve()


def run(
    *command: object,
    stdin: Path | None = None,
    stdout: Path | None = None,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
) -> Run:
    """Measure a command. `env` adds to the environment. A failure ends the benchmark."""
    _write_bytecode()
    arguments = [str(argument) for argument in command]
    with (
        Path(stdin or os.devnull).open("rb") as source,
        Path(stdout).open("wb") if stdout else tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as messages,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(
            arguments,
            stdin=source,
            stdout=output,
            stderr=messages,
            cwd=cwd,
            env={**os.environ, **(env or {})},
        )
        usage, peak_bytes = _watch(process)
        wall = time.perf_counter() - started
        if process.returncode:
            messages.seek(0)
            sys.exit(f"{' '.join(arguments)} failed:\n{messages.read().decode(errors='replace')}")
        output.seek(0)
        printed = "" if stdout else output.read().decode()
    return Run(wall, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6, printed)


@cache
def _write_bytecode() -> None:
    """As pip did for the peers. Under PYTHONDONTWRITEBYTECODE, a checkout never gets any."""
    compileall.compile_dir(Path(__file__).parents[1] / "smtmine", quiet=1)


def _watch(process: subprocess.Popen[bytes]) -> tuple[resource.struct_rusage, int]:
    """Wait for a process, sampling the memory of its whole tree."""
    root, ended, peak = psutil.Process(process.pid), threading.Event(), 0

    def sample() -> None:
        nonlocal peak
        while not ended.wait(_SAMPLE_SECONDS):
            with suppress(psutil.Error):
                tree = [root, *root.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in tree))

    threading.Thread(target=sample, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    ended.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    # The kernel's own peak misses no spike, but a child starts from that of its parent.
    if usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
        peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    return usage, peak


def in_turns(turns: int, *jobs: Callable[[], Run]) -> list[Run]:
    """The medians of each job. They take turns, since a shared machine changes its pace."""
    runs = [[job()[:3] for job in jobs] for _ in range(turns)]
    return [Run(*map(median, zip(*own, strict=True)), "") for own in zip(*runs, strict=True)]


def timed(function: Callable[[], Value]) -> Timed[Value]:
    """Measure a call in this process. Call a kernel once before, so that it is compiled."""
    wall, cpu = time.perf_counter(), time.process_time()
    value = function()
    return Timed(value, time.perf_counter() - wall, time.process_time() - cpu)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table. Floats get one decimal, or two below 10; pass strings for other forms."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print("|", " | ".join(padded), "|", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.{2 if abs(value) < 10 else 1}f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    measured = run(*sys.argv[1:])
    print(measured.stdout, end="")
    print_table(["wall s", "CPU s", "peak MB"], [measured[:3]])
