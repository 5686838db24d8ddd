"""Where jobs are done: in local processes, or on a Dask cluster."""

import contextlib
import functools
import itertools
import os
import signal
import sqlite3
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Protocol, TypeVar

import loky
from loky.process_executor import BrokenProcessPool

from ...errors import InputError, check_number, import_extra, log
from .job import Job, warm_up

R = TypeVar("R")

PREFETCH = 3  # jobs that a worker holds, so that it never waits for the coordinator
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers(Protocol):
    def map(
        self, function: Callable[[Job], R], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, R | None]]:
        """Each job with its answer, as it comes; with None if it took its worker down."""

    def close(self) -> None: ...


def hire(jobs: int | None, scheduler: str | None) -> contextlib.closing[Workers]:
    """Workers for a `with` block. They start when they are first needed."""
    if scheduler is not None:
        if jobs is not None:
            raise InputError("give jobs or a scheduler, not both")
        return contextlib.closing(Cluster(scheduler))
    if jobs is not None and jobs != -1:
        check_number("jobs", jobs, 1, 4096, whole=True)
    return contextlib.closing(Processes(jobs if jobs and jobs > 0 else loky.cpu_count()))


def _settle_in(parent: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the coordinator's to handle
    if os.name == "posix":
        threading.Thread(target=end_with_parent, daemon=True).start()


class _Lane:
    """One process with its own queue. If it dies, the job at the head of the queue is to blame."""

    def __init__(self) -> None:
        self.pool = loky.ProcessPoolExecutor(
            1, initializer=_settle_in, initargs=(os.getpid(),), env=ONE_THREAD
        )
        self.queue: deque[tuple[Job, Future[Any]]] = deque()
        self.submit(os.getpid)  # starts the process

    def submit(self, function: Callable[..., object], *args: object) -> Future[Any]:
        try:
            return self.pool.submit(function, *args)
        except BrokenProcessPool as error:
            failed: Future[object] = Future()
            failed.set_exception(error)
            return failed

    def close(self) -> None:
        self.pool.shutdown(kill_workers=True)


class Processes:
    def __init__(self, count: int) -> None:
        self.count = count
        self._lanes: list[_Lane] = []

    def map(
        self, function: Callable[[Job], R], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, R | None]]:
        waiting, lanes = iter(jobs), self._lanes
        returned = deque(itertools.islice(waiting, self.count))
        if new := [_Lane() for _ in range(len(returned) - len(lanes))]:
            lanes += new
            warm_up()  # while they start; if there is anything to compile, it is compiled once
            for lane in new:
                lane.submit(warm_up)
        while True:
            for depth, lane in itertools.product(range(PREFETCH), lanes):
                if len(lane.queue) > depth:
                    continue
                if job := returned.popleft() if returned else next(waiting, None):
                    lane.queue.append((job, lane.submit(function, job)))
            if not any(lane.queue for lane in lanes):
                return
            wait([lane.queue[0][1] for lane in lanes if lane.queue], return_when=FIRST_COMPLETED)
            for n, lane in enumerate(lanes):
                while lane.queue and lane.queue[0][1].done():
                    job, future = lane.queue.popleft()
                    if not isinstance(future.exception(), BrokenProcessPool):
                        yield job, future.result()
                        continue
                    returned.extend(innocent for innocent, _ in lane.queue)
                    lane.close()
                    lanes[n] = _Lane()
                    lanes[n].submit(warm_up)
                    yield job, None
                    break

    def close(self) -> None:
        for lane in self._lanes:
            lane.close()


class Cluster:
    """Dask moves the jobs of a lost worker elsewhere, and gives up on one that fells several."""

    def __init__(self, address: str) -> None:
        self.address, self._dask = address, import_extra("distributed", "cluster")
        self._client: Any = None

    def map(
        self, function: Callable[[Job], R], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, R | None]]:
        suspects = []
        for job, answer in self._map(function, iter(jobs), alone=False):
            if answer is None:
                suspects.append(job)  # it may only have waited on the same workers as the culprit
            else:
                yield job, answer
        yield from self._map(function, iter(suspects), alone=True)

    def _map(
        self, function: Callable[[Job], R], jobs: Iterator[Job], alone: bool
    ) -> Iterator[tuple[Job, R | None]]:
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
                yield sent.pop(future.key), None if is_lost else future.result()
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
