"""Drawing the results of many runs, with seaborn, which is imported at the first figure."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..errors import import_quietly
from .style import GREY, LARGEST, arm_style

GOLDEN = 0.618  # its multiples spread dots evenly, without drawing on a random generator


def quartiles(runs: pd.DataFrame) -> pd.DataFrame:
    """`low`, `median` and `high` of each row; NaN where one rests on a value that cannot be drawn.

    Seaborn's own estimates would leave such values out, and so flatter the algorithm.
    """
    ordered, places = np.sort(runs.to_numpy(float)), np.arange(1, 4) / 4 * (runs.shape[1] - 1)
    ordered[abs(ordered) > LARGEST] = np.nan
    below, above = ordered[:, np.floor(places).astype(int)], ordered[:, np.ceil(places).astype(int)]
    return pd.DataFrame(
        below + (above - below) * (places % 1), runs.index, ["low", "median", "high"]
    )


def lines(
    ax: Axes, curves: Mapping[str, pd.Series], among: Sequence[str], alpha: float = 1
) -> None:
    """A line for each name, in the style of its place `among` all names."""
    known = {among.index(name): y.dropna() for name, y in curves.items() if y.notna().any()}
    if not known:
        return
    table = pd.concat(known, names=["place", "x"]).reset_index(name="y")
    earlier = len(ax.lines)
    import_quietly("seaborn").lineplot(
        table, x="x", y="y", units="place", estimator=None, legend=False, ax=ax
    )
    for line, place in zip(ax.lines[earlier:], sorted(known), strict=True):
        line.set(**arm_style(place), linewidth=1.2, alpha=alpha, mec="auto", mew=1)


def dots(ax: Axes, values: ArrayLike, rows: ArrayLike, inks: Sequence[str]) -> None:
    """Each value as a dot in its row, over the row's median and interquartile range.

    A row with a value that cannot be drawn gets no median, since the rest would give a wrong one.
    The axis must still be linear, since seaborn takes the median on the axis's scale.
    """
    seaborn, table = import_quietly("seaborn"), pd.DataFrame({"x": values, "y": rows})
    is_drawn = table.x.abs() <= LARGEST
    if len(whole := table[is_drawn.groupby(table.y).transform("all")]):
        seaborn.pointplot(
            whole,
            x="x",
            y="y",
            orient="y",
            native_scale=True,
            estimator="median",
            errorbar=("pi", 50),
            color=GREY,
            linestyle="none",
            marker="|",
            markersize=12,
            markeredgewidth=1.2,
            zorder=2.5,
            err_kws={"color": "#e2e2e2", "linewidth": 10, "solid_capstyle": "butt", "zorder": 1},
            ax=ax,
        )
    table, inks = table[is_drawn], [*itertools.compress(inks, is_drawn)]
    spread = (table.groupby("y").cumcount() * GOLDEN + 0.5) % 1 - 0.5
    seaborn.scatterplot(
        x=table.x, y=table.y + 0.44 * spread, c=inks, s=9, alpha=0.8, linewidth=0, zorder=3, ax=ax
    )
