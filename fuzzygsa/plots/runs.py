"""What happened in one run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import ArrayLike

from ..optimize.result import OF_THE_RUN, Result
from .rendering import figure_of, styled
from .samples import quartiles
from .style import (
    COLUMN,
    GREY,
    LARGEST,
    TOO_LARGE,
    arm_style,
    colour,
    label,
    make_room,
    new_axes,
    new_figure,
    text_width,
    value_scale,
)
from .ticks import value_ticks

MAX_RULE_LABELS = 40
MAX_BANDS = 6


@styled
def convergence(result: Result, optimum: float | None = None, ax: Axes | None = None) -> Axes:
    """Plot a run's best value so far and the swarm's mean value against the evaluations.

    Until a feasible point is found, a dotted line shows the value of the least violating one.

    Parameters
    ----------
    result : Result
        The run, from `minimize`.
    optimum : float, optional
        The known optimal value. If it is given, the distance from it is plotted.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes with the drawing. Save it with ``ax.figure.savefig(path)``.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> result = fg.minimize(fg.get_problem("f1", dim=2), method="fgsa", iterations=20, rng=1)
    >>> fg.plots.convergence(result, optimum=0).get_ylabel()
    'error'
    """
    ax = new_axes(COLUMN, 2.6, ax)
    history = result.history
    values = (
        history[["best", "mean"]] if optimum is None else abs(history[["best", "mean"]] - optimum)
    )
    values, is_cut = _drawable(values)
    mean = "mean of the feasible agents" if "feasible" in history else "mean of the swarm"
    ax.plot(history.evaluations, values["mean"], color=colour(4), linewidth=0.9, label=mean)
    _plot_best(ax, history.evaluations, values["best"], history, colour(0))
    value_scale(ax, values)
    evaluations_axis(ax)
    _span(ax, history.evaluations)
    if is_cut:
        remark(ax, TOO_LARGE)
    elif not (np.isfinite(values["best"]) & history.get("feasible", True)).any():
        remark(ax, "no feasible value")
    ax.set(ylabel="value" if optimum is None else "error")
    ax.legend()
    return ax


def _drawable(values: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The values without those that no axis can hold, and whether any of those was finite."""
    is_beyond = values.abs() > LARGEST
    return values.mask(is_beyond), bool((is_beyond & np.isfinite(values)).any(axis=None))


def _plot_best(ax: Axes, x: ArrayLike, best: pd.Series, history: pd.DataFrame, ink: str) -> None:
    """An infeasible point's value is no achievement, and can lie below every feasible one."""
    is_feasible = history.get("feasible", pd.Series(True, history.index))
    start = (
        {"marker": ".", "markevery": [int(is_feasible.argmax())]} if not is_feasible.all() else {}
    )
    ax.plot(x, best.where(is_feasible), color=ink, linewidth=1.3, label="best so far", **start)  # type: ignore[arg-type]
    if not is_feasible.all():
        words = "least violating point (infeasible)"
        ax.plot(
            x,
            best.mask(is_feasible),
            ":x",
            color=GREY,
            linewidth=1,
            markersize=3,
            markevery=[0],
            label=words,
        )


@styled
def bands(
    curves: Mapping[str, pd.DataFrame],
    ax: Axes | None = None,
    legend: bool = True,
    among: Sequence[str] | None = None,
) -> Axes:
    """For each name, the median of its columns, in a band from the lower to the upper quartile.

    A name's style follows its place `among` all names. A line begins, at a dot, where the median
    run becomes feasible.
    """
    names, is_alone = [*curves], ax is None
    ax, seen, absent = new_axes(COLUMN, 2.4, ax), [np.empty(0)], list[str]()
    beyond: list[str] = []
    for name, runs in curves.items():
        if runs.empty:
            continue
        n, (low, median, high) = (among or names).index(name), quartiles(runs).to_numpy().T
        _span(ax, runs.index)
        if not (known := np.flatnonzero(np.isfinite(median))).size:
            (beyond if np.isfinite(runs.iloc[-1]).mean() > 0.5 else absent).append(name)
            continue
        ax.plot(runs.index, median, linewidth=1.1, **arm_style(n))
        if known[0] or known.size == 1:
            ax.plot(runs.index[known[0]], median[known[0]], ".", color=colour(n), clip_on=False)
        seen.append(median)
        if len(curves) <= MAX_BANDS:
            ax.fill_between(runs.index, low, high, color=colour(n), alpha=0.17, linewidth=0)
            seen += [low, high]
    value_scale(ax, np.concatenate(seen))
    evaluations_axis(ax)
    if absent:
        who = f"{len(absent)} algorithms" if len(absent) > 3 else ", ".join(absent)
        remark(ax, f"median never feasible: {who}")
    elif beyond:
        remark(ax, TOO_LARGE)
    if legend and is_alone:
        legend_above(figure_of(ax), names, among)
    elif legend:
        ax.legend(*legend_entries(names, among))
    return ax


def _span(ax: Axes, evaluations: ArrayLike) -> None:
    """Keep the whole budget in view, also where nothing is feasible."""
    ax.update_datalim([(0, 0), (np.max(evaluations), 0)], updatey=False)
    ax.autoscale_view(scaley=False)


