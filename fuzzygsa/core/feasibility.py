"""Deb's (2000) rules as plain numbers, so that any method that compares values obeys them.

A feasible point's number is its value. An infeasible point's is its violation on a scale that lies
above every feasible number. The order holds across iterations, and no penalty needs tuning.
"""

import numpy as np

from ..jit import Floats

INFEASIBLE = 1e59  # the least number of an infeasible point
_SCALE = 1e100
_HUGE = 1e50  # values beyond this are squeezed, in their order, to stay below INFEASIBLE


def ranked(values: Floats, violations: Floats) -> Floats:
    """+inf where the violation is unknown, or where a feasible point has no finite value."""
    size = np.maximum(abs(values), _HUGE)
    numbers = np.where(
        size > _HUGE, np.copysign(_HUGE * (1 + np.log(size / _HUGE)), values), values
    )
    numbers = np.where(violations > 0, _SCALE * np.clip(violations, 1e-40, 1e40), numbers)
    return np.where(np.isfinite(numbers) & ~np.isnan(violations), numbers, np.inf)


def measurable(fitness: Floats) -> Floats:
    """For where the sizes of values count, and not only their order: an infeasible point is worth
    the worst feasible value among these, plus its violation."""
    is_feasible = fitness < INFEASIBLE
    worst = fitness[is_feasible].max() if is_feasible.any() else 0.0
    return np.where(is_feasible, fitness, worst + fitness / _SCALE)
