"""A study's figures. Each takes `Results`, and returns the Axes or Figure drawn on."""

import math
from collections.abc import Container, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from ...errors import InputError, check_choice, import_quietly
from ...plots.rendering import styled
from ...plots.runs import bands, evaluations_axis, legend_entries
from ...plots.style import GREY, colour, label, line_style, new_axes, panels, value_scale
from ..analysis.frames import Frames
from ..analysis.statistics import share_of_targets

Names = Sequence[str] | None
Hatched = tuple[str, Container[tuple[str, str]]]  # what the hatching means; its arms and problems


def _quantity(results: Frames, problem: str) -> str:
    check_choice("problem", problem, results.problems)
    return "best value" if results.problems[problem]["optima"][0] is None else "error"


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
    ax = bands(curves, ax, legend=is_own)
    ax.set(title=label(problem, 34), ylabel=quantity)
    return ax


@styled
def distribution(results: Frames, problem: str, arms: Names = None, ax: Axes | None = None) -> Axes:
    """Each run's final result as a dot, over the quartiles and the extremes."""
    arms, quantity = list(arms or results.arms), _quantity(results, problem)
    ax = new_axes(5, 1 + 0.3 * len(arms), ax)
    runs = results.runs[(results.runs.problem == problem) & results.runs.arm.isin(arms)]
    runs = runs[runs.violation == 0] if results.is_constrained else runs
    values = _floored(runs.error if quantity == "error" else runs.best, quantity)
    places = runs.arm.map(arms.index).astype(int)
    if len(runs):
        line = {"color": GREY, "linewidth": 0.8}
        for place, own in values[np.isfinite(values)].groupby(places):
            ax.boxplot(
                own.to_numpy(), positions=[place], orientation="horizontal", whis=(0, 100),
                widths=0.66, showfliers=False, patch_artist=True, manage_ticks=False,
                boxprops={"facecolor": "#eeeeee", "edgecolor": GREY, "linewidth": 0.8},
                whiskerprops=line, capprops=line, medianprops=line,
            )  # fmt: skip
        spread = (runs.run * 0.618 % 1 - 0.5) * 0.44
        inks = [colour(n) for n in places]
        ax.scatter(values, places + spread, 7, inks, alpha=0.8, linewidths=0, zorder=3)
    ax.locator_params(axis="x", nbins=4)
    value_scale(ax, values, "x")
    ax.set_yticks(range(len(arms)), [label(arm, 30) for arm in arms])
    ax.set(title=label(problem, 34), xlabel=quantity, ylabel="", ylim=(len(arms) - 0.5, -0.5))
    return ax


