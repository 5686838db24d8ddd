"""The tables of a report."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ...files.text import counted
from ..analysis.frames import Frames
from ..analysis.verdicts import NO_DIFFERENCE, direction, in_words
from ..plan.model import STATISTICS
from .layout import Cell, Table, number, plain
from .paper import MAX_COLUMNS, paper_table
from .solutions import best_solutions

_HEADS = {"arm": "algorithm", "p_holm": "corrected p"}


def tables(
    results: Frames, leading: Iterable[Table] = (), solutions_first: bool = False
) -> Iterator[Table]:
    """`leading` are the tables of a special kind of study."""
    if len(failures := results.failures):
        caption = "These runs are left out of all statistics. The same command tries them again."
        yield Table("failures", "Failed runs", caption, _head(failures), plain(failures))
    if results.runs.empty:
        return
    if solutions_first:
        yield best_solutions(results)
    if len(results.comparison):
        yield from leading
    yield paper_table(results)
    yield _summary(results)
    if len(results.comparison):
        yield _comparison(results)
        yield _score(results)
        yield _ranks(results)
        if results.by_dimension.dim.nunique() > 1:
            yield _by_dimension(results)
    targets = (
        "We set 51 accuracy targets, which are errors from 1e2 down to 1e-8. The table gives the "
        "share of them that a run has reached at its end, on average. The highest share is in bold."
    )
    if len(settings := results.targets_by_setting) > 1:
        caption = (
            f"{targets} Each row is the mean over the problems of one suite, dimension and budget."
        )
        yield _shares("targets_by_setting", "Targets reached, by setting", caption, settings)
    if results.targets.size:
        yield _shares("targets", "Targets reached", targets, results.targets.rename_axis("problem"))
    yield _times(results)
    if len(published := results.published):
        caption = (
            "The factor is the larger of the two values divided by the smaller. Our value is "
            "missing where the algorithm was not run in this study."
        )
        title = "Comparison with published results"
        yield Table("published", title, caption, _head(published), plain(published))
    if not solutions_first:
        yield best_solutions(results)


def _head(columns: Iterable[str]) -> list[str]:
    return [_HEADS.get(name, name) for name in columns]


def _score(results: Frames) -> Table:
    """In words, because the + of score.csv is a win of the reference, and the paper's is a loss."""
    reference = results.analysis.reference
    caption = (
        f"The number of problems on which each algorithm is significantly worse or better than "
        f"the reference, {reference}. The last column is the first count minus the third, so it is "
        f"positive if {reference} wins on more problems than it loses."
    )
    counts = [f"worse than {reference}", NO_DIFFERENCE, f"better than {reference}"]
    head = ["algorithm", *counts, f"score of {reference}"]
    return Table("score", "Wins and losses", caption, head, plain(results.score))


def _by_dimension(results: Frames) -> Table:
    reference, table = results.analysis.reference, results.by_dimension
    caption = (
        "For each dimension, the number of problems on which each algorithm is significantly worse "
        f"or better than the reference, {reference}, and its mean rank on them; 1 is best."
    )
    counts = [f"worse than {reference}", NO_DIFFERENCE, f"better than {reference}"]
    ranks = (Cell("" if math.isnan(r) else f"{r:.2f}", is_number=True) for r in table["rank"])
    totals = plain(table.drop(columns="rank").astype(dict.fromkeys("+=-", float)))
    rows = [[*row, rank] for row, rank in zip(totals, ranks, strict=True)]
    head = ["dimension", "algorithm", *counts, "mean rank"]
    return Table("by_dimension", "Wins, losses and ranks, by dimension", caption, head, rows)


def _times(results: Frames) -> Table:
    caption = (
        "The mean time of a run, in seconds. The objective's part includes the constraints, and "
        "the optimiser's part is the rest. The times depend on the computer, and on the other runs "
        "that shared it."
    )
    rows = [
        [Cell(str(dim), is_number=True), Cell(arm), *map(_seconds, times)]
        for dim, arm, *times in results.times.itertuples(index=False)
    ]
    head = ["dimension", "algorithm", "whole run", "objective", "optimiser"]
    return Table("times", "Running times", caption, head, rows)


