import math

import numpy as np
import pytest
from helpers import swarm_at

import fuzzygsa as fg
from fuzzygsa.core.local.newton import Descents
from fuzzygsa.observer import SIGNALS, Signals

POINTS = [[0, 0], [6, 0], [0, 8], [6, 8]]  # radius 5; distances 6, 6, 8, 8, 10, 10


@pytest.mark.parametrize(
    "name, expected",
    [
        ("progress", 0.2),
        ("fitness_spread", (6 - 2) / (13 - 2)),
        ("best_progress", (10 - 2) / ((10 + 2) / 2 - 2)),
        ("best_progress_swarm", (10 - 2) / (6 - 2)),
        ("distance_spread", (8 - 6) / (10 - 6)),
        ("mean_progress", (6 - 12) / 6),
        ("diversity", 5 / math.hypot(100, 100)),
        ("success_rate", 0.75),
        ("stall", 0),
        ("reach", math.log(5)),
        ("extent", math.log10((200 / 9) ** 0.5 / math.hypot(200, 200))),  # of the best three
        ("reserve", math.log10(8 * 4 / 2**2)),
        ("restarts", 0),
    ],
)
def test_signals_by_arithmetic(name, expected):
    swarm = swarm_at(POINTS, [10, 12, 14, 12], [2, 4, 5, 13], iteration=2)
    assert Signals(swarm)[name] == pytest.approx(expected)


def test_stall_counts_iterations_without_a_record():
    assert Signals(swarm_at(POINTS, [1, 2, 3, 4], [1, 1, 1, 1], [5, 5, 5, 5]))["stall"] == 2


@pytest.mark.parametrize("value", [0, 1e300, math.inf])
@pytest.mark.parametrize("name", SIGNALS)
def test_signals_are_finite_on_a_collapsed_swarm(name, value):
    assert np.isfinite(Signals(swarm_at([[1, 1]] * 3, [value] * 3, [value] * 3))[name]).all()


def test_only_the_signals_asked_for_are_computed(monkeypatch):
    monkeypatch.setitem(SIGNALS, "costly", lambda swarm: 1 / 0)
    result = fg.minimize(
        fg.get_problem("f1"), controller=lambda s: {"alpha": 20 * s["progress"]}, iterations=4
    )
    assert result.control.to_dict("list") == {
        "progress": [0.25, 0.5, 0.75, 1],
        "alpha": [5, 10, 15, 20],
    }


def test_the_outlook_of_descents_weighs_their_lead_and_both_paces():
    """With 18 evaluations left, descents would gain 18 on a lead of 2, and the swarm 60."""
    swarm = swarm_at([[0.0], [1.0]], [5, 7])
    descents = swarm.records["descents"] = Descents(1.0, best=(0.0, 3.0), swarm_best=5.0, spent=7)
    descents.pace = descents.pace.after(7, 3, 4, swarm)
    descents.swarm_pace = descents.swarm_pace.after(15, 5, 3, swarm)
    assert SIGNALS["local_outlook"](swarm) == pytest.approx(20 / 80)
    assert SIGNALS["local_effort"](swarm) == 7


def test_the_effort_of_descents_counts_the_evaluations_that_the_swarm_did_not_make():
    method = fg.parts.GSA(operators=[fg.parts.QuasiNewton()])
    result = fg.minimize(
        fg.get_problem("f5", 4), method=method, agents=6, iterations=9, rng=1, record="all"
    )
    assert 4 * result.control.local_effort.iloc[-1] == result.nfev - 6 * 9
