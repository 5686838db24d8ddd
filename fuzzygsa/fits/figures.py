"""The figures of a fit's report."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..fuzzy.inference.sampling import grid
from ..fuzzy.rulebase import RuleBase
from ..plots.rendering import styled
from ..plots.style import COLUMN, GREY, colour, label, line_style, new_axes, panels, value_scale
from .findings import PARTS

MAX_POINTS = 2000  # of each part of the rows


@styled
def predicted(predictions: pd.DataFrame) -> Figure:
    """A row of panels for each output, with the fuzzy system beside the linear model."""
    outputs = predictions.groupby("output", sort=False)
    figure, axes = panels(2 * len(outputs), (COLUMN, COLUMN - 0.4), most=2)
    places = iter(axes)
    for output, rows in outputs:
        values = rows[["actual", "predicted", "linear"]].to_numpy()
        for column, title in {"predicted": "fuzzy system", "linear": "linear model"}.items():
            ax = next(places)
            ax.plot(*[[values.min(), values.max()]] * 2, color=GREY, linewidth=0.8)
            for n, (part, words) in enumerate(PARTS.items()):
                if len(own := rows[rows.part == part]):
                    own = own.iloc[:: -(-len(own) // MAX_POINTS)]
                    style: dict[str, Any] = {
                        "color": colour(n),
                        "alpha": 0.6,
                        "markersize": 3,
                        "markeredgewidth": 0,
                    }
                    ax.plot(own.actual, own[column], "os^"[n], label=f"{words} rows", **style)
            ax.set(xlabel=f"actual {label(output)}", ylabel=f"predicted {label(output)}")
            ax.set_title(title, loc="left")
    axes[0].legend(markerscale=1.6)
    return figure


@styled
def errors_by_epoch(history: pd.DataFrame, epoch: int, linear: pd.Series | None) -> Axes:
    """Without the errors of a `linear` model, the history is that of a cost."""
    ax, drawn = new_axes(COLUMN + 2.2, 2.6), []
    for n, (part, words) in enumerate(PARTS.items()):
        if (column := f"{part}_error") in history:
            ax.plot(history[column], label=words, marker="o" * (len(history) == 1), **line_style(n))
            drawn += [*history[column].dropna()]
            if linear is not None:
                drawn.append(level := linear[column])
                ax.axhline(
                    level,
                    color=colour(n),
                    linewidth=0.8,
                    linestyle=":",
                    label=f"linear model, {words}",
                )
    ax.axvline(epoch, color=GREY, linewidth=0.8, label=f"chosen {history.index.name}")
    ax.set(xlabel=history.index.name, ylabel="cost" if linear is None else "root mean square error")
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    value_scale(ax, drawn)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


@styled
def terms_before_and_after(start: RuleBase, fitted: RuleBase) -> Figure:
    pairs = [
        (name, old, getattr(fitted, side)[name])
        for side, name, old in start.variables()
        if not old.is_sugeno
    ]
    figure, axes = panels(len(pairs), (COLUMN, 2.2))
    for ax, (name, old, new) in zip(axes, pairs, strict=True):
        x = np.union1d(grid(old, 401), grid(new, 401))
        for n, key in enumerate(old.terms):
            for term, style in (
                (old.terms[key], {"ls": "--", "lw": 0.8, "alpha": 0.7}),
                (new.terms[key], {"label": label(key, 18)}),
            ):
                ax.plot(x, term(x), color=colour(n), **style)
            if term.lower:
                ax.fill_between(x, term.lower(x), term(x), color=colour(n), alpha=0.2, linewidth=0)
        ax.set(xlim=(old.low, old.high), ylim=(0, 1.05), xlabel=label(name), ylabel="membership")
        if len(old.terms) <= 12:
            ax.legend(
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=4,
                borderaxespad=0,
                handlelength=1,
                columnspacing=1,
            )
    return figure
