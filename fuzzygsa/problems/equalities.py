"""Inequalities that together are an equality, such as a·x ≤ b beside a·x ≥ b."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .constraints import Constraint, Linear
from .functions import Floats


def with_pairs_as_equalities(
    constraints: Sequence[Constraint], dimensions: int
) -> tuple[Constraint, ...]:
    """Such a pair shows where both limit the same function, or the same linear form. Only an
    equality gets the shrinking tolerance, without which a swarm cannot move along it."""
    return tuple(_closed(limit, constraints, dimensions) for limit in constraints)


def _closed(limit: Constraint, constraints: Sequence[Constraint], dimensions: int) -> Constraint:
    low, high = limit.low, limit.high
    for other_low, other_high in _other_limits(limit, constraints, dimensions):
        low = np.where(_meet(limit.high, other_low), limit.high, low)
        high = np.where(_meet(limit.low, other_high), limit.low, high)
    if ((low == high) == (limit.low == limit.high)).all():
        return limit
    keeps = None if limit.keeps is None else limit.keeps & (low < high)
    return replace(limit, low=low, high=high, keeps=keeps if np.any(keeps) else None)  # type: ignore[arg-type]


def _meet(one: Floats, other: Floats) -> Floats:
    return np.isfinite(one) & np.isclose(one, other, rtol=1e-14, atol=0)


def _other_limits(
    limit: Constraint, constraints: Sequence[Constraint], dimensions: int
) -> Iterator[tuple[Floats, Floats]]:
    """The limits that each constraint puts on this one's values; NaN where it puts none."""
    for other in constraints:
        if isinstance(limit.function, Linear) and isinstance(other.function, Linear):
            yield from _in_terms_of(_matrix(limit, dimensions), other, _matrix(other, dimensions))
        elif _is_same(limit, other):
            yield other.low, other.high


def _is_same(one: Constraint, other: Constraint) -> bool:
    sizes = {len(one.low), len(other.low)}
    return len(sizes - {1}) < 2 and (one.function == other.function) is True


def _matrix(limit: Constraint, dimensions: int) -> Floats:
    matrix = limit.function.matrix  # type: ignore[attr-defined]
    return np.eye(dimensions) if matrix is None else matrix


def _in_terms_of(rows: Floats, other: Constraint, forms: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each of the other's forms of which some row is a multiple."""
    if rows.shape[1] != forms.shape[1] or len(other.low) not in (1, len(forms)):
        return  # the first evaluation reports it
    ends = np.broadcast_to(np.hstack((other.low, other.high)), (len(forms), 2))
    products, squares = rows @ forms.T, (forms * forms).sum(axis=1)
    are_parallel = products**2 > (1 - 1e-9) * np.outer((rows * rows).sum(axis=1), squares)
    for n in np.flatnonzero(are_parallel.any(axis=0)):
        factors = products[:, [n]] / squares[n]
        factors[~np.isclose(rows, factors * forms[n], rtol=1e-14, atol=0).all(axis=1)] = np.nan
        factors[factors == 0] = np.nan
        low, high = np.sort(factors * ends[n], axis=1).T
        yield low[:, None], high[:, None]
