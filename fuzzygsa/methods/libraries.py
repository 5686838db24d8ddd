"""Outside references from their own libraries: SciPy's differential evolution and pycma."""

import math
import sys
import threading
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from ..errors import InputError, check_choice, check_number, import_extra
from ..files.pickles import portable
from ..jit import Floats
from ..population.protocol import Report, Search, Start
from ..population.scores import Scores
from .adapter import as_numbers
from .control import AnyController, RunningController
from .driven import Evaluate, SelfDriven, Tally
from .options import Options
from .protocol import Method

_STRATEGIES = [
    f"{base}{crossover}"
    for base in ("best1", "rand1", "rand2", "best2", "randtobest1", "currenttobest1")
    for crossover in ("bin", "exp")
]
_FILTERS = threading.Lock()  # two threads that restore the warning filters would leave ours behind


@portable
@dataclass(frozen=True)
class DifferentialEvolution(Method):
    """`scipy.optimize.differential_evolution` with its defaults, but no polish or early stop."""

    strategy: str = "best1bin"
    mutation: float | Sequence[float] = (0.5, 1.0)
    recombination: float = 0.7
    updating: str = "immediate"

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        check_choice("strategy", self.strategy, _STRATEGIES)
        check_choice("updating", self.updating, ("immediate", "deferred"))
        check_number("recombination", self.recombination, 0, 1)
        pair = self.mutation if isinstance(self.mutation, list | tuple) else ()
        for factor in pair if len(pair) == 2 else [self.mutation]:
            check_number("mutation", factor, 0, 1.999)
        if agents < 6:
            raise InputError("de needs at least 6 agents")

    def start(self, start: Start, controller: RunningController | None = None) -> SelfDriven:
        return _Evolution(start, self)


class _Evolution(SelfDriven):
    STATE = (*SelfDriven.STATE, "is_corrected")  # type: ignore[assignment]

    def __init__(self, start: Start, settings: DifferentialEvolution) -> None:
        super().__init__(start, lambda evaluate, _: self._evolve(evaluate, settings))
        self.is_corrected = False  # a run that release 0.3.0 began must retrace its old points

    def _evolve(self, evaluate: Evaluate, settings: DifferentialEvolution) -> None:
        from scipy.optimize import differential_evolution

        self.is_corrected |= not self.told
        start, waiting = self.start, self.first

        def corrected(x: Floats) -> Floats:
            """SciPy scales the first swarm to the unit cube and back, which rounds it. And it
            evaluates a population again if all its values are infinite."""
            nonlocal waiting
            if waiting.size:
                x, waiting = waiting[:, : x.shape[1]], waiting[:, x.shape[1] :]
            return np.clip(evaluate(x), -sys.float_info.max, sys.float_info.max)

        values = corrected if self.is_corrected else evaluate
        with np.errstate(all="ignore"):  # its convergence test overflows on huge values
            differential_evolution(
                lambda x: values(x) if x.ndim == 2 else values(x[:, None])[0],
                list(zip(start.box.low, start.box.high, strict=True)),
                **vars(settings),
                init=self.first.T,
                vectorized=settings.updating == "deferred",
                maxiter=2**62,
                tol=0,
                atol=-1,
                polish=False,
                rng=start.rng,
            )


@portable
@dataclass(frozen=True)
class CMAES(Method):
    """CMA-ES, restarted with a population `growth` times larger (Auger and Hansen 2005).

    It starts at the best point of the common first swarm. `sigma` is in box widths, and
    `population` is pycma's own choice unless given. Steps never grow beyond a third of the box,
    or beyond `sigma` if that is larger.
    """

    OWN_POPULATION = True
    STEP_LIMIT = 1 / 3  # pycma's own, in box widths

    sigma: float = 0.2
    population: int | None = None
    growth: float = 2.0

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        import_cma()
        check_number("sigma", self.sigma, 1e-12, 1)
        check_number("growth", self.growth, 1, 10)
        if self.population is not None:
            check_number("population", self.population, 4, whole=True)

    def numbers_held(self, agents: int, dimensions: int) -> int:
        return 12 * max(agents, self.population or 0) * dimensions + 8 * dimensions**2

    def start(self, start: Start, controller: RunningController | None = None) -> "_Restarts":
        return _Restarts(start, self)


def import_cma() -> ModuleType:
    return import_extra("cma", "cmaes")


@portable
@dataclass(frozen=True)
class _Normals:
    rng: np.random.Generator

    def __call__(self, *shape: int) -> Floats:
        return self.rng.standard_normal(shape)


def new_strategy(mean: Floats, sigma: float, rng: np.random.Generator, **options: object) -> Any:
    """A quiet pycma strategy in the unit cube that leaves NumPy's global generator alone."""
    quiet = {"verbose": -9, "verb_log": 0, "signals_filename": "", "seed": np.nan}
    options = {"bounds": [0, 1], "randn": _Normals(rng), **quiet, **options}
    options["maxstd_boundrange"] = max(sigma, CMAES.STEP_LIMIT)
    strategy = import_cma().CMAEvolutionStrategy(mean, sigma, options)
    # From 300 dimensions on, this check draws from the global generator. It can only warn, so it
    # gives way to a function that does nothing and can be pickled.
    strategy.adapt_sigma.check_consistency = id
    return strategy


class _Restarts(Search):
    STATE = ("population", "strategy", "candidates", "points", "generation", "tally")
    MAX_POPULATION = 4096
    FLAT = 1e-13  # a search has converged once its values agree to this share of their size

    def __init__(self, start: Start, settings: CMAES) -> None:
        self.start, self.settings = start, settings
        self.size = max(len(start.x), 2)  # pycma needs two dimensions; a spare one does no harm
        self.population = settings.population or 4 + int(3 * math.log(self.size))
        self.strategy: Any = None
        self.points, self.candidates = start.x, list[Floats]()
        self.generation: list[float] = []
        self.tally = Tally(start)

    def ask(self) -> Floats:
        return self.points[:, len(self.generation) :][:, : self.tally.room]

    def tell(self, scores: Scores) -> Report | None:
        fitness = as_numbers(scores, self.start.ranking)
        self.generation += fitness.tolist()
        if len(self.generation) == self.points.shape[1]:
            with _FILTERS, warnings.catch_warnings(action="ignore"):
                self._next_generation()
        return self.tally.count(fitness)

    def _next_generation(self) -> None:
        box, rng = self.start.box, self.start.rng
        if self.strategy is None:
            best = box.to_unit(self.points)[:, np.argmin(self.generation)]
            self._begin(np.resize(best, self.size))
        else:
            size = min(
                abs(min(self.generation)), 1e308
            )  # pycma's own tolerances are in the objective's units
            self.strategy.opts.set(
                {"tolfun": self.FLAT * size, "tolfunhist": self.FLAT * size / 10}
            )
            self.strategy.tell(self.candidates, np.minimum(self.generation, 1e308).tolist())
            if self.strategy.stop():
                grown = int(self.population * self.settings.growth)
                self.population = min(grown, self.MAX_POPULATION)
                self._begin(rng.random(self.size))
        self.candidates = self.strategy.ask()
        self.points = box.from_unit(np.array(self.candidates).T[: box.low.size])
        self.generation = []

    def _begin(self, mean: Floats) -> None:
        settings, rng = self.settings, self.start.rng
        self.strategy = new_strategy(mean, settings.sigma, rng, popsize=self.population, tolx=1e-14)
