"""The settings under which figures are drawn, and their way into bytes and files."""

import functools
import io
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import check_choice
from ..files.writing import FIGURE_FORMATS, write_atomic
from .fonts import fit_fonts

if TYPE_CHECKING:
    from matplotlib.typing import RcKeyType

P = ParamSpec("P")
R = TypeVar("R")

_RC: "dict[RcKeyType, object]" = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
_is_styled = ContextVar("is_styled", default=False)


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Draw under our settings, and find fonts for what is returned."""

    @functools.wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        if _is_styled.get():
            return draw(*args, **kwargs)
        token = _is_styled.set(True)
        try:
            with mpl.rc_context(_RC), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing")  # `fit_fonts` says it once
                drawn = draw(*args, **kwargs)
                if isinstance(drawn, Figure | Axes):
                    fit_fonts(drawn)
                return drawn
        finally:
            _is_styled.reset(token)

    return wrapper


def figure_of(drawn: Figure | Axes) -> Figure:
    """The whole figure, also for axes in a subfigure."""
    return drawn.figure.figure


@styled
def render(drawn: Figure | Axes, form: str, dpi: int | None = None) -> bytes:
    check_choice("figure format", form, FIGURE_FORMATS)
    buffer = io.BytesIO()
    figure_of(drawn).savefig(buffer, format=form, dpi=dpi)
    return buffer.getvalue()


def save(drawn: Figure | Axes, path: Path) -> Path:
    write_atomic(path, render(drawn, path.suffix[1:].lower()))
    return path
