"""The ask/tell `Optimizer`: a user's settings, checked, and a run that they can drive."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from ..compat.pickles import optimizer_state
from ..errors import InputError
from ..files import PathLike
from ..files.pickles import portable
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..methods import Setup
from ..methods.driven import SelfDriven
from ..methods.options import Options
from ..methods.setup import DEFAULT_METHOD, ControllerArgument, MethodArgument
from ..problems import Problem, answers
from ..problems.constraints import Constraints
from ..problems.problem import Objective
from ..problems.space import Bounds, Params
from .agreement import check_agreement
from .arguments import Seed, open_run
from .evaluation.batch import Batch
from .evaluation.evaluator import Evaluator, Policy
from .evaluation.workers import MapLike
from .finish import finish
from .listeners import attach_listeners
from .noisy import restored_run
from .oneshot import minimize
from .result import Result, result_of
from .settings import Handling
from .state import FORMAT, State, check_format


@portable
class Optimizer:
    """A run that you drive yourself: ask for points, evaluate them, and tell their values.

    Use it when the objective is not a Python function, such as an experiment or a job on a cluster.
    It can be pickled between any two calls, or made anew from its `checkpoint`. It evaluates
    constraints itself. `workers`, `timeout` and `progress` apply to `run` only.

    Parameters
    ----------
    bounds : sequence, dict, scipy.optimize.Bounds or Problem
        The variables, in any form that `minimize` takes, or a `Problem` with its settings.
    {keywords}

    Raises
    ------
    InputError
        If an argument is invalid, or the method keeps its own loop, as "de" does.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> optimizer = fg.Optimizer([(-5, 5)] * 2, iterations=200, rng=1)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell([x @ x for x in points])
    >>> optimizer.result().fun < 0.01
    True
    """

    def __init__(
        self,
        bounds: Bounds | Problem,
        method: MethodArgument | Setup = DEFAULT_METHOD,
        *,
        args: object = (),
        rules: PathLike | RuleBase | None = None,
        controller: ControllerArgument | None = None,
        agents: int | None = None,
        iterations: int | None = None,
        max_evals: int | None = None,
        rng: Seed = None,
        x0: ArrayLike | Params | None = None,
        vectorized: bool = False,
        maximize: bool | None = None,
        callback: Callable[..., object] | None = None,
        options: Options | None = None,
        engine: str = "compiled",
        constraints: Constraints = (),
        integrality: ArrayLike | None = None,
        init: ArrayLike | Sequence[Params] | None = None,
        workers: int | MapLike = 1,
        target: float | None = None,
        max_seconds: float | None = None,
        timeout: float | None = None,
        on_error: str = "raise",
        checkpoint: PathLike | None = None,
        progress: bool = False,
        cache: bool | None = None,
        equality_tolerance: float | None = None,
        noisy: bool | None = None,
        data: PathLike | Sequence[PathLike] = (),
        record: str | Sequence[str] | None = None,
        **others: object,
    ) -> None:
        self._run, self._checkpoint = open_run(locals())
        self._problem = bounds if isinstance(bounds, Problem) else None
        if isinstance(self._run.search, SelfDriven):
            raise InputError("this method keeps its own loop, so it has no ask/tell; use minimize")
        if self._checkpoint and self._checkpoint.path.exists():
            self._checkpoint.admit(self._run, self._constraints_alone(), None)
        self._pass_spared_points()

    def _constraints_alone(self) -> Evaluator:
        policy = Policy(on_error=self._run.handling.policy.on_error)
        return Evaluator(self._run.call(), self._run.space, policy)

    def _pass_spared_points(self) -> None:
        """Go on through the batches in which no point needs the objective."""
        run = self._run
        while run.screen and not run.is_done and not run.ask().points.size:
            run.tell()

    @property
    def done(self) -> bool:
        """Whether the run has ended, so that there is nothing more to ask.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> optimizer.done
        False
        """
        return self._run.is_done

    @property
    def progress(self) -> float:
        """The share of the run that has passed, from 0 to 1.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> result = optimizer.run(lambda x: x @ x)
        >>> optimizer.progress
        1.0
        """
        return self._run.clock.progress

    def ask(self) -> Floats | list[Params]:
        """Give the next points to evaluate.

        Asking again before `tell` gives the same points. Their number can vary: for example, those
        that `cache` or a constraint's ``keep_feasible`` make needless are left out.

        Returns
        -------
        ndarray or list of dict
            An array of shape (points, dimensions), or a dict for each point if the variables are
            named.

        Raises
        ------
        InputError
            If the run has ended.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> optimizer.ask().shape
        (10, 2)
        """
        if self.done:
            raise InputError("the run is over; call result()")
        points = self._run.ask().points
        if self._checkpoint:
            self._checkpoint.ask(self._run)
        return self._run.space.arguments(points)

    def tell(self, values: ArrayLike, *others: object) -> None:
        """Report the values of the points from the last `ask`.

        Parameters
        ----------
        values : array_like
            One value for each point, in the same order. Give NaN for an evaluation that failed.
        *others
            Not accepted. Unlike in some libraries, the points are not passed back.

        Raises
        ------
        InputError
            If no points were asked for, or there is not one number for each point.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> optimizer.tell([x @ x for x in optimizer.ask()])
        >>> optimizer.result().nfev
        10
        """
        run, batch = self._run, self._run.batch
        if others:
            raise InputError("tell takes the values alone, in the order of the points from ask()")
        if batch is None:
            raise InputError("call ask() before tell()")
        hint = "; tell takes a value for every point of the last ask(), and NaN for one that failed"
        table = answers.values(values, batch.points.shape[1], hint)
        if run.handling.constraints:
            self._constraints_alone().fill(found := Batch(batch.points), 0)
            objective, table, batch.failures = table, found.table(), found.failures
            if table.ndim == 2:
                table[:, 0] = objective
        batch.whole = table
        run.tell()
        self._pass_spared_points()

    def run(self, func: Objective | Problem) -> Result:
        """Evaluate an objective for the rest of the run.

        Parameters
        ----------
        func : callable or Problem
            The objective, as in `minimize`.

        Returns
        -------
        Result
            The result of the whole run.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> optimizer.run(lambda x: x @ x).nit
        5
        """
        if isinstance(func, Problem) and func is not self._problem:
            check_agreement(func, self._run)
        return finish(self._run, func, self._checkpoint)

    def result(self) -> Result:
        """Give the result so far, at any time during or after the run.

        Returns
        -------
        Result
            The best point so far and the history. Its ``success`` is False before the run ends.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> optimizer = fg.Optimizer([(-5, 5)] * 2, agents=10, iterations=5, rng=1)
        >>> optimizer.tell([x @ x for x in optimizer.ask()])
        >>> optimizer.result().nfev, optimizer.result().success
        (10, False)
        """
        return result_of(self._run)

    def __getstate__(self) -> State:
        run, handling = self._run, self._run.handling
        return {
            "format": FORMAT,
            "run": run.saved(),
            "checkpoint": self._checkpoint,
            "progress": handling.shows_progress,
            "warns": handling.warns,
            "callback": handling.callback,
            "stated": handling.stated,
            "is_stopped": run.is_stopped,
            "policy": vars(handling.policy),
            "calling": (handling.args, handling.constraints, handling.vectorized),
        }

    def __setstate__(self, state: State) -> None:
        state = state if "format" in state else optimizer_state(state)
        check_format(state["format"])
        run = self._run = restored_run(state["run"])
        self._checkpoint, self._problem = state["checkpoint"], None
        args, constraints, vectorized = state["calling"]
        shown = (
            state["callback"],
            state["progress"],
            state["warns"],
            frozenset(state.get("stated", ())),
        )
        run.handle(Handling(args, constraints, vectorized, Policy(**state["policy"]), *shown))
        run.is_stopped = state.get("is_stopped", False)
        attach_listeners(run, self._checkpoint)


def _share_keywords() -> None:
    """Copy the parameters from `method` on from `minimize`'s docstring into `Optimizer`'s."""
    source, text = inspect.getdoc(minimize), inspect.getdoc(Optimizer)
    if source and text:  # python -OO strips docstrings
        keywords = source[source.index("\nmethod : ") + 1 : source.index("\n\nReturns\n")]
        Optimizer.__doc__ = text.replace("{keywords}", keywords) + "\n"


_share_keywords()
