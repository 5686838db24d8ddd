"""The compiled test functions, as NumPy states them."""

import numpy as np


def _squares(x):
    return (x * x).sum(axis=0)


def _index(x):
    return np.arange(1.0, len(x) + 1)[:, None]


def sphere(x):
    return _squares(x)


def schwefel_2_22(x):
    with np.errstate(over="ignore"):  # in hundreds of dimensions the product is infinite
        return abs(x).sum(axis=0) + abs(x).prod(axis=0)


def schwefel_1_2(x):
    return _squares(x.cumsum(axis=0))


def rosenbrock(x):
    return 100 * _squares(x[1:] - x[:-1] ** 2) + _squares(x[:-1] - 1)


def quartic(x):
    """f7 without its noise, which the problem adds."""
    return (_index(x) * (x * x) ** 2).sum(axis=0)


def schwefel_2_26(x):
    return -(x * np.sin(np.sqrt(abs(x)))).sum(axis=0)


def rastrigin(x):
    return (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=0)


def ackley(x):
    ripple = np.exp(np.cos(2 * np.pi * x).sum(axis=0) / len(x))
    return 20 - 20 * np.exp(-0.2 * np.sqrt(_squares(x) / len(x))) + (np.e - ripple)


def griewank(x):
    return _squares(x) / 4000 - np.cos(x / np.sqrt(_index(x))).prod(axis=0) + 1


def _penalty(x, edge):
    return 100 * _squares(np.maximum(abs(x) - edge, 0) ** 2)


def penalized_1(x):
    y = 1 + (x + 1) / 4
    waves = 10 * np.sin(np.pi * y) ** 2
    chain = ((y[:-1] - 1) ** 2 * (1 + waves[1:])).sum(axis=0)
    return np.pi / len(x) * (waves[0] + chain + (y[-1] - 1) ** 2) + _penalty(x, 10)


def penalized_2(x):
    waves = np.sin(3 * np.pi * x) ** 2
    chain = ((x[:-1] - 1) ** 2 * (1 + waves[1:])).sum(axis=0)
    last = (x[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * x[-1]) ** 2)
    return 0.1 * (waves[0] + chain + last) + _penalty(x, 5)


_HOLES = np.array([np.tile(np.arange(-32, 33, 16.0), 5), np.repeat(np.arange(-32, 33, 16.0), 5)])


def foxholes(x):
    squares = (x[:, None] - _HOLES[:, :, None]) ** 2
    depths = np.arange(1, 26)[:, None] + (squares * squares * squares).sum(axis=0)
    return 1 / (1 / 500 + (1 / depths).sum(axis=0))
