"""A report's tables, laid out for reading, and their spelling in Markdown and LaTeX."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...ablation.effects import DORMANT, UNCHANGED
from ...files import text
from ..analysis.frames import Results
from ..analysis.statistics import STATISTICS

MAX_COLUMNS = 8  # with more arms than this, they go down the page


@dataclass(frozen=True)
class Cell:
    text: str
    bold: bool = False
    tone: str = ""  # "better" or "worse", for the page
    is_number: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    head: list[str]
    rows: list[list[Cell]]

    @property
    def numeric(self) -> list[bool]:
        return [any(row[n].is_number for row in self.rows) for n in range(len(self.head))]

    def markdown(self) -> str:
        rule = ["--:" if is_number else ":--" for is_number in self.numeric]
        body = [
            [("**{}**" if c.bold else "{}").format(text.markdown(c.text)) for c in r]
            for r in self.rows
        ]
        lines = (
            f"| {' | '.join(row)} |\n" for row in ([*map(text.markdown, self.head)], rule, *body)
        )
        return f"{text.markdown(self.caption)}\n\n{''.join(lines)}"

    def latex(self) -> str:
        def spelt(cell: Cell) -> str:
            words = text.latex(cell.text.replace("-", "−") if cell.is_number else cell.text)
            return rf"\textbf{{{words}}}" if cell.bold else words

        columns = "".join("r" if is_number else "l" for is_number in self.numeric)
        rows = ([*map(spelt, row)] for row in self.rows)
        table = text.latex_table(columns, [*map(text.latex, self.head)], rows)
        return f"% {' '.join(self.caption.split())}\n{table}"


def number(value: float, digits: int = 4, **style: Any) -> Cell:
    if math.isnan(value):
        return Cell("", is_number=True)
    is_plain = value == 0 or 0.01 <= abs(value) < 1e5
    shown = f"{float(f'{value:.{digits}g}'):.10g}" if is_plain else f"{value:.{digits - 2}e}"
    return Cell(shown, is_number=True, **style)


def _plain(frame: pd.DataFrame) -> list[list[Cell]]:
    def cell(value: Any) -> Cell:
        if isinstance(value, float):
            return number(value)
        return Cell(str(value), is_number=not isinstance(value, str))

    return [[*map(cell, row)] for row in frame.itertuples(index=False)]


def tables(results: Results) -> Iterator[Table]:
    reference, level = results.analysis.reference, results.analysis.level
    if len(results.failures):
        caption = "These runs enter no statistic. The same command tries them again."
        failures = results.failures
        yield Table("failures", "Failed runs", caption, [*failures], _plain(failures))
    if results.runs.empty:
        return
    if len(results.comparison):
        if results.is_ablation:
            yield _effects(results)
        caption = (
            f"Problems on which {reference} is better than the arm (+), cannot be told from it (=) "
            f"or is worse (−), by rank-sum tests at level {level:g} with Holm's correction."
        )
        yield Table(
            "score", "Score", caption, ["arm", "+", "=", "−", "score"], _plain(results.score)
        )
    yield _summary(results)
    if len(results.comparison):
        yield _comparison(results)
        yield _ranks(results)
    if results.targets.size:
        shares = results.targets
        rows = [
            [Cell(name), *(Cell(f"{v:.3f}", v == row.max(), is_number=True) for v in row)]
            for name, row in [("mean", shares.mean()), *shares.iterrows()]
        ]
        caption = "The share of 51 errors from 1e2 to 1e-8 that a run has reached at its end."
        yield Table("targets", "Targets reached", caption, ["problem", *shares], rows)
    if len(published := results.published):
        caption = (
            "The factor is the larger of the two over the smaller. Where ours is empty, the method "
            "is only quoted, or was not run."
        )
        yield Table("published", "Beside the paper", caption, [*published], _plain(published))


def _summary(results: Results) -> Table:
    """A column an arm, as papers have it; with many arms, a column a statistic."""
    rows, is_wide = [], len(results.arms) <= MAX_COLUMNS
    for problem, group in results.summary.groupby("problem", sort=False):
        rises = results.problems[problem]["maximize"] and group.of.iloc[0] == "value"
        values, cells = group.set_index("arm").reindex([*results.arms]), {}
        for statistic in STATISTICS:
            column = values[statistic]
            best = column.max() if rises and statistic not in ("std", "variance") else column.min()
            digits = 7 if 0 < column.max() - column.min() < 1e-3 * abs(best) else 4
            shown = number(best, digits).text  # values that read the same are bold together
            cells[statistic] = [
                number(value, digits, bold=number(value, digits).text == shown) for value in column
            ]
        lines = (
            cells.items()
            if is_wide
            else zip(results.arms, zip(*cells.values(), strict=True), strict=True)
        )
        name = problem + (" (error)" if group.of.iloc[0] == "error" else "")
        rows += [[Cell("" if n else name), Cell(key), *row] for n, (key, row) in enumerate(lines)]
    head = ["problem", "", *results.arms] if is_wide else ["problem", "arm", *STATISTICS]
    caption = f"The best value of a run, over {results.planned_runs} runs. The best arm is in bold."
    return Table("summary", "Summary", caption, head, rows)


def _a12(row: Any) -> Cell:
    tone = "" if row.verdict == "same" else row.verdict
    return Cell(f"{row.a12:.2f} ({row.a12_low:.2f} to {row.a12_high:.2f})", bool(tone), tone, True)


def _comparison(results: Results) -> Table:
    table, analysis = results.comparison, results.analysis
    tests = [column for column in table if column == "p" or column.startswith("p_")]
    rows = []
    for row in table.itertuples():
        notes = ["all errors below 1e-8"] * row.negligible + ["identical runs"] * row.identical
        notes += [f"{row.evaluations_ratio:.3g} times the evaluations"] * (
            row.evaluations_ratio != 1
        )
        verdict = Cell(row.verdict, tone=_a12(row).tone)
        numbers = [number(getattr(row, column), 3) for column in tests]
        rows.append(
            [Cell(row.problem), Cell(row.arm), *numbers, _a12(row), verdict, Cell("; ".join(notes))]
        )
    caption = (
        f"Each arm against {analysis.reference}. p is the two-sided rank-sum test, and Holm's "
        f"correction spans all {len(table)} rows. A12 is the chance that a run of the arm beats "
        f"one of the reference, with its uncorrected {1 - analysis.level:.0%} interval."
    )
    head = ["problem", "arm", *tests, "A12", "verdict", "note"]
    return Table("comparison", "Tests", caption, head, rows)


def _ranks(results: Results) -> Table:
    test, caption = results.friedman, "Mean rank of the median result; 1 is best."
    if test.pairs is not None:
        caption += (
            f" Friedman's test gives p = {test.p:.2g}, and Nemenyi's critical difference is "
            f"{test.critical_difference:.2f}."
        )
    return Table("ranks", "Ranks", caption, ["arm", "rank"], _plain(results.ranks))


def _effects(results: Results) -> Table:
    words = {DORMANT: "dormant: never fires", UNCHANGED: "every run is unchanged"}
    rows = []
    for arm, group in results.ablation.groupby("arm", sort=False):
        for n, row in enumerate(group.itertuples()):
            status = words.get(row.status, row.status)
            if row.verdict != "same":
                status += f": {row.verdict}" + (", below 1e-8" if row.negligible else "")
            shares = [
                Cell("" if math.isnan(v) else f"{v:.1%}", is_number=True)
                for v in (row.fired, row.fallback)
            ]
            cells = _a12(row), number(row.p_holm, 3), Cell(status, tone=_a12(row).tone), *shares
            rows.append([Cell("" if n else arm), Cell(row.problem), *cells])
    caption = (
        "A12 is the chance that a run of the arm beats one of the full rule base, with its "
        f"uncorrected {1 - results.analysis.level:.0%} interval. Fired: the share of iterations in "
        "which the changed rule fires in the full rule base. No rule: the share in which the arm "
        "left an output to the fallback."
    )
    head = ["arm", "problem", "A12", "p_holm", "status", "fired", "no rule"]
    return Table("ablation", "Effects", caption, head, rows)
