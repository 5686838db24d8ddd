"""Reading the runs of a study from its store."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pandas as pd

from ...compat.descriptions import RENAMED_ARMS, upgrade
from ...errors import check_choice, check_number
from ...files.text import counted
from ...files.writing import FIGURE_FORMATS
from ...fuzzy.rulebase import RuleBase, read_toml
from ...methods.registry import SOURCES
from ..plan.model import TESTS, Analysis, Record, run_seed
from ..running.job import BY_PROGRESS, YEARS_APART, read_curve, read_trace
from ..store import Row, RunKey, open_store
from .stale import stale_runs

_DETAILS = ("violation", "maxcv", "warnings", "failed", "first_error", "objective_seconds")
_INTERNAL = (YEARS_APART, BY_PROGRESS, "first", "objective_seconds")
RUNS = ["arm", "problem", "run", "seed", "best", "error", "evaluations", "seconds"]


class StoredRuns:
    """Failed runs enter no frame but `failures`. Finished runs in which some evaluations failed,
    under on_error = "skip", are listed in `skipped` as well. Stale runs count as missing."""

    _stale: Mapping[RunKey, str] = MappingProxyType({})  # with the names of their problems

    def __init__(self, folder: Path, document: str = "study", **changes: object) -> None:
        self.folder = folder
        with open_store(folder) as store:
            manifest = upgrade(store.manifest(document), SOURCES)
            self._manifest, self.name = manifest, str(manifest["name"])
            self.arms: dict[str, Record] = manifest["arms"]
            self.problems: dict[str, Record] = manifest["problems"]
            self.planned_runs: int = manifest["runs"]
            self.notes: list[str] = manifest["notes"]
            self.analysis = _changed(Analysis(**manifest["analysis"]), changes, self.arms)
            if stale := stale_runs(store):
                self._stale = {
                    key: problem
                    for problem in self.problems
                    for arm in self.arms
                    for _, key, _ in self._keys(arm, problem)
                    if key in stale
                }
            columns = ["best", "evaluations", "seconds", "failure", "environment"]
            rows = [
                (arm, problem, run, key[2], optimum, *row[1:], *_facts(row[0]))
                for problem in self.problems
                for arm in self.arms
                for run, key, optimum in self._keys(arm, problem)
                if (row := store.read(key, ["details", *columns]))
            ]
            table = pd.DataFrame(rows, columns=[*RUNS[:4], "optimum", *columns, *_DETAILS])
            self.versions = [
                v for n, v in store.environments().items() if n in {*table.environment}
            ]
        failed = table.failure.notna()
        self.failures = table.loc[failed, [*RUNS[:4], "failure"]].reset_index(drop=True)
        self.missing = len(self.arms) * len(self.problems) * self.planned_runs - len(table)

        table = table[~failed].astype({"best": float, "optimum": float, "evaluations": int})
        sign = table.problem.map(self._sign).astype(float)
        table["violation"] = table.violation.astype(float).fillna(0)
        table["failed"] = table.failed.astype(float).fillna(0).astype(int)
        table["feasible"] = table.violation == 0
        table["error"] = (sign * (table.best - table.optimum)).where(table.feasible)
        table["loss"] = table.error.fillna(sign * table.best)
        self._table = table.reset_index(drop=True)
        self.is_constrained = any(case.get("constrained") for case in self.problems.values())
        skips = any(case.get("on_error") == "skip" for case in self.problems.values())
        self.runs = self._table[RUNS + ["violation"] * self.is_constrained + ["failed"] * skips]
        self.skipped = self._table.query("failed > 0")[[*RUNS[:3], "failed", "first_error"]]

    def __setstate__(self, state: Record) -> None:
        vars(self).update(state)
        upgrade(self._manifest, SOURCES)

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.arms), 'algorithm')}, {counted(len(self.problems), 'problem')}"
        return f"Results({self.name!r}, {sizes}, {counted(len(self.runs), 'run')})"

    @functools.cached_property
    def finished_arms(self) -> list[str]:
        """The names of the algorithms that have at least one finished run."""
        return [arm for arm in self.arms if (self.runs.arm == arm).any()]

    @functools.cached_property
    def _dimensions(self) -> dict[str, int]:
        """Of each problem with a finished run."""
        return {name: self.problems[name]["dim"] for name in self._table.problem.unique()}

    def _sign(self, problem: str) -> int:
        return -1 if self.problems[problem]["maximize"] else 1

    def _keys(self, arm: str, problem: str) -> Iterator[tuple[int, RunKey, float | None]]:
        entry, case = self.arms[arm], self.problems[problem]
        for run in range(1, self.planned_runs + 1):
            n, seed = (run - 1) % len(case["keys"]), run_seed(entry["seed"], case["family"], run)
            key = case["keys"][n] + (entry.get("ranking", "") if case.get("constrained") else "")
            if (entry["key"], key, seed) not in self._stale:
                yield run, (entry["key"], key, seed), case["optima"][n]

    def _arm(self, name: str) -> str:
        """A checked name. A program may still use the one that an earlier release gave."""
        name = name if name in self.arms else RENAMED_ARMS.get(name, name)
        check_choice("arm", name, self.arms)
        return name

    def _read(self, arm: str, problem: str, *columns: str) -> list[Row]:
        """For each run that succeeded: its number, its optimum and these columns."""
        arm = self._arm(arm)
        check_choice("problem", problem, self.problems)
        with open_store(self.folder) as store:
            return [
                (run, optimum, *row[1:])
                for run, key, optimum in self._keys(arm, problem)
                if (row := store.read(key, ["failure", *columns])) and row[0] is None
            ]

    def convergence(self, arm: str, problem: str) -> pd.DataFrame:
        """Get the convergence curves of one algorithm on one problem.

        Parameters
        ----------
        arm, problem : str
            The names of the algorithm and the problem in the study.

        Returns
        -------
        pandas.DataFrame
            A column for each run, indexed by the number of evaluations. It holds the error so far,
            or the best value if no optimum is known, and is infinite until a run is feasible.

        Raises
        ------
        InputError
            If the study has no such name.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
        >>> study |= dict(dim=2, iterations=5, runs=3)
        >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
        >>> results.convergence("fgsa", "f1").columns.tolist()
        [1, 2, 3]
        """
        curves = {}
        for run, optimum, blob in self._read(arm, problem, "curve"):
            evaluations, best = read_curve(blob)
            best = np.where(np.isnan(best), self._sign(problem) * np.inf, best)  # still infeasible
            curves[run] = (
                evaluations,
                best if optimum is None else self._sign(problem) * (best - optimum),
            )
        if not curves:
            return pd.DataFrame(index=pd.Index([], name="evaluations"))
        # A run's value is known from its latest kept point, and stands once the run has ended.
        longest = max((evaluations for evaluations, _ in curves.values()), key=lambda e: e[-1])
        grid = longest[longest >= max(evaluations[0] for evaluations, _ in curves.values())]
        table = {run: y[np.searchsorted(x, grid, "right") - 1] for run, (x, y) in curves.items()}
        return pd.DataFrame(table, pd.Index(grid.astype(int), name="evaluations"))

    def details(self, arm: str, problem: str) -> dict[int, Record]:
        """Get the best point and the counts of each run of one algorithm on one problem.

        Parameters
        ----------
        arm, problem : str
            The names of the algorithm and the problem in the study.

        Returns
        -------
        dict of int to dict
            By run: the best point `x`, the numbers of `iterations` and `invalid` evaluations, and
            in how many iterations each rule `fired` and each output had no rule (`unfired`).

        Raises
        ------
        InputError
            If the study has no such name.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
        >>> study |= dict(dim=2, iterations=5, runs=3)
        >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
        >>> results.details("fgsa", "f1")[1]["iterations"]
        5
        """
        return {
            run: {key: value for key, value in json.loads(text).items() if key not in _INTERNAL}
            for run, _, text in self._read(arm, problem, "details")
        }

    def traces(self, arm: str, problem: str) -> dict[int, pd.DataFrame]:
        """Get the parameters and the controller's values over the time of each run.

        Parameters
        ----------
        arm, problem : str
            The names of the algorithm and the problem in the study.

        Returns
        -------
        dict of int to pandas.DataFrame
            By run: means over up to 50 stretches, indexed by the progress from 0 to 1. The columns
            are grouped as "history" (`G`, `kbest`), "control" (the fuzzy variables) and "firing".

        Raises
        ------
        InputError
            If the study has no such name.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
        >>> study |= dict(dim=2, iterations=5, runs=3)
        >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
        >>> results.traces("fgsa", "f1")[1]["control"].columns.tolist()
        ['SD', 'ZM', 't', 'alpha', 'Kbest']
        """
        rows = self._read(arm, problem, "details", "trace")
        return {run: read_trace(json.loads(details), trace) for run, _, details, trace in rows}

    def rules(self, arm: str) -> RuleBase | None:
        """Get the rule base that an algorithm ran with, as it was stored with the runs.

        Parameters
        ----------
        arm : str
            The algorithm's name in the study.

        Returns
        -------
        RuleBase or None
            The rule base, or None if the algorithm has no rules.

        Raises
        ------
        InputError
            If the study has no such name.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
        >>> study |= dict(dim=2, iterations=5, runs=3)
        >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
        >>> results.rules("fgsa").name, results.rules("random")
        ('FGSA', None)
        """
        arm = self._arm(arm)
        with open_store(self.folder) as store:
            text = store.rules(self.arms[arm]["key"])
        return read_toml(text, f"the rules of {arm}") if text else None


def _facts(details: str) -> Iterator[object]:
    """Python reads them, since they may hold Infinity or NaN, which SQLite's JSON may refuse."""
    return map(json.loads(details).get, _DETAILS)


def _changed(analysis: Analysis, changes: Record, arms: Record) -> Analysis:
    for key in changes:
        check_choice("keyword", key, vars(analysis))
    analysis = replace(analysis, **{k: v for k, v in changes.items() if v is not None})
    tests = [analysis.tests] if isinstance(analysis.tests, str) else analysis.tests
    check_choice("arm", analysis.reference, arms)
    check_number("level", analysis.level, 1e-12, 0.999)
    check_number("tolerance", analysis.tolerance, 0)
    check_choice("figure format", analysis.figures, FIGURE_FORMATS)
    for test in tests:
        check_choice("test", test, TESTS)
    return replace(analysis, tests=tuple(dict.fromkeys(tests)))
