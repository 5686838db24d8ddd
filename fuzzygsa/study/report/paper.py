"""The table that a paper prints: a row a problem, a column an arm, and the verdicts as signs."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ...files import text
from ..analysis.frames import Frames
from .layout import Cell, Table

SIGNS = {"better": "+", "worse": "−", "same": "="}

# In points, for the text of an A4 or letter article, which is 345 by 550, at a size of 7.
WIDTH, LABEL_WIDTH, LETTER, GAP, LINES = 345, 56, 4.7, 4, 46
ROW_GAP = 2  # without it, a deviation stands as near to the next problem's mean as to its own


class PaperTable(Table):
    def latex(self) -> str:
        """In as many tabulars as it takes for each to fit a page. A cell has two lines."""
        lines = (line for row in self.rows for cell in row[1:] for line in _lines(cell))
        width = max(math.ceil(LETTER * max(map(len, lines))), 40)
        across = max((WIDTH - LABEL_WIDTH - GAP) // (width + GAP), 1)
        across = math.ceil((len(self.head) - 1) / math.ceil((len(self.head) - 1) / across))
        parts = [
            self._part(slice(first, first + across), rows, width)
            for first in range(1, len(self.head), across)
            for rows in self._pages()
        ]
        body = "\\par\\bigskip\\noindent\n".join(parts)
        size = rf"\par{{\scriptsize\setlength{{\tabcolsep}}{{{GAP // 2}pt}}\noindent"
        return f"% {' '.join(self.caption.split())}\n{size}\n{body}\\par}}\n"

    def _pages(self) -> Iterator[list[list[Cell]]]:
        """The foot's two rows stay with the last problem."""
        heights = [max(math.ceil(LETTER * len(row[0].text) / LABEL_WIDTH), 2) for row in self.rows]
        ends = itertools.accumulate([*heights[:-2], 0, 0])
        pages = itertools.groupby(
            zip(ends, self.rows, strict=True), lambda own: (own[0] - 1) // LINES
        )
        return ([row for _, row in page] for _, page in pages)

    def _part(self, own: slice, rows: list[list[Cell]], width: int) -> str:
        head = [_boxed(self.head[0]), *(_boxed(arm, width, "centering") for arm in self.head[own])]
        body: list[list[str]] = []
        for row in rows:
            above = r"\midrule " if row is self.rows[-2] else rf"\addlinespace[{ROW_GAP}pt] "
            body.append([above * bool(body) + _boxed(row[0].text), *map(_stacked, row[own])])
        return text.latex_table("l" + "c" * (len(head) - 1), head, body)


def _lines(cell: Cell) -> list[str]:
    return re.split(" (?=±)", cell.text)


def _stacked(cell: Cell) -> str:
    lines = r" \\ ".join(replace(cell, text=line).latex() for line in _lines(cell))
    return (
        rf"\begin{{tabular}}[t]{{@{{}}c@{{}}}}{lines}\end{{tabular}}" if "±" in cell.text else lines
    )


def _boxed(words: str, width: int = LABEL_WIDTH, alignment: str = "raggedright") -> str:
    """Text that breaks into lines, within long words too."""
    pieces = map(text.latex, re.findall(r"\S{1,8}|\s+", words))
    return rf"\parbox[t]{{{width}pt}}{{\{alignment}\strut " + r"\hspace{0pt}".join(pieces) + "}"


def paper_table(results: Frames) -> PaperTable:
    arms, analysis = [*results.arms], results.analysis
    verdicts = results.comparison.set_index(["problem", "arm"]).verdict
    rows = []
    for problem, numbers in results.outcomes.groupby("problem", sort=False):
        is_error = results.problems[problem]["optima"][0] is not None
        cells = _cells(
            numbers.set_index("arm").reindex(arms),
            not is_error and results.problems[problem]["maximize"],
        )
        row = [Cell(problem if is_error else f"{problem} (value)")]
        for arm, cell in zip(arms, cells, strict=True):
            verdict = verdicts.get((problem, arm), "")
            tone = "" if verdict == "same" else verdict
            row.append(
                replace(cell, text=f"{cell.text} {SIGNS.get(verdict, '')}".strip(), tone=tone)
            )
        rows.append(row)

    counts, ranks = results.comparison.value_counts(["arm", "verdict"]), results.friedman.ranks
    totals = ["/".join(str(counts.get((arm, word), 0)) for word in SIGNS) for arm in arms]
    totals[arms.index(analysis.reference)] = "reference"
    rows.append([Cell("+/−/="), *(Cell(own, is_number=True) for own in totals)])
    mean_ranks = ranks.reindex(arms)
    shown = [Cell("" if pd.isna(r) else f"{r:.2f}", r == ranks.min(), "", True) for r in mean_ranks]
    rows.append([Cell("mean rank"), *shown])
    caption = (
        f"Mean ± standard deviation of the error over {results.planned_runs} runs"
        + "; of the best value where no optimum is known"
        * any("(value)" in r[0].text for r in rows)
        + f". The best mean is in bold. The arm is better (+) or worse (−) than "
        f"{analysis.reference}, or cannot be told from it (=), by rank-sum tests at level "
        f"{analysis.level:g} with Holm's correction."
        + " The tests go by ranks, so outlying runs can set a mean against its sign."
        * _has_contrary_mean(results)
        + f" Errors below {analysis.tolerance:g} count as 0." * bool(analysis.tolerance)
        + " Where not all runs were feasible, their share is in brackets." * results.is_constrained
    )
    return PaperTable("paper", "The paper's table", caption, ["problem", *arms], rows)


def _has_contrary_mean(results: Frames) -> bool:
    means = results.outcomes.set_index(["problem", "arm"])["mean"]
    for row in results.comparison.itertuples():
        case, reference = results.problems[row.problem], results.analysis.reference
        rises = case["maximize"] and case["optima"][0] is None
        own, other = (means.get((row.problem, arm), math.nan) for arm in (row.arm, reference))
        gain = own - other if rises else other - own
        if gain * {"better": 1, "worse": -1, "same": 0}[row.verdict] < 0:
            return True
    return False


def _cells(numbers: pd.DataFrame, rises: bool) -> Iterator[Cell]:
    """The best mean is sought among the arms that are most often feasible."""
    contenders = numbers["mean"][numbers.feasible == numbers.feasible.max()]
    best = contenders.max() if rises else contenders.min()
    digits = 5 if 0 < contenders.max() - contenders.min() < 0.01 * abs(best) else 2
    for arm, (mean, std, feasible) in numbers[["mean", "std", "feasible"]].iterrows():
        if math.isnan(mean):
            yield Cell("no run" if math.isnan(feasible) else "infeasible")
            continue
        spread = 2 if digits == 2 and feasible == 1 else 0  # digits; a cell has room for no more
        words = f"{mean:.{digits}e}" + ("" if math.isnan(std) else f" ± {std:.{spread}e}")
        is_best = arm in contenders and f"{mean:.{digits}e}" == f"{best:.{digits}e}"
        yield Cell(words + f" ({feasible:.0%})" * bool(feasible < 1), is_best, is_number=True)
