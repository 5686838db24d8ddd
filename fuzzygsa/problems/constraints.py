"""Constraints in any of the forms that users give, and how far a point is from meeting them."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, log
from ..files.pickles import portable
from ..files.userfile import FileFunction
from .answers import numbers
from .functions import Floats
from .space import Params, ScipyBounds

EQUALITY_TOLERANCE = 1e-4  # the convention of the CEC competitions

Given = Callable[..., ArrayLike] | ScipyBounds  # SciPy's three kinds all have `lb` and `ub`
Constraints = Given | Sequence[Given] | None


@portable
@dataclass(frozen=True)
class Linear:
    matrix: Floats | None  # without one, the point itself is limited

    def __call__(self, x: Floats | Params) -> Floats:
        point = (
            numbers([*x.values()], "a linear constraint's variables") if isinstance(x, dict) else x
        )
        if self.matrix is not None and self.matrix.shape[1] != len(point):
            columns = self.matrix.shape[1]
            raise InputError(
                f"a linear constraint has {columns} columns for {len(point)} variables"
            )
        return point if self.matrix is None else self.matrix @ point


@portable
@dataclass(frozen=True)
class Constraint:
    """low ≤ function(x) ≤ high. Where the two are equal, it is an equality."""

    function: Callable[..., object]
    low: Floats
    high: Floats
    vectorized: bool
    takes_args: bool = False

    def levels(self, x: Floats | Params, args: tuple[object, ...]) -> Floats:
        """The function's values, a row a component and a column a point."""
        args = args if self.takes_args else ()
        is_many = isinstance(x, np.ndarray) and x.ndim == 2
        if isinstance(x, dict) or is_many == self.vectorized:
            found = _checked(self.function(x.copy(), *args))
        elif is_many:
            found = np.column_stack([self.levels(point, args) for point in x.T])
        else:
            found = _checked(self.function(x[:, None].copy(), *args))
        count = np.shape(x)[1] if is_many else 1  # type: ignore[arg-type]
        if count > 1 and found.shape[-1:] != (count,):
            raise InputError(
                f"a vectorized constraint must give shape (components, {count}), not {found.shape}"
            )
        table = found.reshape(-1, count)
        if len(self.low) not in (1, len(table)):
            raise InputError(f"a constraint has {len(self.low)} limits, but {len(table)} values")
        return table


def _checked(answer: object) -> Floats:
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if any(isinstance(p, bool) or getattr(p, "dtype", None) == np.bool_ for p in parts):
        raise InputError(
            "a constraint gives a number that is at most 0 where it holds, not True or False: "
            "for x[0] <= 2, return x[0] - 2"
        )
    return numbers(answer, "a constraint")


def parse(given: object, vectorized: bool) -> tuple[Constraint, ...]:
    return tuple(_parsed(given, vectorized))


def _parsed(given: object, vectorized: bool) -> Iterator[Constraint]:
    target = given.resolve() if isinstance(given, FileFunction) else given
    if isinstance(target, Constraint):
        yield target
    elif isinstance(target, list | tuple) or target is None:
        for own in target or ():
            yield from _parsed(own, vectorized)
    elif hasattr(target, "lb") and hasattr(target, "ub"):
        yield _from_scipy(target, vectorized)
    elif callable(target) and callable(given):
        limits = np.array([[-np.inf]]), np.zeros((1, 1))
        yield Constraint(given, *limits, vectorized, _needs_more_than_x(target))
    elif isinstance(target, Mapping):
        raise InputError(
            "a constraint cannot be a dict; for SciPy's {'type': 'ineq', 'fun': f} write "
            "NonlinearConstraint(f, 0, np.inf), and for 'eq' NonlinearConstraint(f, 0, 0)"
        )
    else:
        raise InputError(
            "a constraint is a function g with g(x) <= 0, or SciPy's NonlinearConstraint, "
            f"LinearConstraint or Bounds, not {target!r:.80}"
        )


def _from_scipy(own: ScipyBounds, vectorized: bool) -> Constraint:
    try:
        ends = np.broadcast_arrays(np.array(own.lb, float), np.array(own.ub, float))
    except (TypeError, ValueError):
        raise InputError("a constraint's lb and ub must be numbers, and as many of each") from None
    low, high = (end.reshape(-1, 1).copy() for end in ends)
    if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        raise InputError(
            f"no value lies between a constraint's lb {own.lb!r} and its ub {own.ub!r}"
        )
    if np.any(getattr(own, "keep_feasible", False)):
        log.warning("keep_feasible has no effect: infeasible points are evaluated too")
    if function := getattr(own, "fun", None):
        return Constraint(function, low, high, vectorized, _needs_more_than_x(function))
    if (matrix := getattr(own, "A", None)) is not None:
        matrix = np.atleast_2d(np.array(getattr(matrix, "toarray", matrix.copy)(), float))
    return Constraint(Linear(matrix), low, high, False)


def _needs_more_than_x(function: Callable[..., object]) -> bool:
    """As in SciPy a constraint gets no `args`, unless it cannot be called without them."""
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        return True
    except ValueError:  # a built-in without a signature
        pass
    return False


def breaches(
    constraints: Sequence[Constraint], x: Floats | Params, args: tuple[object, ...]
) -> Floats:
    """A column a point: the inequalities' total violation, their largest excess (below 0 where
    all hold with room to spare), and then each equality's distance from holding."""
    excesses, distances = [], []
    for constraint in constraints:
        levels, low, high = constraint.levels(x, args), constraint.low, constraint.high
        with np.errstate(invalid="ignore", over="ignore"):
            excess = np.fmax(low - levels, levels - high)  # of the two, ∞ − ∞ gives way
        is_equality = np.broadcast_to((low == high)[:, 0], len(levels))
        excesses.append(excess[~is_equality])
        distances.append(excess[is_equality])
    table = np.concatenate(excesses)
    with np.errstate(over="ignore"):
        total = np.maximum(table, 0).sum(axis=0)
    return np.vstack((total, table.max(axis=0, initial=-np.inf), *distances))
