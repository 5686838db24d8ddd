"""Which figures a report shows, with their captions."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...files.writing import file_stems
from ...plots.rendering import figure_of
from ...plots.runs import MAX_BANDS
from ...plots.style import PAGE
from ..analysis.frames import Frames
from . import figures
from .effect_map import Hatched
from .sensitivity import MAX_LINES as MAX_CURVES
from .sensitivity import sensitivity, sweeps

Picture = tuple[str, str, Figure | Axes]  # the file's stem, the caption and the drawing

PANELS = 24  # to a figure
MAX_LINES = 24
_INFEASIBLE_LOSES = " All runs count here, and an infeasible run is worse than any feasible one."


def _shown(results: Frames, arms: Sequence[str]) -> list[str]:
    return [arm for arm in results.finished_arms if arm in arms][:MAX_LINES]


def _has_effects(results: Frames) -> bool:
    return len(results.comparison) > 0 and len(results.arms) <= 300


def _has_ranks(results: Frames, arms: Sequence[str]) -> bool:
    return arms == results.finished_arms and results.friedman.pairs is not None


def single_panels(
    results: Frames, arms: Sequence[str], hatched: Hatched | None = None
) -> Iterator[tuple[str, Axes]]:
    """Figures at one column's width, for the formats that go into a paper: each panel of the
    grids, and the other `pictures`, whose files these replace."""
    if results.analysis.figures == "png" or not (arms := _shown(results, arms)):
        return
    for problem, stem in file_stems(results.problems).items():
        yield f"convergence/{stem}", figures.convergence(results, problem, arms)
        yield f"distribution/{stem}", figures.distribution(results, problem, arms)
    if _has_effects(results):
        yield "effects", figures.effects(results, hatched=hatched)
    if results.targets.size:
        yield "targets", figures.targets(results, arms)
    if _has_ranks(results, arms):
        yield "ranks", figures.critical_difference(results)


def pictures(
    results: Frames, arms: Sequence[str], hatched: Hatched | None = None
) -> Iterator[Picture]:
    """Figures at the page's width. The first one shows the verdict. `arms` are the algorithms
    that get a line of their own."""
    if results.runs.empty:
        return
    arms, count = _shown(results, arms), len(results.arms)
    some = "" if len(arms) == count else f" The figure shows {len(arms)} of the {count} algorithms."
    leads_with_runs = len(results.problems) == 1 and len(arms) == count
    if leads_with_runs:
        yield from _distribution_pictures(results, arms, some)
    if _has_effects(results):
        drawn = figures.effects(results, hatched=hatched, width=PAGE)
        yield "effects", _effects_caption(results), drawn
    yield from convergence_pictures(results, arms, "convergence", some)
    if not leads_with_runs:
        yield from _distribution_pictures(results, arms, some)
    for page, part in _pages(results):
        found = {f"{grid} {option}": (option, lines) for grid, option, lines in sweeps(results)}
        for name, stem in file_stems(found).items():
            option, curves = found[name]
            caption = (
                f"Sensitivity to {option}. A curve is the median final result at each of its "
                "values, and the band goes from the lower to the upper quartile."
                + " Only feasible runs count." * _is_constrained(results, part)
                + f" It shows {MAX_CURVES} of the {len(curves)} curves."
                * (len(curves) > MAX_CURVES)
            )
            yield f"sensitivity-{stem}{page}", caption, sensitivity(results, part, option, curves)
    if results.targets.size:
        caption = (
            "We set 51 accuracy targets, from an error of 1e2 down to 1e-8. A curve shows the "
            "share of them that a run has reached, on average over all runs and all problems with "
            "a known optimum. Higher is better."
        )
        caption += " An infeasible point reaches no target." * results.is_constrained
        yield "targets", caption + some, figures.targets(results, arms, width=PAGE)
    if _has_ranks(results, arms):
        caption = (
            "Mean ranks of the algorithms over the problems; 1 is best. A thick bar joins "
            "algorithms with no difference detected by Nemenyi's test: their mean ranks differ by "
            "less than the critical difference, whose length is drawn below."
        )
        caption += _INFEASIBLE_LOSES * results.is_constrained
        drawn = figures.critical_difference(results)
        figure_of(drawn).set_figwidth(PAGE)
        yield "ranks", caption, drawn


def _pages(results: Frames) -> Iterator[tuple[str, list[str]]]:
    """The problems of each figure, after the suffix of its file."""
    problems = [*results.problems]
    for n in range(math.ceil(len(problems) / PANELS)):
        yield f"-{n + 1}" if n else "", problems[n * PANELS : (n + 1) * PANELS]


def convergence_pictures(
    results: Frames, arms: Sequence[str], stem: str, note: str = ""
) -> Iterator[Picture]:
    for page, part in _pages(results):
        caption = _convergence_caption(results, part, len(arms) <= MAX_BANDS) + note
        yield stem + page, caption, figures.convergence_grid(results, part, arms)


def _distribution_pictures(results: Frames, arms: Sequence[str], note: str) -> Iterator[Picture]:
    for page, part in _pages(results):
        caption = _distribution_caption(results, part) + note
        yield f"distribution{page}", caption, figures.distribution_grid(results, part, arms)


def _effects_caption(results: Frames) -> str:
    reference = results.analysis.reference
    caption = (
        f"Each algorithm (row) against {reference} on each problem (column). A12 is the "
        f"probability that a run of the algorithm beats a run of {reference}. Blue means that the "
        "algorithm tends to be better, and red that it tends to be worse. A triangle marks a "
        f"significant difference (rank-sum test at level {results.analysis.level:g}, with Holm's "
        "correction); a cell without one means no difference detected."
    )
    return caption + _INFEASIBLE_LOSES * results.is_constrained


def _is_constrained(results: Frames, problems: Sequence[str]) -> bool:
    return any(results.problems[problem].get("constrained") for problem in problems)


def _error_defined(results: Frames, problems: Sequence[str]) -> str:
    is_used = any(results.problems[problem]["optima"][0] is not None for problem in problems)
    return " The error is the gap between the objective value and the known optimum." * is_used


def _convergence_caption(results: Frames, problems: Sequence[str], has_bands: bool) -> str:
    is_constrained, error = _is_constrained(results, problems), _error_defined(results, problems)
    which = " (the median error, where the axis shows errors)" * bool(error)
    caption = (
        "Convergence. A curve is the median of the best result so far, over "
        f"{'the runs that end feasible' if is_constrained else 'all runs'}, so it ends at the "
        f"median in the summary table{which}."
    )
    caption += " The band goes from the lower to the upper quartile." * has_bands
    caption += " A run that ends early keeps its last value."
    if is_constrained:
        caption += (
            " A curve begins when more than half of its runs are feasible, and is pale while any "
            "run of the algorithm is infeasible. A note in the panel counts the runs that end "
            "infeasible. The median leaves them out, so an algorithm with many such runs is worse "
            "than its curve suggests."
        )
    return caption + error


def _distribution_caption(results: Frames, problems: Sequence[str]) -> str:
    caption = (
        "Final results. Each dot is one run. The vertical line is the median, and the grey bar "
        "goes from the lower to the upper quartile."
    )
    if _is_constrained(results, problems):
        caption += " As in the summary table, only feasible runs count; the number of infeasible "
        caption += "runs is given on the right."
    return caption + _error_defined(results, problems)
