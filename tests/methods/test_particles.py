"""Single steps of PSO and CLPSO against their equations."""

import numpy as np
import pytest
from helpers import search_at, sphere, start_at, swarm_at

from fuzzygsa.algorithms.clpso import CLPSO
from fuzzygsa.population.scores import Scores

X, V = np.random.default_rng(0).uniform(-30, 30, (2, 11, 3))
F = sphere(X.T)


def test_pso():
    search = search_at(start_at(X, 1000, iteration=3), "pso", options={"v_max": 9})
    search.swarm.velocities[:] = V
    twin = swarm_at(X).rng
    search.tell(Scores(F))
    social = twin.random((2, 3, 11))[1].T
    expected = (0.9 - 0.7 * 0.3) * V + 2 * social * (X[F.argmin()] - X)
    np.testing.assert_allclose(search.swarm.velocities, expected)


def test_clpso_moves_each_coordinate_towards_its_exemplar():
    search = search_at(start_at(X, 1000), CLPSO(v_max=9))
    search.tell(Scores(F))
    others = search.algorithm.exemplars != np.arange(11)
    assert others.any(axis=0).all()
    gaps = np.take_along_axis(X.T, search.algorithm.exemplars, axis=1) - X.T
    shares = search.swarm.v[others] / gaps[others]
    assert ((shares >= 0) & (shares <= 1.49445)).all()
    assert not search.swarm.v[~others].any()
    assert CLPSO("paper").learning_rates(3) == pytest.approx([0.05, 0.053012, 0.5], abs=1e-6)
