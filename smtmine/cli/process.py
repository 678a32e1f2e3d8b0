"""Behaving as a Unix command: encodings, signals, closed pipes and exit statuses."""

import errno
import io
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.processes import tune_interpreter

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_SECONDS_TO_CLEAN_UP = 2.0
_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_MAKE_ROOM = "make room where the output goes, or in TMPDIR, and run again"
_ADVICE = {
    errno.ENOSPC: _MAKE_ROOM,
    errno.EDQUOT: _MAKE_ROOM,
    errno.EFBIG: "raise `ulimit -f`, or write to another file system, and run again",
    errno.EMFILE: "raise `ulimit -n` and run again",
}
_ONE_JOB = "give it more, or less input at a time"
_jobs: int | None = 1  # of a command without --jobs


class _Stop(KeyboardInterrupt):
    """A signal has asked the process to end."""

    def __init__(self, number: int) -> None:
        self.number = number


def note_jobs(jobs: int | None) -> None:
    """Remember the command's `--jobs`, so that the advice on memory fits it."""
    global _jobs
    _jobs = jobs


def prepare_process() -> None:
    """Call this before numpy is imported."""
    for name in _BLAS_THREADS:  # --jobs alone decides how many cores are used
        os.environ.setdefault(name, "1")
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            errors = "backslashreplace" if stream is sys.stderr else "surrogateescape"
            stream.reconfigure(encoding="utf-8", errors=errors)
    tune_interpreter()
    _catch_signals()


@contextmanager
def plain_failures() -> Iterator[None]:
    """End with one message and status 1, or by the signal that asked for it. Bugs pass through."""
    try:
        yield
        sys.stdout.flush()
    except _Stop as stop:
        _end_by(stop.number)
    except BrokenPipeError:
        _end_by(signal.SIGPIPE)
    except SmtmineError as error:
        _fail(str(error))
    except OSError as error:
        path = error.filename2 or error.filename  # of a copy or a move, the destination
        if not path and error.errno == errno.EFBIG:  # all other files say who they are
            path = f"a temporary file in {tempfile.gettempdir()}"
        parts = (path, error.strerror or error, _ADVICE.get(error.errno or 0))
        _fail(": ".join(str(part) for part in parts if part))
    except MemoryError:
        from smtmine.runtime.threads import usable_cores

        advice = "fewer --jobs need less" if (_jobs or usable_cores()) > 1 else _ONE_JOB
        _fail(f"out of memory: {advice}")


def _fail(message: str) -> NoReturn:
    print(f"smtmine: {message}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:  # Python would try again on its way out, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(1)


def _end_by(number: int) -> NoReturn:
    """Die of the signal, so that a shell's loop stops too, and without waiting for threads."""
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # the first process of a container is immune


def _catch_signals() -> None:
    """Unwind on a signal, so that unfinished files are removed and child processes ended.

    Python runs a handler only when the main thread is back from compiled code. So a second thread
    hears of the signal at once, and ends the process if unwinding takes too long.
    """
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)

    def unwind(number: int, _frame: object) -> None:
        raise _Stop(number)

    def enforce() -> None:
        while (number := os.read(reader, 1)[0]) not in _STOP_SIGNALS:
            pass
        time.sleep(_SECONDS_TO_CLEAN_UP)
        os._exit(128 + number)

    for number in _STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, unwind)
    threading.Thread(target=enforce, daemon=True).start()
