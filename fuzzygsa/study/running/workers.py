"""Where jobs are done: in local processes, in this one, or on a Dask cluster."""

import contextlib
import functools
import random
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

import numpy as np

from ...errors import InputError
from ...methods import Setup
from ...optimize.run import load_kernels
from ...processes.pool import Lost, Pool, process_count
from ..plan.model import Held, Study
from .cluster import PREFETCH, Cluster
from .job import Job

R = TypeVar("R")


class Executor(Protocol):
    def map(
        self,
        function: Callable[[Job], R],
        jobs: Iterable[Job],
        timeout: float | None,
        idle: Callable[[], None],
    ) -> Iterator[tuple[Job, R | Lost]]: ...

    def close(self) -> None: ...


class Workers:
    """A pool for the jobs that can travel. If one job at a time was asked for, the others are done
    in this process."""

    def __init__(self, pool: Executor, is_single: bool, setups: list[Setup] | None = None) -> None:
        """`setups` receives the methods whose kernels a new process is to load."""
        self._setups = [] if setups is None else setups
        self._pool, self._is_single, self.close = pool, is_single, pool.close

    def admit(self, study: Study) -> None:
        """Refuse, before any run, a study that these workers cannot do."""
        kinds = {
            _kind(arm.setup): arm.setup for arm in study.arms.values() if arm.setup.is_built_in
        }
        self._setups[:] = [setup.bare() for setup in kinds.values()]
        packed = [arm.packed for arm in study.arms.values()]
        packed += [problem for case in study.problems.values() for problem in case.packed]
        for held in (thing for thing in packed if isinstance(thing, Held)):
            if not self._is_single or study.timeout:
                advice = "jobs=1 and no timeout" if study.timeout else "jobs=1"
                raise InputError(f"{held.reason}. With {advice}, it runs in this process.")

    def map(
        self,
        function: Callable[[Job], R],
        jobs: Iterable[Job],
        timeout: float | None = None,
        idle: Callable[[], None] = lambda: None,
    ) -> Iterator[tuple[Job, R | Lost]]:
        """Each job with its answer as it comes, unless it killed its worker or took too long.
        `idle` is called while waiting. If it raises, the workers are ended with their jobs."""
        staying: list[Job] = []

        def travelling() -> Iterator[Job]:
            for job in jobs:
                if isinstance(job.arm, Held) or isinstance(job.problem, Held):
                    staying.append(job)
                else:
                    yield job

        try:
            yield from self._pool.map(function, travelling(), timeout, idle)
        except Exception:
            self.close()
            raise
        for job in staying:
            idle()
            with _globals_kept():
                answer = function(job)
            yield job, answer


def _kind(setup: Setup) -> tuple[object, ...]:
    """Alike for the many arms of an ablation that need the same kernels."""
    if not (rules := setup.rules):
        return tuple(setup.part_types)
    outputs = frozenset((output.defuzzifier, output.is_sugeno) for output in rules.outputs.values())
    shapes = frozenset(term.shape for *_, v in rules.variables() for term in v.terms.values())
    return *setup.part_types, outputs, shapes, rules.kinds


@contextlib.contextmanager
def _globals_kept() -> Iterator[None]:
    """A job seeds the global generators, which here are the user's."""
    python, numpy = random.getstate(), np.random.get_state()  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)  # noqa: NPY002


def hire(
    jobs: int | None, scheduler: str | None, at_once: bool = False
) -> contextlib.closing[Workers]:
    """Workers for a `with` block. Local ones start when they are first needed, or `at_once`."""
    if scheduler is not None:
        if jobs is not None:
            raise InputError("give jobs or a scheduler, not both")
        return contextlib.closing(Workers(Cluster(scheduler), False))
    count = process_count("jobs", -1 if jobs is None else jobs)
    setups: list[Setup] = []
    # Loading the kernels here first means that, if they need compiling, that is done once.
    load = functools.partial(load_kernels, setups)
    pool = Pool(count, load, depth=PREFETCH, meanwhile=load)
    if at_once:
        pool.start()
    return contextlib.closing(Workers(pool, count == 1, setups))
