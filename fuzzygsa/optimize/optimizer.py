"""One optimisation run: `minimize`, and the ask/tell `Optimizer` beneath it."""

import inspect
import math
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from ..compat.pickles import optimizer_state
from ..core.box import Box
from ..core.kernels import tally
from ..core.protocol import Start
from ..errors import InputError, unknown
from ..files import PathLike
from ..files.pickles import portable
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..methods import Method, Setup, set_up
from ..methods.libraries import SelfDriven
from ..methods.options import Options
from ..methods.setup import ControllerLike
from ..observer import registered, users_signals
from ..problems import Problem
from .budget import check_budget
from .callback import Callback
from .result import Result
from .state import FORMAT, State, check_format, restore, snapshot

Seed = int | Sequence[int] | np.random.Generator | np.random.SeedSequence | None

HISTORY = ("evaluations", "best", "mean", "G", "kbest")

_ELSEWHERE = {"seed": "rng", "maxiter": "iterations", "popsize": "agents"}


@portable
class Optimizer:
    """A run that you drive yourself. It takes the keywords of `minimize`, and can be pickled.

    >>> opt = Optimizer([(-5, 5)] * 10, rng=1)
    >>> while not opt.done:
    ...     points = opt.ask()
    ...     opt.tell([x @ x for x in points])
    >>> opt.result().fun < 1e-10
    True
    """

    STATE = (
        *("_clock", "_rng", "_noise", "_search", "_control", "_asked"),
        *("_best", "_best_x", "_invalid", "_rows", "_ending"),
    )

    def __init__(
        self,
        bounds: ArrayLike | Bounds | Problem,
        method: str | Method | Setup = "fgsa",
        *,
        args: object = (),
        rules: PathLike | RuleBase | None = None,
        controller: ControllerLike | None = None,
        agents: int = 50,
        iterations: int | None = None,
        max_evals: int | None = None,
        rng: Seed = None,
        x0: ArrayLike | None = None,
        vectorized: bool = False,
        maximize: bool = False,
        callback: Callable[..., object] | None = None,
        options: Options | None = None,
        engine: str = "compiled",
        **others: object,
    ) -> None:
        for name in others:
            if name in _ELSEWHERE:
                raise InputError(f"unknown keyword {name!r}; did you mean {_ELSEWHERE[name]!r}?")
            known = list(inspect.signature(Optimizer).parameters)[:-1]
            raise InputError(unknown("keyword", name, known))
        if isinstance(bounds, Problem):
            maximize, bounds = maximize or bounds.maximize, bounds.bounds
        box = Box.parse(bounds)
        self._clock = check_budget(agents, iterations, max_evals)
        self._setup = set_up(method, rules, controller, options, engine, agents)
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise InputError(f"rng must be a seed from 0 up or a Generator, not {rng!r}") from None
        self._rng = generator
        self._noise = np.random.default_rng(generator.integers(2**63))
        x = box.sample(agents, generator)
        if x0 is not None:
            x[:, 0] = box.check_point(x0)
        self._control = self._setup.new_control()
        self._search = self._setup.method.start(
            Start(box, x, self._clock, generator), self._control
        )
        if isinstance(self._search, SelfDriven) and type(self) is Optimizer:
            raise InputError("SciPy's de has no ask/tell interface; use minimize(method='de')")

        self._args = tuple(args) if isinstance(args, tuple | list) else (args,)
        self._vectorized, self._sign = vectorized, -1.0 if maximize else 1.0
        self._callback = None if callback is None else Callback(callback)
        self._asked: Floats | None = None
        self._best, self._best_x, self._invalid = math.inf, x[:, 0].copy(), 0
        self._rows: list[float] = []
        self._ending = ""
        self._signals = users_signals()
        self._call: State = {
            "bounds": np.column_stack((box.low, box.high)),
            "method": self._setup,
            "agents": agents,
            "iterations": iterations,
            "max_evals": max_evals,
            "rng": generator,
            "args": self._args,
            "vectorized": vectorized,
            "maximize": maximize,
            "callback": callback,
        }

    def __getstate__(self) -> State:
        return {
            "format": FORMAT,
            "call": self._call,
            "signals": self._signals,
            "run": snapshot(self),
        }

    def __setstate__(self, state: State) -> None:
        state = state if "format" in state else optimizer_state(state)
        check_format(state["format"])
        with registered(state["signals"]):
            Optimizer.__init__(self, **state["call"])
        restore(self, state["run"])

    @property
    def done(self) -> bool:
        return bool(self._ending)

    @property
    def progress(self) -> float:
        """The share of the run that has passed."""
        return self._clock.progress

    def ask(self) -> Floats:
        """The points to evaluate, a row each. Asking again before `tell` gives the same ones."""
        if self.done:
            raise InputError("the run is over; call result()")
        self._asked = self._ask()
        return self._asked.T.copy()

    def tell(self, values: ArrayLike) -> None:
        """Report the asked points' values, in their order."""
        if self._asked is None:
            raise InputError("call ask() before tell()")
        self._tell(self._asked, _numbers(values, self._asked.shape[1]))

    def run(self, func: Callable[..., ArrayLike]) -> Result:
        """Evaluate `func` for the rest of the run."""
        args, vectorized = self._args, self._vectorized
        if isinstance(func, Problem):
            func, vectorized = func.seeded(self._noise), True
        elif not callable(func):
            raise InputError(f"the objective must be a function or a Problem, not {func!r:.80}")

        def advance() -> bool:
            x = self._ask()
            values = func(x.copy(), *args) if vectorized else [func(p, *args) for p in x.T.copy()]
            self._tell(x, _numbers(values, x.shape[1]))
            return not self._ending

        if isinstance(self._search, SelfDriven):
            self._search.drive(advance)
        while not self._ending:
            advance()
        return self.result()

    def result(self) -> Result:
        """The state of the run so far."""
        table = np.fromiter(self._rows, float).reshape(-1, len(HISTORY))
        table[:, 1:3] *= self._sign
        index = pd.RangeIndex(1, len(table) + 1, name="iteration")
        history = dict(zip(HISTORY, table.T, strict=True))
        history["evaluations"] = history["evaluations"].astype(int)
        controller = self._control
        control, firing = controller.record() if controller else ({}, {})
        result, inputs = self._summary(), len(self._setup.rules.inputs) if self._setup.rules else 0
        message = self._ending or "the run has not ended"
        if self._best == math.inf:
            message = "the objective gave no finite value"
        elif self._invalid:
            message += f"; {self._invalid} values were NaN or infinite"
        result.update(
            success=self._best < math.inf and self._clock.progress >= 1,
            message=message,
            invalid=self._invalid,
            unfired=dict(controller.unfired) if controller else {},
            history=pd.DataFrame(history, index, copy=False),
            control=_frame(control, index),
            firing=_frame(firing, index),
        )
        result.control.attrs["inputs"] = inputs
        return result

    def _summary(self) -> Result:
        fun = self._sign * self._best if self._best < math.inf else math.nan
        nit = len(self._rows) // len(HISTORY)
        return Result(x=self._best_x.copy(), fun=fun, nfev=self._clock.evaluations, nit=nit)

    def _ask(self) -> Floats:
        x = self._search.ask()
        room = self._clock.max_evals - self._clock.evaluations
        return x if x.shape[1] <= room else x[:, : int(room)]

    def _tell(self, asked: Floats, values: Floats) -> None:
        clock, search = self._clock, self._search
        self._asked = None
        fitness = np.empty(values.size)
        best, value, invalid = tally(values, self._sign, fitness)
        if value < self._best:
            self._best, self._best_x = value, asked[:, best].copy()
        self._invalid += invalid
        clock.evaluations += values.size
        by_time, by_cost = clock.iteration / clock.iterations, clock.evaluations / clock.max_evals
        clock.progress = by_time if by_time > by_cost else by_cost

        if clock.evaluations < clock.max_evals:
            report = search.tell(fitness)
            if report is None:
                return
        else:  # the iteration ends as if the points beyond the budget were the worst
            report = None
            while report is None:
                padding = np.full(search.ask().shape[1] - fitness.size, np.inf)
                report, fitness = search.tell(np.concatenate((fitness, padding))), fitness[:0]
        self._rows += (clock.evaluations, self._best, *report)
        clock.iteration += 1
        if clock.progress >= 1:
            self._ending = f"reached the limit of {'iterations' if by_time >= 1 else 'evaluations'}"
        if self._callback and self._callback.stops(self._summary(), clock.progress):
            self._ending = self._ending or "stopped by the callback"


