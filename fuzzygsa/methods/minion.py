"""The winners of the CEC competitions, and BIPOP-CMA-ES, from the `minionpy` package."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any, Self

import numpy as np

from ..errors import InputError, check_choice, check_number, import_extra
from ..files.pickles import portable
from ..jit import Floats
from ..population.protocol import Start
from ..population.ranking import squeezed
from .control import AnyController, RunningController
from .driven import Evaluate, SelfDriven
from .options import Options
from .protocol import Method

HUGE, WORST = 1e150, 1e153  # the library sums differences of values, which must stay finite

Rows = list[list[float]]
Objective = Callable[[Rows], list[float]]

_thread = threading.local()  # `is_busy` while one of the library's optimisers runs in this thread


@portable
@dataclass(frozen=True)
class Winner(Method):
    """`algorithm` is minionpy's class, with its own settings, apart from an optional `population`.

    The common first swarm leads its first population, best first, and costs no evaluation twice.
    """

    OWN_POPULATION = True

    algorithm: str
    population: int | None = None

    def options(self) -> Mapping[str, object]:
        return {"population": self.population}

    def configured(self, options: Options, name: str) -> Self:
        for key in options:
            check_choice("option", key, self.options(), name)
        return super().configured(options, name)

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        import_extra("minionpy", "cec")
        if self.population is not None:
            check_number("population", self.population, 5, 10**6, whole=True)

    def numbers_held(self, agents: int, dimensions: int) -> int:
        """The library's own populations have up to 25 points for each dimension."""
        covariance = 8 * dimensions**2 * ("CMAES" in self.algorithm)
        return 12 * max(agents, self.population or 25 * dimensions) * dimensions + covariance

    def start(self, start: Start, controller: RunningController | None = None) -> SelfDriven:
        least = 2 * int((start.box.width > 0).sum())
        if self.algorithm == "ARRDE" and (self.population or least) < least:
            raise InputError(
                f"arrde needs a population of at least {least} here, two for each variable, "
                f"not {self.population}"
            )
        return SelfDriven(start, self._loop)

    def _loop(self, evaluate: Evaluate, search: SelfDriven) -> None:
        box, rng, first = search.start.box, search.start.rng, search.first
        free, values = box.width > 0, evaluate(first)
        while not free.any():  # the library refuses a side of no length
            evaluate(first)
        order = values.argsort(kind="stable")
        guesses: Rows | None
        guesses = first[free].T[order].tolist()
        known = dict(zip(map(tuple, guesses or ()), values[order], strict=True))
        spent, asked, budget = first.shape[1], 0, search.budget()

        def objective(rows: Rows) -> list[float]:
            nonlocal spent, asked
            fitness = np.array(
                [known.pop(tuple(row), np.nan) for row in rows] if known else [np.nan] * len(rows)
            )
            known.clear()
            x: Floats = np.repeat(box.low[:, None], len(rows), axis=1)
            x[free] = np.transpose(rows)
            if (new := np.isnan(fitness) & ~np.isnan(x).any(axis=0)).any():
                fitness[new], spent = evaluate(x[:, new]), spent + int(new.sum())
            if (asked := asked + len(rows)) > budget:  # some crash if they overshoot their budget
                raise OverflowError
            return np.fmin(squeezed(fitness, HUGE), WORST).tolist()

        settings = {"x_tol": -1.0, "f_tol": -1.0, "population_size": self.population or 0}
        optimiser = getattr(import_extra("minionpy", "cec"), self.algorithm)
        bounds = [*zip(box.low[free].tolist(), box.high[free].tolist(), strict=True)]
        while True:  # the run's own limit ends this; if the library stops first, it starts again
            seed, asked = int(rng.integers(2**31 - 1)), 0
            limit = min(max(budget, 3), 2**31 - 1)
            try:
                _optimise(optimiser, objective, bounds, guesses, limit, None, seed, settings)
            except Exception:
                if asked <= budget:
                    raise
            guesses, budget = None, search.budget() - spent if search.budget() > spent else spent


def _optimise(optimiser: Any, objective: Objective, *arguments: object) -> None:
    """The library has one random generator for each thread, and every optimiser seeds it anew.

    So an optimiser that starts inside another's objective gets a new thread. Its own objective is
    still called in this one.
    """
    if not getattr(_thread, "is_busy", False):
        _thread.is_busy = True
        try:
            optimiser(objective, *arguments).optimize()
        finally:
            _thread.is_busy = False
        return
    asked, told = SimpleQueue[Rows | None](), SimpleQueue[list[float] | None]()

    def relay(rows: Rows) -> list[float]:
        asked.put(rows)
        if (values := told.get()) is None:
            told.put(None)  # in case the library asks on
            raise InterruptedError
        return values

    with ThreadPoolExecutor(1) as pool:
        try:
            outcome = pool.submit(lambda: optimiser(relay, *arguments).optimize())
            outcome.add_done_callback(lambda _: asked.put(None))
            while (rows := asked.get()) is not None:
                told.put(objective(rows))
        finally:
            told.put(None)
    outcome.result()
