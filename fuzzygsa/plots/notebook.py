"""Figures, axes and films that show themselves as a cell's last expression, without pyplot."""

import base64
import functools
import os
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .fonts import fit_fonts
from .rendering import figure_of, render, styled

Picture = tuple[bytes, dict[str, int]]

PIXELS_PER_INCH = 100
SHARPNESS = 1.5


def _picture(drawn: Figure | Axes) -> Picture:
    png = render(drawn, "png", round(SHARPNESS * PIXELS_PER_INCH))
    return png, {"width": round(figure_of(drawn).get_figwidth() * PIXELS_PER_INCH)}


class ShownFigure(Figure):
    """Ticks and glyphs are made at drawing, so the style must hold then too, whoever draws."""

    draw = styled(Figure.draw)
    get_tightbbox = styled(Figure.get_tightbbox)

    @styled
    def savefig(self, fname: str | os.PathLike[str] | IO[Any], **settings: Any) -> None:
        """Fonts are embedded after the drawing, and the user may have added text."""
        fit_fonts(self)
        super().savefig(fname, **settings)

    def _repr_png_(self) -> Picture:
        return _picture(self)


class ShownAxes(Axes):
    def _repr_png_(self) -> Picture:
        return _picture(self)


class Film(FuncAnimation):
    _fig: Figure

    @styled
    def gif(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder) / "film.gif"
            self.save(draft, writer="pillow", dpi=90)
            return draft.read_bytes()

    def _repr_html_(self) -> str:
        """A GIF, because a notebook that is not trusted runs no player's script."""
        data = base64.b64encode(self.gif()).decode()
        if _is_queued(self._fig):  # a still of the last frame would follow the film
            sys.modules["matplotlib.pyplot"].close(self._fig)
        return f'<img alt="the swarm" src="data:image/gif;base64,{data}">'

    def __del__(self) -> None:
        """Matplotlib would warn of a film that was never played."""


def shown_once(figure: Figure) -> Figure:
    """A user's pyplot figure, which as a cell's value would appear a second time."""
    if _is_queued(figure):
        vars(figure)["_ipython_display_"] = functools.partial(_leave_to_pyplot, figure)
    return figure


def _leave_to_pyplot(figure: Figure) -> None:
    if not (_is_queued(figure) and _is_cells_value()):
        raise NotImplementedError  # IPython's sign to display it as usual


def _is_cells_value() -> bool:
    """The kernel's hook holds a message only while it formats a cell's last expression."""
    shell = sys.modules["IPython"].get_ipython()
    return bool(shell and getattr(shell.displayhook, "msg", None))


def _is_queued(figure: Figure) -> bool:
    """Whether the inline backend will show the figure at the end of this cell."""
    inline = sys.modules.get("matplotlib_inline.backend_inline")
    if inline is None or figure not in getattr(inline.show, "_to_draw", ()):
        return False
    return sys.modules["matplotlib.pyplot"].fignum_exists(figure.number)
