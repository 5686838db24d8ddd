"""The test functions that studies spend their time in, as compiled loops.

Each takes shape (dimensions, candidates) and gives a value per candidate. The inner loop runs over
the candidates, so that it vectorizes; for that, the sine is a polynomial of our own.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..jit import Floats, inlined, kernel

# Taylor's series of sin(π·r) ÷ r in r², highest term first; exact to rounding for |r| ≤ 1/2.
_SERIES = tuple(
    (-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(10, -1, -1)
)


def _compiled(function: Callable[[Floats], Floats]) -> Callable[[ArrayLike], Floats]:
    """A plain function around the kernel, so that it pickles and enters a run's key by name."""
    loop = kernel(function)

    @functools.wraps(function)
    def call(x: ArrayLike) -> Floats:
        return loop(np.ascontiguousarray(x, float))

    return call


@inlined
def _sin_pi(x: float) -> float:
    whole = np.rint(x)
    rest, total = x - whole, 0.0
    square = rest * rest
    for term in _SERIES:
        total = total * square + term
    return total * (rest if np.rint(whole / 2) * 2 == whole else -rest)


@inlined
def _cos_pi(x: float) -> float:
    """By the half angle, which makes it exactly 1 near an optimum, as the library's cosine is."""
    return 1 - 2 * _sin_pi(x / 2) ** 2


@inlined
def _penalty(x: float, edge: float) -> float:
    return 100 * (max(abs(x) - edge, 0.0) ** 2) ** 2


@_compiled
def sphere(x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] += x[d, i] ** 2
    return total


@_compiled
def schwefel_2_22(x: Floats) -> Floats:
    total, product = np.zeros(x.shape[1]), np.ones(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] += abs(x[d, i])
            product[i] *= abs(x[d, i])
    return total + product


@_compiled
def schwefel_1_2(x: Floats) -> Floats:
    total, running = np.zeros(x.shape[1]), np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            running[i] += x[d, i]
            total[i] += running[i] ** 2
    return total


@_compiled
def rosenbrock(x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for d in range(len(x) - 1):
        for i in range(total.size):
            total[i] += 100 * (x[d + 1, i] - x[d, i] ** 2) ** 2 + (x[d, i] - 1) ** 2
    return total


@_compiled
def quartic(x: Floats) -> Floats:
    """f7 without its noise, which the problem adds."""
    total = np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] += (d + 1) * (x[d, i] ** 2) ** 2
    return total


@_compiled
def schwefel_2_26(x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] -= x[d, i] * _sin_pi(np.sqrt(abs(x[d, i])) / np.pi)
    return total


@_compiled
def rastrigin(x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] += x[d, i] ** 2 - 10 * _cos_pi(2 * x[d, i]) + 10
    return total


@_compiled
def ackley(x: Floats) -> Floats:
    squares, waves = np.zeros(x.shape[1]), np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(squares.size):
            squares[i] += x[d, i] ** 2
            waves[i] += _cos_pi(2 * x[d, i])
    return 20 - 20 * np.exp(-0.2 * np.sqrt(squares / len(x))) + (np.e - np.exp(waves / len(x)))


@_compiled
def griewank(x: Floats) -> Floats:
    squares, product = np.zeros(x.shape[1]), np.ones(x.shape[1])
    for d in range(len(x)):
        pace = 1 / (np.pi * np.sqrt(d + 1))
        for i in range(squares.size):
            squares[i] += x[d, i] ** 2
            product[i] *= _cos_pi(x[d, i] * pace)
    return squares / 4000 - product + 1


@_compiled
def penalized_1(x: Floats) -> Floats:
    """A wave counts alone in the first dimension, and later times the previous (y − 1)²."""
    total, before, penalty = np.zeros(x.shape[1]), np.ones(x.shape[1]), np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            y = 1 + (x[d, i] + 1) / 4
            total[i] += before[i] * 10 * _sin_pi(y) ** 2 + (y - 1) ** 2
            before[i] = (y - 1) ** 2
            penalty[i] += _penalty(x[d, i], 10.0)
    return np.pi / len(x) * total + penalty


@_compiled
def penalized_2(x: Floats) -> Floats:
    total, before, penalty = np.zeros(x.shape[1]), np.ones(x.shape[1]), np.zeros(x.shape[1])
    for d in range(len(x)):
        for i in range(total.size):
            total[i] += before[i] * _sin_pi(3 * x[d, i]) ** 2 + (x[d, i] - 1) ** 2
            before[i] = (x[d, i] - 1) ** 2
            penalty[i] += _penalty(x[d, i], 5.0)
    for i in range(total.size):
        total[i] += before[i] * _sin_pi(2 * x[-1, i]) ** 2
    return 0.1 * total + penalty


@_compiled
def foxholes(x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for j in range(25):
        a, b = 16 * (j % 5) - 32, 16 * (j // 5) - 32
        for i in range(total.size):
            total[i] += 1 / (j + 1 + (x[0, i] - a) ** 6 + (x[1, i] - b) ** 6)
    return 1 / (1 / 500 + total)
