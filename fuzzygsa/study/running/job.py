"""One run as a worker does it, and the little of it that is kept."""

import json
import math
import sysconfig
import time
import traceback
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...compat.names import RELEASED_COLUMNS
from ...errors import InputError, gathering_warnings
from ...files.text import plain_data
from ...fuzzy.rulebase import RuleBase
from ...jit import Floats
from ...optimize import minimize
from ...optimize.fingerprint import REVISION
from ...optimize.result import OF_THE_RUN, Result, moves_of
from ...problems.problem import Problem, is_users
from ...processes.generators import Watch
from ...processes.pool import Lost
from ...processes.worker import seed_globals
from ..plan.model import Arm, Case, Packed, Record, unpacked
from .monitor import reporter

STRETCHES = 50  # of a run, over which signals, parameters and firing are averaged
BINS = 50  # of the histogram of a fuzzy variable
YEARS_APART = "cec_years_apart"  # in a run's details: no CEC function took another year's data
BY_PROGRESS = "by_progress"  # marks a trace whose last column is the progress


_NOT_USERS = (str(Path(__file__).parents[2]), *map(sysconfig.get_path, ("stdlib", "purelib")))


class Job(NamedTuple):
    """The arm and the problem travel as pickles, so that every run starts from fresh copies."""

    arm_key: str
    problem_key: str
    seed: int
    arm: Packed
    problem: Packed
    max_evals: int | None = None  # the problem's own
    revision: int = REVISION
    on_error: str = "raise"

    @property
    def name(self) -> str:
        """It tells the runs of one study apart, and is fit for a file."""
        return f"{self.arm_key}-{self.problem_key.partition('/')[0]}-{self.seed}"


def job_for(arm: Arm, case: Case, instance: int, problem_key: str, seed: int) -> Job:
    problem = case.packed[instance]
    return Job(
        arm.key, problem_key, seed, arm.packed, problem, case.max_evals, on_error=case.on_error
    )


class Outcome(NamedTuple):
    """A row of the store. `curve` has the evaluations and then the best values, as float64;
    `trace` has the columns that `details` names, as compressed float32."""

    best: float | None = None
    evaluations: int | None = None
    seconds: float | None = None
    failure: str | None = None
    details: str = "{}"
    curve: bytes = b""
    trace: bytes = b""


def perform(job: Job, reports: Path | None = None) -> Outcome:
    """`reports` is the folder of a `Monitor`. A run that somebody follows reports its progress
    there, and its details also get the `histograms` of its fuzzy variables."""
    try:
        with gathering_warnings() as warnings:
            report = reporter(reports, job.name) if reports else None
            if report is not None:
                report(0)
            call = arguments(job)
            watch = _watch(job.problem_key, call["func"])
            if report is not None:
                call["func"] = _reporting(call["func"], call["max_evals"] or math.inf, report)
            start = time.perf_counter()
            result = minimize(**call)
            seconds = time.perf_counter() - start
            if watch and watch.drawn():
                warnings.append(_OWN_GENERATOR)
    except (Exception, SystemExit) as error:
        return Outcome(failure=failure_text(error))
    if math.isnan(result.fun):
        return Outcome(failure=result.message)
    extras: Record = {"warnings": warnings} if warnings else {}
    if reports and (rules := call["method"].rules):
        extras["histograms"] = _histograms(rules, moves_of(result).control)
    return Outcome(result.fun, result.nfev, seconds, None, *_thinned(result, extras))


def _reporting(problem: Problem, max_evals: float, report: Callable[[float], None]) -> Problem:
    count = 0

    def objective(x: Floats, *args: object) -> ArrayLike:
        nonlocal count
        report(min(count / max_evals, 1))
        count += x.shape[-1] if problem.vectorized else 1
        return problem.function(x, *args)

    return replace(problem, function=objective)


def _histograms(rules: RuleBase, control: pd.DataFrame) -> list[tuple[str, str, list[int]]]:
    """Each variable's side, name and counts. A value on an edge counts in the lower bin, however
    it was rounded."""
    found = []
    for column, (side, name, variable) in zip(rules.column_names(), rules.variables(), strict=True):
        edges = np.linspace(variable.low, variable.high, BINS + 1)
        edges[1:-1] += 1e-9 * (variable.high - variable.low)
        found.append((side, name, np.histogram(control[column].to_numpy(), edges)[0].tolist()))
    return found


_OWN_GENERATOR = (
    "the problem draws from a random generator of its own, which the run's seed does not govern, "
    "so runs repeat one another's draws; use np.random.normal() and the like, which follow the seed"
)
_watched: set[str] = set()


def _watch(problem_key: str, problem: Problem) -> Watch | None:
    """For this process's first run of a user's problem, since it takes as long as a quick run."""
    if not is_users(problem) or problem_key in _watched:
        return None
    _watched.add(problem_key)
    return Watch(kind=np.random.BitGenerator)  # Dask and tempfile draw from Python's own kind


