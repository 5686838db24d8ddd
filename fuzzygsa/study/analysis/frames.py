"""A study's stored runs as data frames."""

from __future__ import annotations

import functools

import numpy as np
import pandas as pd

from ...files.text import listed
from ...problems.constraints import EQUALITY_TOLERANCE
from ..plan.model import STATISTICS
from . import statistics as st
from .published import beside_ours
from .stale import notice
from .stored import RUNS as RUNS
from .stored import StoredRuns, in_ranking_order

NEGLIGIBLE = 1e-8
SLACK_GAIN = 10  # the relative gain in value that one unit of slack is taken to explain
COMPARISON = ["problem", "arm", "reference", "p", "p_holm", "a12", "verdict"]


class Frames(StoredRuns):
    """The tables and the statistics that are computed from the runs."""

    @property
    def _noisy(self) -> list[str]:
        return [name for name, problem in self.problems.items() if problem.get("noisy")]

    @functools.cached_property
    def warnings(self) -> list[str]:
        """What the runs warned of: one message for each problem, which names the algorithms.

        A message that names the problems with stale runs comes first, if there are any.
        """
        advice = "They are left out here. Run the study again to replace them."
        stale = [f"{notice(self._stale.values())} {advice}"] if self._stale else []
        warned = self._table.dropna(subset="warnings").groupby("problem", sort=False)
        return stale + [
            f"{listed(runs.arm.unique(), 5)} on {problem}: {runs.warnings.iloc[0][0]}"
            for problem, runs in warned
        ]

    @functools.cached_property
    def beyond_optimum(self) -> pd.DataFrame:
        """The runs that beat the stated optimum, which suggests a mistake in the problem.

        The columns are `arm`, `problem`, `run`, `error` and `slack`, the amount by which the
        equality constraints were missed. Gains that rounding or the slack usually explain are left
        out. Runs of release 0.2.0 kept no slack, so theirs is the most that is allowed.
        """
        table = self._table
        is_constrained = table.problem.map(
            lambda name: bool(self.problems[name].get("constrained"))
        )
        slack = table.maxcv.astype(float).fillna(is_constrained.astype(float) * EQUALITY_TOLERANCE)
        is_beyond = table.error < -(1e-9 + SLACK_GAIN * slack) * (1 + table.best.abs())
        is_beyond &= ~table.problem.isin(self._noisy)
        return table[[*RUNS[:3], "error"]].assign(slack=slack)[is_beyond]

    @functools.cached_property
    def solutions(self) -> pd.DataFrame:
        """The best point of each run.

        The columns are `arm`, `problem`, `run`, the `best` value, the constraints' `violation` (0
        if feasible) and the point `x`: a list, or a dict for named variables.
        """
        points = [
            own.get("params", own["x"])
            for problem, arm in self._table[["problem", "arm"]].drop_duplicates().to_numpy()
            for own in self.details(arm, problem).values()
        ]
        table = self._table[["arm", "problem", "run", "best", "violation"]]
        return table.assign(x=pd.Series(points, table.index, object))

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        """Statistics of the feasible runs, with one row for each `problem` and `arm`.

        `runs` counts the finished runs. `mean`, `median`, `std`, `variance`, `best` and `worst`
        describe the final values, or the errors where the runs' optima differ; `of` says which.
        `evaluations` and `seconds` are means over all finished runs. `mean_error`, `median_error`,
        `best_error` and `worst_error` are NaN without a known optimum. With constraints, `feasible`
        is the share of runs that ended feasible.
        """
        rows = []
        for (problem, arm), runs in self._table.groupby(["problem", "arm"], sort=False):
            uses_errors = len(set(self.problems[problem]["optima"])) > 1
            values = (runs.error if uses_errors else runs.best)[runs.feasible]
            std = st.deviation(values)
            ends = (values.min(), values.max())[:: 1 if uses_errors else self._sign(problem)]
            with np.errstate(over="ignore"):
                numbers = values.mean(), values.median(), std, std * std, *ends
            costs = runs.evaluations.mean(), runs.seconds.mean()
            errors = runs.error.dropna().agg(["mean", "median", "min", "max"])
            rows.append(
                (
                    problem,
                    arm,
                    len(runs),
                    "error" if uses_errors else "value",
                    *numbers,
                    *costs,
                    *errors,
                    runs.feasible.mean(),
                )
            )
        columns = ["problem", "arm", "runs", "of", *STATISTICS, "evaluations", "seconds"]
        columns += [f"{key}_error" for key in ("mean", "median", "best", "worst")]
        table = pd.DataFrame(rows, columns=[*columns, "feasible"])
        return table if self.is_constrained else table[columns]

    @functools.cached_property
    def outcomes(self) -> pd.DataFrame:
        """The figures for a paper's table, with one row for each `problem` and `arm`.

        `mean` and `std` describe the feasible runs' errors, where those below the tolerance count
        as 0, or their values if no optimum is known. `feasible` is the share of feasible runs.
        """
        table, rows, least = self._table, [], self.analysis.tolerance or -np.inf
        values = table.error.mask(table.error < least, 0).fillna(table.best).where(table.feasible)
        for key, own in values.groupby([table.problem, table.arm], sort=False):
            rows.append((*key, own.mean(), st.deviation(own), own.notna().mean()))
        return pd.DataFrame(rows, columns=["problem", "arm", "mean", "std", "feasible"])

    @functools.cached_property
    def comparison(self) -> pd.DataFrame:
        """The test of each algorithm (`arm`) against the `reference`, on each `problem`.

        - `p` is from the two-sided Wilcoxon rank-sum test, and `p_holm` has Holm's correction over
          the whole table. Each further test adds two such columns, as `p_t` and `p_t_holm`.
        - `verdict` says that the algorithm is significantly "better" or "worse" than the reference.
          Otherwise it is "same", which only means that no difference was detected.
        - `a12` is the probability that a run of the algorithm beats a run of the reference, with
          ties counted half. `a12_low` and `a12_high` bound its uncorrected confidence interval.
        - `evaluations_ratio` is the algorithm's mean number of evaluations over the reference's.
        - `negligible` marks a significant difference in which all errors are below 1e-8.
        - `identical` says that every run ended at the same value as the reference's run.
        """
        analysis, rows = self.analysis, []
        samples = dict(iter(self._table.set_index("run").groupby(["problem", "arm"], sort=False)))
        for (problem, arm), own in samples.items():
            other = samples.get((problem, analysis.reference))
            if arm == analysis.reference or other is None:
                continue
            p, a12 = st.rank_sum(own.loss.to_numpy(), other.loss.to_numpy())
            interval = st.a12_interval(a12, len(own), len(other), analysis.level)
            is_tiny = (pd.concat((own.error, other.error)).abs() < NEGLIGIBLE).all()
            facts = (
                own.evaluations.mean() / other.evaluations.mean(),
                is_tiny,
                own.best.equals(other.best),
            )
            has_sizes = own.feasible.all() and other.feasible.all()  # which these tests need
            extras = [
                st.extra_test(test, own.loss, other.loss) if has_sizes else np.nan
                for test in analysis.tests
            ]
            rows.append(
                (problem, arm, analysis.reference, p, p, a12, "", *interval, *facts, *extras)
            )
        extra = [f"p_{test.replace('-', '_')}" for test in analysis.tests]
        further = ["a12_low", "a12_high", "evaluations_ratio", "negligible", "identical"]
        table = pd.DataFrame(rows, columns=[*COMPARISON, *further, *extra])
        for column in ("p", *extra):
            table[f"{column}_holm"] = st.holm(table[column])
        side = np.where(table.a12 > 0.5, "better", "worse")
        table["verdict"] = np.where(table.p_holm < analysis.level, side, "same")
        table["negligible"] = table.negligible.astype(bool) & (table.verdict != "same")
        return table

    @functools.cached_property
    def material_a12(self) -> dict[tuple[str, str], float]:
        """The `a12` of `comparison` if errors below 1e-8 count as 0, by (problem, arm)."""
        table, reference = self._table, self.analysis.reference
        material = table.loss.mask(table.error < NEGLIGIBLE, 0)
        material = in_ranking_order(material, table.violation, table.problem)
        losses = material.groupby([table.problem, table.arm])
        samples = {key: own.to_numpy() for key, own in losses}
        return {
            (problem, arm): st.a12(samples[problem, arm], samples[problem, reference])
            for problem, arm in zip(self.comparison.problem, self.comparison.arm, strict=True)
        }

    @functools.cached_property
    def score(self) -> pd.DataFrame:
        """The reference's wins and losses against each `arm`, as in Table 4 of Yu et al. (2020).

        `+` counts the problems on which the reference is significantly better, `-` those on which
        it is worse, and `=` the rest. `score` is `+` minus `-`: above 0, it favours the reference.
        """
        others = [arm for arm in self.arms if arm != self.analysis.reference]
        counts = self.comparison.value_counts(["arm", "verdict"])
        signs = {"+": "worse", "=": "same", "-": "better"}
        rows = [[arm, *(counts.get((arm, word), 0) for word in signs.values())] for arm in others]
        table = pd.DataFrame(rows, columns=["arm", *signs])
        return table.assign(score=table["+"] - table["-"])

    @functools.cached_property
    def friedman(self) -> st.Friedman:
        """Friedman's test of the median results, on the problems that all algorithms finished.

        It is a named tuple of the mean `ranks` (1 is best), `p`, Nemenyi's `critical_difference`,
        and `pairs`, a table of Nemenyi's p for each pair of algorithms. With fewer than three
        algorithms or two problems, only the ranks are given.
        """
        middle = self._table.groupby(["problem", "arm"])[["loss", "violation"]].median()
        problems = middle.index.get_level_values("problem")
        medians = in_ranking_order(middle.loss, middle.violation, problems).unstack()
        return st.friedman(
            medians.reindex(columns=self.finished_arms).dropna(), self.analysis.level
        )

    @property
    def ranks(self) -> pd.DataFrame:
        """Each algorithm (`arm`) with its mean `rank` over the problems, best (lowest) first."""
        return self.friedman.ranks.sort_values(kind="stable").rename_axis("arm").reset_index()

    @functools.cached_property
    def targets(self) -> pd.DataFrame:
        """The mean share of 51 accuracy targets, from 1e2 down to 1e-8, that a run's error reached.

        There is a row for each problem with a known optimum, unless it is noisy, and a column for
        each algorithm.
        """
        known = self._table[~self._table.problem.isin(self._noisy)].dropna(subset="optimum")
        known = known.assign(share=st.share_of_targets(known.error))
        shares = known.groupby(["problem", "arm"]).share.mean().unstack()
        return shares.reindex(index=[*self.problems], columns=self.finished_arms).dropna()

    @functools.cached_property
    def targets_by_setting(self) -> pd.DataFrame:
        """The mean of `targets`, with a row for each suite, dimension and budget."""
        settings = [self.problems[name].get("setting") or None for name in self.targets.index]
        return self.targets.groupby(pd.Index(settings, object, name="setting"), sort=False).mean()

    @functools.cached_property
    def published(self) -> pd.DataFrame:
        """A paper's numbers beside this study's, if the study has the key `published`.

        The columns are the paper's `table`, `problem`, `arm`, `statistic`, `ours`, `published`,
        `factor` (the larger over the smaller; NaN if their signs differ) and `note`.
        """
        return beside_ours(self._manifest["published"], self.summary)
