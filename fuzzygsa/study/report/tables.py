"""The tables of a report."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..analysis.frames import Frames
from ..plan.model import STATISTICS
from .layout import Cell, Table, number, plain
from .paper import paper_table

MAX_COLUMNS = 8  # with more arms than this, they go down the page


def tables(results: Frames, own: Iterable[Table] = ()) -> Iterator[Table]:
    """`own` are those of a special kind of study, which lead."""
    reference, level = results.analysis.reference, results.analysis.level
    if len(results.failures):
        caption = "These runs enter no statistic. The same command tries them again."
        failures = results.failures
        yield Table("failures", "Failed runs", caption, [*failures], plain(failures))
    if results.runs.empty:
        return
    if len(results.comparison):
        yield from own
        caption = (
            f"Problems on which {reference} is better than the arm (+), cannot be told from it (=) "
            f"or is worse (−), by rank-sum tests at level {level:g} with Holm's correction. "
            f"The score is + minus −: a positive score means that {reference} beats the arm on "
            "more problems than it loses, and a negative one that the arm does better."
        )
        yield Table(
            "score", "Score", caption, ["arm", "+", "=", "−", "score"], plain(results.score)
        )
    yield paper_table(results)
    yield _summary(results)
    if len(results.comparison):
        yield _comparison(results)
        yield _ranks(results)
    if len(settings := results.targets_by_setting) > 1:
        caption = "Each row is the mean of a suite's problems in the next table."
        yield _shares("targets_by_setting", "Targets reached, by setting", caption, settings)
    if results.targets.size:
        caption = "The share of 51 errors from 1e2 to 1e-8 that a run has reached at its end."
        yield _shares("targets", "Targets reached", caption, results.targets.rename_axis("problem"))
    if len(published := results.published):
        caption = (
            "The factor is the larger of the two over the smaller. Where ours is empty, the method "
            "is only quoted, or was not run."
        )
        yield Table("published", "Beside the paper", caption, [*published], plain(published))


def _shares(name: str, title: str, caption: str, shares: pd.DataFrame) -> Table:
    rows = [
        [Cell(label), *(Cell(f"{v:.3f}", v == row.max(), is_number=True) for v in row)]
        for label, row in [("mean", shares.mean()), *shares.iterrows()]
    ]
    return Table(name, title, caption, [shares.index.name, *shares], rows)


def _summary(results: Frames) -> Table:
    """A column an arm, as papers have it; with many arms, a column a statistic."""
    rows, is_wide = [], len(results.arms) <= MAX_COLUMNS
    shown = results.summary.query("of == 'value'").dropna(subset="mean_error")
    has_errors = (shown.mean_error != shown["mean"]).any()  # they differ where an optimum is not 0
    statistics = [*STATISTICS, *["mean_error", "median_error"] * bool(has_errors)]
    extra = ["feasible"] * results.is_constrained
    for problem, group in results.summary.groupby("problem", sort=False):
        rises = results.problems[problem]["maximize"] and group.of.iloc[0] == "value"
        values, cells = group.set_index("arm").reindex([*results.arms]), {}
        for statistic in statistics:
            column = values[statistic]
            is_value = statistic in ("mean", "median", "best", "worst")
            best = column.max() if rises and is_value else column.min()
            digits = 7 if 0 < column.max() - column.min() < 1e-3 * abs(best) else 4
            least = number(best, digits).text  # values that read the same are bold together
            cells[statistic.replace("_", " ")] = [
                number(value, digits, bold=number(value, digits).text == least) for value in column
            ]
        for key in extra:
            shares = ("" if math.isnan(share) else f"{share:.0%}" for share in values[key])
            cells[key] = [Cell(share, is_number=True) for share in shares]
        lines = (
            cells.items()
            if is_wide
            else zip(results.arms, zip(*cells.values(), strict=True), strict=True)
        )
        name = problem + (" (error)" if group.of.iloc[0] == "error" else "")
        rows += [[Cell("" if n else name), Cell(key), *row] for n, (key, row) in enumerate(lines)]
    head = ["problem", "", *results.arms] if is_wide else ["problem", "arm", *cells]
    caption = f"The best value of a run, over {results.planned_runs} runs. The best arm is in bold."
    caption += " Only feasible runs count; their share is given." * results.is_constrained
    return Table("summary", "Summary", caption, head, rows)


def a12_cell(row: Any) -> Cell:
    tone = "" if row.verdict == "same" else row.verdict
    return Cell(f"{row.a12:.2f} ({row.a12_low:.2f} to {row.a12_high:.2f})", bool(tone), tone, True)


def _comparison(results: Frames) -> Table:
    table, analysis = results.comparison, results.analysis
    tests = [column for column in table if column == "p" or column.startswith("p_")]
    rows = []
    for row in table.itertuples():
        notes = ["all errors below 1e-8"] * row.negligible + ["identical runs"] * row.identical
        notes += [f"{row.evaluations_ratio:.3g} times the evaluations"] * (
            row.evaluations_ratio != 1
        )
        verdict = Cell(row.verdict, tone=a12_cell(row).tone)
        numbers = [number(getattr(row, column), 3) for column in tests]
        rows.append(
            [
                Cell(row.problem),
                Cell(row.arm),
                *numbers,
                a12_cell(row),
                verdict,
                Cell("; ".join(notes)),
            ]
        )
    caption = (
        f"Each arm against {analysis.reference}. p is the two-sided rank-sum test, and Holm's "
        f"correction spans all {len(table)} rows. A12 is the chance that a run of the arm beats "
        f"one of the reference, with its uncorrected {1 - analysis.level:.0%} interval."
    )
    head = ["problem", "arm", *tests, "A12", "verdict", "note"]
    return Table("comparison", "Tests", caption, head, rows)


def _ranks(results: Frames) -> Table:
    test, caption = results.friedman, "Mean rank of the median result; 1 is best."
    if test.pairs is not None:
        caption += (
            f" Friedman's test gives p = {test.p:.3g}, and Nemenyi's critical difference is "
            f"{test.critical_difference:.2f}."
        )
    return Table("ranks", "Ranks", caption, ["arm", "rank"], plain(results.ranks))
