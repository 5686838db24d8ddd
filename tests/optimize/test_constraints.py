import math

import numpy as np
import pytest
from helpers import REAL_METHODS, sphere
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import fuzzygsa as fg

BOX = [(-5, 5)] * 2
QUICK = {"method": "adaptive", "rng": 1, "max_evals": 3000}


@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: 1 - x[0],
        lambda x: [1 - x[0], x[1] - 3],
        NonlinearConstraint(lambda x: x[0] ** 3, 1, np.inf),
        LinearConstraint([[1, 0], [0, 1]], [1, -4], 4),
        Bounds([1, -np.inf], np.inf),
        [Bounds(-4, 4), lambda x: 1 - x[0]],
    ],
)
@pytest.mark.parametrize("vectorized", [False, True])
def test_every_form_of_constraint_holds(constraints, vectorized):
    result = fg.minimize(sphere, BOX, constraints=constraints, vectorized=vectorized, **QUICK)
    assert (result.success, result.maxcv, result.fun) == (True, 0, sphere(result.x))
    assert 1 <= result.fun < 1.01


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", REAL_METHODS)
def test_every_method_returns_the_best_feasible_point_that_it_saw(method):
    seen = []

    def hill(x):
        seen.append(x)
        return -sphere(x)

    limit = NonlinearConstraint(np.sum, 2, np.inf)
    result = fg.minimize(hill, BOX, method, constraints=limit, maximize=True, max_evals=500, rng=1)
    assert result.fun == max(-sphere(x) for x in seen if x.sum() >= 2)


def test_without_a_feasible_point_the_least_violating_one_is_returned():
    result = fg.minimize(sphere, BOX, constraints=lambda x: [7 - x[0], x[1] ** 2 + 1], **QUICK)
    assert not result.success
    assert result.message.startswith("no feasible point")
    assert result.x == pytest.approx([5, 0], abs=0.01)
    assert (result.maxcv, result.fun) == (7 - result.x[0], sphere(result.x))
    assert not result.history.feasible.any()


@pytest.mark.slow
def test_the_sphere_on_a_plane():
    plane = LinearConstraint(np.ones(10), 1, 1)
    settings = {"method": "adaptive", "max_evals": 30_000, "vectorized": True}
    runs = [
        fg.minimize(sphere, [(-5, 5)] * 10, constraints=plane, rng=n, **settings) for n in range(3)
    ]
    assert all(abs(run.x.sum() - 1) <= 1e-4 and run.success for run in runs)
    assert np.median([run.fun for run in runs]) == pytest.approx(1 / 10, abs=0.01)


def test_rules_can_read_the_share_of_feasible_agents():
    def watch(signals):
        return {"alpha": 20 + signals["feasible_share"]}

    first = [[-1, 0], [1, 0], [2, 0], [3, 0]]
    result = fg.minimize(
        sphere, BOX, constraints=lambda x: x[0], controller=watch, init=first, iterations=1
    )
    assert result.control.feasible_share.tolist() == [0.25]


def test_ask_and_tell_apply_a_problems_constraints():
    problem = fg.Problem(
        lambda x, c: sphere(x - c), BOX, constraints=lambda x, c: c + 1 - x[0], args=(1,)
    )
    optimizer = fg.Optimizer(problem, **QUICK)
    while not optimizer.done:
        optimizer.tell([problem(x) for x in optimizer.ask()])
    assert optimizer.result().history.equals(fg.minimize(problem, **QUICK).history)
    with pytest.raises(fg.InputError, match="has constraints"):
        fg.Optimizer(BOX).run(problem)


@pytest.mark.parametrize(
    "constraints, message",
    [
        (lambda x: x[0] <= 2, "not True or False"),
        ({"type": "ineq", "fun": sphere}, "NonlinearConstraint"),
        (LinearConstraint([[1, 1, 1]], 0, 1), "3 columns for 2"),
        (NonlinearConstraint(sphere, [0, 0], 1), "2 limits, but 1"),
        (NonlinearConstraint(sphere, 2, 1), "no value lies between"),
        (lambda x: None, "a constraint must give real numbers"),
    ],
)
def test_a_constraint_that_cannot_be_read_is_refused(constraints, message):
    with pytest.raises(fg.InputError, match=message):
        fg.minimize(sphere, BOX, constraints=constraints)


