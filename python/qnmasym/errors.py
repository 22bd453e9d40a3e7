"""The program's exit statuses as exceptions. All can be pickled, so they cross to other processes whole."""
import re
from typing import Any


class Error(Exception):
    """The base of this package's exceptions, and what a crash of the program raises."""


class ProgramNotFound(Error):
    """The qnmasym program is not installed."""


class InputError(Error, ValueError):
    """Status 2. `file`, `line` and `column` are None for a fault that has no place, such as in an option."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        place = re.search(r"^(.*?):(\d+):(\d+): error: (.*)", message, re.MULTILINE)
        self.file = place[1] if place else None
        self.line = int(place[2]) if place else None
        self.column = int(place[3]) if place else None
        self.cause = place[4] if place else message


class ComputeError(Error):
    """Status 1. `partial` is what could be delivered, of the type that the call returns, or None."""

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial
