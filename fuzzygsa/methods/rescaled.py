"""One call of SciPy's SLSQP, on a problem that is first measured and rescaled.

SLSQP takes the gradient as its first step, has absolute tolerances, and needs independent
equalities. So it is shown the variables in widths of the box, each function divided by its slope,
and no equality that the others imply. The step of the differences follows from the error in the
values (Gill, Murray and Wright 1981, section 8.6).

A point's *column* holds its value, then its inequalities, and then its equalities.
"""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from ..jit import Floats, Ints
from ..population.protocol import Start

EPSILON = 2.0**-52
MAX_STALLS = 3  # iterations in a row whose gain is within the error of the values
MAX_DETOURS = 10  # iterations in a row that are far from feasible, and come no nearer
GRID_STEP = 0.25  # of the differences in a variable with whole numbers, in widths of the box

# In widths of the box. A long first step stands for a flat guess of the curvature, which the line
# search repairs at once; too steep a guess takes many steps. Constraints are linear only nearby.
FREE_STEP, CONSTRAINED_STEP, POLISHING_STEP = 1e4, 1.0, 0.1

# Uneven places on a line, since evenly spaced values can all be rounded alike. The weights have
# length 1, and sum any parabola through the places to 0.
_PLACES = np.sqrt([0.0, 1.0, 5.0, 11.0])
_WEIGHTS = 1 / (_PLACES[:, None] - _PLACES + np.eye(4)).prod(axis=1)
_WEIGHTS /= math.hypot(*_WEIGHTS)


class DeadEndError(Exception):
    """Ends a call of SLSQP, at a point without a value or where nothing more is gained."""


