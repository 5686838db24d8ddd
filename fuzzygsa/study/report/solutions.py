"""The table of each algorithm's best solution."""

from ..analysis.frames import Frames
from ..plan.model import Record
from .layout import Cell, Table, number

MAX_VARIABLES = 10
MAX_NAME_LETTERS = 60  # of all the names in one cell
DIGITS = 6


def best_solutions(results: Frames) -> Table:
    """If all problems have the same few variables, each variable gets a column."""
    runs = results.solutions
    signs = runs.problem.map(lambda name: -1 if results.problems[name]["maximize"] else 1)
    ranked = runs.assign(loss=results._table.loss, signed=signs * runs.best)
    ranked = ranked.sort_values(["violation", "loss", "signed"], kind="stable")
    best = ranked.drop_duplicates(["problem", "arm"]).sort_index()
    points = [_by_name(run.x, results.problems[run.problem]) for run in best.itertuples()]
    names = [*points[0]]
    has_columns = len(names) <= MAX_VARIABLES and all([*point] == names for point in points)
    rows = [
        [
            Cell(run.problem if is_first else ""),
            Cell(run.arm),
            _cell(run.run),
            number(run.best, DIGITS),
            *[_violation(run.violation)] * results.is_constrained,
            *(map(_cell, point.values()) if has_columns else [_in_one_cell(point)]),
        ]
        for run, point, is_first in zip(
            best.itertuples(), points, ~best.problem.duplicated(), strict=True
        )
    ]
    head = ["problem", "algorithm", "run", "objective value"]
    head += ["violation"] * results.is_constrained + (names if has_columns else ["solution"])
    caption = (
        "The best solution that each algorithm found in any of its runs. One run can be lucky, so "
        "use the statistical tests to compare the algorithms. The numbers are rounded; "
        "solutions.csv has every run's solution in full."
    )
    if results.is_constrained:
        caption += (
            " The violation measures how far a solution breaks the constraints, and is 0 if it is "
            "feasible. Rounding can make a feasible solution infeasible."
        )
    if any(case.get("names") for case in results.problems.values()):
        caption += (
            " In a fuzzy system, a variable's corners and centres are sorted before they are used, "
            "so a number may go to another term than its name says."
        )
    return Table("best_solutions", "Best solutions", caption, head, rows)


def _by_name(x: dict[str, object] | list[float], case: Record) -> dict[str, object]:
    if isinstance(x, dict):
        return x
    names = case.get("names") or [f"x{n}" for n in range(1, len(x) + 1)]
    return dict(zip(names, x, strict=True))


def _violation(size: float) -> Cell:
    return Cell(f"{number(size).text} (infeasible)", True, "worse", True) if size else number(0)


def _cell(value: object) -> Cell:
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 1e15):
        return number(value, DIGITS)
    is_number = type(value) in (int, float)
    return Cell(str(value).removesuffix(".0") if is_number else str(value), is_number=is_number)


def _in_one_cell(point: dict[str, object]) -> Cell:
    shown = [*point][:MAX_VARIABLES]
    while len(point) > MAX_VARIABLES and len(shown) > 1 and len("".join(shown)) > MAX_NAME_LETTERS:
        shown.pop()
    words = [f"{name} = {_cell(point[name]).text}" for name in shown]
    left = len(point) - len(words)
    return Cell(", ".join(words) + f", and {left:,} more" * bool(left))
