"""The two local searches, by themselves and in adaptive3."""

import pickle
import tracemalloc

import numpy as np
import pytest
from helpers import sphere
from scipy.optimize import LinearConstraint, NonlinearConstraint, minimize, rosen

import fuzzygsa as fg
from fuzzygsa.core.local.descent import Descent
from fuzzygsa.core.local.differences import noise_in, offsets_for, slopes_from
from fuzzygsa.core.local.quadratic import model_minimum
from fuzzygsa.core.local.quadratic_program import constrained_step

TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
CURVATURE = TURN * [1, 10, 100, 1000] @ TURN.T
LOWEST = np.array([0.3, 0.6, 0.45, 0.7])


def valley(x):
    return (x - LOWEST) @ CURVATURE @ (x - LOWEST) / 2


@pytest.mark.parametrize("seed", range(5))
def test_the_quadratic_program_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    g, slopes, levels = 100 * rng.normal(size=4), rng.normal(size=(3, 4)), rng.normal(size=3)
    step, multipliers = constrained_step(TURN / np.sqrt([1, 10, 100, 1000]), g, slopes, levels)
    theirs = minimize(
        lambda d: (g @ d + d @ CURVATURE @ d / 2) / 100,
        np.zeros(4),
        jac=lambda d: (g + CURVATURE @ d) / 100,
        constraints=LinearConstraint(slopes, ub=-levels),
        tol=1e-13,
    )
    np.testing.assert_allclose(step, theirs.x, atol=1e-4)
    np.testing.assert_allclose(g + CURVATURE @ step + multipliers @ slopes, 0, atol=1e-6)


def test_constraints_that_contradict_each_other_are_relaxed():
    step, _ = constrained_step(
        np.eye(2), np.array([0, 1.0]), np.array([[1.0, 0], [-1, 0]]), np.ones(2)
    )
    np.testing.assert_allclose(step, [0, -1], atol=1e-9)


@pytest.mark.parametrize("x", [np.full(4, 0.5), np.array([0, 1, 0.5, 1.0])])
def test_central_differences_are_exact_on_a_quadratic_and_stay_in_the_cube(x):
    offsets = offsets_for(x, TURN / np.sqrt([1, 10, 100, 1000]), 1e-4, True, True)
    assert (abs(x[:, None] + offsets - 0.5) <= 0.5).all()
    changes = np.array([[valley(x + offset) - valley(x) for offset in offsets.T]])
    np.testing.assert_allclose(slopes_from(offsets, changes)[0], CURVATURE @ (x - LOWEST))


def test_noise_is_told_from_a_slope_and_from_rounding():
    line = 1000 + 1e-9 * np.arange(2000)
    assert noise_in(line) == 0
    noisy = line + np.random.default_rng(0).normal(0, 0.01, 2000)
    assert noise_in(noisy) == pytest.approx(0.01, rel=0.1)


def test_a_descent_solves_a_narrow_valley_in_few_steps_and_ends():
    descent, count = Descent(np.full(4, 0.1), None, None, 0.3), 0
    while not descent.has_ended:
        count += descent.points.shape[1]
        descent.tell(np.array([[7 + valley(x) for x in descent.points.T]]))
    np.testing.assert_allclose(descent.x, LOWEST, atol=1e-6)
    assert count < 120


def test_the_model_finds_a_quadratics_minimum_or_stops_at_its_radius():
    x = np.random.default_rng(0).random((40, 4))
    fit = x, np.array([*map(valley, x)]), np.ones(40), x[0]
    point, length = model_minimum(*fit, 100)
    np.testing.assert_allclose(point, LOWEST, atol=1e-4)
    near, short = model_minimum(*fit, length / 2)
    assert length / 3 < short <= length / 2
    assert valley(near) < valley(x[0])
    assert model_minimum(x, np.ones(40), *fit[2:], 1) is None


def median_of(function, bounds, **settings):
    runs = [fg.minimize(function, bounds, "auto", rng=n, **settings) for n in range(5)]
    assert {run.method for run in runs} == {"adaptive4"}
    return np.median([run.fun for run in runs])


