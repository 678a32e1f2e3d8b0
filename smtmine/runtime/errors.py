"""The errors that a user is shown as one message, without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class SmtmineError(Exception):
    """A failure whose message says what went wrong and, where possible, what to do."""


class InputError(SmtmineError):
    """Bad input. The message reads `file:line: cause`."""

    def __init__(self, path: str | PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path, self.cause, self.line = path, cause, line

    def __str__(self) -> str:
        name = "standard input" if str(self.path) == "-" else str(self.path)
        where = name if self.line is None else f"{name}:{self.line}"
        return f"{where}: {self.cause}"


@contextmanager
def writing_to(path: str | PathLike[str]) -> Iterator[None]:
    """The system's error for a write that fails names no file, so this adds where it went."""
    try:
        yield
    except OSError as error:
        if error.errno and error.filename is None:
            error.filename = str(path)
        raise
