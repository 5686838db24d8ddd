"""The baseline solves what a careful user of SciPy's SLSQP would solve."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, rosen

import fuzzygsa as fg

BOX, CENTRE = [(-5, 5)] * 3, np.array([1.0, 2.0, 3.0])
ON_THE_BALL = CENTRE / 14**0.5  # the nearest point of the unit ball


def distance(x):
    return (x - CENTRE) @ (x - CENTRE)


def solved(function, bounds=BOX, max_evals=300, **settings):
    result = fg.minimize(function, bounds, "slsqp", max_evals=max_evals, rng=0, **settings)
    assert result.success
    return result.x


@pytest.mark.parametrize("factor, offset", [(1e-9, 0), (1, 0), (1e9, 0), (1, 1e6), (1e-6, -1)])
def test_the_objectives_scale_and_offset_do_not_matter(factor, offset):
    x = solved(lambda x: factor * rosen(x) + offset, [(-5, 5)] * 4, 1000)
    np.testing.assert_allclose(x, 1, atol=2e-3)


def test_the_variables_units_and_origin_do_not_matter():
    units, origin = np.array([1e-9, 1, 1e9]), np.array([0, 1e6, 0])
    x = solved(
        lambda x: distance((x - origin) / units), origin[:, None] + np.outer(units, (-5, 5)), 60
    )
    np.testing.assert_allclose((x - origin) / units, CENTRE, atol=1e-3)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.float32(distance(x)),
        lambda x: 0.37 * distance(x.astype(np.float32)) + 5,
        lambda x: np.float32(distance(x)) + np.float32(100),
        lambda x: round(distance(x), 4),
    ],
)
def test_the_differences_suit_values_with_few_digits(function):
    np.testing.assert_allclose(solved(function, max_evals=100), CENTRE, atol=0.01)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_sphere_in_many_dimensions_takes_few_gradients(kind):
    x = solved(lambda x: ((x.astype(kind) - 7) ** 2).sum(), [(-100, 100)] * 20, 300)
    np.testing.assert_allclose(x, 7, atol=1e-3)


def test_the_differences_suit_noise():
    rng = np.random.default_rng(0)
    x = solved(lambda x: distance(x) + 1e-3 * rng.normal(), max_evals=100)
    np.testing.assert_allclose(x, CENTRE, atol=0.1)


def test_whole_numbers_have_a_slope_too():
    x = solved(lambda x: (x - 7) @ (x - 7), [(-50, 50)] * 5, 100, integrality=True)
    assert x.tolist() == [7] * 5


@pytest.mark.parametrize("factors", [[1, 2], [1] * 5, [1e-3, 1e6, 0]])
def test_a_redundant_equality_changes_nothing(factors):
    plane = LinearConstraint(np.outer(factors, np.ones(3)), factors, factors)
    x = solved(distance, max_evals=60, constraints=plane)
    np.testing.assert_allclose(x, CENTRE - 5 / 3, atol=1e-3)


def test_an_equality_that_is_the_sum_of_two_others_changes_nothing():
    line = LinearConstraint([[1, 1, 0], [0, 0, 1], [1, 1, 1]], [1, 2, 3], [1, 2, 3])
    np.testing.assert_allclose(solved(distance, constraints=line), [0, 1, 2], atol=1e-3)


def test_a_curved_equality_may_be_redundant_too():
    ball = NonlinearConstraint(lambda x: [x @ x, (x @ x) ** 2], 1, 1)
    np.testing.assert_allclose(solved(distance, constraints=ball), ON_THE_BALL, atol=0.01)


def test_equalities_that_contradict_each_other_are_not_met():
    planes = LinearConstraint(np.ones((2, 3)), [1, 2], [1, 2])
    assert not fg.minimize(distance, BOX, "slsqp", constraints=planes, max_evals=100, rng=0).success


@pytest.mark.parametrize("factor", [1e-12, 1, 1e12, np.float32(1)])
def test_a_constraints_scale_and_precision_do_not_matter(factor):
    x = solved(distance, constraints=lambda x: factor * type(factor + 0.0)(x @ x - 1))
    assert distance(x) == pytest.approx(distance(ON_THE_BALL), abs=1e-6)


def test_the_line_search_steps_back_from_a_point_without_a_value():
    x = solved(lambda x: distance(x) if abs(x).max() < 4 else np.nan, max_evals=100, x0=[0, 0, 0])
    np.testing.assert_allclose(x, CENTRE, atol=1e-4)