def _seconds(time: float) -> Cell:
    """In one notation, so that a column can be compared at a glance."""
    return Cell("" if math.isnan(time) else f"{time:.4f}", is_number=True)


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
        precision: dict[str, int] = {}
        shares = values.get("feasible", pd.Series(1, values.index))
        contends = shares == shares.max()  # or one lucky feasible run would be the best mean
        for statistic in statistics:
            column = values[statistic]
            is_value = statistic in ("mean", "median", "best", "worst")
            best = column[contends].max() if rises and is_value else column[contends].min()
            is_close = 0 < float(column.max()) - float(column.min()) < 1e-3 * abs(best)
            precision[statistic] = 7 if is_close else 4
            digits = precision["mean" if statistic == "std" else statistic]
            least = number(best, digits).text  # values that read the same are bold together
            cells[statistic.replace("_", " ")] = [
                number(value, digits, bold=contends[arm] and number(value, digits).text == least)
                for arm, value in column.items()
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
    head = ["problem", "statistic", *results.arms] if is_wide else ["problem", "algorithm", *cells]
    caption = (
        f"Statistics of the final objective values of {counted(results.planned_runs, 'run')}; std "
        "is the standard deviation. For each statistic, the best algorithm is in bold."
    )
    caption = f"{caption} {direction(results)}".strip()
    if has_errors or (results.summary.of == "error").any():
        caption += " The error is the distance of a value from the known optimum."
    if results.is_constrained:
        caption += (
            " Only feasible runs count, and their share is given as “feasible”. An algorithm with "
            "few feasible runs can therefore look better here than it is, so only those with the "
            "highest share can be in bold."
        )
    return Table("summary", "Summary", caption, head, rows)


def a12_cell(row: Any) -> Cell:
    tone = "" if row.verdict == "same" else row.verdict
    return Cell(f"{row.a12:.2f} ({row.a12_low:.2f} to {row.a12_high:.2f})", bool(tone), tone, True)


def _comparison(results: Frames) -> Table:
    table, analysis = results.comparison, results.analysis
    tests = [column for column in table if column == "p" or column.startswith("p_")]
    rows = []
    for row in table.itertuples():
        notes = ["all values within 1e-8"] * row.negligible + ["identical runs"] * row.identical
        notes += [f"{row.evaluations_ratio:.3g} times the evaluations"] * (
            row.evaluations_ratio != 1
        )
        verdict = Cell(in_words(row.verdict), tone=a12_cell(row).tone)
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
        f"Each algorithm is compared with the reference, {analysis.reference}, and the verdict "
        "says whether it is significantly better or worse than the reference. The p-value is that "
        "of the two-sided rank-sum test. The verdict uses the corrected p, after Holm's correction "
        f"for {counted(len(results.verdicts) // 2, 'comparison')}, which are all those of the "
        "study. A12 is the probability that a run of the "
        "algorithm beats a run of the reference, so 0.5 means no advantage. Its uncorrected "
        f"{1 - analysis.level:.0%} confidence interval is in brackets."
    )
    head = _head(["problem", "arm", *tests, "A12", "verdict", "note"])
    return Table("comparison", "Statistical tests", caption, head, rows)


def _ranks(results: Frames) -> Table:
    test = results.friedman
    caption = (
        "On each problem, the algorithms are ranked by their median result, and 1 is best. The "
        "table gives the mean of these ranks."
    )
    if test.pairs is not None:
        caption += (
            f" Friedman's test gives p = {test.p:.3g}, and by Nemenyi's test two mean ranks differ "
            f"significantly if they are more than {test.critical_difference:.2f} apart."
        )
    return Table("ranks", "Ranks", caption, ["algorithm", "mean rank"], plain(results.ranks))
