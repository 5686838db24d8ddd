import math

import ioh
import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.problems.catalogue import CATALOGUE

# The minima in the literature (Yao et al. 1999, to more digits); every other one is 0.
MINIMA = {
    **{"f8": -418.9828873 * 30, "f14": 0.9980038378, "f15": 3.074859878e-4, "f16": -1.031628453},
    **{"f17": 0.3978873577, "f18": 3, "f19": -3.862782148, "f20": -3.322368011},
    **{"f21": -10.15319968, "f22": -10.40294057, "f23": -10.53640982},
    **{"drop-wave": -1, "shubert": -186.7309088, "butterfly": -1},
}


@pytest.mark.parametrize("moved", [{}, {"shift": 0.4}, {"shift": 1, "rotate": True}])
@pytest.mark.parametrize("name", CATALOGUE)
def test_the_minimum_lies_at_the_minimizer_inside_the_box(name, moved):
    problem = fg.get_problem(name, **moved)
    function, (low, high) = problem.seeded(None), np.transpose(problem.bounds)
    expected = pytest.approx(MINIMA.get(name, 0), rel=1e-9, abs=1e-12)
    assert function(problem.minimizer[:, None])[0] == expected == problem.optimum
    assert ((low <= problem.minimizer) & (problem.minimizer <= high)).all()
    points = np.random.default_rng(0).uniform(low, high, (500, problem.dim)).T
    assert function(points).min() >= problem.optimum
    assert function(points)[7] == pytest.approx(function(points[:, 7:8])[0])


@pytest.mark.parametrize(
    "name, expected",
    [
        ("f1", 5),
        ("f2", 5),
        ("f3", 2),
        ("f4", 2),
        ("f5", 900),
        ("f6", 5),
        ("f8", -math.sin(1) + 2 * math.sin(2**0.5)),
        ("f9", 5),
        ("f10", 20 - 20 * math.exp(-0.2 * 2.5**0.5)),
        ("f11", 5 / 4000 - math.cos(1) * math.cos(2**0.5) + 1),
        ("f12", math.pi / 2 * (10 + 0.25 * 6 + 0.0625)),
        ("f13", 0.9),
        ("step-no-floor", 4.5),
        ("three-hump-camel", 2 - 1.05 + 1 / 6 - 2 + 4),
        ("schaffer-2", 0.5 + (math.sin(3) ** 2 - 0.5) / 1.005**2),
    ],
)
def test_a_value_by_arithmetic(name, expected):
    assert fg.get_problem(name, 2)([1, -2]) == pytest.approx(expected)


def test_a_shift_is_fixed_and_bounded():
    problem = fg.get_problem("rastrigin", shift=0.4)
    assert 0.3 * 5.12 < abs(problem.minimizer).max() <= 0.4 * 5.12
    assert problem.minimizer.tolist() == fg.get_problem("f9", shift=0.4).minimizer.tolist()


def test_the_noise_of_f7_follows_the_seed():
    runs = [fg.minimize(fg.get_problem("f7", 3), rng=1, iterations=5) for _ in range(2)]
    assert runs[0].fun == runs[1].fun > fg.get_problem("f7", 3).seeded(None)(runs[0].x[:, None])


def test_bbob_is_iohs():
    problem, theirs = fg.get_problem("bbob:8", 5, instance=3), ioh.get_problem(8, 3, 5)
    assert (problem([1] * 5), problem.optimum) == (theirs([1.0] * 5), theirs.optimum.y)


@pytest.mark.parametrize(
    "name, settings, message",
    [
        ("rastrign", {}, "'rastrigin'"),
        ("f14", {"dim": 3}, "2 dimensions"),
        ("bbob:25", {}, "1 to 24"),
    ],
)
def test_bad_problems_are_refused(name, settings, message):
    with pytest.raises(ValueError, match=message):
        fg.get_problem(name, **settings)