def test_auto_solves_smooth_problems_in_hundreds_of_evaluations_in_any_units():
    assert median_of(rosen, [(-2, 2)] * 3, max_evals=500) < 1e-8
    units = np.array([1e-6, 1, 1e3, 1e9])
    assert (
        median_of(lambda x: 1e-12 * valley(x / units), [(0, u) for u in units], max_evals=150)
        < 1e-20
    )


def test_auto_meets_equalities_and_inequalities():
    """Problem 71 of Hock and Schittkowski (1981)."""
    limits = [lambda x: 25 - x.prod(), NonlinearConstraint(lambda x: x @ x, 40, 40)]
    settings = {"constraints": limits, "max_evals": 300, "equality_tolerance": 1e-9}
    found = median_of(lambda x: x[0] * x[3] * x[:3].sum() + x[2], [(1, 5)] * 4, **settings)
    assert found == pytest.approx(17.0140173, abs=1e-6)


def test_auto_notices_noise_and_descends_only_in_the_continuous_variables():
    rng, seen = np.random.default_rng(0), []

    def cost(p):
        seen.append(p["n"])
        return (p["x"] - 0.3) ** 2 + abs(p["n"] - 2) + 1e-4 * rng.normal()

    result = fg.minimize(cost, {"x": (0, 1), "n": fg.Integer(0, 9)}, "auto", max_evals=200, rng=1)
    assert result.control["values"].eq(1).all()
    assert result.params == {"x": pytest.approx(0.3, abs=0.03), "n": 2}
    assert fg.minimize(sphere, [(-1, 2)] * 2, "auto", max_evals=99).control["values"].eq(0).all()


def test_a_run_can_be_pickled_in_the_midst_of_a_constrained_descent():
    settings = {"constraints": np.negative, "max_evals": 150, "rng": 1}
    optimizer = fg.Optimizer([(-1, 2)] * 3, "auto", **settings)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([rosen(x) for x in optimizer.ask()])
    whole = fg.minimize(rosen, [(-1, 2)] * 3, "auto", **settings)
    assert optimizer.result().history.equals(whole.history)


def test_many_dimensions_need_no_square_of_memory():
    problem, settings = fg.get_problem("f1", 5000, shift=0.5), {"agents": 10, "rng": 1}
    fg.minimize(problem, method="auto", max_evals=30, **settings)
    tracemalloc.start()
    result = fg.minimize(problem, method="auto", max_evals=700, **settings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000**2 * 8 / 5
    assert result.fun < result.history["mean"].iloc[0]


def test_the_baseline_without_rescaling_takes_the_steps_of_scipys_slsqp():
    ours, theirs = [], []
    box, limit = [(-2, 2)] * 3, lambda x: x @ x - 1
    settings = {"constraints": limit, "x0": [0.1, -0.2, 0.3], "max_evals": 50}
    fg.minimize(
        lambda x: ours.append(x) or rosen(x), box, "slsqp", options={"rescale": False}, **settings
    )
    minimize(
        lambda x: theirs.append(x.copy()) or rosen(x),
        [0.1, -0.2, 0.3],
        bounds=box,
        constraints={"type": "ineq", "fun": lambda x: -limit(x)},
    )
    np.testing.assert_allclose(ours[:30], theirs[:30])


@pytest.mark.parametrize("method", ["auto", "slsqp"])
@pytest.mark.parametrize("budget", [40, 300])
def test_following_an_equality_brings_no_warning_that_it_is_loose(method, budget):
    plane = LinearConstraint([[1, 1, 1]], 3, 3)
    assert fg.minimize(
        rosen, [(-2, 3)] * 3, method, constraints=plane, max_evals=budget, rng=0
    ).success


def test_descents_follow_a_curved_equality_under_noise_too():
    ball, rng = NonlinearConstraint(lambda x: x @ x, 2, 2), np.random.default_rng(0)
    settings = {"constraints": ball, "max_evals": 1000, "noisy": True}
    assert (
        median_of(lambda x: x.sum() + 0.01 * rng.normal(), [(-2, 3)] * 3, **settings)
        < 0.05 - 6**0.5
    )
