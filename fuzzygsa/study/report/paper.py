"""The table that a paper prints: a row a problem, a column an arm, and the verdicts as signs."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from ...files.text import counted
from ..analysis.frames import Frames
from ..analysis.verdicts import direction, tolerance_rule
from .layout import Cell, Table
from .typesetting import Statistics, typeset

SIGNS = {"better": "+", "worse": "−", "same": "="}
MAX_COLUMNS = 8  # with more algorithms than this, they go down the page


class PaperTable(Table):
    """Its last two rows are the totals of the signs and the mean ranks."""

    def blocks(self) -> Iterator[Table]:
        if len(self.head) - 1 <= MAX_COLUMNS:
            return super().blocks()
        labels, *rows = map(list, zip(map(Cell, self.head), *self.rows, strict=True))
        head = ["algorithm", *(cell.text for cell in labels[1:])]
        return Table(self.name, self.title, self.caption, head, rows).blocks()

    def latex(self) -> str:
        return typeset(self)


def paper_table(results: Frames) -> PaperTable:
    arms, analysis = [*results.arms], results.analysis
    verdicts = results.comparison.set_index(["problem", "arm"]).verdict
    has_errors = any(case["optima"][0] is not None for case in results.problems.values())
    rows = []
    for problem, numbers in results.outcomes.groupby("problem", sort=False):
        is_error = results.problems[problem]["optima"][0] is not None
        cells = _cells(
            numbers.set_index("arm").reindex(arms),
            not is_error and results.problems[problem]["maximize"],
            {arm: verdicts.get((problem, arm), "") for arm in arms},
        )
        label = Cell(f"{problem} (value)" if has_errors and not is_error else problem)
        rows.append([label, *cells])

    counts, ranks = results.comparison.value_counts(["arm", "verdict"]), results.friedman.ranks
    totals = ["/".join(str(counts.get((arm, word), 0)) for word in SIGNS) for arm in arms]
    totals[arms.index(analysis.reference)] = "reference"
    rows.append([Cell("+/−/="), *(Cell(total, is_number=True) for total in totals)])
    mean_ranks = ranks.reindex(arms)
    shown = [Cell("" if pd.isna(r) else f"{r:.2f}", r == ranks.min(), "", True) for r in mean_ranks]
    rows.append([Cell("mean rank"), *shown])
    return PaperTable("paper", "The paper's table", _caption(results), ["problem", *arms], rows)


def _caption(results: Frames) -> str:
    analysis = results.analysis
    has_optimum = {case["optima"][0] is not None for case in results.problems.values()}
    quantity = "error" if True in has_optimum else "best objective value"
    return (
        f"Mean and standard deviation (SD) of the {quantity} over "
        + counted(results.planned_runs, "run")
        + ", or of the best objective value where a problem is marked (value)"
        * (len(has_optimum) > 1)
        + f". {direction(results) if False in has_optimum else ''}".strip()
        + " The best mean is in bold. A + or − means that the algorithm is significantly better "
        f"or worse than “{analysis.reference}”, and = means no difference detected (Wilcoxon "
        f"rank-sum test with Holm's correction, level {analysis.level:g})."
        + " The test uses ranks, so outlying runs can set a mean against its sign."
        * _has_contrary_mean(results)
        + f" {tolerance_rule(results)}".rstrip()
        + " This table also shows errors below the tolerance as 0."
        * (bool(analysis.tolerance) and True in has_optimum)
        + " A percentage is the share of feasible runs, and only those enter the mean and SD. "
        "Bold type is kept for the algorithms with the highest share."
        * bool((results.outcomes.feasible < 1).any())
    )


def _has_contrary_mean(results: Frames) -> bool:
    means = results.outcomes.set_index(["problem", "arm"])["mean"]
    for row in results.comparison.itertuples():
        case, reference = results.problems[row.problem], results.analysis.reference
        rises = case["maximize"] and case["optima"][0] is None
        mean, other = (float(means.get((row.problem, a), math.nan)) for a in (row.arm, reference))
        gain = mean - other if rises else other - mean
        if gain * {"better": 1, "worse": -1, "same": 0}[row.verdict] < 0:
            return True
    return False


def _cells(numbers: pd.DataFrame, rises: bool, verdicts: Mapping[str, str]) -> Iterator[Cell]:
    """The best mean is sought among the arms that are most often feasible."""
    contenders = numbers["mean"][numbers.feasible == numbers.feasible.max()]
    best = contenders.max() if rises else contenders.min()
    digits = 5 if 0 < float(contenders.max()) - float(contenders.min()) < 0.01 * abs(best) else 2
    for arm, (mean, std, feasible) in numbers[["mean", "std", "feasible"]].iterrows():
        verdict = verdicts.get(arm, "")
        sign, tone = SIGNS.get(verdict, ""), "" if verdict == "same" else verdict
        if math.isnan(mean):
            words = "no run" if math.isnan(feasible) else "infeasible"
            yield Statistics.of(words, "", "", sign, tone=tone)
            continue
        shown, deviation = f"{mean:.{digits}e}", "" if math.isnan(std) else f"{std:.{digits}e}"
        is_best = arm in contenders and shown == f"{best:.{digits}e}"
        share = f"{feasible:.0%}" if feasible < 1 else ""
        yield Statistics.of(shown, deviation, share, sign, is_best, tone)
