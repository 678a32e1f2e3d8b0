"""A command of the command line is its record of settings, with a method that runs it."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from smtmine.cli.options import Quiet
from smtmine.settings.shared import Settings

Result = TypeVar("Result")


@dataclass(frozen=True, kw_only=True)
class Command(Settings, ABC):
    """Typer makes an option of each field and fills the record; `main` then calls `run`.

    The docstring of a subclass is the command's help.
    """

    quiet: Quiet = False

    @abstractmethod
    def run(self) -> None:
        """Call the command's Python function, and print what it found."""

    def call(self, function: Callable[..., Result], **others: Any) -> Result:
        """Call `function` with the setting of each parameter's name, unless `others` has one."""
        names = inspect.signature(function).parameters.keys() - others.keys()
        return function(**{name: getattr(self, name) for name in names}, **others)
