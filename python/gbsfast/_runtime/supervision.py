"""How long work learns that it should stop: from a sweep, or from Ctrl-C."""

from __future__ import annotations

import atexit
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, ParamSpec, Protocol, TypeVar

from .._core import LARGE
from .records import Options

P = ParamSpec("P")
T = TypeVar("T")


class Supervisor(Protocol):
    """Watches over every call that a piece of work makes through `call_core`.

    A matrix function with nothing but default options does not go that way.
    """

    def adjust(self, options: Options) -> Options: ...

    def check(self) -> None:
        """Raise if the work should stop."""


_supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)


@contextmanager
def supervised(supervisor: Supervisor) -> Iterator[None]:
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def adjusted(options: Options) -> Options:
    supervisor = _supervisor.get()
    return supervisor.adjust(options) if supervisor else options


def is_supervised() -> bool:
    return _supervisor.get() is not None


def checkpoint() -> None:
    """For long loops outside the core."""
    if supervisor := _supervisor.get():
        supervisor.check()


def interruptibly(entries: int, work: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> T:
    """Call `work` on an input of this size, so that Ctrl-C is heard at once.

    A factorisation cannot be stopped halfway. So large work runs on a thread of its own, which the
    caller can leave behind: it ends at its next checkpoint.
    """
    if entries < LARGE or threading.current_thread() is not threading.main_thread():
        return work(*arguments, **options)
    helper = _Helper(lambda: work(*arguments, **options))
    try:
        helper.start()
    except RuntimeError:
        # The system has no thread to spare.
        return work(*arguments, **options)
    except BaseException:
        helper.is_abandoned = True
        raise
    return helper.outcome()


def is_work_left_behind() -> bool:
    return bool(_unfinished_helpers())


class _Helper(threading.Thread):
    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__(name="gbsfast", daemon=True)
        self.is_abandoned, self.done = False, threading.Event()
        self._work, self._outer, self._variables = work, _supervisor.get(), copy_context()
        self._results: list[Any] = []
        self._errors: list[BaseException] = []

    def run(self) -> None:
        try:
            self._variables.run(_supervisor.set, self)
            self._results.append(self._variables.run(self._work))
        except BaseException as error:
            self._errors.append(error)
        finally:
            # The variables refer back to this thread, and the cycle would keep large arrays alive.
            del self._work, self._variables
            self.done.set()

    def outcome(self) -> Any:
        try:
            # Windows delivers Ctrl-C between waits only.
            while not self.done.wait(0.1):
                pass
        finally:
            self.is_abandoned = True
        if self._errors:
            raise self._errors.pop()
        return self._results.pop()

    def adjust(self, options: Options) -> Options:
        self.check()
        options = self._outer.adjust(options) if self._outer else options

        def report(done: float) -> None:
            self.check()
            if options.progress:
                options.progress(done)

        return options._replace(progress=report)

    def check(self) -> None:
        if self.is_abandoned:
            raise KeyboardInterrupt
        if self._outer:
            self._outer.check()


def _unfinished_helpers() -> list[_Helper]:
    helpers = (thread for thread in threading.enumerate() if isinstance(thread, _Helper))
    return [helper for helper in helpers if not helper.done.is_set()]


@atexit.register
def _wait_for_helpers() -> None:
    # At a normal exit, BLAS frees the memory that a helper still uses. After an unhandled Ctrl-C
    # the process ends by the signal instead.
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt) or hasattr(sys, "ps1"):
        for helper in _unfinished_helpers():
            helper.done.wait()
