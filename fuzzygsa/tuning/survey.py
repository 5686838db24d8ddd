"""Recorded runs: what the signals and the parameters do, and which signals are worth trying."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..errors import InputError, gathering_warnings
from ..fuzzy.model.membership import Term
from ..fuzzy.rulebase import Variable, rounded
from ..optimize import minimize
from ..optimize.result import moves_of
from ..study.plan.model import Arm
from ..study.running.job import Job, arguments, failure_text
from .genes import DIGITS
from .links import HIGH, TIME, Sum, curve
from .search import Search, at_least

RUNS, ROWS = 12, 40  # the fewest runs of a survey, and the iterations that it keeps of each
LEAST_NEWS = 0.1  # the standard deviation that a signal's grade must have beside its time course
MOST_ALIKE = 0.9  # the correlation from which two signals count as one

# Signals that are tried only on request.
UNSUITED = (
    *("best_value", "best_level", "mean_progress"),  # they depend on the objective's offset,
    *("position_change", "fitness_change"),  # or on units, so a link would not carry over
    *("distance_spread", "agent_delta"),  # one is slow, and the other repeats agent_distance
    *(TIME, "reserve", "allowance"),  # they know nothing of the search
)


def watch(names: Sequence[str], job: Job) -> dict[str, list[float]] | str:
    """Some iterations of one run, with the columns that `survey` describes; or why it failed."""
    try:
        with gathering_warnings():
            result = moves_of(minimize(**arguments(job), record=names))
    except (Exception, SystemExit) as error:
        return failure_text(error)
    table = result.control[[*names]].join(result.firing.add_prefix("firing "))
    for name, end in () if result.spread is None else result.spread:
        table[f"{end} {name}"] = result.spread[name, end]
    table = table.assign(**{TIME: result.progress, "count of iterations": len(table)})
    rows = np.unique(np.linspace(0, len(table) - 1, ROWS).round().astype(int))
    return {str(name): column.tolist() for name, column in table.iloc[rows].items()}


def survey(search: Search, arm: Arm, names: Sequence[str]) -> pd.DataFrame:
    """A row for each of some iterations on the training problems. A signal that differs between
    the agents has its mean under its name, and also the columns "min NAME" and "max NAME"."""
    tasks = at_least(RUNS, search.training, f"survey {search.training.seed}")
    [answers] = search.answers(functools.partial(watch, tuple(names)), [arm], tasks)[1]
    if all(isinstance(answer, str) for answer in answers):
        raise InputError(f"every recorded run failed. The first said: {answers[0]}")
    tables = [pd.DataFrame(answer) for answer in answers if not isinstance(answer, str)]
    return pd.concat(tables, ignore_index=True).replace([-np.inf, np.inf], np.nan)


def differs_by_agent(table: pd.DataFrame, signal: str) -> bool:
    return f"min {signal}" in table


def grades(table: pd.DataFrame, variable: Variable) -> pd.Series:
    """How high an input is in each row. Where agents differ, it is the grade of their mean."""
    values = table[str(variable.binding)].clip(variable.low, variable.high).fillna(variable.low)
    return pd.Series(variable.terms[HIGH](values.to_numpy()), table.index)


def screened(
    table: pd.DataFrame, schedule: Sum, signals: Sequence[str], is_asked: bool
) -> Iterator[Variable]:
    """An input for each signal that varies. Unless the user chose them, each must also tell
    something that neither the time nor an earlier signal tells."""
    told: list[pd.Series] = []
    for signal in signals:
        if not (variable := _input(table, signal)):
            continue
        if not is_asked and not differs_by_agent(table, signal):
            news = grades(table, variable)
            news -= curve(schedule.profile(table[TIME], news), table[TIME])
            if news.std() < LEAST_NEWS or any(abs(news.corr(old)) > MOST_ALIKE for old in told):
                continue
            told.append(news)
        yield variable


def _input(table: pd.DataFrame, signal: str) -> Variable | None:
    """Its one term rises across the signal's usual values."""
    if differs_by_agent(table, signal):
        least, most = table[f"min {signal}"], table[f"max {signal}"]
        start, end = np.interp([0.1, 0.9], [0, 1], [least.median(), most.median()])
    else:
        least = most = table[signal]
        start, end = least.quantile([0.1, 0.9])
    if not end - start > 1e-12:  # it marks rare events
        start, end = least.quantile(0.01), most.quantile(0.99)
    if not 1e-12 < (width := end - start) < 1e12:
        return None
    ends = Variable(max(start - width, least.min()), min(end + width, most.max()), {}, signal)
    low, start, end, high = (rounded(x, ends, DIGITS) for x in (ends.low, start, end, ends.high))
    return Variable(low, high, {HIGH: Term("trapezoid", (start, end, high, high))}, signal)
