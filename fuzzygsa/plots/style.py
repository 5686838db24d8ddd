"""What all figures share: colours, safe labels, panels and scales."""

import math
import textwrap
from typing import TYPE_CHECKING, Final, TypedDict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogFormatterSciNotation, NullLocator
from numpy.typing import ArrayLike

from .notebook import ShownAxes, ShownFigure, shown_once

if TYPE_CHECKING:
    from matplotlib.typing import LineStyleType


# Okabe and Ito's colours without the yellow, then two of Paul Tol's. Dashes vary with
# them, so that lines stay apart in grey print.
COLOURS = "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #882255 #999933".split()
DASHES: Final = ("-", "--", "-.", ":")
GREY = "#6b6b6b"


def colour(n: int) -> str:
    return COLOURS[n % len(COLOURS)]


class LineStyle(TypedDict):
    color: str
    linestyle: "LineStyleType"


def line_style(n: int) -> LineStyle:
    return {"color": colour(n), "linestyle": DASHES[n % len(DASHES)]}


def label(text: object, width: int = 40) -> str:
    """A user's text, wrapped, and safe from being read as a formula."""
    return textwrap.fill(str(text), width, max_lines=4, placeholder="…").replace("$", r"\$")


def new_figure(width: float, height: float, given: Figure | None = None) -> Figure:
    return shown_once(given) if given else ShownFigure((width, height), layout="constrained")


def new_axes(width: float, height: float, given: Axes | None = None) -> Axes:
    return given or new_figure(width, height).add_subplot(axes_class=ShownAxes)


def panels(
    count: int,
    size: tuple[float, float],
    given: Figure | None = None,
    most: int = 3,
    extra: float = 0,
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels of this size, at most `most` to a row."""
    rows = math.ceil(count / most)
    columns = math.ceil(count / rows)
    figure = new_figure(size[0] * columns, size[1] * rows + extra, given)
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[n], axes_class=ShownAxes) for n in range(count)]


def value_scale(ax: Axes, values: ArrayLike, axis: str = "y") -> None:
    """A logarithmic axis where the values span decades, with a place for zero if it occurs."""
    finite = np.asarray(values, float)
    finite = finite[np.isfinite(finite)]
    sizes = abs(finite[finite != 0])
    if not sizes.size or sizes.max() < 100 * sizes.min():
        return
    own, set_scale = getattr(ax, f"{axis}axis"), getattr(ax, f"set_{axis}scale")
    set_limits = getattr(ax, f"set_{axis}lim")
    low, high = math.floor(math.log10(max(sizes.min(), 1e-200))), math.log10(sizes.max())
    if finite.min() > 0:
        set_scale("log")
    elif finite.min() < 0:
        set_scale("symlog", linthresh=max(10.0**low, sizes.max() * 1e-6))
    else:
        step = math.ceil((high - low + 1) / 5)
        set_scale("symlog", linthresh=10.0**low, linscale=0.7 * step)
        own.set_major_locator(FixedLocator([0, *10.0 ** np.arange(low, high + step, step)]))
        own.set_major_formatter(LogFormatterSciNotation())
        set_limits(-0.3 * 10.0**low, 10 ** (high + 0.2 * step))
    own.set_minor_locator(NullLocator())
