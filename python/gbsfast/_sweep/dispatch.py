"""Runs an agenda on a Dask cluster.

Each batch is tied to one worker, with at most a batch a thread. Left to itself, Dask would send
work to workers that nobody has checked, move a deadly task from one worker to the next, and blame
every task that those workers held.
"""

from __future__ import annotations

import asyncio
import logging
import uuid
import warnings
from collections import defaultdict
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._runtime import optional_module
from .agenda import Agenda
from .backlog import Backlog
from .jobs import Job, Machine
from .link import Link, stopped
from .remote import Batch
from .roster import CALL_SECONDS, Roster

# After so many roll calls, a batch that may not have started is also given to an idle worker.
_STALLED_CALLS = 4
_log = logging.getLogger("gbsfast")


def run_on_cluster(agenda: Agenda, client: Any, threads: int) -> None:
    with closing(Link(client)) as link, closing(_Dispatch(agenda, client, link, threads)) as work:
        work.run()


@dataclass(eq=False)
class _Attempt:
    """A batch on a worker."""

    jobs: list[Job]
    worker: str
    is_isolated: bool
    is_roomy: bool
    future: Any
    rivals: list[_Attempt]
    """All attempts at these jobs, with this one. The first to finish counts."""
    asked: Any = None
    """Still None if Ctrl-C came as the attempt began."""
    stalled_calls: int = 0


class _Dispatch:
    def __init__(self, agenda: Agenda, client: Any, link: Link, threads: int) -> None:
        self._agenda, self._client, self._link, self._threads = agenda, client, link, threads
        self._backlog = Backlog(agenda)
        self._roster = Roster(client, link, self._after_roll_call)
        self._held: defaultdict[str, list[_Attempt]] = defaultdict(list)
        self._demand: list[Any] = []

    def run(self) -> None:
        while self._backlog.has_work() or any(self._held.values()):
            self._link.listen(CALL_SECONDS / 4)
            self._roster.watch()
            if self._roster.is_checked:
                self._hand_out()

    def close(self) -> None:
        for future in self._demand:
            future.release()
        for attempt in self._attempts():
            self._end(attempt)

    def _attempts(self) -> list[_Attempt]:
        return [attempt for held in self._held.values() for attempt in held]

    def _has_place(self, worker: str) -> bool:
        held = self._held[worker]
        is_full = len(held) >= self._roster.workers[worker].threads
        return not is_full and not any(attempt.is_isolated for attempt in held)

    def _hand_out(self) -> None:
        workers, most_memory = self._roster.workers, self._roster.most_memory()
        self._agenda.slots = self._roster.most_slots
        while free := sorted(filter(self._has_place, workers), key=lambda w: len(self._held[w])):
            is_given = False
            for worker in free:
                if not self._backlog.has_work():
                    return
                is_largest = workers[worker].memory_limit >= most_memory
                isolated = [] if self._held[worker] else self._backlog.take_isolated(is_largest)
                if jobs := isolated or self._backlog.take_batch():
                    self._start(jobs, worker, bool(isolated), [])
                    is_given = True
            if not is_given:
                return

    def _start(self, jobs: list[Job], worker: str, isolated: bool, rivals: list[_Attempt]) -> None:
        roster, key = self._roster, _key()
        share = 1.0 if isolated else 1 / roster.workers[worker].threads
        is_roomy = share * roster.workers[worker].memory_limit >= roster.most_memory()
        batch = Batch(key, jobs, Machine(self._threads, roster.most_slots, roster.simd), share)
        future = self._submit(batch, key=key, workers=[worker])
        attempt = _Attempt(jobs, worker, isolated, is_roomy, future, rivals)
        rivals.append(attempt)
        self._held[worker].append(attempt)
        attempt.asked = self._link.ask(lambda: future, partial(self._finished, attempt))

    def _submit(self, task: Any, **options: Any) -> Any:
        try:
            with warnings.catch_warnings():
                # Its advice to scatter does not fit a graph that one task uses.
                warnings.filterwarnings("ignore", "Sending large graph")
                return self._client.submit(task, **options)
        except Exception:
            self._link.require_connection()
            raise

    def _end(self, attempt: _Attempt) -> None:
        self._held[attempt.worker].remove(attempt)
        attempt.rivals.remove(attempt)
        self._link.forget(attempt.asked)
        attempt.future.release()

    def _finished(self, attempt: _Attempt, answer: Any) -> None:
        if isinstance(answer, optional_module("distributed").KilledWorker):
            self._lose(attempt.worker)
            return
        is_cancelled = isinstance(answer, (CancelledError, asyncio.CancelledError))
        if isinstance(answer, BaseException) and not is_cancelled:
            raise stopped(f"The cluster failed at {attempt.worker}: {answer!r}.") from answer
        for rival in list(attempt.rivals):
            self._end(rival)
        if is_cancelled:
            # Somebody restarted the cluster.
            self._agenda.give_back(attempt.jobs)
        else:
            self._backlog.settle(attempt.jobs, answer, attempt.is_roomy)

    def _lose(self, worker: str) -> None:
        if held := list(self._held[worker]):
            _log.warning("The worker at %s was lost in the middle of its work.", worker)
        for attempt in held:
            self._end(attempt)
            if not attempt.rivals:
                self._backlog.lose(attempt.jobs, had_company=len(held) > 1)
        del self._held[worker]

    def _after_roll_call(self) -> None:
        for worker in self._held.keys() - self._roster.workers.keys():
            self._lose(worker)
        has_work = self._backlog.has_work()
        self._show_demand(has_work)
        if not has_work:
            self._relieve_stalled()

    def _show_demand(self, has_work: bool) -> None:
        """Keep tasks waiting that no worker can take, which makes an adaptive cluster grow."""
        workers = self._roster.workers
        if not workers and any(future.status == "error" for future in self._demand):
            raise stopped("No worker came within the scheduler's no-workers-timeout.")
        wanted = max(sum(offer.threads for offer in workers.values()), 1) if has_work else 0
        # Dropping a future releases it.
        self._demand = [future for future in self._demand if not future.done()][:wanted]
        while len(self._demand) < wanted:
            self._demand.append(self._submit(int, key=_key(), resources={"gbsfast-backlog": 1}))

    def _relieve_stalled(self) -> None:
        """A worker may be paused, or busy with the tasks of another client."""
        workers, tasks = self._roster.workers, self._roster.tasks
        idle = [worker for worker in workers if not tasks[worker] and not self._held[worker]]
        for attempt in self._attempts():
            keys, offer = tasks[attempt.worker], workers[attempt.worker]
            is_running = attempt.future.key in keys and len(keys) <= offer.threads
            attempt.stalled_calls = 0 if is_running else attempt.stalled_calls + 1
            if idle and all(rival.stalled_calls >= _STALLED_CALLS for rival in attempt.rivals):
                self._start(attempt.jobs, idle.pop(), attempt.is_isolated, attempt.rivals)


def _key() -> str:
    return f"gbsfast-{uuid.uuid4().hex}"
