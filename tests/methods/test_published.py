"""The published controllers of PSO and DE, and the algorithms that they steer."""

import numpy as np
import pytest
from helpers import search_at, sphere, start_at, swarm_at
from scipy.stats import chisquare, mannwhitneyu

import fuzzygsa as fg
from fuzzygsa.observer import Signals
from fuzzygsa.population.scores import Scores

BOX = [(-5, 5)] * 3

# Errors of the package fst-pso 1.9.0 on BBOB in 5 dimensions, after 868 evaluations, in 25 runs.
# fmt: off
FST_PSO = {
    1: [
        2.98e-06, 4.34e-06, 4.7e-06, 4.7e-06, 5.1e-06, 5.85e-06, 5.98e-06, 6.36e-06, 6.48e-06,
        7.49e-06, 8.62e-06, 8.78e-06, 9e-06, 9.77e-06, 9.78e-06, 1.09e-05, 1.09e-05, 1.1e-05,
        1.12e-05, 1.2e-05, 1.24e-05, 1.33e-05, 1.34e-05, 1.71e-05, 1.79e-05,
    ],
    3: [
        0.998, 2.06, 2.99, 3.0, 3.99, 4.98, 5.0, 5.98, 7.96, 8.99, 9.96, 11.0, 11.9, 12.3, 12.9,
        13.9, 13.9, 13.9, 17.9, 17.9, 19.9, 21.9, 21.9, 22.9, 43.8,
    ],
}
# fmt: on


def outputs(rules, **inputs):
    return [*fg.FuzzyController(rules).evaluate(inputs).outputs.values()]


@pytest.mark.parametrize(
    "phi, delta, expected",
    [
        (0, 0.3, [0.45, 1.5, 1.75, 0.0005, 0.1375]),
        (-0.5, 0.1, [0.525, 1.875, 1.75, 0.0005, 0.125]),
        (0.5, 0.45, [0.425, 1.5, 1.875, 0.003, 0.15625]),
    ],
)
def test_fst_pso_has_the_outputs_of_its_authors_package(phi, delta, expected):
    assert outputs("fst-pso", phi=phi, delta=delta) == pytest.approx(expected)


@pytest.mark.parametrize("number", FST_PSO)
def test_fst_pso_has_the_results_of_its_authors_package(number):
    problem = fg.get_problem(f"bbob:{number}", 5)
    runs = [fg.minimize(problem, method="fst-pso", max_evals=868, rng=n) for n in range(25)]
    assert runs[0].history.evaluations.iloc[0] == 14
    assert mannwhitneyu([run.fun - problem.optimum for run in runs], FST_PSO[number]).pvalue > 1e-3


def test_the_signals_that_look_back_by_arithmetic():
    swarm = swarm_at([[0, 0], [6, 0]], [10, 20])
    signals, diagonal = Signals(swarm), 200 * 2**0.5
    assert (signals["agent_phi"].tolist(), signals["agent_delta"].tolist()) == ([0, 0], [1, 1])
    swarm.x += [[3, 0], [4, 8]]
    swarm.receive(Scores(np.array([30.0, 5.0])))
    swarm.take_stock()
    np.testing.assert_allclose(signals["agent_phi"] * diagonal, [5 * 10 / 10, 8 * -15 / 10])
    np.testing.assert_allclose(signals["agent_delta"] * diagonal, [5, 10])
    assert (signals["best_value"], signals["best_level"]) == (5, 0.25)
    for name, squares in (("position_change", 25 + 64), ("fitness_change", 400 + 225)):
        z = (squares / 2) ** 0.5
        assert signals[name] == pytest.approx(1 - (1 + z) * np.exp(-z), abs=1e-12)


def test_speeds_are_kept_between_their_limits_and_a_particle_rebounds():
    held = {"inertia": 1, "memory_pull": 0, "best_pull": 0, "min_speed": 0.01, "max_speed": 0.1}
    settings = {"controller": held, "options": {"walls": "rebound"}}
    search = search_at(start_at([[0], [0], [95]]), "pso", **settings)
    search.swarm.v[:] = [-0.5, -50, 10]
    search.tell(Scores(np.zeros(3)))
    u = swarm_at([[0]] * 3).rng.random(9)[-1]
    assert search.swarm.v.tolist() == [[-2, -20, 10]]
    assert search.swarm.x.tolist() == [[-2, -20, 100 - 10 * u]]


def test_apt_fpso_has_its_papers_mean_on_griewank():
    problem = fg.get_problem("griewank", 8)
    ends = [fg.minimize(problem, method="apt-fpso", iterations=100, rng=n).fun for n in range(30)]
    assert abs(np.mean(ends) - 0.1756) < 4 * np.std(ends) / 30**0.5


def test_the_reconstructions_conclude_what_their_tables_say():
    assert outputs("melin", time=0, diversity=0) == pytest.approx([2.5, 0.5])
    assert outputs("melin", time=1, diversity=0) == pytest.approx([1.5, 2.5])
    assert outputs("shi-eberhart", best=1, w=0.2) == [0.05]
    assert outputs("shi-eberhart", best=0, w=0.5) == pytest.approx([-0.02 * 0.4 / 0.65])
    still, moving = (outputs("fade", PC=z, FC=z, PC2=2 * z, FC2=2 * z) for z in (0, 1))
    assert np.less(still, moving).all()


def test_de_draws_three_different_others_evenly():
    drawn = []

    def draw(signals):
        drawn.append(signals.swarm.others(3))
        return {}

    settings = {"controller": draw, "agents": 5, "iterations": 1200, "rng": 0}
    fg.minimize(fg.get_problem("f1", 2), method="classic-de", **settings)
    draws = np.array(drawn)
    assert all(len({i, *own[:, i]}) == 4 for own in draws for i in range(5))
    counts = np.unique(draws[:, :, 2], axis=0, return_counts=True)[1]
    assert len(counts) == 4 * 3 * 2
    assert chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("name", ["f1", "f9"])
def test_classic_de_has_the_results_of_scipys_rand1bin(name):
    problem, own = fg.get_problem(name, 5, shift=0.8), {"mutation": 0.7, "recombination": 0.4}
    theirs = own | {"strategy": "rand1bin", "updating": "deferred"}
    ends = [
        [
            fg.minimize(problem, None, method, options=options, agents=12, iterations=40, rng=n).fun
            for n in range(25)
        ]
        for method, options in (("classic-de", own), ("de", theirs))
    ]
    assert mannwhitneyu(*ends).pvalue > 1e-3


def test_rules_given_to_scipys_de_are_sent_to_classic_de():
    with pytest.raises(fg.InputError, match="use classic-de"):
        fg.minimize(sphere, BOX, "de", rules="fade")


def test_rules_steer_the_method_that_they_name_and_another_only_with_a_warning():
    settings = {"rules": "melin", "iterations": 3, "rng": 1}
    named = fg.minimize(sphere, BOX, "pso", **settings)
    assert np.array_equal(fg.minimize(sphere, BOX, **settings).population, named.population)
    with pytest.warns(UserWarning, match="meant for pso, but the method is fgsa"):
        assert fg.minimize(sphere, BOX, "fgsa", **settings).history.G.notna().all()
    with pytest.raises(fg.InputError, match="meant for classic-de"):
        fg.minimize(sphere, BOX, "pso", rules="fade")
    assert "method" in [finding.kind for finding in fg.check_rules("melin", method="gsa")]
