from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from helpers import sphere

import fuzzygsa as fg
from fuzzygsa.problems.answers import number, values

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize(
    "answer",
    [
        2,
        2.0,
        np.float32(2),
        np.int8(2),
        np.array(2.0),
        np.array([[2]]),
        [2],
        (np.array([2.0]),),
        Decimal(2),
        Fraction(2),
        pd.Series([2]),
        np.ma.array([2]),
    ],
)
def test_one_number_in_any_wrapping(answer):
    assert number(answer) == 2


@pytest.mark.parametrize(
    "answer", [np.ma.masked, np.ma.array([1], mask=True), pd.NA, [np.ma.masked]]
)
def test_what_is_masked_or_missing_is_nan(answer):
    assert np.isnan(number(answer))


@pytest.mark.parametrize("answer", [None, "2", 1j, [1, 2], (1.0, np.ones(3)), {}, [], [None]])
def test_anything_else_is_refused(answer):
    with pytest.raises(fg.InputError, match="real number"):
        number(answer)


def test_a_list_may_mix_its_kinds():
    found = values([1, np.array([2.0]), np.ma.masked, 10**400], 4)
    np.testing.assert_array_equal(found, [1, 2, np.nan, np.inf])
    with pytest.raises(fg.InputError, match="expected 4 values"):
        values(np.ones((2, 2)), 4)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "settings", [{}, {"on_error": "skip"}, {"constraints": lambda x: x[0] - 9}]
)
def test_an_objective_may_reuse_its_output_and_spoil_its_input(vectorized, settings):
    out = np.empty(50 if vectorized else 1)

    def reusing(x):
        out[:] = sphere(x)
        x[:] = 99
        return out

    settings = settings | {"rng": 1, "iterations": 20, "vectorized": vectorized}
    result, plain = (fg.minimize(own, BOX, **settings) for own in (reusing, sphere))
    assert result.history.equals(plain.history)
    assert result.population_energies.tolist() == sphere(result.population.T).tolist()


def test_a_masked_point_never_wins():
    def masked(x):
        return np.ma.array(sphere(x), mask=x[0] < 1)

    result = fg.minimize(masked, BOX, vectorized=True, rng=1, iterations=100)
    assert result.x[0] >= 1
    assert result.invalid > 0
    assert np.isnan(fg.Problem(masked, BOX, vectorized=True)([0, 0]))
