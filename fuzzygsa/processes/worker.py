"""What happens inside a worker process. It imports little, so that a worker starts quickly."""

import contextlib
import functools
import gc
import itertools
import multiprocessing
import os
import pickle
import random
import signal
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.reduction import ForkingPickler
from typing import Any

import cloudpickle
import numpy as np

from . import interrupts, streams
from .generators import Watch

_parcel = b""
_watches: list[Watch] = []
_calls = itertools.count()


@dataclass(frozen=True)
class Failure:
    """An error in place of an answer. `trace` is its traceback in another process."""

    error: BaseException
    trace: str = ""


@dataclass(frozen=True)
class Drawn:
    """An answer for which the function drew random numbers from generators that it holds.

    `states` are their states before the draws. If two processes report the same state, they have
    drawn the same numbers.
    """

    answer: object
    states: list[bytes]
    process: int


def settle_in(parent: int, parcel: bytes, forks: bool) -> None:
    """Set up a new worker, and keep `parcel`, the pickled function that its jobs call.

    The worker starts a new process group. So Ctrl-C reaches only the main process, and the programs
    that a job starts can be killed together with the worker.
    """
    global _parcel
    _parcel = parcel
    streams.supply_missing()
    _allow_pools(forks)
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return
    os.setsid()
    interrupts.release()
    if os.getppid() != parent:  # it died before there was a group for its guard to kill
        os._exit(1)


def pools_fork() -> bool:
    """Whether a `multiprocessing.Pool` in this process would fork."""
    usual = multiprocessing.get_all_start_methods()[0]
    return (multiprocessing.get_start_method(allow_none=True) or usual) == "fork"


def _allow_pools(forks: bool) -> None:
    """Let a job start a `multiprocessing.Pool`, as it could in the main process.

    The functions of the user's script cannot be imported here, so they are pickled by value.
    """
    by_name = ForkingPickler.dumps

    def dumps(thing: object, protocol: int | None = None) -> object:
        try:
            return by_name(thing, protocol)
        except (pickle.PicklingError, AttributeError):
            return cloudpickle.dumps(thing, protocol)

    ForkingPickler.dumps = staticmethod(dumps)  # type: ignore[method-assign, assignment]
    if forks:
        multiprocessing.set_start_method("fork", force=True)


@functools.cache
def _unpacked() -> Callable[[object], object]:
    return pickle.loads(_parcel)


def unpack() -> None:
    """Unpickle the function before the first job, so that no timeout counts this slow step."""
    _unpacked()
    _watches.append(Watch())
    gc.freeze()  # so that the second watch has only new objects to look through


def call_parcel(job: tuple[int, int, object]) -> object:
    """Seed the global generators with the job's seed, and call the function at its point."""
    _, seed, point = job
    seed_globals(seed)
    return attempt(_unpacked(), point, is_seeded=True)


def attempt(function: Callable[[Any], object], point: object, is_seeded: bool = False) -> object:
    """Call the function, and return its answer, or a `Failure` if it raises.

    The result is wrapped in `Drawn` if the function has used a watched random generator. The global
    generators are watched too, unless `is_seeded` says that the caller seeds them for each call.
    """
    calls = next(_calls)
    if not _watches or calls == 1:  # the second finds a generator that the first call made
        _watches.append(Watch(with_global=not is_seeded))
    try:
        answer = function(point)
    except BaseException as error:
        answer = Failure(sendable(error), "".join(traceback.format_exception(error)))
    for stream in (sys.stdout, sys.stderr):  # the worker will be killed, not left to exit
        with contextlib.suppress(AttributeError, OSError, ValueError):  # missing or closed
            stream.flush()
    is_due = calls < 16 or calls % 16 == 0  # a look costs a tenth of a millisecond
    states = [state for watch in _watches if is_due for state in watch.drawn()]
    return Drawn(answer, states, os.getpid()) if states else answer


def sendable(error: BaseException) -> BaseException:
    """The error, or a RuntimeError with its text if it does not survive pickling."""
    try:
        pickle.loads(cloudpickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error


def seed_globals(seed: int) -> None:
    """Seed Python's and NumPy's global generators, from which an objective may draw."""
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