def only_near_three(x):
    if in_the_ball(x) > 0:
        raise ValueError("outside")
    return sphere(x)


def in_the_ball(x):
    return sphere(x - 3) - 1


@pytest.mark.parametrize("vectorized", [False, True])
def test_constraints_guide_the_search_where_the_objective_fails(vectorized):
    def objective(x):
        return [only_near_three(own) for own in x.T] if vectorized else only_near_three(x)

    result = fg.minimize(
        objective, [(-5, 5)] * 8, "adaptive2", constraints=in_the_ball, on_error="skip",
        max_evals=2000, rng=1, vectorized=vectorized,
    )  # fmt: skip
    assert result.success
    assert result.fun < 1.05 * (72**0.5 - 1) ** 2


@pytest.mark.parametrize("method", ["adaptive2", "gsa", "pso", "cmaes", "de", "lshade"])
def test_the_objective_is_not_called_where_a_kept_constraint_is_broken(method):
    seen = []
    limits = LinearConstraint([[1, -1], [0, 1]], [0, 1], np.inf, keep_feasible=[True, False])

    def objective(x):
        seen.append(x)
        return math.sqrt(x[0] - x[1])

    result = fg.minimize(objective, BOX, method, constraints=limits, max_evals=300, rng=1)
    assert (result.success, result.nfev, len(seen), result.invalid) == (True, 300, 300, 0)
    assert min(x[1] for x in seen) < 1 <= result.x[1]


def test_a_run_ends_even_if_no_point_may_be_evaluated():
    never = NonlinearConstraint(lambda x: x[0], 7, np.inf, keep_feasible=True)
    result = fg.minimize(only_near_three, BOX, "adaptive2", constraints=never, max_evals=50, rng=1)
    assert (result.success, result.nfev, result.maxcv) == (False, 0, 2)
    assert result.message.startswith("no feasible point was found")
    assert fg.Optimizer(BOX, constraints=never, max_evals=50).done


@pytest.mark.parametrize("method", ["adaptive2", "de"])
@pytest.mark.slow
def test_a_tolerance_that_covers_the_box_is_warned_of(method):
    call = {"constraints": LinearConstraint([1, 1], 8e-6, 8e-6), "max_evals": 2000, "rng": 1}
    with pytest.warns(UserWarning, match="equality_tolerance"):
        fg.minimize(sphere, [(0, 1e-5)] * 2, method, **call)
    result = fg.minimize(sphere, [(0, 1e-5)] * 2, method, equality_tolerance=1e-8, **call)
    assert result.success
    assert result.x.sum() == pytest.approx(8e-6, abs=1.01e-8)


@pytest.mark.parametrize(
    "limit, is_feasible",
    [
        (lambda p: p["a"] + p["b"] - 0.3, True),
        (lambda p: (p["a"] + p["b"]) / 0.3 - 1, True),
        (LinearConstraint([1e6, 1e6], ub=3e5), True),
        (NonlinearConstraint(lambda p: p["a"] + p["b"], -np.inf, 0.3), True),
        (lambda p: 1e-20 * (p["a"] + p["b"] - 0.29), False),
        (lambda p: p["a"] + p["b"] - 0.3 + 1e-11, False),
    ],
)
def test_rounding_alone_makes_no_point_of_a_grid_infeasible(limit, is_feasible):
    space = {"a": fg.Real(0.1, 1, step=0.1), "b": fg.Real(0.2, 1, step=0.1)}
    call = {"constraints": limit, "x0": [0.1, 0.2], "iterations": 1}
    assert fg.minimize(lambda p: 0, space, **call).success == is_feasible


def decorated(function):
    return lambda *args, **keywords: function(*args, **keywords)


