"""A pool of local worker processes.

Each worker has a separate queue of jobs. So if one crashes or hangs, we know which job caused it.
"""

import itertools
import math
import os
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from enum import Enum
from typing import Any, TypeVar

import loky
from loky.process_executor import BrokenProcessPool

from ..errors import InputError, check_number
from . import interrupts
from .child import Context
from .worker import pools_fork, settle_in

J = TypeVar("J")
R = TypeVar("R")

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "BLIS_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)
ONE_THREAD = dict.fromkeys(THREAD_LIMITS, "1")
# loky would replace a worker that has grown by 300 MB, as one does that compiles or loads a model.
KEEP_GROWN = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}
FILES_PER_WORKER, SPARE_FILES = 10, 100
POLL_SECONDS = 0.1  # we wait in short spells, because on Windows Ctrl-C does not end a wait


class Lost(Enum):
    """Why a job has no answer: its process crashed, or it exceeded the timeout."""

    DIED = "died"
    LATE = "late"


def process_count(name: str, requested: int) -> int:
    """Check the number of processes that the argument `name` asks for. -1 means one a core."""
    if requested == -1:
        return loky.cpu_count()
    check_number(f"{name}, unless it is -1,", requested, 1, 4096, whole=True)
    return requested


def shared_threads(count: int) -> dict[str, str]:
    """Environment variables that divide the cores among the threads of `count` workers.

    A variable that the user has set is left out.
    """
    share = str(max(loky.cpu_count() // count, 1))
    return {name: share for name in THREAD_LIMITS if count > 1 and not os.environ.get(name)}


class _Worker:
    """One process, and the jobs that it has been sent but has not answered."""

    def __init__(self, parcel: bytes, env: dict[str, str]) -> None:
        context, handed = Context(), (os.getpid(), parcel, pools_fork())
        self.executor = loky.ProcessPoolExecutor(
            1, context=context, initializer=settle_in, initargs=handed, env=env
        )
        self.queue: deque[tuple[Any, Future[Any]]] = deque()
        self.ready = self.submit(os.getpid)  # starts the process
        self.process = context.child
        self.since = math.inf  # when the job at the head of the queue was seen to begin

    def submit(self, function: Callable[..., object], *args: object) -> Future[Any]:
        try:
            return self.executor.submit(function, *args)
        except BrokenProcessPool as error:
            failed: Future[object] = Future()
            failed.set_exception(error)
            return failed

    def awaited(self) -> Future[Any]:
        """The future to wait for: the start of the process, and after that its oldest job.

        The job's clock starts here, so that the start of the process does not count as its time.
        """
        if not self.ready.done():
            return self.ready
        if error := self.ready.exception():
            raise InputError(f"a worker process could not start: {error!r}") from error
        self.since = min(self.since, time.monotonic())
        return self.queue[0][1]

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)
        self.process.end()


class Pool:
    """Up to `count` processes, which start when they are first needed.

    Each process receives `parcel`, a pickled function, and calls `prepare` once. Its queue then
    holds up to `depth` jobs. `threads` is added to its environment. This process calls `meanwhile`
    while new workers start, before they call `prepare`.
    """

    def __init__(
        self,
        count: int,
        prepare: Callable[[], None],
        *,
        parcel: bytes = b"",
        threads: Mapping[str, str] = ONE_THREAD,
        depth: int = 1,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        self.count, self.depth, self._parcel = count, depth, parcel
        self._prepare, self._meanwhile = prepare, meanwhile
        self._env = KEEP_GROWN | dict(threads)
        self._workers: list[_Worker] = []

    def start(self) -> None:
        """Start all processes now, without waiting for them."""
        self._grow(self.count)

    def map(
        self,
        function: Callable[[J], R],
        jobs: Iterable[J],
        timeout: float | None = None,
        idle: Callable[[], None] = lambda: None,
    ) -> Iterator[tuple[J, R | Lost]]:
        """Call `function` on each job, and yield the job and its answer as each one finishes.

        If a process crashes or exceeds `timeout` seconds, the answer is a `Lost`. The process is
        replaced, and the other jobs in its queue are sent again. `idle` is called before each wait,
        and now and then during it.
        """
        waiting, limit = iter(jobs), timeout or math.inf
        returned = deque(itertools.islice(waiting, self.count))
        self._grow(len(returned))
        while True:
            for depth, worker in itertools.product(range(self.depth), self._workers):
                if len(worker.queue) > depth:
                    continue
                if job := returned.popleft() if returned else next(waiting, None):
                    worker.queue.append((job, worker.submit(function, job)))
            if not (busy := [worker for worker in self._workers if worker.queue]):
                return
            idle()
            _wait(busy, limit, idle)
            for worker in busy:
                if lost := (yield from self._collect(worker, limit)):
                    job = worker.queue.popleft()[0]
                    returned.extend(queued for queued, _ in worker.queue)
                    self._replace(worker)
                    yield job, lost

    def _collect(
        self, worker: _Worker, limit: float
    ) -> Generator[tuple[Any, Any], None, Lost | None]:
        """Yield the worker's finished jobs. If its next job is lost, return the reason."""
        while worker.queue and worker.awaited().done() and worker.queue[0][1].done():
            if isinstance(worker.queue[0][1].exception(), BrokenProcessPool):
                return Lost.DIED
            (job, future), worker.since = worker.queue.popleft(), math.inf
            yield job, future.result()
        return Lost.LATE if time.monotonic() > worker.since + limit else None

    def _replace(self, worker: _Worker) -> None:
        worker.close()
        self._workers.remove(worker)
        self._grow(len(self._workers) + 1)

    def _grow(self, count: int) -> None:
        old = len(self._workers)
        if count > old:
            _allow_files(count)
            for _ in range(count - old):
                with interrupts.held_back():
                    self._workers.append(_Worker(self._parcel, self._env))
            with interrupts.never_lost():
                self._meanwhile()
            for worker in self._workers[old:]:
                worker.ready = worker.submit(self._prepare)

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()


def _wait(busy: list[_Worker], limit: float, idle: Callable[[], None]) -> None:
    """Wait until a worker has started, answered or crashed, or has exceeded the time limit."""
    futures = [worker.awaited() for worker in busy]
    deadline = min(worker.since for worker in busy) + limit
    while (left := deadline - time.monotonic()) >= 0:
        if wait(futures, min(left, POLL_SECONDS), FIRST_COMPLETED).done:
            return
        idle()
        for worker in busy:
            if worker.process.exitcode is not None:
                worker.process.end()  # loky sees no death while a program holds the worker's pipes


def _allow_files(count: int) -> None:
    """Raise this process's limit of open files as far as its workers need, or say why not."""
    if sys.platform == "win32":
        return
    import resource

    (soft, hard), needed = (
        resource.getrlimit(resource.RLIMIT_NOFILE),
        count * FILES_PER_WORKER + SPARE_FILES,
    )
    if 0 <= hard < needed:
        most = max((hard - SPARE_FILES) // FILES_PER_WORKER, 1)
        raise InputError(
            f"{count} workers need about {needed} open files, and the limit is {hard}; raise it "
            f"(ulimit -n {needed}), or use at most {most}"
        )
    if 0 <= soft < needed:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
        except (OSError, ValueError) as error:  # macOS calls it unlimited, and yet has a limit
            raise InputError(
                f"{count} workers need about {needed} open files, which this system does not "
                "allow; use fewer"
            ) from error
