"""What a run returns."""

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import OptimizeResult

from ..files import markup
from ..files.pickles import portable
from ..files.text import counted, listed
from ..jit import Floats
from ..problems.constraints import undefined_at
from .evaluation.batch import values_in
from .run import Run

OF_THE_RUN = ["maxcv", "feasible", "moved"]  # the columns of a history after those of its method


@portable
class Result(OptimizeResult):
    """The outcome of a run, as `minimize` and `Optimizer` return it.

    Like SciPy's `OptimizeResult`, it is a dict whose keys can also be read as attributes. A
    callback's result has only the attributes from `x` to `population_energies`.

    Attributes
    ----------
    x : ndarray
        The best point, or the least violating one if none was feasible. A `Choice` appears as its
        index among the options.
    fun : float
        The objective's value at `x`, or NaN if no value was finite.
    params : dict or None
        For named variables, the best point as the objective received it.
    maxcv : float
        The largest violation of a constraint at `x`.
    nfev, nit : int
        The numbers of evaluations and of iterations.
    population : ndarray
        The last points evaluated, a row each, and at most as many as there are agents.
    population_energies : ndarray
        The values of those points.
    success : bool
        Whether the run ended normally with a feasible point of finite value. It does not say that
        the optimum or the target was reached.
    method : str or None
        The method's name, and for "auto" the name of the method that it stands for.
    stderr : float or None
        With ``noisy=True``, the standard error of `fun`.
    maxcv_stderr : float or None
        With ``noisy=True`` and constraints, the standard error of the tightest constraint's mean.
    message : str
        Why the run ended, and what went wrong in it.
    history : pandas.DataFrame
        A row for each iteration, with ``evaluations`` and the ``best`` value so far, the swarm's
        ``mean`` value, and a GSA's gravitational constant ``G`` and number ``kbest`` of agents that
        attract. An `Algorithm` of yours has its parameters in place of these two. Constraints add
        ``maxcv`` and ``feasible``. Steps of local search add ``moved``, which says whether the
        controller was asked and the swarm moved at the iteration's end.
    progress : ndarray
        The share of the run that had passed at each move of the swarm.
    control : pandas.DataFrame
        The controller's inputs and outputs in each iteration. Where the swarm has not ``moved``,
        they are those of the move that follows. The signals that `record` names come last.
    firing : pandas.DataFrame
        The firing strength of each fuzzy rule in each iteration.
    spread : pandas.DataFrame or None
        Where a value differs between the agents, `control` and `firing` hold its mean. This has the
        least and the greatest, in the columns ``(name, "min")`` and ``(name, "max")``.
    totals : pandas.DataFrame or None
        For each output that is added to its parameter, the value of that parameter.
    invalid : int
        How many points had no finite value.
    failed : int
        How many of those raised an exception, crashed or timed out.
    first_error : Exception or None
        The first of those errors.
    unfired : dict
        For each output of the rules, in how many iterations no rule gave it a value.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> result = fg.minimize(lambda x: x @ x, [(-5, 5)] * 2, iterations=10, rng=1)
    >>> result.success, result.nfev
    (True, 500)
    >>> list(result.history)
    ['evaluations', 'best', 'mean', 'G', 'kbest']
    """

    def __repr__(self) -> str:
        texts = {k: repr(v) if isinstance(v, dict) else v for k, v in self._short().items()}
        return repr(OptimizeResult(texts))

    def _repr_html_(self) -> str:
        short = self._short()
        title = str(short.pop("message", "Result"))
        tables = [k for k, v in self.items() if isinstance(v, pd.DataFrame) and not v.empty]
        note = (
            markup.paragraph(f"By iteration: {listed(f'.{k}' for k in tables)}") if tables else ""
        )
        with np.printoptions(precision=4, threshold=12, linewidth=markup.MAX_LETTERS):
            return markup.card(title, markup.table((), [*short.items()]), note)

    def _short(self) -> dict[str, object]:
        hidden = () if self.get("failed") else ("failed", "first_error")
        return {
            key: value
            for key, value in self.items()
            if not (value is None or key in hidden or hasattr(value, "columns"))
            and not key.startswith(("population", "progress"))
        }


def summary(run: Run) -> Result:
    """The part of a result that is quick to make."""
    record, agents = run.record, run.agents
    points = [np.empty((record.x.size, 0)), *(x[:, : len(table)] for x, table in run.recent)]
    values = [np.empty(0), *(values_in(table) for _, table in run.recent)]
    return Result(
        x=record.x.copy(),
        fun=record.sign * record.best if record.best < math.inf else math.nan,
        params=run.space.params(record.x) if run.space.variables else None,
        maxcv=record.maxcv,
        nfev=run.clock.evaluations,
        nit=run.count_rows(),
        population=np.concatenate(points, axis=1).T[-agents:],
        population_energies=np.concatenate(values)[-agents:],
    )


