"""A search that measures every length in widths of the box."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..jit import Floats
from .box import Box
from .protocol import Report, Search, Start


class InBoxWidths(Search):
    """Runs another search in the unit cube, and stretches its points to the real box."""

    STATE = ("inner", "first")

    def __init__(self, start: Start, begin: Callable[[Start], Search]) -> None:
        cube = Box(np.zeros_like(start.box.low), np.sign(start.box.width))
        self.box, self.inner = (
            start.box,
            begin(replace(start, box=cube, x=start.box.to_unit(start.x))),
        )
        self.first: Floats | None = start.x  # as it was given, without rounding

    def ask(self) -> Floats:
        return self.box.from_unit(self.inner.ask()) if self.first is None else self.first

    def tell(self, fitness: Floats) -> Report | None:
        self.first = None
        return self.inner.tell(fitness)
