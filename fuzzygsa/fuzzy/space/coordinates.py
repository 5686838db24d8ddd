"""The coordinates of a rule space, as its parts declare them."""

from typing import NamedTuple


class Coordinate(NamedTuple):
    """`step` is the size of a small change. With `is_whole`, the value is rounded. The
    positions of one variable's terms have its name as their `group`."""

    name: str
    value: float
    low: float
    high: float
    step: float
    is_whole: bool = False
    group: str = ""


class Coordinates(list[Coordinate]):
    def add(
        self,
        name: str,
        value: float,
        low: float,
        high: float,
        step: float,
        is_whole: bool = False,
        group: str = "",
    ) -> int:
        """Returns its index. The bounds are widened to hold the value."""
        low, high = min(low, high, value), max(low, high, value)
        self.append(Coordinate(name, float(value), low, high, step, is_whole, group))
        return len(self) - 1
