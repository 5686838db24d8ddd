"""A study's stored runs as data frames."""

from __future__ import annotations

import functools

import numpy as np
import pandas as pd

from ...files.text import listed
from ...problems.constraints import EQUALITY_TOLERANCE
from ..plan.model import STATISTICS
from . import statistics as st
from .judgement import family, is_random_search, judge
from .published import beside_ours
from .stale import notice
from .stored import RUNS as RUNS
from .stored import StoredRuns

NEGLIGIBLE = 1e-8
SLACK_GAIN = 10  # the relative gain in value that one unit of slack is taken to explain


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
            run.get("params", run["x"])
            for problem, arm in self._table[["problem", "arm"]].drop_duplicates().to_numpy()
            for run in self.details(arm, problem).values()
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
            numbers = st.centre(values, "mean"), st.centre(values, "median"), std, std * std, *ends
            costs = runs.evaluations.mean(), runs.seconds.mean()
            error = runs.error.dropna()
            errors = st.centre(error, "mean"), st.centre(error, "median"), error.min(), error.max()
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
        for key, group in values.groupby([table.problem, table.arm], sort=False):
            rows.append((*key, st.centre(group, "mean"), st.deviation(group), group.notna().mean()))
        return pd.DataFrame(rows, columns=["problem", "arm", "mean", "std", "feasible"])

    def _main_arms(self) -> list[str]:
        """Those that the conclusion is about."""
        return [*self.arms]

    @functools.cached_property
    def _random_search(self) -> str | None:
        """Of several, the one with the most evaluations."""
        names = [name for name, arm in self.arms.items() if is_random_search(arm)]
        spent = self.runs[self.runs.arm.isin(names)].groupby("arm").evaluations.mean()
        return None if spent.empty else spent.idxmax()

    @functools.cached_property
    def verdicts(self) -> pd.DataFrame:
        """All the tests of the study, which form one family for Holm's correction.

        Each algorithm is tested against the reference, each audited controller against its
        baselines, and each main algorithm against random search. The columns `problem`, `arm`,
        `reference`, `p`, `p_holm`, `a12` and `verdict` are as in `comparison`. Each test has two
        rows, with either algorithm as the `reference`.
        """
        pairs = family(self.arms, self.analysis.reference, self._main_arms(), self._random_search)
        return judge(self._table, pairs, self.analysis)

    @functools.cached_property
    def comparison(self) -> pd.DataFrame:
        """The test of each algorithm (`arm`) against the `reference`, on each `problem`.

        - `p` is from the two-sided Wilcoxon rank-sum test, and `p_holm` has Holm's correction over
          all of `verdicts`. Each further test adds two such columns, as `p_t` and `p_t_holm`.
        - `verdict` says that the algorithm is significantly "better" or "worse" than the reference.
          Otherwise it is "same", which only means that no difference was detected.
        - `a12` is the probability that a run of the algorithm beats a run of the reference, with
          ties counted half. `a12_low` and `a12_high` bound its uncorrected confidence interval.
        - `evaluations_ratio` is the algorithm's mean number of evaluations over the reference's.
        - `negligible` marks a significant difference in which all values are within 1e-8 of each
          other.
        - `identical` says that every run ended at the same value as the reference's run.
        """
        analysis, rows = self.analysis, []
        table = self._table[["problem", "arm"]].drop_duplicates().merge(self.verdicts)
        table = table[table.reference == analysis.reference].reset_index(drop=True)
        for row in table.itertuples():
            one, other = (self._samples[row.problem, name] for name in (row.arm, row.reference))
            has_sizes = one.feasible.all() and other.feasible.all()  # which the further tests need
            losses = [*one.loss, *other.loss]
            rows.append(
                (
                    *st.a12_interval(row.a12, len(one), len(other), analysis.level),
                    one.evaluations.mean() / other.evaluations.mean(),
                    row.verdict != "same" and has_sizes and max(losses) - min(losses) < NEGLIGIBLE,
                    one.best.equals(other.best),
                    *(
                        st.extra_test(test, one.loss, other.loss, analysis.tolerance)
                        if has_sizes
                        else np.nan
                        for test in analysis.tests
                    ),
                )
            )
        extra = [f"p_{test.replace('-', '_')}" for test in analysis.tests]
        further = ["a12_low", "a12_high", "evaluations_ratio", "negligible", "identical"]
        table = table.join(pd.DataFrame(rows, columns=[*further, *extra]))
        table = table.astype({"negligible": bool})
        return table.assign(**{f"{column}_holm": st.holm(table[column]) for column in extra})

    @functools.cached_property
    def _samples(self) -> dict[tuple[str, str], pd.DataFrame]:
        return dict(iter(self._table.set_index("run").groupby(["problem", "arm"], sort=False)))

    def _a12_within(self, tolerance: float, problem: str, arm: str, other: str) -> float:
        runs = pd.concat((self._samples[problem, arm], self._samples[problem, other]))
        count = len(self._samples[problem, arm])
        total = st.standings(runs.loss, runs.violation, tolerance)[:count].sum()
        return float(0.5 - total / (2 * count * (len(runs) - count)))

    @functools.cached_property
    def material_a12(self) -> dict[tuple[str, str], float]:
        """The `a12` of `comparison` if values within 1e-8 count as equal, by (problem, arm)."""
        tolerance = max(NEGLIGIBLE, self.analysis.tolerance)
        return {
            (row.problem, row.arm): self._a12_within(tolerance, row.problem, row.arm, row.reference)
            for row in self.comparison.itertuples()
        }

    @functools.cached_property
    def score(self) -> pd.DataFrame:
        """The reference's wins and losses against each `arm`, as in Table 4 of Yu et al. (2020).

        `+` counts the problems on which the reference is significantly better, `-` those on which
        it is worse, and `=` the rest. `score` is `+` minus `-`: above 0, it favours the reference.
        """
        return self._score(self.comparison)

    def _score(self, comparison: pd.DataFrame) -> pd.DataFrame:
        others = [arm for arm in self.arms if arm != self.analysis.reference]
        counts = comparison.value_counts(["arm", "verdict"])
        signs = {"+": "worse", "=": "same", "-": "better"}
        rows = [[arm, *(counts.get((arm, word), 0) for word in signs.values())] for arm in others]
        table = pd.DataFrame(rows, columns=["arm", *signs])
        return table.assign(score=table["+"] - table["-"])

    @functools.cached_property
    def by_dimension(self) -> pd.DataFrame:
        """The counts `+`, `=` and `-` of `score`, and the mean `rank`, for each `dim` and `arm`.

        The counts are missing in the rows of the reference.
        """
        ranks, tables = self._median_standings.rank(axis=1), []
        for dim in sorted({*self._dimensions.values()}):
            problems = [name for name, size in self._dimensions.items() if size == dim]
            score = self._score(self.comparison[self.comparison.problem.isin(problems)])
            rank = ranks[ranks.index.isin(problems)].mean().rename("rank").rename_axis("arm")
            tables.append(rank.reset_index().merge(score, "left").assign(dim=dim))
        table = pd.concat(tables or [pd.DataFrame()], ignore_index=True)
        table = table.reindex(columns=["dim", "arm", "+", "=", "-", "rank"])
        return table.astype(dict.fromkeys("+=-", "Int64"))

    @functools.cached_property
    def times(self) -> pd.DataFrame:
        """The mean time of a run in `seconds`, for each `dim` and `arm`.

        `objective` is the part that went to evaluating the objective and the constraints, and
        `optimiser` is the rest. They are NaN for runs that release 0.3.0 or an earlier one made.
        """
        table = self._table.assign(dim=self._table.problem.map(self._dimensions))
        table["objective"] = table.objective_seconds.astype(float)
        table["optimiser"] = table.seconds - table.objective
        groups = table.groupby(["dim", "arm"], sort=False)[["seconds", "objective", "optimiser"]]
        means = groups.agg(lambda seconds: seconds.mean(skipna=False)).reset_index()
        return means.sort_values("dim", kind="stable", ignore_index=True)

    @functools.cached_property
    def friedman(self) -> st.Friedman:
        """Friedman's test of the median results, on the problems that all algorithms finished.

        It is a named tuple of the mean `ranks` (1 is best), `p`, Nemenyi's `critical_difference`,
        and `pairs`, a table of Nemenyi's p for each pair of algorithms. With fewer than three
        algorithms or two problems, only the ranks are given.
        """
        return st.friedman(self._median_standings, self.analysis.level)

    @functools.cached_property
    def _median_standings(self) -> pd.DataFrame:
        """A row for each problem that all algorithms finished, and a column for each of them."""
        halves = self._table.assign(loss=self._table.loss / 2)  # a median adds two values
        middle = halves.groupby(["problem", "arm"])[["loss", "violation"]].median()
        for _, rows in middle.groupby("problem"):
            places = st.standings(rows.loss, rows.violation, self.analysis.tolerance / 2)
            middle.loc[rows.index, "loss"] = places
        return middle.loss.unstack().reindex(columns=self.finished_arms).dropna()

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

    def _run_scores(self, by_targets: bool) -> pd.DataFrame:
        """For each run number and algorithm, the mean over the problems of the share of the targets
        that it reached, or else of the runs that it beat. A failed run scores 0."""
        table = self._table.assign(score=st.share_of_targets(self._table.error))
        for _, runs in () if by_targets else table.groupby("problem"):
            places = st.standings(runs.loss, runs.violation, self.analysis.tolerance)
            table.loc[runs.index, "score"] = 0.5 - places / (2 * len(runs))
        table = pd.concat((table[[*RUNS[:3], "score"]], self.failures[RUNS[:3]].assign(score=0.0)))
        wide = table.pivot(index=["run", "problem"], columns="arm", values="score")
        return wide.reindex(columns=[*self.arms]).dropna().groupby("run").mean()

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
