"""The units in which a search measures lengths: the problem's, the box's widths, or bits."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..jit import Floats
from .box import Box
from .protocol import Report, Search, Start
from .scores import Scores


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

    def tell(self, scores: Scores) -> Report | None:
        self.first = None
        return self.inner.tell(scores)

    def interim(self) -> Report | None:
        return self.inner.interim()

    def headcount(self) -> int | None:
        return self.inner.headcount()


def in_bits(start: Start, begin: Callable[[Start], Search]) -> Search:
    """Runs another search on the corners of the box."""
    if not start.is_binary:
        raise InputError(
            "a binary GSA needs variables with two values each: bounds of (0, 1), or a Choice of "
            "two. For other whole numbers, use integrality with another method."
        )
    corners = start.box.from_unit(np.floor(start.box.to_unit(start.x) + 0.5))
    return InBoxWidths(replace(start, x=corners), begin)


UNITS: dict[str, Callable[[Start, Callable[[Start], Search]], Search]] = {
    "problem": lambda start, begin: begin(start),
    "box": InBoxWidths,
    "bits": in_bits,
}
