"""Between the box that a method searches and the points that the user's function receives.

A point in the user's terms is a row of numbers, in which a `Choice` stands as its option's place.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Protocol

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
    """`ends` has each variable's limits, and `box` the same as a method sees them. There a variable
    on a grid gets half a step more at each end, so that its ends are drawn as often as its middle.

    `low` and `high` span the box that is searched. It leaves out the variables that have only one
    value, unless `shows_fixed`. Points are columns here.
    """

    def __init__(
        self, bounds: object, integrality: object = None, shows_fixed: bool = False
    ) -> None:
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
        self.grids = _from_integrality(self.ends, integrality, grids) | grids
        self.logs = [d for d, own in kinds if getattr(own, "log", False)]
        self._decimals = {d: own.decimals() for d, own in given.items() if own.step}
        self._stepped = np.array([*self.grids], int)
        table = np.reshape([*self.grids.values()], (-1, 3))
        self._first, self._step, self._steps = table.T[..., None]
        self._whole_logs = [d for d in self.logs if d in self.grids]
        self.is_plain = not self.grids and not self.logs

        box = self.box = self.ends.copy()
        box[self._stepped] = self._first + self._step * np.hstack(
            (-0.5 + 0 * self._steps, self._steps + 0.5)
        )
        box[self._whole_logs] += 0.5  # n stands for all from n to n + 1, so decades are equal
        box[self.logs] = np.log(box[self.logs])
        counts = np.where(self.ends[:, 0] < self.ends[:, 1], np.inf, 1)
        counts[self._stepped] = self._steps[:, 0] + 1
        self._is_discrete = counts.max() < np.inf
        self.size = math.prod(counts.tolist())  # how many different points there are
        self.hides_fixed = not shows_fixed and counts.min() == 1 < counts.max()
        self.free = np.flatnonzero(counts > 1) if self.hides_fixed else slice(None)
        self.low, self.high = box[self.free, 0].copy(), box[self.free, 1].copy()
        self.is_stepped = (counts < np.inf)[self.free]
        is_bit = (self.ends == (0, 1)).all(axis=1) & (counts == np.inf)
        self.is_binary = bool((is_bit | (counts <= 2)).all())

    @property
    def has_round_numbers(self) -> bool:
        """Whether points often lie exactly on a constraint's limit, but for rounding."""
        inexact = (Decimal(repr(float(n))) != n for d in self._decimals for n in self.grids[d][:2])
        return bool(self._is_discrete) or any(inexact)

    def decoder(self) -> Callable[[Floats], Floats]:
        """`decode` for many calls. For plain real variables it is only a copy."""
        return np.ndarray.copy if self.is_plain and not self.hides_fixed else self.decode

    def decode(self, x: Floats) -> Floats:
        """The method's points in the user's terms, as a new array."""
        if self.hides_fixed:
            points = np.repeat(self.box[:, :1], x.shape[1], axis=1)
            points[self.free] = x
        else:
            points = x.copy()
        if self.is_plain:
            return points
        points[self.logs] = np.exp(points[self.logs])
        points[self._whole_logs] -= 0.5
        steps = np.floor((points[self._stepped] - self._first) / self._step + 0.5)
        points[self._stepped] = self._first + self._step * np.clip(steps, 0, self._steps)
        for d, decimals in self._decimals.items():
            points[d] = [round(value, decimals) for value in points[d].tolist()]
        return np.clip(points, self.ends[:, :1], self.ends[:, 1:]) + 0.0

    def encode(self, given: Any, subject: str) -> Floats:
        """A list or a table of the user's points, checked, as points in `box`."""
        if hasattr(given, "columns") and hasattr(given, "astype"):  # a DataFrame
            given = [row for _, row in given.astype(object).iterrows()]
        try:
            rows: Floats = np.array([*map(self.row, given)], np.float64)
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
        rows[:, self._whole_logs] = rows[:, self._whole_logs].round() + 0.5
        rows[:, self.logs] = np.log(rows[:, self.logs])
        return np.clip(rows, *self.box.T).T.copy()

    def row(self, point: Any) -> ArrayLike:
        """One point as numbers. Whatever has names for its values is read by those names."""
        named = _by_name(point) if self.variables else None
        if named is None:
            return np.atleast_1d(point)
        is_exact = isinstance(point, Mapping)  # a table's row may have other columns too
        if self.variables.keys() - named.keys() or (is_exact and len(named) > len(self.variables)):
            wanted = ", ".join(map(str, self.variables))
            raise InputError(f"a point needs a value for each of {wanted}, and has {[*named]}")
        kinds = self.variables.items()
        return [own.place(named[k]) if isinstance(own, Choice) else named[k] for k, own in kinds]

    def params(self, point: Floats) -> Params:
        pairs = zip(self.variables.items(), point.tolist(), strict=True)
        return {name: own.value(number) for (name, own), number in pairs}

    def arguments(self, points: Floats) -> Floats | list[Params]:
        """What the user's function receives for each point, and is free to change."""
        return [*map(self.params, points.T)] if self.variables else points.T.copy()


def _by_name(point: Any) -> Mapping[str, Any] | None:
    """Of a dict, a pandas Series, a named tuple or a NumPy record."""
    if isinstance(point, Mapping):
        return point
    if hasattr(point, "to_dict"):
        return None if [*point.index] == [*range(len(point))] else dict(point.items())
    names = getattr(point, "_fields", None) or getattr(getattr(point, "dtype", None), "names", None)
    return dict(zip(names, point, strict=True)) if names else None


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


def _from_integrality(ends: Floats, integrality: object, stepped: Grids) -> Grids:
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
        if any(number % 1 for number in stepped.get(d, ())):
            raise InputError(
                f"dimension {d} (counted from 0) has a step that gives fractions, so integrality "
                "cannot hold there; give one or the other"
            )
        first, last = np.ceil(ends[d, 0]), np.floor(ends[d, 1])
        if first > last or max(-first, last) > MAX_WHOLE:
            flaw = "hold no whole number" if first > last else f"must lie within ±{MAX_WHOLE:.2g}"
            raise InputError(f"the bounds of dimension {d} (counted from 0) {flaw}")
        grids[d] = first, 1.0, int(last - first)
    return grids
