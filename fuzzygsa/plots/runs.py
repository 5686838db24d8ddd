"""What happened in one run."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..optimize import Result
from .style import colour, label, new_axes, new_figure, styled, value_scale

MAX_RULE_LABELS = 40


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
