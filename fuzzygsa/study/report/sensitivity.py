"""How the results change over the values that an arm's grid gives to one option."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...plots.rendering import styled
from ...plots.runs import legend_above
from ...plots.samples import quartiles
from ...plots.style import arm_style, colour, label, value_scale
from ..analysis.frames import Frames
from . import figures

Curves = dict[str, dict[float, str]]  # for each line, the arm at each value of the option

MAX_LINES = 8


def sweeps(results: Frames) -> Iterator[tuple[str, str, Curves]]:
    """Each grid's name with each of its numerical options. The other options give the lines."""
    found: dict[tuple[str, str], Curves] = defaultdict(lambda: defaultdict(dict))
    for name in results.finished_arms:
        grid, point = results.arms[name].get("grid") or ("", {})
        for option, value in point.items():
            if isinstance(value, int | float) and not isinstance(value, bool):
                others = (f"{key}={other}" for key, other in point.items() if key != option)
                found[grid, option][" ".join([grid, *others])][value] = name
    for (grid, option), curves in found.items():
        if max(map(len, curves.values())) > 1:
            yield grid, option, curves


@styled
def sensitivity(results: Frames, problems: Sequence[str], option: str, curves: Curves) -> Figure:
    """The median final result over the option's values, in a band between the quartiles."""
    figure, axes = figures._grid(len(problems), lambda width: 1.5 + 0.25 * width)
    lines = [*curves][:MAX_LINES]
    for problem, ax in zip(problems, axes, strict=True):
        runs, quantity = figures._runs(results, problem), figures._quantity(results, problem)
        runs = runs[runs.feasible]
        ends = figures._floored(runs.error if quantity == "error" else runs.best, quantity)
        rows = {arm: quartiles(group.to_frame(arm).T) for arm, group in ends.groupby(runs.arm)}
        table = (
            pd.concat(rows.values())
            if rows
            else pd.DataFrame(columns=["low", "median", "high"], dtype=float)
        )
        bands = []
        ax.set_autoscaley_on(False)  # see `value_scale`
        for n, line in enumerate(lines):
            style: Any = arm_style(n) | {"marker": arm_style(n)["marker"] or ".", "markevery": None}
            values, arms = zip(*sorted(curves[line].items()), strict=True)
            band = table.reindex(arms).set_axis(values)
            ax.plot(band.index, band["median"], **style)
            ax.fill_between(
                band.index, band.low, band.high, color=colour(n), alpha=0.13, linewidth=0
            )
            bands.append(band)
        ax.set_autoscaley_on(True)
        seen = pd.concat(bands)
        value_scale(ax, seen.to_numpy().ravel())
        if 0 < 100 * seen.index.min() <= seen.index.max():
            ax.set_xscale("log")
        ax.set(xlabel=label(option), ylabel=figures._axis_label(results, problem, "final"))
        figures._title(ax, problem)
    legend_above(figure, lines, lines)
    return figure
