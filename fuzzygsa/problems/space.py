"""Between the box that a method searches and the points that the user's function receives.

A point in the user's terms is a row of numbers, in which a `Choice` stands as its option's place.
"""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .functions import Floats
from .variables import MAX_BOUND, MAX_WHOLE, Choice, Real, Variable


class ScipyBounds(Protocol):
    lb: ArrayLike
    ub: ArrayLike


Variables = Mapping[str, Variable | tuple[float, float]]
Bounds = Sequence[Sequence[float] | Real] | Floats | ScipyBounds | Variables
Params = dict[str, object]


class Space:
    """`low` and `high` span the method's box. A variable on a grid gets half a step more at each
    end, so that its ends are drawn as often as its middle. Points are columns here."""

    def __init__(self, bounds: object, integrality: object = None) -> None:
        self.variables: dict[str, Variable] = {}
        if isinstance(bounds, Mapping):
            if integrality is not None:
                raise InputError("with a dict of variables, use Integer in place of integrality")
            self.variables = _named(bounds)
            kinds = [*enumerate(self.variables.values())]
            self.ends = np.array([_ends(own) for _, own in kinds], float)
        else:
            self.ends, sides = pairs_of(bounds), bounds if isinstance(bounds, Sequence) else ()
            kinds = [(d, own) for d, own in enumerate(sides) if isinstance(own, Real)]
        given = {d: own for d, own in kinds if isinstance(own, Real)}
        self.bounds: Bounds = self.variables or [
            given.get(d, (*own,)) for d, own in enumerate(self.ends.tolist())
        ]
        grids = {d: grid for d, own in kinds if (grid := own.grid())}
        grids |= _from_integrality(self.ends, integrality)
        self._logs = [d for d, own in kinds if isinstance(own, Real) and own.log]
        self._decimals = {d: own.decimals() for d, own in kinds if getattr(own, "step", 0)}  # type: ignore[union-attr]
        self._stepped = np.array([*grids], int)
        self._first, self._step, self._steps = np.reshape([*grids.values()], (-1, 3)).T[..., None]
        self.is_plain = not grids and not self._logs

        if set(self._logs) & set(grids):
            raise InputError("a logarithmic range cannot be one of whole numbers")
        box = self.ends.copy()
        box[self._logs] = np.log(box[self._logs])
        box[self._stepped] = self._first + self._step * np.hstack(
            (-0.5 + 0 * self._steps, self._steps + 0.5)
        )
        self.low, self.high = box[:, 0].copy(), box[:, 1].copy()
        has_two_values = (self.ends == (0, 1)).all(axis=1) | (self.low == self.high)
        has_two_values[self._stepped] = self._steps[:, 0] <= 1
        self.is_binary = bool(has_two_values.all())

    def decode(self, x: Floats) -> Floats:
        """The method's points in the user's terms, as a new array."""
        points = x.copy()
        if self.is_plain:
            return points
        steps = np.floor((x[self._stepped] - self._first) / self._step + 0.5)
        points[self._stepped] = self._first + self._step * np.clip(steps, 0, self._steps)
        for d, decimals in self._decimals.items():
            points[d] = [round(value, decimals) for value in points[d].tolist()]
        points[self._logs] = np.exp(x[self._logs])
        return np.clip(points, self.ends[:, :1], self.ends[:, 1:]) + 0.0

    def encode(self, given: object, subject: str) -> Floats:
        """A list of the user's points, checked, as the method's."""
        try:
            rows: Floats = np.array([*map(self._row, given)], np.float64)  # type: ignore[call-overload]
        except InputError as error:
            raise InputError(f"{subject}: {error}") from None
        except (TypeError, ValueError, OverflowError):
            rows = np.empty(0)
        if rows.ndim != 2 or rows.shape[1] != len(self.ends):
            raise InputError(
                f"{subject} must have {len(self.ends)} numbers a point, unlike {given!r:.80}"
            )
        inside = (self.ends[:, 0] <= rows) & (rows <= self.ends[:, 1])
        for d in np.flatnonzero(~inside.all(axis=0)):
            place = [*self.variables][d] if self.variables else f"dimension {d}"
            raise InputError(f"{subject} lies outside the bounds in {place}")
        rows[:, self._logs] = np.log(rows[:, self._logs])
        return np.clip(rows, self.low, self.high).T.copy()

    def _row(self, point: object) -> object:
        if not (self.variables and isinstance(point, Mapping)):
            return np.atleast_1d(point)  # type: ignore[call-overload]
        if point.keys() != self.variables.keys():
            raise InputError(f"a point needs a value for each of {', '.join(self.variables)}")
        kinds = self.variables.items()
        return [own.place(point[k]) if isinstance(own, Choice) else point[k] for k, own in kinds]

    def params(self, point: Floats) -> Params:
        pairs = zip(self.variables.items(), point.tolist(), strict=True)
        return {name: own.value(number) for (name, own), number in pairs}

    def arguments(self, points: Floats) -> Floats | list[Params]:
        """What the user's function receives for each point, and is free to change."""
        return [*map(self.params, points.T)] if self.variables else points.T.copy()


def pairs_of(bounds: object) -> Floats:
    """From (low, high) pairs or a `scipy.optimize.Bounds`."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs = np.array(bounds, float)
    except (TypeError, ValueError, OverflowError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(
            f"bounds must be a (low, high) pair per dimension, or a dict of variables, "
            f"not {bounds!r:.80}"
        )
    is_finite = abs(pairs).max(axis=1) <= MAX_BOUND
    for d in np.flatnonzero(~is_finite | (pairs[:, 0] > pairs[:, 1])):
        subject = "the bounds of dimension {} (counted from 0), ({:g}, {:g}),".format(d, *pairs[d])
        if is_finite[d]:
            raise InputError(f"{subject} have the lower one above the upper one")
        raise InputError(f"{subject} must be finite and within ±{MAX_BOUND:g}")
    return pairs


Grids = dict[int, tuple[float, float, int]]


def _named(given: Mapping[str, object]) -> dict[str, Variable]:
    variables = {}
    for name, own in given.items():
        try:
            if isinstance(own, tuple | list) and len(own) == 2:
                own = Real(*own)
            if not isinstance(own, Variable):
                raise InputError(f"expected Real, Integer, Choice or (low, high), not {own!r:.80}")
        except InputError as error:
            raise InputError(f"the variable {name!r}: {error}") from None
        variables[name] = own
    if not variables:
        raise InputError("the dict of variables is empty")
    return variables


def _ends(variable: Variable) -> tuple[float, float]:
    return (
        (0, variable.grid()[2]) if isinstance(variable, Choice) else (variable.low, variable.high)
    )


def _from_integrality(ends: Floats, integrality: object) -> Grids:
    if integrality is None:
        return {}
    flags = np.array(integrality, object)
    if flags.shape not in ((), (1,), (len(ends),)) or not all(f in (0, 1) for f in flags.flat):
        raise InputError(
            f"integrality must be True, or a True or False for each of the {len(ends)} dimensions, "
            f"not {integrality!r:.80}"
        )
    grids = {}
    for d in np.flatnonzero(np.broadcast_to(flags.astype(bool), len(ends))).tolist():
        first, last = np.ceil(ends[d, 0]), np.floor(ends[d, 1])
        if first > last or max(-first, last) > MAX_WHOLE:
            flaw = "hold no whole number" if first > last else f"must lie within ±{MAX_WHOLE:.2g}"
            raise InputError(f"the bounds of dimension {d} (counted from 0) {flaw}")
        grids[d] = first, 1.0, int(last - first)
    return grids