def remark(ax: Axes, words: str) -> None:
    text = label(words, 34)
    make_room(ax, "y", 0.09 * (text.count("\n") + 1))
    ax.text(0.99, 0.99, text, transform=ax.transAxes, ha="right", va="top", size=7, color=GREY)


def legend_entries(
    names: Sequence[str], among: Sequence[str] | None = None
) -> tuple[list[Line2D], list[str]]:
    styles = [arm_style((among or names).index(name)) for name in names]
    return [Line2D([], [], linewidth=1.1, **s) for s in styles], [label(n, 30) for n in names]


def legend_above(figure: Figure, names: Sequence[str], among: Sequence[str] | None) -> None:
    """In as many columns as fit. The figure grows by the legend's height."""
    lines, texts = legend_entries(names, among)
    longest = max((text_width(text) for text in texts), default=0)
    columns = max(1, int(figure.get_figwidth() / (0.5 + longest)))
    rows = math.ceil(len(texts) / columns) + sum(text.count("\n") for text in texts)
    figure.set_figheight(figure.get_figheight() + 0.1 + 0.15 * rows)
    figure.legend(
        lines, texts, loc="outside upper center", ncols=columns, handlelength=3, columnspacing=1
    )


def evaluations_axis(ax: Axes) -> None:
    ax.set_xlabel("evaluations")
    ax.xaxis.set(major_locator=MaxNLocator(4, integer=True), major_formatter=EngFormatter(sep=""))
    ax.margins(x=0)


@styled
def timeline(result: Result, figure: Figure | None = None) -> Figure:
    """Plot what the controller did in each iteration of a run.

    The panels show its inputs, the rules' firing strengths, its outputs, the gravitational constant
    G and the best value so far. Where the agents differ, the line is their mean, in a band from the
    least to the greatest value.

    Parameters
    ----------
    result : Result
        The run, from `minimize`.
    figure : matplotlib.figure.Figure, optional
        An empty figure to draw on. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Save it with ``figure.savefig(path)``.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> result = fg.minimize(fg.get_problem("f1", dim=2), method="fgsa", iterations=20, rng=1)
    >>> figure = fg.plots.timeline(result)
    """
    history, control, firing = result.history, result.control, result.firing
    inputs = control.attrs.get("inputs", 0)
    outputs = range(inputs, inputs + len(control.attrs.get("parameters", ())) or control.shape[1])
    tracks = [(name, control[name], colour(n in outputs)) for n, name in enumerate(control)]
    totals, spread = result.get("totals"), result.get("spread")
    if totals is not None:
        tracks += [(f"parameter after {name}", totals[name], colour(1)) for name in totals]
    shown = {str(name).casefold() for name in (*control, *control.attrs.get("parameters", ()))}
    for name in history.columns[3:].drop(OF_THE_RUN, errors="ignore"):
        if history[name].notna().any() and name.casefold() not in shown:
            tracks.append((name, history[name], colour(2)))
    drawable, is_cut = _drawable(history[["best"]])
    tracks.append(("best value", drawable.best, "black"))
    heights = [0.72] * (len(tracks) - 1) + [1.1]
    if has_rules := len(firing.columns) > 0:
        heights.insert(inputs, max(0.72, 0.15 * min(len(firing.columns), MAX_RULE_LABELS)))
    figure = new_figure(7.5, sum(heights) + 0.12 * len(heights) + 0.5, figure)
    axes = list(
        figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    )
    if has_rules:
        _firing_map(axes.pop(inputs), firing)
    for ax, (name, values, ink) in zip(axes, tracks, strict=True):
        is_fuzzy = ink in (colour(0), colour(1))
        if ax is axes[-1]:
            _plot_best(ax, values.index, values, history, ink)
            if ax.lines[1:]:
                ax.legend()
        else:
            ax.plot(values.index, values, color=ink, linewidth=0.7 if is_fuzzy else 1.3)
        if is_fuzzy and spread is not None and name in spread:
            ends = spread[name, "min"], spread[name, "max"]
            ax.fill_between(spread.index, *ends, color=ink, alpha=0.25, linewidth=0)
        ax.set_ylabel(label(name, 14), rotation=0, ha="right", va="center")
        if ax is axes[-1] or (not is_fuzzy and values.max() > 100 * values.min() > 0):
            value_scale(ax, values)
        else:
            value_ticks(ax.yaxis)
    if is_cut:
        remark(axes[-1], TOO_LARGE)
    axes[-1].set(xlabel="iteration", xlim=(0.5, len(history) + 0.5))
    figure.align_ylabels()
    return figure


def _firing_map(ax: Axes, firing: pd.DataFrame) -> None:
    count = len(firing.columns)
    extent = (0.5, len(firing) + 0.5, count - 0.5, -0.5)
    # Each rule is repeated, so that smoothing along time does not blur one rule into the next.
    rows = np.repeat(firing.to_numpy().T, max(1, 600 // count), axis=0)
    image = ax.imshow(rows, "Greys", vmin=0, vmax=1, aspect="auto", extent=extent)
    ticks = range(0, count, math.ceil(count / MAX_RULE_LABELS))
    ax.set_yticks(ticks, [label(firing.columns[n][:24]) for n in ticks], fontsize=7)
    bar = ax.inset_axes((1.01, 0, 0.015, 1))
    ax.figure.colorbar(image, cax=bar, label="firing", ticks=[0, 1])
