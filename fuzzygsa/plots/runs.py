"""What happened in one run."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator

from ..optimize.result import Result
from .rendering import styled
from .style import colour, label, line_style, new_axes, new_figure, value_scale

MAX_RULE_LABELS = 40
MAX_BANDS = 6


@styled
def convergence(result: Result, optimum: float | None = None, ax: Axes | None = None) -> Axes:
    """The best value so far and the swarm's mean; given the `optimum`, their distance from it."""
    ax = new_axes(5, 3.2, ax)
    history = result.history
    values = (
        history[["best", "mean"]] if optimum is None else abs(history[["best", "mean"]] - optimum)
    )
    ax.plot(
        history.evaluations, values["mean"], color=colour(4), linewidth=0.9, label="swarm's mean"
    )
    ax.plot(history.evaluations, values["best"], color=colour(0), label="best so far")
    value_scale(ax, values)
    ax.set(xlabel="evaluations", ylabel="value" if optimum is None else "error")
    ax.legend()
    return ax


@styled
def bands(curves: Mapping[str, pd.DataFrame], ax: Axes | None = None, legend: bool = True) -> Axes:
    """For each name, the median of its columns, in a band from the lower to the upper quartile."""
    ax, seen = new_axes(5, 3.4, ax), [np.empty(0)]
    for n, runs in enumerate(curves.values()):
        if runs.empty:
            continue
        with np.errstate(invalid="ignore"):  # a run may begin without a finite value
            low, median, high = np.quantile(runs, [0.25, 0.5, 0.75], axis=1)
        ax.plot(runs.index, median, linewidth=1.3, **line_style(n))
        seen.append(median)
        if len(curves) <= MAX_BANDS:
            ax.fill_between(runs.index, low, high, color=colour(n), alpha=0.17, linewidth=0)
            seen += [low, high]
    value_scale(ax, np.concatenate(seen))
    evaluations_axis(ax)
    if legend:
        ax.legend(*legend_entries([*curves]))
    return ax


def legend_entries(names: Sequence[str]) -> tuple[list[Line2D], list[str]]:
    lines = [Line2D([], [], **line_style(n)) for n in range(len(names))]
    return lines, [label(name, 30) for name in names]


def evaluations_axis(ax: Axes) -> None:
    ax.set_xlabel("evaluations")
    ax.xaxis.set(major_locator=MaxNLocator(5), major_formatter=EngFormatter(sep=""))
    ax.margins(x=0)


@styled
def timeline(result: Result, figure: Figure | None = None) -> Figure:
    """The controller's inputs and outputs, the rules' firing, G and the best value over time."""
    history, control, firing = result.history, result.control, result.firing
    inputs = control.attrs.get("inputs", 0)
    tracks = [(name, control[name], colour(n >= inputs)) for n, name in enumerate(control)]
    if history.G.notna().any():
        tracks.append(("G", history.G, colour(2)))
        if len(control.columns) == inputs:
            tracks.append(("Kbest", history.kbest, colour(2)))
    tracks.append(("best value", history.best, "black"))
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
        ax.plot(values.index, values, color=ink, linewidth=0.7 if is_fuzzy else 1.3)
        ax.set_ylabel(label(name, 14), rotation=0, ha="right", va="center")
        ax.ticklabel_format(axis="y", useOffset=False)
        if not is_fuzzy and name != "Kbest":
            value_scale(ax, values)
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
