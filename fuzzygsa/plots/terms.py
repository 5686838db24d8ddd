"""Membership functions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..files import PathLike
from ..fuzzy.formats import load_rules
from ..fuzzy.rulebase import RuleBase, Variable
from ..fuzzy.sampling import grid
from .rendering import styled
from .style import COLUMN, GREY, colour, label, line_style, new_axes, panels


@styled
def membership(
    rules: PathLike | RuleBase,
    variable: str,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One variable's terms, over a histogram of `values` if they are given."""
    rules = load_rules(rules)
    side, name = rules.find(variable)
    own: Variable = getattr(rules, side)[name]
    ax = new_axes(COLUMN, 2.1 + _legend_height(own), ax)
    x, names = grid(own, 401), list(own.terms)
    handles: list[Artist] = []
    for n, term in enumerate(own.terms.values()):
        grades = term(x)
        shown = np.convolve(grades > 1e-4, [1, 1, 1], "same") > 0
        handles += ax.plot(x, np.where(shown, grades, np.nan), zorder=3, **line_style(n))
        ax.fill_between(x, grades, color=colour(n), alpha=0.08, linewidth=0)
    if values is not None:
        seen = np.asarray(values, float)
        counts, edges = np.histogram(seen[np.isfinite(seen)], 40, (own.low, own.high))
        heights = 0.8 * counts / max(counts.max(), 1)
        handles.append(ax.stairs(heights, edges, fill=True, color=GREY, alpha=0.35, linewidth=0))
        names.append("in the run")
    role = side[:-1] + (f": {own.binding}" if own.binding and own.binding != name else "")
    ax.set(xlim=(own.low, own.high), ylim=(0, 1.05), yticks=[0, 0.5, 1], ylabel="membership")
    ax.set_xlabel(f"{label(name, 44)}  ({label(role)})")
    ax.legend(
        handles,
        [label(term, 18) for term in names],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=_legend_columns(own) + (values is not None and len(names) == 4),
        borderaxespad=0,
        columnspacing=1,
        handlelength=1.6,
        handletextpad=0.5,
    )
    return ax


def _legend_columns(variable: Variable) -> int:
    return max(2, min(5, 40 // (max(len(name) for name in variable.terms) + 5)))


def _legend_height(variable: Variable) -> float:
    lines = sum(label(name, 18).count("\n") + 1 for name in variable.terms)
    return 0.17 * lines / _legend_columns(variable)


@styled
def memberships(
    rules: PathLike | RuleBase,
    values: Mapping[str, ArrayLike] | pd.DataFrame | None = None,
    figure: Figure | None = None,
) -> Figure:
    """Every variable's terms. Pass `result.control` as `values` to see what a run produced."""
    rules = load_rules(rules)
    variables = list(rules.variables())
    height = 2.0 + max(_legend_height(variable) for _, _, variable in variables)
    figure, axes = panels(len(variables), (3.9, height), figure)
    for ax, (side, name, _), column in zip(axes, variables, rules.column_names(), strict=True):
        membership(rules, f"{side}.{name}", None if values is None else values.get(column), ax)
    return figure
