"""The membership functions in compiled code, for terms whose numbers change too often to sample."""

import math

import numpy as np

from ...jit import Floats, Ints, inlined, lean_kernel
from ..model.membership import SHAPES

CODES = {shape: code for code, shape in enumerate(SHAPES)}
TRIANGLE, TRAPEZOID, POINTS, SINGLETON, RECTANGLE, RAMP, GAUSSIAN, GAUSSIAN2, BELL = range(9)
SIGMOID, DIFFERENCE, PRODUCT, S, Z, PI, COSINE, SPIKE, CONCAVE = range(9, 18)

# A function is a row of these columns. Its numbers lie in one array with all the others: they begin
# at BEGIN, and its height follows them at END.
SHAPE, BEGIN, END = range(3)


@inlined
def _corners(x: float, a: float, b: float, c: float, d: float) -> float:
    if x < b:
        return (x - a) / (b - a) if x > a else 0.0
    if x > c:
        return (d - x) / (d - c) if x < d else 0.0
    return 1.0


@inlined
def _rise(x: float, a: float, b: float) -> float:
    if x >= b or x <= a:
        return 1.0 if x >= b else 0.0
    share = (x - a) / (b - a)
    return 2 * share * share if share < 0.5 else 1 - 2 * (1 - share) ** 2


@inlined
def _gaussian(distance: float, sigma: float) -> float:
    return math.exp(-0.5 * (distance / sigma) ** 2)


@inlined
def _sigmoid(x: float, centre: float, slope: float) -> float:
    return 1 / (1 + math.exp(min(-slope * (x - centre), 700.0)))


@lean_kernel
def grade(function: Ints, numbers: Floats, x: float) -> float:
    """As `Term.__call__`, at one place."""
    shape, n, last = function[SHAPE], function[BEGIN], function[END] - 1
    a, b = numbers[n], numbers[min(n + 1, last)]
    c, d = numbers[min(n + 2, last)], numbers[last]
    if shape == TRIANGLE:
        y = _corners(x, a, b, b, d)
    elif shape == TRAPEZOID:
        y = _corners(x, a, b, c, d)
    elif shape == POINTS:
        y = b if x < a else d if x > numbers[last - 1] else 0.0
        for k in range(n, last, 2):
            if x == numbers[k]:
                y = max(y, numbers[k + 1])
            elif k + 2 < last and numbers[k] < x < numbers[k + 2]:
                share = (x - numbers[k]) / (numbers[k + 2] - numbers[k])
                y = numbers[k + 1] + share * (numbers[k + 3] - numbers[k + 1])
    elif shape == RAMP:
        y = (x - a) / (b - a)
    elif shape == GAUSSIAN:
        y = _gaussian(x - a, b)
    elif shape == GAUSSIAN2:
        y = _gaussian(min(x - a, 0.0), b) * _gaussian(max(x - c, 0.0), d)
    elif shape == BELL:
        y = 1 / (1 + np.power(abs((x - c) / a), 2 * b))
    elif shape == SIGMOID:
        y = _sigmoid(x, a, b)
    elif shape == DIFFERENCE:
        y = abs(_sigmoid(x, a, b) - _sigmoid(x, c, d))
    elif shape == PRODUCT:
        y = _sigmoid(x, a, b) * _sigmoid(x, c, d)
    elif shape == S:
        y = _rise(x, a, b)
    elif shape == Z:
        y = _rise(-x, -b, -a)
    elif shape == PI:
        y = _rise(x, a, b) * _rise(-x, -d, -c)
    elif shape == COSINE:
        y = 0.5 + 0.5 * math.cos(math.pi * min(abs(2 * (x - a) / b), 1.0))
    elif shape == SPIKE:
        y = math.exp(-abs(10 * (x - a) / b))
    elif shape == CONCAVE:
        y = 1 / (1 + max((b - x) / (b - a), 0.0))
    else:  # a rectangle, or a single place
        y = 1.0 if a <= x <= b else 0.0
    return numbers[last + 1] * min(max(y, 0.0), 1.0)
