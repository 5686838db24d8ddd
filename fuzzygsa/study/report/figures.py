"""A study's figures. Each takes `Results`, and returns the Axes or Figure drawn on."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...errors import InputError, check_choice
from ...plots.rendering import figure_of, styled
from ...plots.runs import MAX_BANDS, evaluations_axis, legend_above, legend_entries, remark
from ...plots.samples import dots, lines, quartiles
from ...plots.style import (
    COLUMN,
    LARGEST,
    PAGE,
    TOO_LARGE,
    colour,
    label,
    make_room,
    new_axes,
    panels,
    value_scale,
)
from ..analysis.frames import Frames
from ..analysis.statistics import share_of_targets
from .effect_map import Hatched, effect_map
from .ranks import diagram

Names = Sequence[str] | None

MAX_COLOURS = 7
PALE = 0.55  # the opacity of a curve while any run of its algorithm is infeasible


def _quantity(results: Frames, problem: str) -> str:
    check_choice("problem", problem, results.problems)
    return "objective value" if results.problems[problem]["optima"][0] is None else "error"


def _axis_label(results: Frames, problem: str, which: str) -> str:
    quantity = _quantity(results, problem)
    rises = quantity != "error" and results.problems[problem]["maximize"]
    return f"{which} {quantity}" + "\n(higher is better)" * rises


def _runs(results: Frames, problem: str) -> pd.DataFrame:
    """With `feasible`, which says whether a run enters the summary's statistics."""
    runs = results.runs[results.runs.problem == problem]
    return runs.assign(feasible=runs.violation == 0 if results.is_constrained else True)


def _among(results: Frames, arms: Sequence[str]) -> list[str]:
    """The algorithms that take the colours in turn. Few colours are easy to tell apart, so in a
    large study only those that are drawn get one."""
    return [*(results.arms if len(results.arms) <= MAX_COLOURS else arms)]


def _inks(results: Frames, arms: Sequence[str]) -> dict[str, str]:
    return {arm: colour(n) for n, arm in enumerate(_among(results, arms))}


def _title(ax: Axes, problem: str) -> None:
    ax.set_title(label(problem, 28), y=1)  # a given height spares measuring all the ticks again


