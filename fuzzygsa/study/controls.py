"""Baselines for a rule base: a constant and a schedule from its mean outputs, and random search."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..fuzzy.model.language import Is, Rule
from ..fuzzy.model.membership import Term
from ..fuzzy.rulebase import RuleBase, Variable, rounded
from ..methods import Setup, set_up
from ..methods.setup import DEFAULT_AGENTS
from ..problems.problem import is_users
from .completion import complete, missing
from .plan.model import Arm, Budget, Study
from .results import Results
from .running.job import BY_PROGRESS
from .running.monitor import Monitor
from .running.workers import Workers
from .store import open_store

PILOT_RUNS = 5
REPLAY_KNOTS = 25


class Baselines(NamedTuple):
    """What a controller is compared with. `course` has each output's average over the pilot runs,
    at each point of the run, and `schedule` follows it."""

    plain: Setup  # the algorithm with its defaults
    constant: RuleBase
    replay: RuleBase
    schedule: RuleBase
    course: pd.DataFrame


def run_pilot(
    plan: Study,
    folder: Path,
    workers: Workers,
    quiet: bool,
    fresh: bool = False,
    monitor: Monitor | None = None,
) -> Results:
    """A few runs on seeds of their own, from which the baselines are made."""
    pilot = replace(plan, runs=PILOT_RUNS, seed=f"pilot {plan.seed}")
    workers.admit(pilot)
    with open_store(folder, write=True) as store:
        # Under a budget of evaluations, the count of iterations does not tell the progress.
        by_count = {key for key, *_ in store.finished_without(BY_PROGRESS)}
        store.drop(
            job
            for name, job in missing(pilot, None)
            if fresh
            or (job[:3] in by_count and (job.max_evals or pilot.arms[name].budget.max_evals))
        )
    complete(pilot, folder, workers, quiet, "pilot", monitor)
    return Results(folder, "pilot")


def baselines(pilot: Results, arm: str, setup: Setup, knots: int = REPLAY_KNOTS) -> Baselines:
    """Those of one algorithm of the pilot. Rules that read only the time are their own replay."""
    rules = setup.rules
    assert rules
    course = _course(pilot, rules, knots, arm)
    followed = schedule(rules, course, "replay")
    is_blind = all(rules.inputs[name].binding == "progress" for name in rules.needed_inputs())
    replay = replace(rules, name="replay") if is_blind else followed
    return Baselines(setup.plain(), constant(rules, course.mean()), replay, followed, course)


def _course(pilot: Results, rules: RuleBase, knots: int, arm: str) -> pd.DataFrame:
    """Each output's mean over the agents and over all problems, by progress. For an output that is
    added to its parameter, it is the mean of that parameter, or with `log` of its logarithm.

    One course serves all problems, since a baseline that knew the problem would not be fair.
    """
    traces = [t for p in pilot.problems for t in pilot.traces(arm, p).values()]
    if not traces:
        raise InputError(f"every pilot run failed. The first said: {pilot.failures.failure[0]}")
    columns = steering_columns(rules)
    kinds = [
        "totals" if rules.outputs[name].mode == "add" else "control" for name in columns.values()
    ]
    joined = pd.concat(traces)[[*zip(kinds, columns, strict=True)]]
    for (kind, column), name in zip(joined, columns.values(), strict=True):
        if kind == "totals" and rules.outputs[name].log:  # a trace holds 32-bit numbers
            joined[kind, column] = np.log10(joined[kind, column].clip(1e-45, 1e38))
    stretches = np.ceil((joined.index.to_numpy() * min(knots, max(map(len, traces)))).round(4))
    progress = joined.index.to_series().groupby(stretches).mean()
    return joined.groupby(stretches).mean().set_axis(progress).set_axis([*columns.values()], axis=1)


def differs_by_agent(pilot: Results, rules: RuleBase) -> bool:
    runs = (run for problem in pilot.problems for run in pilot.details("full", problem).values())
    return any(steering_columns(rules).keys() & run.get("per_agent", ()) for run in runs)


def with_random_search(plan: Study, folder: Path, workers: Workers, quiet: bool) -> Study:
    """The study with random search added, if it has a problem of the user's own.

    Rules may resize the swarm, so a number of iterations does not tell the number of evaluations.
    The reference is therefore run now, and random search gets as many as its longest run used.
    """
    if not any(is_users(case.instances[0]) for case in plan.problems.values()):
        return plan
    name = str(plan.analysis.reference)
    complete(replace(plan, arms={name: plan.arms[name]}), folder, workers, quiet, "reference")
    runs = Results(folder, "reference").runs
    if runs.empty:
        return plan
    usual = runs[[not plan.problems[problem].max_evals for problem in runs.problem]]
    agents = max(min(plan.budget.agents or DEFAULT_AGENTS, int(runs.evaluations.min())), 2)
    evaluations = max(int((usual if len(usual) else runs).evaluations.max()), agents)
    budget = Budget(agents, None, evaluations)
    arm = Arm(set_up("random"), budget, "random", role={"kind": "random"})
    return replace(plan, arms={**plan.arms, "random search": arm})


def fixed(variable: Variable, values: Mapping[str, float]) -> Variable:
    """The output with a single number for each term, which sets its parameter."""
    if variable.mode == "add":  # then the numbers are the parameter's own values
        limits = None if variable.log else variable.limits
        low, high = limits or (min(values.values()) - 0.5, max(values.values()) + 0.5)
        variable = Variable(low, high, {}, variable.binding, log=variable.log)
    terms = {name: Term("singleton", (rounded(v, variable),)) for name, v in values.items()}
    places = [variable.low, variable.high, *(term.numbers[0] for term in terms.values())]
    wide = replace(variable, low=min(places), high=max(places))  # Sugeno's values can leave a range
    return replace(
        wide, terms=terms, defuzzifier="centroid", aggregation="max", default=None, sharing="own"
    )


def schedule(rules: RuleBase, course: pd.DataFrame, name: str) -> RuleBase:
    """Rules that read only the time, and interpolate `course`: a column an output, by progress."""
    knots = [round(float(place), 4) for place in course.index]
    terms, edges = {}, [0.0, *knots, 1.0]
    for n, knot in enumerate(knots):
        top = 0.0 if n == 0 else knot, 1.0 if n == len(knots) - 1 else knot
        terms[f"t{n + 1}"] = Term("trapezoid", (edges[n], *top, edges[n + 2]))
    outputs = {
        key: fixed(rules.outputs[key], dict(zip(terms, course[key], strict=True))) for key in course
    }
    table = {
        f"R{n}": Rule(Is("time", term), tuple(Is(key, term) for key in outputs))
        for n, term in enumerate(terms, 1)
    }
    inputs = {"time": Variable(0, 1, terms, "progress")}
    return RuleBase(inputs, outputs, table, name, options=rules.options, method=rules.method)


def constant(rules: RuleBase, means: pd.Series) -> RuleBase:
    return schedule(rules, means.to_frame(0.5).T, "constant")


def steering_columns(rules: RuleBase) -> dict[str, str]:
    """The outputs that set a parameter, by their columns in a run's `control`."""
    columns = zip(rules.column_names()[len(rules.inputs) :], rules.outputs.items(), strict=True)
    return {column: name for column, (name, output) in columns if output.binding}
