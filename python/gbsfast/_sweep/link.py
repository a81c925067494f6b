"""Talks to a Dask cluster without waiting for it, since any part of it may never answer."""

from __future__ import annotations

import asyncio
import queue
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeAlias

Handler: TypeAlias = Callable[[Any], None]
"""Is given an answer, or the exception that came in its place."""


def stopped(cause: str) -> ValueError:
    return ValueError(f"{cause} The finished points are kept: run the sweep again to resume.")


class Link:
    """Questions run in the client's event loop, and their handlers in the thread that listens."""

    def __init__(self, client: Any) -> None:
        self._client, self._loop = client, client.loop.asyncio_loop
        self.address: str = client.scheduler.address
        self._open: dict[Future[Any], Handler] = {}
        # On Python 3.10, a `SimpleQueue` can wait for ever despite its timeout.
        self._answered: queue.Queue[Future[Any]] = queue.Queue()

    def ask(self, question: Callable[[], Awaitable[Any]], handler: Handler) -> Future[Any]:
        """The handler is called once, unless the question is forgotten."""

        async def answer() -> Any:
            try:
                return await question()
            except Exception as error:
                return error

        self.require_connection()
        asked = asyncio.run_coroutine_threadsafe(answer(), self._loop)
        self._open[asked] = handler
        asked.add_done_callback(self._answered.put)
        return asked

    def forget(self, asked: Future[Any]) -> None:
        """It is left to end by itself: Dask logs a traceback if a transfer is cancelled."""
        self._open.pop(asked, None)

    def listen(self, seconds: float) -> None:
        """Handle the answers that have come, or wait this long for one."""
        with suppress(queue.Empty):
            while True:
                asked, seconds = self._answered.get(timeout=seconds), 0
                if handler := self._open.pop(asked, None):
                    answer = asyncio.CancelledError() if asked.cancelled() else asked.result()
                    if isinstance(answer, BaseException):
                        self.require_connection()
                    handler(answer)
        self.require_connection()

    def require_connection(self) -> None:
        if self._client.status != "running":
            raise stopped(f"The connection to the scheduler at {self.address} was lost.")

    def close(self) -> None:
        for asked in self._open:
            # The loop of a client that was closed may be closed too.
            with suppress(RuntimeError):
                asked.cancel()
