from math import acos, cos, exp, pi, sin, tanh

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.parts import Replay


def history(method, iterations=4, **settings):
    problem = fg.get_problem("f1", 2)
    return fg.minimize(problem, method=method, iterations=iterations, rng=0, **settings).history


@pytest.mark.parametrize(
    "method, gravity, kbest",
    [
        ("gsa", 100 * exp(-5), 38),  # 50 (2 + 98 * 0.75) / 100 = 37.75
        ("ekrgsa", 1000 * exp(-6.25), 19),  # 50 * 0.02^0.25 = 18.8
        ("gsa-linear", 75, 38),
        ("gsa-rising", 100 * exp(1 / 16), 50),
        ("gsa-power", 100 * 4**0.01, 50),
        ("cgsa", 100 * exp(-5) + 15 * 0.7, 38),
        ("psogsa", exp(-23 / 4), 50),
    ],
)
def test_gravity_and_kbest_a_quarter_into_the_run(method, gravity, kbest):
    first = history(method).iloc[0]
    assert (first.G, first.kbest) == pytest.approx((gravity, kbest))


def test_dgsa_draws_its_three_tiers_and_follows_eq_11():
    run = history("dgsa", 2000, options={"kbest1_share": 0.5, "p": 0.2, "p2": 0.25})
    assert run.G[500] == pytest.approx(100 * exp(-(0.2 * tanh(-2.5) + 20) / 4))
    late = run.kbest[1200:]
    assert [(late < 25).mean(), (late == 25).mean()] == pytest.approx([0.2, 0.2], abs=0.05)


@pytest.mark.parametrize(
    "number, second",
    [
        (1, (cos(acos(0.7)) + 1) / 2),
        (2, 0.9 - 0.5 / (2 * pi) * sin(1.4 * pi)),
        (3, 1 / 0.7 - 1),
        (4, 0.5),
        (5, 0.84),
        (6, 0.75),
        (7, sin(0.7 * pi)),
        (8, 1.07 * (7.86 * 0.7 - 23.31 * 0.49 + 28.75 * 0.343 - 13.302875 * 0.2401)),
        (9, 2.3 * 0.49 * sin(0.7 * pi)),
        (10, 0.6 / 0.7),
    ],
)
def test_each_chaotic_map(number, second):
    run = history("cgsa", 200, options={"map": number, "g0": 0})
    assert run.G[2] == pytest.approx(19.8 * second)
    assert run.G.between(0, 20).all()


def test_a_replay_is_stretched_over_the_run():
    run = history("gsa", 4, controller=Replay({"gravity": [2, 4]}))
    assert run.G.tolist() == [2, 2, 3, 4]


def test_gravity_rate_changes_log_g():
    run = history("gsa", 3, controller={"gravity_rate": -1})
    assert run.G.tolist() == pytest.approx(100 * np.exp([-1, -2, -3]))
