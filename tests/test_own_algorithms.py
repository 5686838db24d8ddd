"""The two algorithms in experiments/, which use nothing but the public contract."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT

import fuzzygsa as fg

GreyWolf = runpy.run_path(str(ROOT / "experiments" / "grey_wolf.py"))["GreyWolf"]
HarmonySearch = runpy.run_path(str(ROOT / "experiments" / "harmony_search.py"))["HarmonySearch"]


def drawing(uniform, whole=()):
    """A generator that gives these numbers."""
    return SimpleNamespace(
        random=lambda shape: np.broadcast_to(uniform, shape),
        integers=lambda high, size: np.array(whole),
    )


@pytest.mark.parametrize(("a", "second"), [(2.0, -5 / 3), (np.array([[2.0], [0.0]]), 2.0)])
def test_a_wolf_moves_to_the_mean_of_its_three_targets(a, second):
    # With a = 2, A is 1, -1 and 0.5, and C is 1, 0.5 and 2.
    r1, r2 = [0.75, 0.25, 0.625], [0.5, 0.25, 1.0]
    swarm = SimpleNamespace(
        positions=np.array([[4.0], [-16.0]]),
        leaders=lambda count: np.array([[1.0], [2.0], [3.0], [9.0]])[:count],
        rng=drawing(np.reshape([r1, r2], (2, 3, 1, 1))),
    )
    # From 4 the targets are 1 - 3, 2 + 3 and 3 - 1. From -16 they are 1 - 17, 2 + 17 and 3 - 11.
    expected = [[5 / 3], [second]]
    assert GreyWolf().move(swarm, {"a": a}) == pytest.approx(np.array(expected))


def test_the_wolves_a_falls_from_two_to_zero_in_a_straight_line():
    assert [GreyWolf().defaults(progress)["a"] for progress in (0, 0.25, 1)] == [2, 1.5, 0]


def test_a_coordinate_of_a_harmony_is_remembered_adjusted_or_drawn():
    recall, adjust, step, place = [0.8, 0.8, 0.95], [0.4, 0.2, 0.2], [0.25] * 3, [0.75] * 3
    swarm = SimpleNamespace(
        positions=np.array([[1.0, 2, 3], [4, 5, 6]]),
        agents=2,
        dimensions=3,
        box=SimpleNamespace(low=-10, width=20),
        rng=drawing([recall, adjust, step, place], whole=[1, 0, 1]),
    )
    (point,) = HarmonySearch().move(swarm, {"hmcr": 0.9, "par": 0.3, "bw": 0.5})
    assert point.tolist() == [4, 2 - 0.25, -10 + 15]


@pytest.mark.parametrize(("value", "x", "fitness"), [(6, 9, 6), (7, 2, 7), (8, 2, 7)])
def test_a_harmony_replaces_the_worst_only_if_it_is_better(value, x, fitness):
    swarm = SimpleNamespace(positions=np.array([[1], [2], [3]]), fitness=np.array([5, 7, 4]))
    HarmonySearch().accept(swarm, np.array([[9]]), np.array([value]))
    assert swarm.positions.tolist() == [[1], [x], [3]]
    assert swarm.fitness.tolist() == [5, fitness, 4]


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", [GreyWolf, HarmonySearch])
def test_it_keeps_the_contract(algorithm):
    fg.check_algorithm(algorithm)


@pytest.mark.slow
def test_harmony_search_is_near_a_trial_in_plain_numpy():
    """That trial ended at 0.000199."""
    settings = {"bounds": [(-5.12, 5.12)] * 30, "method": HarmonySearch, "max_evals": 50_000}
    results = [fg.minimize(lambda x: x @ x, **settings, rng=n) for n in range(3)]
    assert {result.nfev for result in results} == {50_000}
    assert 0.000199 / 2 < np.mean([result.fun for result in results]) < 0.000199 * 2
