"""What all figures share: colours, safe labels, panels and scales."""

import colorsys
import math
import textwrap
import unicodedata
from typing import TYPE_CHECKING, Final, TypedDict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .notebook import ShownAxes, ShownFigure, shown_once
from .ticks import SMALLEST, value_ticks

if TYPE_CHECKING:
    from matplotlib.typing import LineStyleType


# Okabe and Ito's colours without the yellow, then Paul Tol's and others.
COLOURS = (
    "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #882255 #999933 #332288 #EE3377 "
    "#117733 #8C510A #44AA99 #AA4499 #777777 #CC3311 #7F7FFF #66A61E #225555 #EE8866 #7B1FE0 "
    "#666611 #00B8D4"
).split()
DASHES: Final = ("-", "--", "-.", ":")
MARKERS = ("", "o", "s", "^", "x", "D", "v", "+", "*")
GREY = "#6b6b6b"
COLUMN = 3.5  # a journal's, in inches
LARGEST = 1e300  # the limits of an axis overflow beyond this
TOO_LARGE = f"values beyond ±{LARGEST:g} are not drawn"
PAGE = 9.0  # at 1,200 pixels, this width gives labels the size of a web page's text


def colour(n: int) -> str:
    if n < len(COLOURS):
        return COLOURS[n]
    return to_hex(colorsys.hsv_to_rgb(n * 0.618034 % 1, 0.8, 0.5 + 0.15 * (n % 3)))


class LineStyle(TypedDict):
    color: str
    linestyle: "LineStyleType"


def line_style(n: int) -> LineStyle:
    return {"color": colour(n), "linestyle": DASHES[n % len(DASHES)]}


class ArmStyle(LineStyle):
    marker: str
    markersize: float
    markevery: tuple[float, float]


def arm_style(n: int) -> ArmStyle:
    """The first 36 algorithms differ in dashes or markers too, for printing in grey."""
    marker = MARKERS[n // len(DASHES) % len(MARKERS)]
    places = (0.02 + n * 0.618 % 1 * 0.2, 0.22)  # staggered, for curves that coincide
    return {**line_style(n), "marker": marker, "markersize": 3.2, "markevery": places}


def label(text: object, width: int = 40) -> str:
    """A user's text, wrapped, and safe from being read as a formula."""
    return textwrap.fill(str(text), width, max_lines=4, placeholder="…").replace("$", r"\$")


def text_width(text: str) -> float:
    """Roughly, in inches, at the size of a legend. East Asian characters count twice."""
    lines = ([unicodedata.east_asian_width(c) for c in line] for line in text.split("\n"))
    return 0.06 * max(len(line) + line.count("W") for line in lines)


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


def make_room(ax: Axes, axis: str, share: float) -> None:
    """Free this share of the panel, at the axis's upper end, for a note."""
    scale = getattr(ax, f"{axis}axis").get_transform()
    low, high = scale.transform(np.array(getattr(ax, f"get_{axis}lim")()))
    with np.errstate(over="ignore"):
        limits = scale.inverted().transform(np.array([low, low + (high - low) / (1 - share)]))
    ax.set(**{f"{axis}lim": np.nan_to_num(limits, posinf=1e300)})


def value_scale(ax: Axes, values: ArrayLike, axis: str = "y") -> None:
    """A logarithmic axis where the values span a decade, with a place for zero if it occurs."""
    finite = np.asarray(values, float)
    finite = finite[abs(finite) <= LARGEST]
    sizes = abs(finite[abs(finite) > SMALLEST])
    scaled, set_scale = getattr(ax, f"{axis}axis"), getattr(ax, f"set_{axis}scale")
    # Matplotlib's limits overflow on tiny values, so it must not look for any until we have ticks.
    is_automatic = getattr(ax, f"get_autoscale{axis}_on")()
    ax.set(**{f"autoscale{axis}_on": False})
    limits = None
    if sizes.size and sizes.max() / (10 if finite.min() > SMALLEST else 100) >= sizes.min():
        low, high = math.floor(math.log10(sizes.min())), math.log10(sizes.max())
        if high > 270:  # a margin is a share of the decades, and would overflow
            getattr(ax, f"set_{axis}margin")(0.01)
        if finite.min() > SMALLEST:
            set_scale("log")
        elif finite.min() < -SMALLEST:
            set_scale("symlog", linthresh=10.0 ** max(low, math.floor(high) - 6))
        else:
            low = max(low, math.ceil(high) - 250)  # the scale divides by its threshold
            step = math.ceil((high - low + 1) / 5)
            set_scale("symlog", linthresh=10.0**low, linscale=0.7 * step)
            limits = -0.3 * 10.0**low, 10 ** min(high + 0.2 * step, 308)
    value_ticks(scaled)
    ax.set(**({f"{axis}lim": limits} if limits else {f"autoscale{axis}_on": is_automatic}))
    ax.autoscale_view()
