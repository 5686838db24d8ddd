"""A study's figures. Each takes `Results`, and returns the Axes or Figure drawn on."""

from collections.abc import Container, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from ...errors import InputError, check_choice
from ...plots.rendering import figure_of, styled
from ...plots.runs import bands, evaluations_axis, legend_above, legend_entries
from ...plots.style import (
    COLUMN,
    GREY,
    arm_style,
    colour,
    label,
    make_room,
    new_axes,
    panels,
    text_width,
    value_scale,
)
from ..analysis.frames import Frames
from ..analysis.statistics import share_of_targets
from .ranks import diagram

Names = Sequence[str] | None
Hatched = tuple[str, Container[tuple[str, str]]]  # what the hatching means; its arms and problems


def _quantity(results: Frames, problem: str) -> str:
    check_choice("problem", problem, results.problems)
    return "best value" if results.problems[problem]["optima"][0] is None else "error"


def _inks(results: Frames) -> dict[str, str]:
    return {arm: colour(n) for n, arm in enumerate(results.arms)}


def _title(ax: Axes, problem: str) -> None:
    ax.set_title(label(problem, 28), y=1)  # a given height spares measuring all the ticks again


def _floored(values: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """An error can fall below zero by rounding, which would wreck a logarithmic axis."""
    return values.mask(values.abs() < 1e-9, values.clip(lower=0)) if quantity == "error" else values


@styled
def convergence(results: Frames, problem: str, arms: Names = None, ax: Axes | None = None) -> Axes:
    """The median over the runs, in a band from the lower to the upper quartile."""
    quantity, is_own = _quantity(results, problem), ax is None
    curves = {
        arm: _floored(results.convergence(arm, problem), quantity) for arm in arms or results.arms
    }
    ax = bands(curves, ax, is_own, among=[*results.arms])
    ax.set_ylabel(quantity)
    _title(ax, problem)
    return ax


@styled
def distribution(results: Frames, problem: str, arms: Names = None, ax: Axes | None = None) -> Axes:
    """Each run's final result as a dot, over the quartiles and the extremes."""
    arms, quantity = list(arms or results.arms), _quantity(results, problem)
    names = [label(arm, 24) for arm in arms]
    pitch = 0.07 + 0.12 * max(name.count("\n") + 1 for name in names)
    ax = new_axes(COLUMN, 0.9 + pitch * len(arms), ax)
    runs = results.runs[(results.runs.problem == problem) & results.runs.arm.isin(arms)]
    started = runs.arm.value_counts()
    runs = runs[runs.violation == 0] if results.is_constrained else runs
    values = _floored(runs.error if quantity == "error" else runs.best, quantity)
    places = runs.arm.map(arms.index).astype(int)
    if len(runs):
        finite = values[np.isfinite(values)].groupby(places)
        ends = np.reshape([np.quantile(own, np.arange(5) / 4) for _, own in finite], (-1, 5)).T
        rows = np.array([*finite.groups], float)
        ax.hlines(rows, ends[0], ends[4], GREY, linewidth=0.8, zorder=1)
        boxes = [
            [(low, y - 0.33), (high, y - 0.33), (high, y + 0.33), (low, y + 0.33)]
            for y, low, high in zip(rows, ends[1], ends[3], strict=True)
        ]
        ax.add_collection(PolyCollection(boxes, fc="#eeeeee", ec=GREY, lw=0.8), autolim=False)
        ax.vlines(ends[2], rows - 0.33, rows + 0.33, GREY, linewidth=0.8)
        spread = (runs.run * 0.618 % 1 - 0.5) * 0.44
        inks = runs.arm.map(_inks(results)).tolist()
        ax.scatter(values, places + spread, 7, inks, alpha=0.8, linewidths=0, zorder=3)
    value_scale(ax, values, "x")
    lost = started.sub(runs.arm.value_counts(), fill_value=0)
    if lost.any():
        make_room(ax, "x", 0.3)
    for arm, count in lost[lost > 0].items():
        row, across = arms.index(str(arm)), ax.get_yaxis_transform()
        ax.text(
            1, row, f"{count:.0f} infeasible", transform=across, ha="right", va="center", size=7
        )
    ax.set_yticks(range(len(arms)), names)
    _title(ax, problem)
    ax.set(xlabel=quantity, ylabel="", ylim=(len(arms) - 0.5, -0.5))
    return ax


@styled
def convergence_grid(results: Frames, problems: Sequence[str], arms: Sequence[str]) -> Figure:
    across = 3 if len(problems) in (3, 5, 6, 9) else 4
    figure, axes = panels(len(problems), (2.7, 2.1), most=across)
    for problem, ax in zip(problems, axes, strict=True):
        convergence(results, problem, arms, ax)
    legend_above(figure, arms, [*results.arms])
    return figure


@styled
def distribution_grid(results: Frames, problems: Sequence[str], arms: Sequence[str]) -> Figure:
    across = 3 if len(problems) in (3, 5, 6, 9) else 4
    figure, axes = panels(len(problems), (2.7, 0.8 + 0.19 * len(arms)), most=across)
    for problem, ax in zip(problems, axes, strict=True):
        distribution(results, problem, arms, ax)
        ax.tick_params(labelleft=ax.get_subplotspec().is_first_col())  # type: ignore[union-attr]
    figure.set_figwidth(figure.get_figwidth() + 0.05 * max(len(arm[:30]) for arm in arms))
    return figure


@styled
def targets(results: Frames, arms: Names = None, ax: Axes | None = None) -> Axes:
    """The share of targets reached so far, over all runs on the problems with a known optimum."""
    if results.targets.empty:
        raise InputError("targets need a problem with a known optimum")
    is_own, among = ax is None, [*results.arms]
    ax, arms = new_axes(COLUMN, 2.4, ax), arms or results.finished_arms
    for arm in arms:
        curves = [results.convergence(arm, problem) for problem in results.targets.index]
        shares = [pd.Series(share_of_targets(runs).mean(axis=1), runs.index) for runs in curves]
        mean = pd.concat(shares, axis=1, sort=True).ffill().fillna(0).mean(axis=1)
        ax.plot(mean.index, mean, linewidth=1.1, **arm_style(among.index(arm)))
    ax.set(ylabel="share of targets reached", ylim=(0, 1.02))
    evaluations_axis(ax)
    if is_own:
        legend_above(figure_of(ax), arms, among)
    else:
        ax.legend(*legend_entries(arms, among), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


@styled
def critical_difference(results: Frames, ax: Axes | None = None) -> Axes:
    """Mean ranks (Demšar 2006). A bar joins arms that Nemenyi's test cannot tell apart."""
    test = results.friedman
    if test.pairs is None:
        raise InputError("a critical-difference diagram needs 3 arms and 2 problems")
    ax = diagram(test.ranks, test.critical_difference, _inks(results), ax)
    ax.set_xlabel(f"mean rank (Friedman's p = {test.p:.3g})", loc="right")
    return ax


@styled
def effects(results: Frames, ax: Axes | None = None, hatched: Hatched | None = None) -> Axes:
    """A12 against the reference for every arm and problem. A triangle marks a corrected verdict.

    The colours count errors below 1e-8 as 0. A verdict that rests on such errors is hollow.
    """
    table = results.comparison
    arms = [arm for arm in results.arms if arm != results.analysis.reference]
    problems, names = [*results.problems], [label(arm[:40]) for arm in arms]
    heads = [label(problem) for problem in problems]
    margin, head = 0.3 + 1.1 * max(map(text_width, names)), 1.1 * max(map(text_width, heads))
    width = max(COLUMN, margin + 0.14 * len(problems))
    is_long = (head + 0.05) * len(problems) > width - margin
    is_own = ax is None
    ax = new_axes(width, 1.35 + head * is_long + 0.16 * len(arms), ax)
    a12 = results.material_a12
    mesh = ax.pcolormesh(
        [[a12.get((problem, arm), np.nan) for problem in problems] for arm in arms],
        cmap="RdBu",
        vmin=-0.1,
        vmax=1.1,
        edgecolor="white",
        linewidth=0.8,
    )
    hatching: Any = {"facecolor": "white", "edgecolor": "#a0a0a0", "hatch": "////", "linewidth": 0}
    marks: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for row in table.itertuples():
        x, y = problems.index(row.problem), arms.index(row.arm)
        if hatched and (row.arm, row.problem) in hatched[1]:
            ax.add_patch(Rectangle((x + 0.04, y + 0.06), 0.92, 0.88, **hatching))
        elif row.verdict != "same":
            lead = (a12[row.problem, row.arm] - 0.5) * (1 if row.verdict == "better" else -1)
            marks.setdefault((row.verdict, lead <= 0), []).append((x + 0.5, y + 0.5))
    for kind, places in marks.items():
        ax.plot(*np.transpose(places), **_mark(*kind))
    ax.set_xticks(np.arange(len(problems)) + 0.5, heads, rotation=90 * is_long)
    ax.set_yticks(np.arange(len(arms)) + 0.5, names)
    ax.set(xlim=(0, len(problems)), ylim=(len(arms), 0))
    ax.tick_params(length=0, top=False, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    meaning = label(f"A12: chance of beating {results.analysis.reference}", 36)
    bar = ax.figure.colorbar(
        mesh, ax=ax, location="bottom", ticks=[0, 0.5, 1], fraction=0.3, pad=0.03
    )
    bar.ax.set(xlim=(0, 1), xlabel=meaning)
    keys: dict[str, Artist] = {
        word: Line2D([], [], **_mark(word, False)) for word in ("better", "worse")
    }
    if any(is_hollow for _, is_hollow in marks):
        keys["only in errors below 1e-8"] = Line2D([], [], **_mark("worse", True))
    if hatched:
        keys[hatched[0]] = Patch(**hatching)
    if is_own:
        ax.figure.legend(keys.values(), keys, loc="outside lower center", ncols=2)
    else:
        ax.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _mark(verdict: str, is_negligible: bool) -> dict[str, Any]:
    face, marker = "white" if is_negligible else "black", "^" if verdict == "better" else "v"
    return {"marker": marker, "mfc": face, "mec": "black", "mew": 0.6, "ms": 5, "linestyle": ""}