class Rescaled:
    """The problem around `origin`. `column` raises `DeadEndError` at a point without a value.
    `is_polishing` says that an earlier call has ended here."""

    def __init__(
        self,
        column: Callable[[Floats], Floats],
        equalities: int,
        start: Start,
        origin: Floats,
        is_polishing: bool,
    ) -> None:
        box = self.box = start.box
        self.column, self.origin = column, origin
        self.width = np.where(box.width > 0, box.width, 1)
        self.low, self.high = (box.low - origin) / self.width, (box.high - origin) / self.width
        self.first = column(origin)
        self.is_equality = np.arange(self.first.size) >= self.first.size - equalities
        self.is_polishing = is_polishing
        self.magnitude = 1 + (abs(origin) / self.width).max()  # which rounding grows with
        self.errors, self.step, self.is_central = self._measured()
        self.is_coarse = np.broadcast_to(start.is_stepped & (not is_polishing), origin.size)
        slopes = self._slopes(np.zeros(origin.size))
        sizes = np.array([math.hypot(*row) for row in slopes])
        self.scales = np.where(sizes > 0, sizes, np.where(self.first, abs(self.first), 1))
        self.equalities = self._independent(slopes)
        first_step = FREE_STEP if self.first.size == 1 else CONSTRAINED_STEP
        self.scales[0] /= POLISHING_STEP if is_polishing else first_step
        self.least, self.detours = math.inf, 0  # the least violation, and iterations since then
        self.end, self.last, self.stalls = origin, self.first, 0
        self.begin = np.zeros(origin.size)
        if self.first.size == 1 and not is_polishing and 0 < sizes[0] < math.inf:
            with contextlib.suppress(DeadEndError):
                self.begin = self._downhill(-slopes[0] / sizes[0], sizes[0])

    def _point(self, u: Floats) -> Floats:
        return (self.origin + u * self.width).clip(self.box.low, self.box.high)

    def _change(self, u: Floats) -> Floats:
        return self.column(self._point(u)) - self.first

    def _measured(self) -> tuple[Floats, float, bool]:
        """Each function's error, by rounding or noise; the step that suits; and whether the
        differences are central. The error is how far close values lie from a parabola."""
        inwards = np.where(self.high > -self.low, self.high, self.low) / math.sqrt(self.low.size)
        errors, is_open = EPSILON * abs(self.first), np.ones(self.first.size, bool)
        for spacing in (1e-6, 1e-4, 1e-2):
            line = np.array([self._change(place * spacing * inwards) for place in _PLACES])
            is_resolved = is_open & np.diff(line, axis=0).all(axis=0)
            errors = np.where(is_resolved, np.maximum(abs(_WEIGHTS @ line), errors), errors)
            if not (is_open := is_open & ~is_resolved).any():
                break
        errors = np.where(is_open, np.maximum(abs(line).max(axis=0), errors), errors)
        bends = abs(line[-1]) / spacing
        with contextlib.suppress(DeadEndError):
            bends = abs(self._change(inwards / 2)) * 4
        share = max((errors / bends)[bends > 0].max(initial=0), EPSILON * self.magnitude / 4)
        is_central = self.is_polishing or share > 1e-10
        return errors, min(share ** (1 / 3) if is_central else share**0.5, 0.1), is_central

    def _slopes(self, u: Floats) -> Floats:
        """A row a function. A bound, or a point without a value, makes a difference one-sided."""
        x = self._point(u)
        here, slopes = self.column(x), np.zeros((self.first.size, x.size))
        for d in range(x.size):
            ends = [(x[d], here)]
            for sign in (1, -1):
                probe = x.copy()
                probe[d] += sign * (GRID_STEP if self.is_coarse[d] else self.step) * self.width[d]
                is_wanted = self.is_central or self.is_coarse[d] or len(ends) == 1
                if is_wanted and self.box.low[d] <= probe[d] <= self.box.high[d]:
                    with contextlib.suppress(DeadEndError):
                        ends.append((probe[d], self.column(probe)))
            if ends[-1][0] != x[d]:
                (a, at_a), (b, at_b) = ends[-2:]
                slopes[:, d] = (at_b - at_a) / ((b - a) / self.width[d])
        return slopes

    def _downhill(self, direction: Floats, slope: float) -> Floats:
        """The lowest point along the steepest descent, by a parabola. SLSQP's long first step would
        end in a corner of the box, and so lose this direction."""
        near = (0.1 * direction).clip(self.low, self.high)
        promise = direction @ near
        bend = self._change(near)[0] / slope + promise
        far = (near * (promise / (2 * bend) if bend > 0 else 100)).clip(self.low, self.high)
        return min(self.begin, near, far, key=lambda u: self._change(u)[0])

    def _independent(self, slopes: Floats) -> Ints:
        """The equalities whose slopes the others do not span, within the slopes' errors."""
        from scipy.linalg import qr

        rows = np.flatnonzero(self.is_equality & slopes.any(axis=1) & np.isfinite(self.scales))
        if not rows.size:
            return rows
        errors = (self.errors / self.scales)[rows].max() + EPSILON * self.magnitude
        doubt = min(100 * errors / self.step * math.sqrt(self.low.size), 0.03)
        triangle, order = qr(slopes[rows].T / self.scales[rows], mode="r", pivoting=True)
        return np.sort(rows[order[: (abs(triangle.diagonal()) > doubt).sum()]])

    def _violation(self, column: Floats) -> float:
        """The largest, in units of each constraint's slope."""
        excesses = np.where(self.is_equality, abs(column), column) / self.scales
        return float(excesses[1:].max(initial=0))

    def _has_moved(self, before: Floats, after: Floats) -> bool:
        """Whether the value has changed by more than its error, or the violation has fallen."""
        is_nearer = self._violation(after) < 0.9 * self._violation(before) - 1e-15
        return is_nearer or abs(after[0] - before[0]) > 4 * self.errors[0]

    def descend(self, tolerance: float) -> bool:
        """Leaves SLSQP's last point in `end`, and its column in `last`. Says whether another call
        from there may gain more."""
        from scipy.optimize import minimize

        is_inequality = ~self.is_equality
        is_inequality[0] = False
        # It would approach an inequality from outside, so polishing aims slightly inside.
        offsets = self.is_polishing * is_inequality * (2 * self.errors + 1e-13 * self.scales)
        offsets[0] = -self.first[0]
        known: dict[bytes, Floats] = {}

        def values(u: Floats) -> Floats:
            try:
                return (self.column(self._point(u)) + offsets) / self.scales
            except DeadEndError:  # the line search then steps back
                return np.append(1e30, ((self.last + offsets) / self.scales)[1:])

        def slopes(u: Floats) -> Floats:
            if (key := u.tobytes()) not in known:
                self._arrive(u)
                known.clear()
                known[key] = self._slopes(u) / self.scales[:, None]
            return known[key]

        def constraint(kind: str, rows: Ints) -> dict[str, object]:
            return {
                "type": kind,
                "fun": lambda u: -values(u)[rows],
                "jac": lambda u: -slopes(u)[rows],
            }

        kinds = {"eq": self.equalities, "ineq": np.flatnonzero(is_inequality)}
        with contextlib.suppress(DeadEndError):
            found = minimize(
                lambda u: values(u)[0],
                self.begin,
                jac=lambda u: slopes(u)[0].copy(),
                method="SLSQP",
                bounds=[*zip(self.low, self.high, strict=True)],
                constraints=[constraint(kind, rows) for kind, rows in kinds.items() if rows.size],
                options={"ftol": tolerance, "maxiter": 1000},
            )
            self._arrive(found.x)
        return self.detours < MAX_DETOURS and self._has_moved(self.first, self.last)

    def _arrive(self, u: Floats) -> None:
        column = self.column(x := self._point(u))
        self.stalls = 0 if self._has_moved(self.last, column) or not u.any() else self.stalls + 1
        self.end, self.last = x, column
        violation = self._violation(column)
        self.detours = self.detours + 1 if violation > max(0.9 * self.least, 1e-3) else 0
        self.least = min(self.least, violation)
        if self.stalls == MAX_STALLS or self.detours == MAX_DETOURS:
            raise DeadEndError
