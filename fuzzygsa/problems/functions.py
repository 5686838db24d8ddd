"""The test functions of Yao, Liu and Lin (1999) and of the five GSA papers.

These are the ones that are not in `compiled`. Each takes shape (dimensions, candidates) and gives a
value per candidate.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _squares(x: Floats) -> Floats:
    return (x * x).sum(axis=0)


def schwefel_2_21(x: Floats) -> Floats:
    return abs(x).max(axis=0)


def step(x: Floats) -> Floats:
    return _squares(np.floor(x + 0.5))


def step_without_floor(x: Floats) -> Floats:
    return _squares(x + 0.5)


# fmt: off
_KOWALIK_A = np.array(
    [.1957, .1947, .1735, .1600, .0844, .0627, .0456, .0342, .0323, .0235, .0246])[:, None]
_KOWALIK_B = 1 / np.array([.25, .5, 1, 2, 4, 6, 8, 10, 12, 14, 16])[:, None]

_HARTMANN_C = np.array([1, 1.2, 3, 3.2])
_HARTMANN = {
    3: np.array([
        [[3, 10, 30], [.1, 10, 35], [3, 10, 30], [.1, 10, 35]],
        [[.3689, .1170, .2673], [.4699, .4387, .7470], [.1091, .8732, .5547],
         [.03815, .5743, .8828]]]),
    6: np.array([
        [[10, 3, 17, 3.5, 1.7, 8], [.05, 10, 17, .1, 8, 14], [3, 3.5, 1.7, 10, 17, 8],
         [17, 8, .05, 10, .1, 14]],
        [[.1312, .1696, .5569, .0124, .8283, .5886], [.2329, .4135, .8307, .3736, .1004, .9991],
         [.2348, .1451, .3522, .2883, .3047, .6650], [.4047, .8828, .8732, .5743, .1091, .0381]]]),
}

_SHEKEL_S = np.array([
    [4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7], [2, 9, 2, 9],
    [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6]])
_SHEKEL_C = np.array([.1, .2, .2, .4, .4, .6, .3, .7, .5, .5])
# fmt: on


def kowalik(x: Floats) -> Floats:
    b = _KOWALIK_B
    with np.errstate(divide="ignore", invalid="ignore"):  # the model has poles inside the box
        return _squares(_KOWALIK_A - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3]))


def six_hump_camel(p: Floats) -> Floats:
    x, y = p
    return 4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4


def branin(p: Floats) -> Floats:
    x, y = p
    valley = y - 5.1 * x**2 / (4 * np.pi**2) + 5 * x / np.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10


def goldstein_price(p: Floats) -> Floats:
    x, y = p
    first = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    second = 18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2
    return first * (30 + (2 * x - 3 * y) ** 2 * second)


def hartmann(x: Floats) -> Floats:
    a, p = _HARTMANN[len(x)][..., None]
    return -(_HARTMANN_C[:, None] * np.exp(-(a * (x - p) ** 2).sum(axis=1))).sum(axis=0)


def shekel(x: Floats, wells: int) -> Floats:
    distances = ((x - _SHEKEL_S[:wells, :, None]) ** 2).sum(axis=1)
    return -(1 / (distances + _SHEKEL_C[:wells, None])).sum(axis=0)


def drop_wave(x: Floats) -> Floats:
    squares = _squares(x)
    return -(1 + np.cos(12 * np.sqrt(squares))) / (0.5 * squares + 2)


def schaffer_2(x: Floats) -> Floats:
    return 0.5 + (np.sin(x[0] ** 2 - x[1] ** 2) ** 2 - 0.5) / (1 + 0.001 * _squares(x)) ** 2


def shubert(x: Floats) -> Floats:
    i = np.arange(1, 6)[:, None, None]
    return (i * np.cos((i + 1) * x + i)).sum(axis=0).prod(axis=0)


def three_hump_camel(p: Floats) -> Floats:
    x, y = p
    return 2 * x**2 - 1.05 * x**4 + x**6 / 6 + x * y + y**2


def butterfly(p: Floats) -> Floats:
    x, y = p
    return (x**2 - y**2) * np.sin(x + y) / np.maximum(x**2 + y**2, np.finfo(float).tiny)
