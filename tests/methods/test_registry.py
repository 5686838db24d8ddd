"""What every method for real numbers must do."""

import pickle

import numpy as np
import pytest
from helpers import REAL_METHODS, sphere

import fuzzygsa as fg
from fuzzygsa.methods import METHODS
from fuzzygsa.methods.minion import Winner

pytestmark = [
    pytest.mark.parametrize("method", REAL_METHODS),
    pytest.mark.filterwarnings("error"),
]

BOX = [(-5, 5)] * 3


def watched(method, function=sphere, bounds=BOX, **settings):
    seen = []

    def objective(x):
        seen.append(x.copy())
        return function(x)

    settings = {"agents": 30, "max_evals": 600, "rng": 1} | settings
    return fg.minimize(objective, bounds, method, **settings), np.array(seen)


def test_bounds_are_kept(method):
    bounds = np.array([(0.001, 0.5), (5, 30), (1, 1)])
    _, seen = watched(method, bounds=bounds)
    assert ((bounds[:, 0] <= seen) & (seen <= bounds[:, 1])).all()


@pytest.mark.parametrize("budget", [30, 100, 1000])
def test_the_budget_is_exact(method, budget):
    result, seen = watched(method, max_evals=budget)
    assert len(seen) == result.nfev == result.history.evaluations.iloc[-1] == budget
    assert result.fun == sphere(seen.T).min()


def test_the_seed_decides_the_run_and_the_first_swarm_is_common(method):
    seen = watched(method)[1]
    assert np.array_equal(seen, watched(method)[1])
    assert not np.array_equal(seen, watched(method, rng=2)[1])
    count = 1 if method == "slsqp" else 30  # it starts from one point of that swarm at a time
    np.testing.assert_allclose(seen[:count], watched("gsa")[1][:count], atol=1e-14)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_bad_values_are_survived_and_counted(method, bad):
    result, seen = watched(method, lambda x: bad if x[0] > 0 else sphere(x))
    assert result.success
    assert result.x[0] <= 0
    assert result.invalid == (seen[:, 0] > 0).sum()
    assert np.isfinite(result.control).all(axis=None)


def test_only_bad_values_is_a_failure(method):
    assert not watched(method, lambda x: np.nan)[0].success


@pytest.mark.parametrize(
    "function, bounds",
    [
        (lambda x: 0, BOX),
        (lambda x: max(sphere(x), 20), BOX),
        (lambda x: sphere(x) * 1e300, BOX),
        (lambda x: sphere(x) * 1e-300, BOX),
        (sphere, [(1, 1)] * 2),
        (sphere, [(-1, 1)]),
    ],
)
def test_degenerate_problems_give_no_warning_and_no_nan(method, function, bounds):
    result, seen = watched(method, function, bounds)
    assert np.isfinite(seen).all()
    assert np.isfinite(result.history[["best", "mean"]]).all(axis=None)


def test_ask_tell_with_pickling_equals_minimize(method):
    if method in ("de", "slsqp") or isinstance(METHODS[method][0], Winner):
        with pytest.raises(ValueError, match="no ask/tell"):
            fg.Optimizer(BOX, method)
        return
    optimizer = fg.Optimizer(BOX, method, agents=30, max_evals=600, rng=1)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    assert optimizer.result().history.equals(watched(method)[0].history)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_swarm_moves_the_right_way(method, sign):
    """The best point is kept whichever way a method seeks, so the swarm itself is looked at."""
    settings = {"vectorized": True, "maximize": sign < 0, "iterations": 300, "rng": 1}
    result = fg.minimize(lambda x: sign * x[0], [(-100, 100)] * 2, method, agents=12, **settings)
    assert (sign * result.history["mean"].mean() < -10) == (method != "random")


def test_the_objectives_units_do_not_matter(method):
    plain, tiny = (
        watched(method, lambda x, c=c: c * sphere(x), max_evals=1500)[1] for c in (1, 2.0**-60)
    )
    assert np.array_equal(plain, tiny)