class Run(Optimizer):
    """An optimizer that will only be `run`, so it may hold a method without ask/tell."""


def _frame(columns: dict[str, Floats], index: pd.Index) -> pd.DataFrame:
    table = np.array([column[: len(index)] for column in columns.values()])
    return pd.DataFrame(table.reshape(len(columns), len(index)).T, index, [*columns], copy=False)


def _numbers(values: object, count: int) -> Floats:
    """The objective's answers as a flat array of `count` floats."""
    if type(values) is np.ndarray and values.shape == (count,) and values.dtype.char == "d":
        return values
    try:
        array = np.array(values)
        if array.dtype.kind == "O":
            array = np.array([float(value) for value in array.ravel()])
    except (TypeError, ValueError):
        array = np.array("")
    if array.dtype.kind not in "biuf":
        raise InputError(f"the objective must give one real number a point, not {values!r:.80}")
    if array.size != count:
        raise InputError(
            f"expected {count} values, one for each point, but got shape {array.shape} "
            "(a vectorized objective receives shape (dimensions, candidates))"
        )
    return array.astype(float).ravel()


def minimize(
    func: Callable[..., ArrayLike] | Problem,
    bounds: ArrayLike | Bounds | None = None,
    method: str | Method | Setup = "fgsa",
    *,
    args: object = (),
    rules: PathLike | RuleBase | None = None,
    controller: ControllerLike | None = None,
    agents: int = 50,
    iterations: int | None = None,
    max_evals: int | None = None,
    rng: Seed = None,
    x0: ArrayLike | None = None,
    vectorized: bool = False,
    maximize: bool | None = None,
    callback: Callable[..., object] | None = None,
    options: Options | None = None,
    engine: str = "compiled",
    **others: object,
) -> Result:
    """Minimise `func` within `bounds`, or a `Problem` within its own.

    args, rng, x0, callback, vectorized
        As in `scipy.optimize.differential_evolution`.
    rules, controller
        A shipped name, a path or a `RuleBase`; or any controller. Either replaces the method's own.
    agents=50, iterations=1000, max_evals=None
        `max_evals` alone sets the run's length, and the schedules stretch to it. With both
        limits, the run ends at the first.
    maximize=False, options=None, engine="compiled"
        `options` are the method's own, such as `{"alpha": 29, "kbest": 25}` for "gsa".
    """
    settings: State = {**locals(), **others}
    del settings["func"], settings["others"]
    if isinstance(func, Problem):
        settings["maximize"] = func.maximize if maximize is None else maximize
        settings["bounds"] = func.bounds if bounds is None else bounds
    return Run(**settings).run(func)
