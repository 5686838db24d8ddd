"""Doing jobs on a Dask cluster."""

import functools
import multiprocessing
import sqlite3
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from ...errors import InputError, import_extra, log
from ...optimize.run import load_kernels
from ...processes.lanes import Lanes, Lost
from .job import Job

R = TypeVar("R")

PREFETCH = 3  # jobs that a worker holds, so that it never waits for the coordinator

_threads = threading.local()


def _on_worker(function: Callable[[Job], R], job: Job, timeout: float | None) -> R | Lost:
    """A thread cannot be stopped, so a job with a time limit gets a process of its own."""
    if timeout is None:
        return function(job)
    if not hasattr(_threads, "lanes"):
        multiprocessing.current_process().daemon = False  # or it could have no children
        _threads.lanes = Lanes(1, load_kernels)
    ((_, answer),) = _threads.lanes.map(function, [job], timeout)
    return answer


class Cluster:
    """Dask moves the jobs of a lost worker elsewhere, and gives up on one that fells several."""

    def __init__(self, address: str) -> None:
        self.address, self._dask = address, import_extra("distributed", "cluster")
        self._client: Any = None

    def map(
        self, function: Callable[[Job], R], jobs: Iterable[Job], timeout: float | None = None
    ) -> Iterator[tuple[Job, R | Lost]]:
        suspects, task = [], functools.partial(_on_worker, function, timeout=timeout)
        for job, answer in self._map(task, iter(jobs), alone=False):
            if answer is Lost.DIED:
                suspects.append(job)  # it may only have waited on the same workers as the culprit
            else:
                yield job, answer
        yield from self._map(task, iter(suspects), alone=True)

    def _map(
        self, function: Callable[[Job], R | Lost], jobs: Iterator[Job], alone: bool
    ) -> Iterator[tuple[Job, R | Lost]]:
        job = next(jobs, None)
        if job is None:
            return
        try:
            client = self._connected()
            finished, room, counted = self._dask.as_completed(loop=client.loop), 1, 0.0
            sent: dict[str, Job] = {}
            while job or sent:
                if not alone and time.monotonic() > counted + 2:  # workers come and go
                    room = PREFETCH * max(sum(client.nthreads().values()), 2)
                    counted = time.monotonic()
                while job and len(sent) < room:
                    future = client.submit(functools.partial(function, job), key=uuid.uuid4().hex)
                    finished.add(future)
                    sent[future.key], job = job, next(jobs, None)
                future = next(finished)
                is_lost = isinstance(future.exception(), self._dask.KilledWorker)
                yield sent.pop(future.key), Lost.DIED if is_lost else future.result()
        except (InputError, sqlite3.Error):
            raise
        except (Exception, self._dask.CancelledError) as error:
            raise InputError(
                f"the cluster at {self.address} failed ({error}); finished runs are kept"
            ) from error

    def _connected(self) -> Any:
        if self._client is None:
            self._client = self._dask.Client(self.address, timeout=10, set_as_default=False)
            if not self._client.nthreads():
                log.warning("the scheduler has no workers yet; waiting for some")
        return self._client

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
