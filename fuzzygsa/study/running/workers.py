"""Where jobs are done: in local processes, or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from ...errors import InputError
from ...optimize.run import load_kernels
from ...processes.lanes import Lanes, Lost, process_count
from .cluster import PREFETCH, Cluster
from .job import Job

R = TypeVar("R")


class Workers(Protocol):
    def map(
        self, function: Callable[[Job], R], jobs: Iterable[Job], timeout: float | None = None
    ) -> Iterator[tuple[Job, R | Lost]]:
        """Each job with its answer as it comes, unless it killed its worker or took too long."""

    def close(self) -> None: ...


def hire(jobs: int | None, scheduler: str | None) -> contextlib.closing[Workers]:
    """Workers for a `with` block. They start when they are first needed."""
    if scheduler is not None:
        if jobs is not None:
            raise InputError("give jobs or a scheduler, not both")
        return contextlib.closing(Cluster(scheduler))
    count = process_count("jobs", -1 if jobs is None else jobs)
    # Warming up here first means that, if there is anything to compile, it is compiled once.
    return contextlib.closing(Lanes(count, load_kernels, depth=PREFETCH, meanwhile=load_kernels))