def _floored(values: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """An error can fall below zero by rounding, which would wreck a logarithmic axis."""
    return values.mask(values.abs() < 1e-9, values.clip(lower=0)) if quantity == "error" else values


@styled
def convergence(results: Frames, problem: str, arms: Names = None, ax: Axes | None = None) -> Axes:
    """The median of the runs that end feasible, in a band from the lower to the upper quartile.

    These are the runs of the summary, so a curve ends at the summary's median. A run that is not
    feasible yet counts as the worst. A curve is pale while any of the runs is infeasible.
    """
    quantity, is_alone, arms = _quantity(results, problem), ax is None, arms or [*results.arms]
    among, ax = _among(results, arms), new_axes(COLUMN, 2.4, ax)
    runs, is_constrained = _runs(results, problem), results.problems[problem].get("constrained")
    full, pale, seen = {}, {}, [np.empty(0)]
    ax.set_autoscaley_on(False)  # see `value_scale`
    for arm in arms:
        if (curves := _floored(results.convergence(arm, problem), quantity)).empty:
            continue
        ax.update_datalim([(0, 0), (curves.index[-1], 0)], updatey=False)  # the whole budget
        if (counted := curves[runs.run[runs.feasible & (runs.arm == arm)]]).empty:
            continue
        band, ink = quartiles(counted), colour(among.index(arm))
        is_partly = ~np.isfinite(curves).all(axis=1) & bool(is_constrained)
        full[arm] = band["median"].mask(is_partly)
        pale[arm] = band["median"].where(is_partly | is_partly.shift(fill_value=False))
        if len(known := band["median"].dropna()) == 1:  # too short for a line
            ax.plot(known.index, known, ".", color=ink, clip_on=False)
        seen.append(known.to_numpy())
        if len(arms) <= MAX_BANDS:
            ax.fill_between(band.index, band.low, band.high, color=ink, alpha=0.13, linewidth=0)
            seen += [band.low.to_numpy(), band.high.to_numpy()]
    lines(ax, full, among)
    lines(ax, pale, among, PALE)
    ax.set_autoscaley_on(True)
    value_scale(ax, np.concatenate(seen))
    evaluations_axis(ax)
    if note := _infeasible_note(runs[runs.arm.isin(arms)]):
        remark(ax, note)
    elif runs.best[runs.arm.isin(arms)].abs().between(LARGEST, np.inf, "neither").any():
        remark(ax, TOO_LARGE)
    elif not np.isfinite(np.concatenate(seen)).any():
        remark(ax, "no finite median")
    ax.set_ylabel(_axis_label(results, problem, "best"))
    _title(ax, problem)
    if is_alone:
        legend_above(figure_of(ax), arms, among)
    return ax


def _infeasible_note(runs: pd.DataFrame) -> str:
    counts = (~runs.feasible).groupby(runs.arm, sort=False).agg(["sum", "size"]).query("sum > 0")
    note = ", ".join(f"{arm}\N{NO-BREAK SPACE}{n}/{size}" for arm, n, size in counts.itertuples())
    if len(note) > 80:
        note = f"{counts['sum'].sum()} of all {len(runs)}"
    return note and f"infeasible runs: {note}"


@styled
def distribution(results: Frames, problem: str, arms: Names = None, ax: Axes | None = None) -> Axes:
    """Each feasible run's final result as a dot, over the median and the interquartile range."""
    arms, quantity = list(arms or results.arms), _quantity(results, problem)
    names = [label(arm, 24) for arm in arms]
    pitch = 0.09 + 0.12 * max(name.count("\n") + 1 for name in names)
    ax = new_axes(COLUMN, 0.9 + pitch * len(arms), ax)
    runs = _runs(results, problem)
    runs = runs[runs.arm.isin(arms)]
    values = _floored(runs.error if quantity == "error" else runs.best, quantity)
    is_shown, rows = runs.feasible & (values.abs() <= LARGEST), runs.arm.map(arms.index).astype(int)
    ax.set_autoscalex_on(False)  # see `value_scale`
    if is_shown.any():
        inks = runs.arm[runs.feasible].map(_inks(results, arms)).tolist()
        dots(ax, values[runs.feasible], rows[runs.feasible], inks)
    ax.set_autoscalex_on(True)
    value_scale(ax, values[is_shown], "x")
    reasons = np.isfinite(values).map({False: "infinite", True: f"beyond ±{LARGEST:g}"})
    reasons = reasons.where(runs.feasible, "infeasible")[~is_shown]
    if len(reasons):
        make_room(ax, "x", min(0.9 / (ax.bbox.width / ax.figure.dpi), 0.4))
    for row, hidden in reasons.groupby(rows):
        note = ", ".join(f"{count} {reason}" for reason, count in hidden.value_counts().items())
        ax.text(1, row, note, transform=ax.get_yaxis_transform(), ha="right", va="center", size=7)
    ax.set_yticks(range(len(arms)), names)
    _title(ax, problem)
    ax.set(xlabel=_axis_label(results, problem, "final"), ylabel="", ylim=(len(arms) - 0.5, -0.5))
    return ax


def _grid(count: int, height: Callable[[float], float]) -> tuple[Figure, list[Axes]]:
    """Panels that fill the page's width, with a `height` that depends on a panel's width."""
    across = 3 if count in (3, 5, 6, 9) else 2 if count == 4 else 4
    width = max(2.7, PAGE / min(count, across))
    return panels(count, (width, height(width)), most=across)


@styled
def convergence_grid(results: Frames, problems: Sequence[str], arms: Sequence[str]) -> Figure:
    figure, axes = _grid(len(problems), lambda width: 1.5 + 0.25 * width)
    for problem, ax in zip(problems, axes, strict=True):
        convergence(results, problem, arms, ax)
    legend_above(figure, arms, _among(results, arms))
    return figure


@styled
def distribution_grid(results: Frames, problems: Sequence[str], arms: Sequence[str]) -> Figure:
    figure, axes = _grid(len(problems), lambda width: 0.8 + (0.17 + 0.015 * width) * len(arms))
    for problem, ax in zip(problems, axes, strict=True):
        distribution(results, problem, arms, ax)
        ax.tick_params(labelleft=ax.get_subplotspec().is_first_col())  # type: ignore[union-attr]
    if len(problems) > 2:
        figure.set_figwidth(figure.get_figwidth() + 0.05 * max(len(arm[:30]) for arm in arms))
    return figure


@styled
def targets(
    results: Frames, arms: Names = None, ax: Axes | None = None, *, width: float = COLUMN
) -> Axes:
    """The share of targets reached so far, over all runs on the problems with a known optimum."""
    if results.targets.empty:
        raise InputError("targets need a problem with a known optimum")
    is_alone, arms, means = ax is None, arms or results.finished_arms, {}
    ax, among = new_axes(width, 1.7 + 0.2 * width, ax), _among(results, arms)
    for arm in arms:
        curves = [results.convergence(arm, problem) for problem in results.targets.index]
        shares = [pd.Series(share_of_targets(runs).mean(axis=1), runs.index) for runs in curves]
        means[arm] = pd.concat(shares, axis=1, sort=True).ffill().fillna(0).mean(axis=1)
    lines(ax, means, among)
    ax.set(ylabel="share of targets reached", ylim=(0, 1.02))
    evaluations_axis(ax)
    if is_alone:
        legend_above(figure_of(ax), arms, among)
    else:
        ax.legend(*legend_entries(arms, among), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


@styled
def critical_difference(results: Frames, ax: Axes | None = None) -> Axes:
    """Mean ranks (Demšar 2006). A bar joins algorithms where Nemenyi's test detects no
    difference."""
    test = results.friedman
    if test.pairs is None:
        raise InputError("a critical-difference diagram needs 3 algorithms and 2 problems")
    ax = diagram(test.ranks, test.critical_difference, _inks(results, results.finished_arms), ax)
    ax.set_xlabel(f"mean rank; 1 is best (Friedman's p = {test.p:.3g})", loc="right")
    return ax


@styled
def effects(
    results: Frames,
    ax: Axes | None = None,
    hatched: Hatched | None = None,
    *,
    width: float = COLUMN,
) -> Axes:
    """A12 against the reference for every algorithm and problem. A triangle marks a difference
    that is significant after Holm's correction. It is hollow if all values are within 1e-8."""
    reference = results.analysis.reference
    rows = {arm: arm[:40] for arm in results.arms if arm != reference}
    meaning = f"A12: probability of beating {reference}"
    return effect_map(results.comparison, rows, [*results.problems], meaning, ax, hatched, width)
