"""The textbook GSA's single compiled call, against the general step."""

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.core import textbook
from fuzzygsa.core.gsa import Gravitation


def now_and_then(signals):
    """It takes the run to the general step and back."""
    swarm = signals.swarm
    return [
        {"gravity_rate": -0.1},
        {"gravity_rate": np.linspace(-0.2, 0, swarm.agents)},
        {"gravity_rate": -0.1},
        {"inertia": 0.5},
        {"sharpness": 2, "swarm_size": 0.7},
        {"best_pull": np.linspace(0, 1, swarm.agents)},
        {"restart": 1},
    ][swarm.clock.iteration % 7]


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "fgsa"},
        {"method": "gsa", "options": {"boundary": "absorb", "units": "box", "start_speed": 1}},
        {"method": "gsa", "constraints": lambda x: 1 - x.sum()},
        {"method": "gsa", "controller": now_and_then},
    ],
)
def test_it_gives_the_digits_of_the_general_step(settings, monkeypatch):
    def population():
        return fg.minimize(
            lambda x: abs(x - 0.3).sum(), [(-4, 9)] * 3, agents=11, iterations=30, rng=1, **settings
        ).population

    steps, step = [], textbook.step
    monkeypatch.setattr(textbook, "step", lambda *given: steps.append(step(*given)))
    found = population()
    assert steps
    monkeypatch.setattr(textbook, "Textbook", Gravitation)
    assert np.array_equal(found, population())


@pytest.mark.parametrize(
    "part",
    [
        {"force": "signs"},
        {"motion": fg.parts.Motion(random_force=True)},
        {"operators": "tides"},
        {"attractors": "memories"},
        {"masses": "rank"},
        {"softening": 0.1},
        {"axes_rate": 0.1},
        {"units": "bits"},
    ],
)
def test_any_other_part_needs_the_general_step(part):
    assert type(textbook.gravitation(fg.parts.GSA(**part), 100)) is Gravitation
