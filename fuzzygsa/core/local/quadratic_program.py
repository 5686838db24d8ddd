"""The step that minimises a convex quadratic under linear constraints."""

import numpy as np
from numpy.typing import NDArray

from ...jit import Floats

RELAXATIONS = (0.0, 0.5, 0.9, 0.99, 1.0)  # the share of each violation that a step may leave


def constrained_step(
    root: Floats, gradient: Floats, slopes: Floats, levels: Floats, curved: int = 0
) -> tuple[Floats, Floats] | None:
    """The d that minimises gradient·d + ½·d·B·d under levels + slopes·d ≤ 0, and its multipliers.

    `root` times its transpose is the inverse of B. In terms of z = root⁻¹·d the problem is one of
    least distance, which non-negative least squares solves (Lawson and Hanson 1974). Constraints
    that contradict each other are relaxed. None means that rounding defeated the solver.

    The step aims slightly inside the first `curved` constraints, so that rounding leaves its end
    feasible. Those that leave no room between them are equalities, and it aims at them exactly.
    """
    from scipy.optimize import nnls

    is_pinched, opening = _pinched(slopes, levels), 1e-12 * abs(slopes).sum(axis=1)
    levels = levels + opening * (~is_pinched & (np.arange(levels.size) < curved))
    pull, rows = gradient @ root, slopes @ root
    at_minimum = -rows @ pull
    if (levels + at_minimum <= 0).all():
        return -root @ pull, np.zeros(levels.size)
    norms = np.sqrt((rows * rows).sum(axis=1))
    norms[norms == 0] = np.inf  # no step changes such a constraint
    for share in RELAXATIONS:
        relaxed = levels - share * np.maximum(levels, 0)
        needed = (relaxed + at_minimum) / norms
        needed -= is_pinched * 1e-6 * abs(needed).max()  # the solver needs some room
        scale, last = max(needed.max(), 1e-300), np.append(np.zeros(pull.size), 1.0)
        try:
            weights, distance = nnls(
                np.vstack((-rows.T / norms, needed / scale)), last, maxiter=10 * levels.size
            )
        except (RuntimeError, ValueError):
            return None
        if distance > 1e-7:
            multipliers = weights * scale / distance**2 / norms
            z, active = -pull - multipliers @ rows, (multipliers > 0) | is_pinched
            # Large terms cancel in z, so it is put on the active constraints once more.
            gaps = ((relaxed + rows @ z) / norms)[active]
            rcond = 1e-6 if is_pinched.any() else 1e-12
            z -= np.linalg.lstsq(rows[active] / norms[active, None], gaps, rcond=rcond)[0]
            return root @ z, multipliers
    return None


def _pinched(slopes: Floats, levels: Floats) -> NDArray[np.bool_]:
    """For each constraint that is near, whether it leaves no room together with others. Then some
    weighted mean of them vanishes, in its slopes and in its level (Farkas's lemma)."""
    from scipy.optimize import nnls

    norms, is_pinched = np.sqrt((slopes * slopes).sum(axis=1)), np.zeros(levels.size, bool)
    near = np.flatnonzero(abs(levels) < 1e-5 * norms)
    columns = np.vstack((slopes[near].T, 1e6 * levels[near])) / norms[near]
    last = np.append(np.zeros(len(columns)), 1.0)
    while near.size > 1 and (is_open := ~is_pinched[near]).any():
        try:
            weights, distance = nnls(np.vstack((columns, is_open)), last)
        except (RuntimeError, ValueError):
            break
        if distance > 1e-5:
            break
        is_pinched[near[weights > 1e-3 * weights[is_open].max()]] = True
    return is_pinched