def arguments(job: Job) -> Record:
    """Those of `minimize` for this run. It also seeds the global generators."""
    if job.revision != REVISION:
        raise InputError("this worker has another version of fuzzygsa")
    (setup, budget), problem = unpacked(job.arm), unpacked(job.problem)
    seed_globals(job.seed)
    if job.max_evals:
        budget = budget | {"iterations": None, "max_evals": job.max_evals}
    return {"func": problem, "method": setup, "rng": job.seed, "on_error": job.on_error, **budget}


def loss_text(lost: Lost, timeout: float | None) -> str:
    if lost is Lost.LATE:
        return f"it was stopped at the timeout of {timeout:g} seconds"
    return "its worker process died"


def failure_text(error: BaseException) -> str:
    """The message, and the last place in the user's code. Our own messages are whole sentences,
    but one of Python's, such as that of a KeyError, may mean little without the error's kind."""
    frames = traceback.extract_tb(error.__traceback__)
    users = [f for f in frames if not f.filename.startswith(_NOT_USERS)]
    place = f" ({PureWindowsPath(users[-1].filename).name}:{users[-1].lineno})" if users else ""
    is_ours = type(error).__module__.partition(".")[0] == "fuzzygsa"
    message = str(error) if is_ours else f"{type(error).__name__}: {error}"
    return message[:2000].encode(errors="replace").decode() + place


def _thinned(result: Result, extras: Record) -> tuple[str, bytes, bytes]:
    history, moves = result.history.to_numpy(float), moves_of(result)
    swarm, control, firing = (moves[k].to_numpy(float) for k in ("history", "control", "firing"))
    count, reported = len(swarm), result.history.columns[3:].drop(OF_THE_RUN, errors="ignore")
    # An iteration may cost no evaluation. Of those that end at the same count, the last stands.
    ends = np.flatnonzero((np.diff(history[:, 0], append=np.inf) > 0) & (history[:, 0] > 0))
    places = np.rint([np.geomspace(1, ends.size, 30), np.linspace(1, ends.size, 30)]).astype(int)
    kept = ends[np.unique(places) - 1]
    stretches = np.ceil((result.progress * STRETCHES).round(9))
    starts = np.flatnonzero(np.diff(stretches, prepend=-1))
    lengths = np.diff(starts, append=count)
    totals = [] if moves.totals is None else [moves.totals.to_numpy()]
    table = np.column_stack(
        (swarm[:, 3 : 3 + len(reported)], control, firing, *totals, result.progress)
    )
    with np.errstate(all="ignore"):
        means = (np.add.reduceat(table, starts) / lengths[:, None]).T.astype("<f4")
    details = {
        "x": result.x.tolist(),
        YEARS_APART: True,
        "iterations": count,
        "invalid": result.invalid,
        "unfired": result.unfired,
        BY_PROGRESS: True,
        **result.history.attrs,
        "history": list(reported),
        "control": list(result.control),
        "fired": dict(zip(result.firing, (firing > 0).sum(axis=0).tolist(), strict=True)),
    }
    curve = history[kept, :2].T.astype("<f8")
    if "feasible" in result.history:  # an infeasible point's value is no achievement
        curve[1, ~result.history.feasible.to_numpy()[kept]] = np.nan
        is_feasible = result.history.feasible.iloc[-1]
        details["violation"] = 0.0 if is_feasible else result.maxcv
        details["maxcv"] = result.maxcv  # above 0 even then, where an equality nearly holds
    if totals:
        details["totals"] = list(result.totals)
    if result.spread is not None:
        details["per_agent"] = list(result.spread.columns.unique(0))
    if result.params is not None:
        details["params"] = {str(name): plain_data(value) for name, value in result.params.items()}
    if result.failed:
        details |= {"failed": result.failed, "first_error": failure_text(result.first_error)}
    return json.dumps(details | extras), curve.tobytes(), zlib.compress(means.tobytes(), 1)


def read_curve(curve: bytes) -> Floats:
    return np.frombuffer(curve, "<f8").reshape(2, -1)


def read_trace(details: Record, trace: bytes) -> pd.DataFrame:
    """Means over equal stretches of the run, indexed by their mean progress. Releases up to 0.3.0
    gave the stretches equal numbers of iterations."""
    columns = [("history", name) for name in details.get("history", RELEASED_COLUMNS)]
    columns += [("control", name) for name in details["control"]]
    columns += [("firing", label) for label in details["fired"]]
    columns += [("totals", name) for name in details.get("totals", ())]
    numbers = np.frombuffer(zlib.decompress(trace), "<f4").astype(float)
    table = numbers.reshape(len(columns) + (BY_PROGRESS in details), -1).T
    progress = (np.arange(len(table)) + 0.5) / len(table)
    if BY_PROGRESS in details:
        table, progress = table[:, :-1], table[:, -1].round(6)
    index = pd.Index(progress, name="progress")
    return pd.DataFrame(table, index, pd.MultiIndex.from_tuples(columns))
