"""The library's own exceptions and warnings."""

import inspect
import warnings


class TooLargeError(ValueError):
    """The work would pass a limit on time, memory or size, so it was not started."""

    __module__ = "gbsfast"


class PrecisionWarning(UserWarning):
    """A result has fewer correct digits than the library promises."""

    __module__ = "gbsfast"


class InputWarning(UserWarning):
    """Part of the input was ignored, or was read in a way that is worth checking."""

    __module__ = "gbsfast"


def warn_input(message: str) -> None:
    warn_caller(message, InputWarning)


def warn_caller(message: str, category: type[Warning]) -> None:
    """Issue a warning at the line that called into the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "gbsfast":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