@pytest.mark.parametrize(
    "limit, edge",
    [
        (lambda x, *args: args[0] - x[0], 2),
        (decorated(lambda x, c: c - x[0]), 2),
        (decorated(decorated(lambda x, *args: args[0] - x[0])), 2),
        (decorated(lambda x: 1 - x[0]), 1),
        (decorated(lambda x, c=3: c - x[0]), 3),
    ],
)
def test_a_constraint_gets_the_arguments_that_it_asks_for(limit, edge):
    call = {"constraints": limit, "args": (2,), "init": [[-1, 0]] * 2, "iterations": 1}
    assert fg.minimize(lambda x, c: 0, BOX, **call).maxcv == edge + 1


def test_a_constraint_that_is_always_nan_is_named():
    def stress(x):
        return np.nan

    result = fg.minimize(sphere, BOX, constraints=[lambda x: x[0], stress], iterations=2)
    assert result.message.startswith("constraint 2 of 2 (stress) gave NaN")
    assert "objective" not in result.message


@pytest.mark.parametrize(
    "objective, limit, calls",
    [(sphere, lambda x: x[0] < 1, 1), (lambda x: x, (), 1), (lambda x: None, (), 50)],
)
def test_answers_of_the_wrong_form_are_not_skipped(objective, limit, calls):
    seen = []
    with pytest.raises(fg.InputError):
        fg.minimize(
            lambda x: objective(seen.append(x) or x), BOX, constraints=limit, on_error="skip"
        )
    assert len(seen) == calls


PLANE = np.array([0.3, 0.7, 1])
PAIRS = {
    "linear": [LinearConstraint(PLANE, ub=1.1), LinearConstraint(PLANE, lb=1.1)],
    "rows": LinearConstraint([PLANE, -2 * PLANE], ub=[1.1, -2.2]),
    "one function": [NonlinearConstraint(PLANE.dot, *ends) for ends in ((0, 1.1), (1.1, 2))],
    "two functions": [lambda x: PLANE @ x - 1.1, lambda x: 1.1 - x[2] - 0.7 * x[1] - 0.3 * x[0]],
    "two scales": [lambda x: 1e3 * (PLANE @ x - 1.1), lambda x: 3.3 - 3 * PLANE @ x],
}


def distance(x):
    return sphere(x - [1, 2, 3])


@pytest.mark.parametrize("pair", PAIRS)
def test_two_opposite_inequalities_are_an_equality(pair):
    for seed in range(3):
        call = {"constraints": PAIRS[pair], "max_evals": 400, "rng": seed}
        result = fg.minimize(distance, [(-5, 5)] * 3, "auto", **call)
        assert result.success
        assert result.fun == pytest.approx(3.6**2 / 1.58, rel=1e-4)


@pytest.mark.parametrize("pair", ["linear", "one function"])
def test_a_pair_that_shows_gives_a_swarm_the_run_of_its_equality(pair):
    runs = [
        fg.minimize(distance, [(-5, 5)] * 3, constraints=limits, **QUICK)
        for limits in (PAIRS[pair], [LinearConstraint(PLANE, 1.1, 1.1)] * 2)
    ]
    assert runs[0].success
    assert runs[0].fun == pytest.approx(runs[1].fun, rel=0.05)


def test_three_inequalities_that_leave_only_a_line_are_met():
    def cycle(x):
        return [x[0] - 0.3 * x[1], 0.3 * x[1] - 0.7 * x[2], 0.7 * x[2] - x[0]]

    line = np.array([1, 1 / 0.3, 1 / 0.7])
    result = fg.minimize(distance, [(-5, 5)] * 3, "auto", constraints=cycle, max_evals=600, rng=1)
    assert result.success
    assert result.fun == pytest.approx(14 - (line @ [1, 2, 3]) ** 2 / (line @ line))


def test_limits_that_miss_each_other_stay_infeasible():
    limits = [lambda x: 1e-20 * (x[0] - 1), lambda x: 1e-20 * (2.1 - x[0])]
    assert not fg.minimize(sphere, BOX, "auto", constraints=limits, max_evals=300, rng=1).success