@styled
def convergence_grid(results: Frames, problems: Sequence[str], arms: Sequence[str]) -> Figure:
    across = 3 if len(problems) in (3, 5, 6, 9) else 4
    width = 2.7 * min(across, len(problems))
    columns = max(1, int(width / (0.6 + 0.065 * max(len(arm[:30]) for arm in arms))))
    extra = 0.2 + 0.2 * math.ceil(len(arms) / columns)
    figure, axes = panels(len(problems), (2.7, 2.1), most=across, extra=extra)
    for problem, ax in zip(problems, axes, strict=True):
        convergence(results, problem, arms, ax)
    figure.legend(*legend_entries(arms), loc="outside upper center", ncols=columns)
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
    ax, arms = new_axes(6.4, 3.6, ax), arms or results.finished_arms
    for n, arm in enumerate(arms):
        curves = [results.convergence(arm, problem) for problem in results.targets.index]
        shares = [pd.Series(share_of_targets(runs).mean(axis=1), runs.index) for runs in curves]
        mean = pd.concat(shares, axis=1, sort=True).ffill().fillna(0).mean(axis=1)
        ax.plot(mean.index, mean, **line_style(n))
    ax.set(ylabel="share of targets reached", ylim=(0, 1.02))
    evaluations_axis(ax)
    columns = 1 + len(arms) // 20
    ax.legend(*legend_entries(arms), loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
    return ax


@styled
def critical_difference(results: Frames, ax: Axes | None = None) -> Axes:
    """Mean ranks (Demšar 2006). A bar joins arms that Nemenyi's test cannot tell apart."""
    test = results.friedman
    if test.pairs is None:
        raise InputError("a critical-difference diagram needs 3 arms and 2 problems")
    ax, names = (
        new_axes(7, 1.3 + 0.2 * len(test.ranks), ax),
        {a: label(a, 60) for a in results.arms},
    )
    import_quietly("scikit_posthocs").critical_difference_diagram(
        test.ranks.rename(names),
        (test.pairs.rename(index=names, columns=names) * 0.05 / results.analysis.level).clip(0, 1),
        ax=ax,
        label_fmt_left="{label} ({rank:.2f}) ",
        label_fmt_right=" ({rank:.2f}) {label}",
        color_palette=dict.fromkeys(names.values(), "#333333"),
        elbow_props={"linewidth": 0.8},
        marker_props={"s": 14},
        crossbar_props={"color": colour(1), "linewidth": 2.5},
    )
    facts = f"critical difference {test.critical_difference:.2f}; Friedman's p = {test.p:.2g}"
    ax.set_title(f"mean rank ({facts})", loc="center", pad=24)
    return ax


@styled
def effects(results: Frames, ax: Axes | None = None, hatched: Hatched | None = None) -> Axes:
    """A12 against the reference for every arm and problem. A triangle marks a corrected verdict."""
    table = results.comparison
    arms = [arm for arm in results.arms if arm != results.analysis.reference]
    problems, longest = [*results.problems], max(len(arm[:40]) for arm in arms)
    ax = new_axes(max(6.4, 1.7 + 0.07 * longest + 0.36 * len(problems)), 1.8 + 0.23 * len(arms), ax)
    a12 = table.pivot(index="arm", columns="problem", values="a12")
    mesh = ax.pcolormesh(
        a12.reindex(index=arms, columns=problems),
        cmap="RdBu",
        vmin=-0.1,
        vmax=1.1,
        edgecolor="white",
        linewidth=0.8,
    )
    hatching: Any = {"facecolor": "white", "edgecolor": "#a0a0a0", "hatch": "////", "linewidth": 0}
    for row in table.itertuples():
        x, y = problems.index(row.problem), arms.index(row.arm)
        if hatched and (row.arm, row.problem) in hatched[1]:
            ax.add_patch(Rectangle((x + 0.04, y + 0.06), 0.92, 0.88, **hatching))
        elif row.verdict != "same":
            ax.plot(x + 0.5, y + 0.5, **_mark(row.verdict, row.negligible))
    is_long = max(map(len, problems)) * len(problems) > 56
    ax.set_xticks(
        np.arange(len(problems)) + 0.5, [label(p) for p in problems], rotation=90 * is_long
    )
    ax.set_yticks(np.arange(len(arms)) + 0.5, [label(arm[:40]) for arm in arms])
    ax.set(xlim=(0, len(problems)), ylim=(len(arms), 0))
    ax.tick_params(length=0, top=False, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    meaning = label(f"A12: chance of beating {results.analysis.reference}", 18 + 3 * len(arms))
    ax.figure.colorbar(
        mesh, ax=ax, label=meaning, ticks=[0, 0.5, 1], aspect=8 + len(arms), pad=0.02
    ).ax.set_ylim(0, 1)
    keys: dict[str, Artist] = {
        word: Line2D([], [], **_mark(word, False)) for word in ("better", "worse")
    }
    if table.negligible.any():
        keys["all errors below 1e-8"] = Line2D([], [], **_mark("worse", True))
    if hatched:
        keys[hatched[0]] = Patch(**hatching)
    ax.legend(
        keys.values(),
        keys,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        ncols=4,
        handletextpad=0.3,
        columnspacing=0.8,
    )
    return ax


def _mark(verdict: str, is_negligible: bool) -> dict[str, Any]:
    face, marker = "white" if is_negligible else "black", "^" if verdict == "better" else "v"
    return {"marker": marker, "mfc": face, "mec": "black", "mew": 0.6, "ms": 6, "linestyle": ""}
