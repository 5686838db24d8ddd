"""Doing jobs on a Dask cluster."""

import contextlib
import functools
import multiprocessing
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from ...errors import InputError, import_extra, log
from ...optimize.run import load_kernels
from ...processes.pool import Lost, Pool
from .job import Job

R = TypeVar("R")

PREFETCH = 3  # jobs that a worker holds, so that it never waits for the coordinator
CENSUS = 2  # seconds between counts of the workers, which come and go

_threads = threading.local()


def _on_worker(function: Callable[[Job], R], timeout: float | None, job: Job) -> R | Lost:
    """Dask calls this off the main thread, where a job could not be stopped, could not set a
    signal's handler, and would share the global generators. So each thread has a process."""
    if not hasattr(_threads, "pool"):
        multiprocessing.current_process().daemon = False  # or it could have no children
        _threads.pool = Pool(1, load_kernels)
    ((_, answer),) = _threads.pool.map(function, [job], timeout)
    return answer


class Cluster:
    """Dask moves the jobs of a lost worker elsewhere, and gives up on one that fells several."""

    def __init__(self, address: str) -> None:
        self.address, self._dask = address, import_extra("distributed", "cluster")
        self._client: Any = None
        self._threads, self._counted = -1, -float("inf")

    def map(
        self,
        function: Callable[[Job], R],
        jobs: Iterable[Job],
        timeout: float | None,
        idle: Callable[[], None],
    ) -> Iterator[tuple[Job, R | Lost]]:
        suspects, task = [], functools.partial(_on_worker, function, timeout)
        for job, answer in self._map(task, iter(jobs), idle, alone=False):
            if answer is Lost.DIED:
                suspects.append(job)  # it may only have waited on the same workers as the culprit
            else:
                yield job, answer
        yield from self._map(task, iter(suspects), idle, alone=True)

    def _map(
        self,
        task: Callable[[Job], R | Lost],
        jobs: Iterator[Job],
        idle: Callable[[], None],
        alone: bool,
    ) -> Iterator[tuple[Job, R | Lost]]:
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        sent: dict[Any, Job] = {}
        job = next(jobs, None)
        while job or sent:
            threads = self._census()
            while job and len(sent) < (1 if alone else PREFETCH * max(threads, 2)):
                with self._explained():
                    future = self._client.submit(functools.partial(task, job), key=uuid.uuid4().hex)
                    future.add_done_callback(finished.put)
                sent[future], job = job, next(jobs, None)
            if finished.empty():
                idle()
            try:
                future = finished.get(timeout=CENSUS)
            except queue.Empty:
                continue
            with self._explained():
                is_lost = isinstance(future.exception(), self._dask.KilledWorker)
                answer = Lost.DIED if is_lost else future.result()
            yield sent.pop(future), answer

    def _census(self) -> int:
        """The number of threads that the workers have. It says so when there are none."""
        if time.monotonic() > self._counted + CENSUS:
            with self._explained():
                if self._client is None:
                    self._client = self._dask.Client(self.address, timeout=10, set_as_default=False)
                before, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if before and not self._threads:
                log.warning(
                    "the scheduler at %s has no workers; waiting for some to join. Finished runs "
                    "are kept if you stop with Ctrl-C.",
                    self.address,
                )
        return self._threads

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (Exception, self._dask.CancelledError) as error:
            raise InputError(
                f"the cluster at {self.address} failed ({error}); finished runs are kept"
            ) from error

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
