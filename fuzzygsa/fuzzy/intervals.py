"""Inference in compiled code for every kind of rule base. Each grade is an interval.

A type-1 grade is an interval without width, so Sugeno and chained rules run here too. Plain
Mamdani rules have the shorter way of `kernels.infer`, and give the same answers on either.
"""

import numpy as np

from ..jit import Floats, Ints, inlined, kernel
from .kernels import (
    AGGREGATION,
    DEFUZZIFIER,
    FIRST,
    LAST,
    REFINED,
    SIZE,
    WEIGHTED_MEAN,
    aggregate,
    cell_of,
    defuzzify,
    gather,
    interpolate,
    refine,
    s_norm,
    t_norm,
)
from .reduction import centroid_end, least_mean

LOAD, STORE, T_NORM, S_NORM, HEDGE, WEIGH = range(6)  # the steps of a program
HEDGE_NAMES = ("not", "very", "somewhat", "extremely", "indeed", "seldom")
WEIGHTED_AVERAGE, WEIGHTED_SUM = WEIGHTED_MEAN + 1, WEIGHTED_MEAN + 2
LOWER, UPPER = 0, 1
CLAMPED = REFINED + 1  # a column of the table of variables


@kernel
def hedged(hedge: int, grade: float) -> float:
    if hedge == 0:
        return 1 - grade
    if hedge <= 3:
        return max(grade, 0.0) ** (2.0, 0.5, 3.0)[hedge - 1]
    near = max(min(grade, 1 - grade), 0.0)
    bent = 2 * near**2 if hedge == 4 else (near / 2) ** 0.5
    return bent if grade <= 0.5 else 1 - bent


@inlined
def _run(program: Ints, weights: Floats, grades: Floats, stack: Floats) -> None:
    top = -1
    for n in range(len(program)):
        step, which = program[n, 0], program[n, 1]
        if step == LOAD:
            top += 1
            stack[LOWER, top], stack[UPPER, top] = grades[LOWER, which], grades[UPPER, which]
            continue
        low, high = stack[LOWER, top], stack[UPPER, top]
        if step == STORE:
            grades[LOWER, which], grades[UPPER, which] = low, high
            top -= 1
            continue
        if step == WEIGH:
            low, high = low * weights[which], high * weights[which]
        elif step == HEDGE:
            low, high = hedged(which, low), hedged(which, high)
        elif step == T_NORM:
            top -= 1
            low = t_norm(which, stack[LOWER, top], low)
            high = t_norm(which, stack[UPPER, top], high)
        else:
            top -= 1
            low = s_norm(which, stack[LOWER, top], low)
            high = s_norm(which, stack[UPPER, top], high)
        stack[LOWER, top], stack[UPPER, top] = min(low, high), max(low, high)


@inlined
def _level(line: Floats, row: Floats) -> float:
    """`line` has a slope for each input, then the constant."""
    value = line[-1]
    for v in range(line.size - 1):
        if line[v] != 0:  # an input that nothing reads can be NaN
            value += line[v] * row[v]
    return value


@kernel
def _sugeno(
    row: Floats, grades: Floats, own: Ints, lines: Floats, method: int, work: Floats
) -> tuple[float, float]:
    """Each rule counts with its own strength. `work` gets the places, the right ones mirrored."""
    n = 0
    for k in range(own.shape[1]):
        low, high = grades[LOWER, own[UPPER, k, 1]], grades[UPPER, own[UPPER, k, 1]]
        if high > 0:
            work[0, n] = _level(lines[own[LOWER, k, 0]], row)
            work[1, n] = -_level(lines[own[UPPER, k, 0]], row)
            work[2, n], work[3, n], n = low, high, n + 1
    if n == 0 or method == WEIGHTED_AVERAGE:
        return _means(work, n)
    left = right = 0.0
    for k in range(n):
        left += min(work[0, k] * work[2, k], work[0, k] * work[3, k])
        right -= min(work[1, k] * work[2, k], work[1, k] * work[3, k])
    return left, right


@kernel
def _singletons(
    grades: Floats, own: Ints, peaks: Floats, implication: int, aggregation: int, work: Floats
) -> tuple[float, float]:
    """Each term counts once, with the joined strength of its rules."""
    n, low, high = 0, 0.0, 0.0
    for k in range(own.shape[1]):
        below, above, register = own[LOWER, k, 0], own[UPPER, k, 0], own[UPPER, k, 1]
        low = s_norm(
            aggregation, low, t_norm(implication, grades[LOWER, register], peaks[below, 1])
        )
        high = s_norm(
            aggregation, high, t_norm(implication, grades[UPPER, register], peaks[above, 1])
        )
        if k == own.shape[1] - 1 or own[UPPER, k + 1, 0] != above:
            if high > 0:
                work[0, n], work[1, n] = peaks[above, 0], -peaks[above, 0]
                work[2, n], work[3, n], n = low, high, n + 1
            low = high = 0.0
    return _means(work, n)