def result_of(run: Run, interruption: str = "") -> Result:
    """`interruption` says why the run has not come to its end, if an exception is the cause."""
    culprit, handling = "a constraint", run.handling
    if (
        run.record.best == math.inf
        and math.isnan(run.record.maxcv)
        and run.rows
        and not interruption
    ):
        point = run.space.arguments(run.record.x[:, None])[0]
        culprit = undefined_at(handling.constraints, point, handling.args)
    if run.is_stopped and not run.ending:
        interruption = "stopped by the callback"
    run = run.so_far()
    record, control, rules = run.record, run.control, run.settings.setup.rules
    columns = "evaluations", *record.columns
    table = np.fromiter(run.rows, float).reshape(-1, len(columns))
    table[:, 1:3] *= record.sign
    index = pd.RangeIndex(1, len(table) + 1, name="iteration")
    history = {
        name: column.astype(_TYPES[name]) if name in _TYPES else column
        for name, column in zip(columns, table.T, strict=True)
    }
    has_moved = np.ones(len(index), bool)
    if run.unmoved:
        has_moved[run.unmoved], history["moved"] = False, has_moved
    by_iteration = partial(_frame, index=index, has_moved=has_moved)
    steering, firing = control.record() if control else ({}, {})
    spread = control.spread.around(steering) if control else {}
    if run.recorder:  # a column of the controller's keeps its name
        signals = run.recorder.record()[0]
        spread |= {
            k: v for k, v in run.recorder.spread.around(signals).items() if k[0] not in steering
        }
        steering |= {name: column for name, column in signals.items() if name not in steering}
    result = summary(run)
    result.update(
        success=record.best < math.inf and record.is_feasible and run.is_whole and not interruption,
        message=_message(run, interruption, culprit),
        method=run.settings.setup.name or None,
        stderr=run.stderr,
        maxcv_stderr=run.maxcv_stderr,
        invalid=record.invalid,
        failed=run.failed,
        first_error=run.first_error,
        unfired=dict(control.unfired) if control else {},
        history=pd.DataFrame(history, index, copy=False),
        progress=np.array([math.nan] * (has_moved.sum() - len(run.stages)) + run.stages),
        control=by_iteration(steering),
        firing=by_iteration(firing),
    )
    totals = control.totals() if control else {}
    result.update(
        spread=by_iteration(spread) if spread else None,
        totals=by_iteration(totals) if totals else None,
    )
    result.history.attrs |= {"first": record.first, "objective_seconds": run.objective_seconds}
    result.control.attrs["inputs"] = len(rules.inputs) if rules else 0
    result.control.attrs["parameters"] = (
        [v.binding for v in rules.outputs.values()] if rules else []
    )
    return result


_TYPES = {"evaluations": int, "feasible": bool}


def _message(run: Run, interruption: str, culprit: str) -> str:
    record, ending = run.record, interruption or run.ending or "the run has not ended"
    parts, undefined = [ending], getattr(record, "undefined", 0)
    least = f"x is the least violating one, with maxcv = {record.maxcv:.3g}"
    if record.best == math.inf:
        parts = [interruption] if interruption else []
        if record.maxcv > 0:
            parts.append(f"no feasible point was found; {least}")
        if undefined or (run.settings.is_guarded and math.isnan(record.maxcv)):
            parts.append(f"{culprit} gave NaN, so no point could be judged")
        elif run.clock.evaluations or not record.maxcv > 0:
            parts.append("the objective gave no finite value")
    elif not record.is_feasible:
        parts.insert(0, f"no feasible point was found; {least}")
    elif run.settings.target is not None and record.best > record.sign * run.settings.target:
        parts.append("the target was not reached")
    if record.best < math.inf and record.invalid > run.failed + undefined:
        parts.append(f"{record.invalid - run.failed - undefined} values were NaN or infinite")
    if record.best < math.inf and undefined:
        parts.append(f"a constraint was NaN at {counted(undefined, 'point')}")
    if error := run.first_error:
        first = f"{type(error).__name__}: {error}"[:200]
        parts.append(f"{counted(run.failed, 'evaluation')} failed, the first with {first}")
    return "; ".join(filter(None, [*parts, run.remark()]))


def _frame(
    columns: Mapping[Any, Floats], index: pd.Index, has_moved: NDArray[np.bool_]
) -> pd.DataFrame:
    """The columns have an entry for each move, which the steps before it share. The steps after
    the last move share its entry too."""
    moves = np.count_nonzero(has_moved)
    table = np.full((len(columns), 1 + moves), np.nan)
    for row, column in zip(table, columns.values(), strict=True):
        row[1:] = column[:moves]
    places = np.minimum(has_moved.cumsum() + ~has_moved, moves)
    return pd.DataFrame(table[:, places].T, index, _labels(*columns).copy(), copy=False)


@lru_cache(maxsize=32)
def _labels(*names: object) -> pd.Index:
    """pandas is slow to make them, and a study's runs share them."""
    return pd.Index([*names])


def moves_of(result: Result) -> Result:
    """The result with only those rows in its tables at which the controller was asked."""
    if (has_moved := result.history.get("moved")) is None or not has_moved.any():
        return result
    tables = {name: table for name, table in result.items() if isinstance(table, pd.DataFrame)}
    return Result(result | {name: table[has_moved] for name, table in tables.items()})
