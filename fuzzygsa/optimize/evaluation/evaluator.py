"""Getting the answers for a batch of points: here or in workers, in time, and despite failures."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError, check_choice, check_number
from ...jit import Floats
from ...limits import ON_ERROR
from ...problems.answers import FormError, number, values
from ...problems.calls import Call, OnlyConstraints
from ...problems.space import Space
from ...processes.pool import process_count
from ...processes.worker import Failure
from .batch import Batch
from .workers import MapLike, WorkerTraceback, caller_for


@dataclass(frozen=True)
class Policy:
    """How the user's function is to be called."""

    workers: int | MapLike = 1
    timeout: float | None = None
    on_error: str = "raise"

    def __post_init__(self) -> None:
        check_choice("on_error", self.on_error, ON_ERROR)
        if not callable(self.workers):
            process_count("workers", self.workers)
        if self.timeout is not None:
            check_number("timeout", self.timeout, 1e-6)
            if callable(self.workers):
                raise InputError(
                    "a timeout cannot end a call in your own map; give a number of workers"
                )

    @property
    def is_plain(self) -> bool:
        return self == Policy()


def _with_args(function: Any, args: tuple[object, ...]) -> Callable[[Any], Any]:
    return (lambda x: function(x, *args)) if args else function


class Evaluator:
    """`fill` answers a batch. `watch` is called after each answer, and says whether to stop."""

    def __init__(self, call: Call, space: Space, policy: Policy) -> None:
        if call.vectorized and space.variables:
            raise InputError("a dict of variables goes with one point a call, not with vectorized")
        self.call, self.space, self.policy = call, space, policy
        self.watch: Callable[[], bool] | None = None
        self._is_plain = policy.is_plain
        self._answers = caller_for(call, policy.workers, policy.timeout)
        self._objective = _with_args(call.function, call.args)
        self._is_bare = self._is_plain and call.function is not None and not call.constraints
        self.fill = self._fill_at_once if self._is_bare and call.vectorized else self._fill

    def _fill_at_once(self, batch: Batch, seed: int) -> None:
        count = batch.points.shape[1]
        if batch.answers or not count:
            self._fill(batch, seed)
        else:
            batch.whole = values(self._objective(batch.points.copy()), count)

    def _fill(self, batch: Batch, seed: int) -> None:
        """Add the answers that the batch lacks, in order. An exception leaves those so far."""
        call, answers, points = self.call, batch.answers, batch.points
        if not points.size:
            return
        if call.vectorized and self._is_plain and not answers:
            batch.whole = np.asarray(call(points.copy()))
            return
        points, seed = points[:, len(answers) :], seed + len(answers)
        if call.vectorized:
            stream: Iterable[Any] = self._by_chunks(points, seed) if points.size else ()
        elif self._is_bare and not self.watch:
            objective = self._objective  # the usual case, without a frame between
            for point in self.space.arguments(points):
                answer = objective(point)
                answers.append(answer if isinstance(answer, float) else number(answer))
            return
        else:
            stream = self._answers(self.space.arguments(points), seed)
        for answer in stream:
            if isinstance(answer, Failure):
                batch.failures[len(answers)], answer = self._accepted(answer), math.nan
            answers.append(answer)
            if self.watch and self.watch() and not call.vectorized:
                return
        if batch.failures and call.constraints and call.function is not None:
            self._add_breaches(batch, seed)

    def table(self, points: Floats) -> Floats:
        """The answers at some points that are no part of the run's budget."""
        self.fill(batch := Batch(points), 0)
        return batch.table()

    def close(self) -> None:
        self._answers.close()

    def _accepted(self, failure: Failure) -> BaseException:
        error = failure.error
        if failure.trace:
            error.__cause__ = WorkerTraceback(f"\n\n{failure.trace}")
        can_skip = isinstance(error, Exception | SystemExit) and not isinstance(error, FormError)
        if self.policy.on_error == "raise" or not can_skip:
            raise error
        return error

    def _add_breaches(self, batch: Batch, seed: int) -> None:
        """Where the objective has failed, the constraints can still guide the search."""
        places, is_vectorized = [*batch.failures], self.call.vectorized
        points: Any = self.space.arguments(batch.points[:, places])
        asked = [OnlyConstraints(x[:, None] if is_vectorized else x) for x in points]
        for place, answer in zip(places, self._answers(asked, seed), strict=True):
            if isinstance(answer, Failure):
                self._accepted(answer)
            else:
                batch.answers[place] = answer[0] if is_vectorized else answer

    def _by_chunks(self, points: Floats, seed: int) -> Iterator[Any]:
        """A chunk that fails is tried again point by point, to find the ones to blame."""
        count = min(self._answers.count, points.shape[1] // 2) or 1  # lone columns sum differently
        chunks = [chunk.copy() for chunk in np.array_split(points, count, axis=1)]
        found = [*self._answers([chunk.copy() for chunk in chunks], seed)]
        for chunk, answer in zip(chunks, found, strict=True):
            if isinstance(answer, Failure) and self.policy.on_error == "raise":
                answer = [answer]
            elif isinstance(answer, Failure):
                alone = self._answers([point[:, None].copy() for point in chunk.T], seed)
                answer = [own if isinstance(own, Failure) else own[0] for own in alone]
            yield from answer
