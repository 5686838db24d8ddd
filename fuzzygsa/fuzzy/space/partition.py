"""How the membership functions of one variable move.

Each distinct position among their numbers, such as a corner or a centre, is a *knot*. The knots
keep their order, so terms that share a corner go on sharing it, and terms that overlap go on
overlapping. A curve's width grows with the distance to its neighbours. So no gap opens.
"""

import itertools
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from ..model.footprints import footprint_flaw
from ..model.membership import SHAPES, Floats, Term
from ..model.numbers import Function
from ..model.variables import Variable
from .coordinates import Coordinates

APART = 0.005  # the least distance between two knots, as a share of the range
OVERHANG = 0.1  # of the range, by which the centre of an input's curve may leave it
FACTOR = 3  # by which a width or a slope may change, beside following the neighbours
TALLEST = 0.99  # of the upper function; were a lower one as tall, "not" could open a gap
_POWERS = {"w": 1, "s": -1, "n": 0}  # of the distance to the neighbours


class Partition:
    """`held` has the labels of the terms that stay as they are."""

    def __init__(
        self,
        name: str,
        variable: Variable,
        functions: Sequence[Function],
        held: Container[str],
        coordinates: Coordinates,
    ) -> None:
        self._name, self._variable, self._coordinates = name, variable, coordinates
        moving = [
            f
            for f in functions
            if f.label not in held and is_nested(variable.terms[f.label], variable)
        ]
        self._knots = np.unique([x for f in functions for x in f.term.of_kind("x")])
        self._places = np.array([n for f in functions for n in f.places("x")])
        self._of_place = self._knots.searchsorted(
            [x for f in functions for x in f.term.of_kind("x")]
        )
        self._runs: list[tuple[slice, slice, Floats]] = []
        self._add_knots(
            functions, {x for f in functions if f not in moving for x in f.term.of_kind("x")}
        )
        self._add_widths(moving)

    def _add_knots(self, functions: Sequence[Function], pinned: set[float]) -> None:
        """A corner at an end of the range stays there, or a shoulder would leave a gap."""
        variable, knots = self._variable, self._knots.tolist()
        low, high = variable.low, variable.high
        if is_closed := all(_has_tails(f.term) or f.term.is_singleton for f in functions):
            margin = OVERHANG * variable.width * (functions[0].side == "inputs")
            low, high = min(low - margin, knots[0]), max(high + margin, knots[-1])
        names = {
            f.term.numbers[n - f.begin]: self._name_of(f, n)
            for f in functions[::-1]
            for n in f.places("x")[::-1]
        }
        are_free = [x not in pinned and (is_closed or low < x < high) for x in knots]
        for is_free, group in itertools.groupby(range(len(knots)), are_free.__getitem__):
            if not is_free:
                continue
            first, *_, last = 2 * [*group]
            before = max([low, *knots[:first]])
            after = min([high, *knots[last + 1 :]])
            edges = np.array([before, *knots[first : last + 1], after])
            gaps = np.diff(edges)
            apart = min(APART * variable.width, gaps[gaps > 0].min() / 2)
            offsets = apart * np.arange(last + 1 - first)
            before += apart * (first > 0 or not is_closed)
            after -= apart * (last + 1 < len(knots) or not is_closed)
            start = len(self._coordinates)
            for n, (x, offset) in enumerate(
                zip(edges[1:-1].tolist(), offsets.tolist(), strict=True)
            ):
                ends = before + offset, after - offsets.item(-1) + offset
                self._coordinates.add(
                    names[x], x, *ends, 0.08 * (edges.item(n + 2) - edges.item(n)), group=self._name
                )
            self._runs.append(
                (
                    slice(start, len(self._coordinates)),
                    slice(first, last + 1),
                    np.asarray(offsets, float),
                )
            )

    def _add_widths(self, functions: Sequence[Function]) -> None:
        """A lower function follows its upper one, and has a coordinate for its height."""
        rows, heights, indices = [], [], {}
        for f in functions:
            centres = f.places("x")
            for place in f.places("wsn") if f.term.shape != "points" else ():
                n, kind = place - f.begin, f.term.kinds[place - f.begin]
                if not (value := f.term.numbers[n]):
                    continue
                if not f.is_lower:
                    least = value if f.term.shape == "cosine" else value / FACTOR
                    indices[f.label, n] = self._coordinates.add(
                        self._name_of(f, place), value, least, value * FACTOR, 0.15 * abs(value)
                    )
                centre = max([centres[0], *(k for k in centres if k < place)]) - f.begin
                knot = self._knots.searchsorted(f.term.numbers[centre])
                rows.append((place, indices[f.label, n], knot, _POWERS[kind]))
            if f.is_lower:
                top, name = (
                    self._variable.terms[f.label].height,
                    f"{self._name}.{f.label}.lower.height",
                )
                heights.append(
                    (
                        f.end,
                        self._coordinates.add(
                            name, f.term.height, top / 20, top * TALLEST, top / 10
                        ),
                    )
                )
        self._widths = np.array(rows, int).reshape(-1, 4).T
        self._heights = np.array(heights, int).reshape(-1, 2).T
        self._first_widths = np.array([self._coordinates[n].value for n in self._widths[1]])
        self._first_reach = self._reach(self._knots)

    def _name_of(self, function: Function, place: int) -> str:
        names, n = SHAPES[function.term.shape].parameters.split(), place - function.begin
        part = f"x{n // 2 + 1}" if function.term.shape == "points" else names[n]
        return f"{self._name}.{function.label}{'.lower' * function.is_lower}.{part}"

    def _reach(self, knots: Floats) -> Floats:
        """How far from each knot the places lie that are nearest to it."""
        borders = np.empty(knots.size + 1)
        borders[0], borders[-1] = self._variable.low, self._variable.high
        borders[1:-1] = (knots[1:] + knots[:-1]) / 2
        return np.maximum(knots - borders[:-1], borders[1:] - knots)

    def write(self, x: Floats, numbers: Floats) -> None:
        """Change the numbers, which are still the first ones, to those of this vector."""
        knots = self._knots.copy()
        for coordinates, places, offsets in self._runs:
            ordered = np.sort(x[coordinates])
            lowered = ordered - offsets
            least = np.maximum.accumulate(lowered)
            knots[places] = ordered + (least - lowered)
        numbers[self._places] = knots[self._of_place]
        if self._widths.size:
            places, coordinates, centres, powers = self._widths
            stretch = (
                np.maximum(self._reach(knots) / self._first_reach, 1 / FACTOR)[centres] ** powers
            )
            numbers[places] *= stretch * (x[coordinates] / self._first_widths)
        if self._heights.size:
            numbers[self._heights[0]] = x[self._heights[1]]


def _has_tails(term: Term) -> bool:
    return bool({*term.kinds} & {"w", "s"}) and term.shape != "cosine"


def is_nested(term: Term, variable: Variable) -> bool:
    """Whether a lower function, if there is one, stays under the upper one as both move."""
    if not (lower := term.lower):
        return True
    if lower.shape != term.shape or term.shape in ("points", "sigmoid_difference", "concave"):
        return False
    if not SHAPES[term.shape].ordered and term.shape != "ramp":
        others = [(t.of_kind("x"), t.of_kind("s"), t.of_kind("n")) for t in (term, lower)]
        return others[0] == others[1] and all(
            abs(a) <= abs(b) for a, b in zip(lower.of_kind("w"), term.of_kind("w"), strict=True)
        )
    whole = replace(variable, low=term.span[0] - variable.width, high=term.span[1] + variable.width)
    return not footprint_flaw(replace(term, lower=replace(lower, height=term.height)), whole, {})