@kernel
def _means(work: Floats, n: int) -> tuple[float, float]:
    if n == 0:
        return np.nan, np.nan
    lower, upper = work[2, :n], work[3, :n]
    left = least_mean(work[0, :n], lower, upper)
    for k in range(n):
        if lower[k] != upper[k] or work[0, k] != -work[1, k]:
            return left, -least_mean(work[1, :n], lower, upper)
    return left, left


@kernel
def _joined(
    grid: Floats,
    variable: Ints,
    curves: Floats,
    curve_table: Ints,
    strengths: Floats,
    own: Ints,
    implication: int,
) -> tuple[Floats, Floats]:
    used, cuts = np.empty(len(own), np.int64), np.empty(len(own))
    aggregation = variable[AGGREGATION]
    n = gather(strengths, own, aggregation, used, cuts)
    if n == 0:
        return np.empty(0), np.empty(0)
    x, y = aggregate(grid, curves, curve_table, used[:n], cuts[:n], implication, aggregation)
    if variable[REFINED]:
        size = variable[SIZE]
        return refine(x, y, grid[:size], curves, used[:n], cuts[:n], implication, aggregation)
    return x, y


@kernel
def _mamdani(
    grid: Floats,
    variable: Ints,
    curves: Floats,
    curve_table: Ints,
    grades: Floats,
    own: Ints,
    implication: int,
) -> tuple[float, float]:
    x, y = _joined(grid, variable, curves, curve_table, grades[UPPER], own[UPPER], implication)
    if x.size == 0:
        return np.nan, np.nan
    for k in range(own.shape[1]):
        low, high = grades[LOWER, own[UPPER, k, 1]], grades[UPPER, own[UPPER, k, 1]]
        if high > 0 and (low != high or own[LOWER, k, 0] != own[UPPER, k, 0]):
            below = _joined(
                grid, variable, curves, curve_table, grades[LOWER], own[LOWER], implication
            )
            left, right = centroid_end(*below, x, y, 1.0), centroid_end(*below, x, y, -1.0)
            return min(left, right), max(left, right)
    value = defuzzify(x, y, variable[DEFUZZIFIER], grid[variable[SIZE] - 1] - grid[0])
    return value, value


@kernel
def infer(
    grids: Floats,
    variables: Ints,
    curves: Floats,
    curve_table: Ints,
    peaks: Floats,
    lowers: Ints,
    lines: Floats,
    program: Ints,
    conclusions: Ints,
    factors: Floats,
    inputs: int,
    registers: int,
    implication: int,
    rows: Floats,
    first: int,
    last: int,
) -> None:
    """Complete rows[first:last], as `kernels.infer` does.

    A row holds the inputs, the outputs, the two ends of each output, the rules' lower strengths
    and their upper ones. `lowers` has each curve's lower curve. `conclusions` has, for the lower
    and the upper side, pairs of a curve and the register of its strength.
    """
    count, weights = len(variables), factors[len(variables) :]
    fired = rows.shape[1] - 2 * weights.size
    grades, stack = np.zeros((2, registers)), np.empty((2, len(program)))
    work = np.empty((4, conclusions.shape[1]))
    for r in range(first, last):
        row = rows[r]
        for v in range(inputs):
            if not np.isnan(row[v]):
                row[v] = min(max(row[v], grids[v, 0]), grids[v, variables[v, SIZE] - 1])
                cell = cell_of(grids[v], variables[v, SIZE], row[v])
                for c in range(variables[v, FIRST], variables[v, LAST]):
                    grades[UPPER, c] = interpolate(grids[v], curves[c], cell, row[v])
                for c in range(variables[v, FIRST], variables[v, LAST]):
                    grades[LOWER, c] = grades[UPPER, lowers[c]]
        _run(program, weights, grades, stack)
        repeats = r > 0
        for side in (LOWER, UPPER):
            for n in range(weights.size):
                column = fired + side * weights.size + n
                row[column] = grades[side, len(curves) + n]
                repeats = repeats and row[column] == rows[r - 1, column]
        for v in range(inputs, count):
            own, ends = conclusions[:, variables[v, FIRST] : variables[v, LAST]], 2 * (v - inputs)
            method, aggregation = variables[v, DEFUZZIFIER], variables[v, AGGREGATION]
            if method > WEIGHTED_MEAN:
                left, right = _sugeno(row, grades, own, lines, method, work)
            elif repeats:
                left, right = rows[r - 1, count + ends], rows[r - 1, count + ends + 1]
            elif method == WEIGHTED_MEAN:
                left, right = _singletons(grades, own, peaks, implication, aggregation, work)
            else:
                left, right = _mamdani(
                    grids[v], variables[v], curves, curve_table, grades, own, implication
                )
            if variables[v, CLAMPED] and left == left:
                low, high = grids[v, 0], grids[v, variables[v, SIZE] - 1]
                left, right = min(max(left, low), high), min(max(right, low), high)
            row[count + ends], row[count + ends + 1] = left, right
            row[v] = np.rint((left + right) / 2 * factors[v]) / factors[v]
