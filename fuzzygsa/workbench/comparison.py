"""The study that answers each edit: the edited rules against their baselines."""

import contextlib
import itertools
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..files.userfile import names_code
from ..fuzzy.rulebase import Origin, RuleBase
from ..methods import set_up
from ..methods.registry import short_name
from ..problems import Problem
from ..study.completion import complete, count_missing
from ..study.controls import PILOT_RUNS, baselines, run_pilot
from ..study.plan.spec import load_study
from ..study.results import Results
from ..study.running.monitor import Monitor
from ..study.running.workers import Workers
from .sketch import lacks, whole
from .summary import feasible_curves, summary
from .trial import OWN, ComparisonSettings
from .usercode import changed_files
from .views import Data

RANDOM = "random search"
TOLERANCE = 1e-8
REDRAW = 0.5  # seconds, at least, between two summaries of the runs so far

_numbers = itertools.count(1)


def study_tables(
    edited: RuleBase,
    saved: RuleBase,
    settings: ComparisonSettings,
    problem: Data | Problem,
    signals: Sequence[str],
) -> Data:
    """The tables of the study file, with rule bases in place of their paths. The algorithm
    `constant` is added once the pilot has run."""
    method = settings.method
    arms = {"edited": {"method": method, "rules": _steering(edited, method)}}
    with contextlib.suppress(InputError):
        arms["saved"] = {"method": method, "rules": _steering(saved, method)}
    plain = set_up(method, quiet=True).plain()
    arms[short_name(plain.method)] = {"method": plain.name}
    if settings.problem == OWN:
        arms[RANDOM] = {"method": "random"}
    return {
        "runs": settings.runs,
        "seed": 1,
        "agents": settings.agents,
        "max_evals": settings.agents * settings.iterations,
        "tolerance": TOLERANCE,
        "problems": [problem],
        **({"signals": [*signals]} if signals else {}),
        "arms": arms,
    }


def _steering(sketch: RuleBase, method: str) -> RuleBase:
    """The rules, if they can steer this method."""
    if missing := lacks(sketch):
        raise InputError(f"To steer a run, the rule base still needs {'; '.join(missing)}.")
    # A fault lies in the edits and not in the file, but the path of a signal starts at the file.
    reads_code = any(names_code(variable.binding) for variable in sketch.inputs.values())
    rules = replace(whole(sketch), origin=Origin(source=sketch.origin.source * reads_code))
    set_up(method, rules, quiet=True).new_control()
    return rules


@dataclass
class Comparison:
    """A study, and how far it has come. One thread runs it, and others read its fields."""

    settings: ComparisonSettings
    tables: Data
    is_fresh: bool = False  # whether the stored runs are to be dropped first
    number: int = field(default_factory=lambda: next(_numbers))
    code: dict[str, str] = field(default_factory=dict)  # the versions of the user's files
    share: float = 0.0
    seconds_left: float | None = None
    summary: Data | None = None
    curves: dict[str, pd.DataFrame] = field(default_factory=dict)
    error: Exception | None = None
    is_cancelled: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    def finished(self) -> "Comparison":
        self.ended.wait()
        if self.error:
            raise self.error
        return self


class Conductor:
    """Makes the runs of a comparison that the store in `folder` lacks, and keeps it up to date."""

    def __init__(self, comparison: Comparison, folder: Path, reports: Path, grace: float) -> None:
        self.comparison, self._folder = comparison, folder
        self.monitor = Monitor(reports, self._note_progress, grace)
        self._began = self._drawn_at = time.monotonic()
        self._due, self._drawn_runs, self._is_first_round = 1, -1, True

    def run(self, workers: Workers) -> None:
        """One run of each algorithm comes first, so that curves or an error are seen early."""
        comparison, folder, monitor = self.comparison, self._folder, self.monitor
        plan = load_study(comparison.tables)
        self._due = count_missing(plan, folder).total() + PILOT_RUNS + plan.runs
        complete(replace(plan, runs=1), folder, workers, True, monitor=monitor)
        self._note_progress(monitor.finished)
        self._is_first_round = False

        edited = plan.arms["edited"]
        piloted = replace(plan, arms={"edited": edited})
        pilot = run_pilot(piloted, folder, workers, True, monitor=monitor)
        arms = dict(comparison.tables["arms"])
        constant = baselines(pilot, "edited", edited.setup).constant
        arms["constant"] = arms["edited"] | {"rules": constant}
        tables = comparison.tables | {"arms": dict(sorted(arms.items(), key=_is_random))}
        if changed := changed_files(comparison.code):
            raise InputError(f"{changed} changed while the comparison was running.")

        plan = load_study(tables)
        self._due = max(monitor.finished + count_missing(plan, folder).total(), 1)
        complete(plan, folder, workers, True, monitor=monitor)
        self._summarise(is_whole=True)
        comparison.tables, comparison.share, comparison.seconds_left = tables, 1.0, 0.0

    def _note_progress(self, done: float) -> None:
        comparison, monitor, now = self.comparison, self.monitor, time.monotonic()
        if self._is_first_round and monitor.first_failure:
            raise InputError(f"The run failed: {monitor.first_failure}")
        if done:
            comparison.share = max(comparison.share, min(done / self._due, 1))
            comparison.seconds_left = (now - self._began) / done * max(self._due - done, 0)
        elif not comparison.share:  # the start of a worker says nothing about the time left
            self._began = now
        if monitor.finished > self._drawn_runs and now > self._drawn_at + REDRAW:
            self._summarise(is_whole=False)
            self._drawn_runs, self._drawn_at = monitor.finished, time.monotonic()

    def _summarise(self, is_whole: bool) -> None:
        results = Results(self._folder)
        self.comparison.curves = curves = feasible_curves(results)
        self.comparison.summary = summary(results, curves, is_whole)


def _is_random(arm: tuple[str, Data]) -> bool:
    return arm[0] == RANDOM
