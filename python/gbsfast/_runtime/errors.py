"""The library's own exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The file name of our code that runs in The Walrus's modules.
RELAY_FILE = "<gbsfast patch>"

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class TooLargeError(ValueError):
    """The work would pass a limit on time, memory or size, so it was not started."""

    __module__ = "gbsfast"


class PrecisionWarning(UserWarning):
    """A result has fewer correct digits than the library promises."""

    __module__ = "gbsfast"


class InputWarning(UserWarning):
    """Part of the input was ignored, or was read in a way that is worth checking."""

    __module__ = "gbsfast"


class Unfinished(Exception):
    """A large sum lacks its shards: its hash, their number, and the one asked for or None."""


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Gather our warnings instead of issuing them. Unlike a filter, this is for one thread."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def warn_input(message: str) -> None:
    warn_caller(message, InputWarning)


def warn_caller(message: str, category: type[Warning]) -> None:
    """Issue a warning at the line that called into the library."""
    if (notes := _notes.get()) is not None:
        notes.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame and (
        frame.f_globals.get("__name__", "").partition(".")[0] == "gbsfast"
        or frame.f_code.co_filename == RELAY_FILE
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
