"""Constraints in any of the forms that users give, and how far a point is from meeting them."""

import contextlib
import dis
import inspect
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..files.pickles import portable
from ..files.userfile import FileFunction
from .answers import FormError, numbers
from .functions import Floats
from .space import Params, ScipyBounds

EQUALITY_TOLERANCE = 1e-4  # the convention of the CEC competitions

Flags = NDArray[np.bool_]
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
            raise FormError(f"a linear constraint has {columns} columns for {len(point)} variables")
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
    keeps: Flags | None = None  # the components outside which the objective must not be called

    @property
    def name(self) -> str:
        function = getattr(self.function, "func", self.function)
        return getattr(function, "__name__", None) or getattr(function, "name", "")

    def guard(self) -> "Constraint":
        """Its components that must be kept, with the others left free."""
        assert self.keeps is not None
        low, high = np.where(self.keeps, self.low, -np.inf), np.where(self.keeps, self.high, np.inf)
        return replace(self, low=low, high=high)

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
            raise FormError(
                f"a vectorized constraint must give shape (components, {count}), not {found.shape}"
            )
        table = found.reshape(-1, count)
        if len(self.low) not in (1, len(table)):
            raise FormError(f"a constraint has {len(self.low)} limits, but {len(table)} values")
        return table


def _checked(answer: object) -> Floats:
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if any(isinstance(p, bool) or getattr(p, "dtype", None) == np.bool_ for p in parts):
        raise FormError(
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
        yield Constraint(given, *limits, vectorized, _takes_args(target))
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
        limits = np.array(own.lb, float), np.array(own.ub, float)
        keeps = np.array(getattr(own, "keep_feasible", False), bool)
        ends = np.broadcast_arrays(*limits, keeps if keeps.any() else False)
    except (TypeError, ValueError):
        raise InputError("a constraint's lb and ub must be numbers, and as many of each") from None
    low, high, keeps = (end.reshape(-1, 1).copy() for end in ends)
    if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        raise InputError(
            f"no value lies between a constraint's lb {own.lb!r} and its ub {own.ub!r}"
        )
    keeps &= low < high  # as in SciPy, since no point that is drawn meets an equality exactly
    kept = keeps if keeps.any() else None
    if function := getattr(own, "fun", None):
        return Constraint(function, low, high, vectorized, _takes_args(function), kept)
    if (matrix := getattr(own, "A", None)) is not None:
        matrix = np.atleast_2d(np.array(getattr(matrix, "toarray", matrix.copy)(), float))
    return Constraint(Linear(matrix), low, high, False, keeps=kept)


def _takes_args(function: Callable[..., object]) -> bool:
    """As in SciPy a constraint gets no `args`, unless it needs them or asks for `*args`."""
    try:
        signature = inspect.signature(function)
        signature.bind(None)
    except TypeError:
        return True
    except ValueError:  # a built-in without a signature
        return False
    if all(own.kind is not own.VAR_POSITIONAL for own in signature.parameters.values()):
        return False
    inner = _decorated(function)
    return inner is None or _takes_args(inner)


def _decorated(wrapper: Callable[..., object]) -> Callable[..., object] | None:
    """The function to which a decorator passes its `*args` on, if it is one."""
    body: object
    if inspect.isfunction(wrapper):
        body, held = wrapper, inspect.getclosurevars(wrapper).nonlocals
    else:
        body, held = type(wrapper).__call__, getattr(wrapper, "__dict__", {})
    if (
        not inspect.isfunction(body)
        or dis.opmap["CALL_FUNCTION_EX"] not in body.__code__.co_code[::2]
    ):
        return None
    inner = [own for own in held.values() if callable(own) and own is not wrapper]
    return inner[0] if len(inner) == 1 else None


def breaches(
    constraints: Sequence[Constraint],
    x: Floats | Params,
    args: tuple[object, ...],
    forgives_rounding: bool = False,
    with_levels: bool = False,
) -> Floats:
    """A column a point: the inequalities' total violation, their largest excess (below 0 where
    all hold with room to spare), and then each equality's distance from holding.

    `with_levels` adds each inequality's excess and each equality's residual, with their signs, and
    last minus their number. So the greatest entry after the first is the largest violation still.
    """
    excesses, distances, residuals = [], [], []
    for constraint in constraints:
        levels, low, high = constraint.levels(x, args), constraint.low, constraint.high
        with np.errstate(invalid="ignore", over="ignore"):
            excess = np.fmax(low - levels, levels - high)  # of the two, ∞ − ∞ gives way
            if forgives_rounding:
                excess[_is_rounding(excess, levels, x)] = 0
        if (is_equality := (low == high)[:, 0]).any():
            is_equality = np.broadcast_to(is_equality, len(levels))
            distances.append(excess[is_equality])
            excess = excess[~is_equality]
            if with_levels:
                residuals.append(np.copysign(distances[-1], (levels - low)[is_equality]))
        excesses.append(excess)
    table = np.concatenate(excesses)
    with np.errstate(over="ignore"):
        total = np.maximum(table, 0).sum(axis=0)
    is_slight = len(table) > 1 and ((total > 0) & (total < 1e-9)).any()
    if is_slight and all(constraint.keeps is None for constraint in constraints):
        # Where several limits meet, they may leave no room for a point that keeps them all.
        is_met = (table == 0) | _is_rounding(abs(table), 0 * total, x)
        table[is_met & (table > 0) & (is_met.sum(axis=0) > 1)] = 0
        total = np.where(total < 1e-9, np.maximum(table, 0).sum(axis=0), total)
    rows = [total, table.max(axis=0, initial=-np.inf), *itertools.chain(*distances)]
    if with_levels:
        signed = [*table, *itertools.chain(*residuals)]
        rows += [*signed, np.full_like(total, -len(signed))]
    return np.array(rows)


def _is_rounding(excess: Floats, levels: Floats, x: Floats | Params) -> Flags:
    """As 0.1 + 0.2 exceeds 0.3. Where the function has taken the limit off itself, the size of its
    terms is not known. But what is left when they cancel is tiny, and has few binary digits."""
    own = [n for n in x.values() if isinstance(n, int | float)] if isinstance(x, dict) else x
    size = np.abs(np.array(own, float)).max(axis=0, initial=1)
    is_residue = (excess <= 1e-13 * size) & (np.frexp(excess)[0] * 16 % 1 == 0)
    return (excess > 0) & (excess < np.inf) & (is_residue | (excess <= 1e-15 * abs(levels)))


def undefined_at(
    constraints: Sequence[Constraint], x: Floats | Params, args: tuple[object, ...]
) -> str:
    """Words for the first constraint that has no value at this point."""
    for n, own in enumerate(constraints, 1):
        with contextlib.suppress(Exception):
            if not np.isnan(own.levels(x, args)).any():
                continue
        return f"constraint {n} of {len(constraints)}" + f" ({own.name})" * bool(own.name)
    return "a constraint"
