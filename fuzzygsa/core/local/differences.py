"""Slopes by finite differences in the unit cube, with steps that suit the noise in the values."""

import math

import numpy as np

from ...jit import Floats

EPSILON = 2.0**-52
WIDE_STEP = 0.02
TINY_STEP = 1e-10  # over which a smooth function is a straight line to the last digit


def along_a_line(x: Floats, counts: range) -> Floats:
    """Points at so many tiny steps from x, towards the middle of the cube."""
    points: Floats = x[:, None] + np.outer(np.where(x < 0.5, TINY_STEP, -TINY_STEP), counts)
    return points


def noise_in(values: Floats) -> float:
    """The standard deviation of the noise in values `along_a_line`, from their second differences
    (Moré and Wild 2011); 0 if it is no more than rounding."""
    seconds = np.diff(values, 2)
    deviation = float(np.abs(seconds).mean() / 1.95)  # 1.95 is their mean size under unit noise
    rounding = 1e3 * EPSILON * abs(values[0]) + 1e-3 * abs(values[2] - values[0])
    return deviation if rounding < deviation < math.inf else 0.0


def offsets_for(
    x: Floats, root: Floats | None, error: float, is_noisy: bool, is_central: bool
) -> Floats:
    """A column for each probe. `error` is that of a value, and `root` times its transpose is the
    inverse of the curvature. Along its columns, each probe changes the slope by about as much as
    the error does, so that a narrow valley is measured as well as a round bowl."""
    if root is None:
        offsets = np.eye(x.size) * (1e-3 if is_noisy else 1e-6 if is_central else 1e-8)
    else:
        factor = (16 if is_central else 4) * math.sqrt(error)
        limits = 1e-13, WIDE_STEP if is_noisy else 3e-6 if is_central else 1e-7
        squares = root * root
        lengths = np.sqrt(squares.sum(axis=0))
        offsets = root * ((factor * lengths).clip(*limits) / lengths)
        if limits[1] < min(x.min(), 1 - x.max()):
            return np.hstack((offsets, -offsets)) if is_central else offsets
        if (abs(offsets).max(axis=1) > np.minimum(x, 1 - x)).any():  # at a bound, only axes fit
            diagonal = (squares / lengths**4).sum(axis=1)  # the columns are orthogonal
            offsets = np.diag((factor / np.sqrt(diagonal)).clip(*limits))
    return on_both_sides(x, offsets) if is_central else _inward(x, offsets)


def _inward(x: Floats, offsets: Floats) -> Floats:
    return offsets * np.where((x[:, None] + offsets > 1).any(axis=0), -1, 1)


def on_both_sides(x: Floats, offsets: Floats) -> Floats:
    """Each offset and its opposite, or its double where a bound is in the way."""
    offsets = _inward(x, offsets)
    has_no_room = (abs(x[:, None] - offsets - 0.5) > 0.5).any(axis=0)
    return np.hstack((offsets, offsets * np.where(has_no_room, 2, -1)))


def slopes_from(offsets: Floats, changes: Floats) -> Floats:
    """A row of slopes for each row of changes. With two probes on each line, at any distances, the
    curvature along it cancels."""
    n = len(offsets)
    first = offsets[:, :n]
    if offsets.shape[1] > n:
        ratio = (offsets[:, n:] * first).sum(axis=0) / (first * first).sum(axis=0)
        changes = (ratio**2 * changes[:, :n] - changes[:, n:]) / (ratio**2 - ratio)
    return np.asarray(np.linalg.solve(first.T, changes.T).T, float)
