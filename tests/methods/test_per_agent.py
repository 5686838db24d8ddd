"""Parameters that differ between agents, and rules that add to a parameter."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import search_at, sphere, start_at, swarm_at

import fuzzygsa as fg
from fuzzygsa.fuzzy.rulebase import read_toml
from fuzzygsa.observer import Signals
from fuzzygsa.population.scores import Scores

BOX = [(-5, 5)] * 3
X, V, MEMORY = np.random.default_rng(0).uniform(-30, 30, (3, 8, 3))
STUDY = {"dim": 3, "agents": 6, "iterations": 10, "runs": 2, "jobs": 1, "report": False}
PARTS = {"operators": "tides, partial, retreat"}
STEERED = [
    *(("gsa", name, 0.3, 0.9) for name in ("inertia", "force_scale", "best_pull", "memory_pull")),
    *(("gsa", name, 6, 9) for name in ("alpha", "g0", "gravity", "gravity_offset")),
    ("gsa", "gravity_rate", -2, -1),
    *(("pso", name, 0.3, 0.9) for name in ("inertia", "best_pull", "memory_pull")),
    *(("pso", name, 0.02, 0.1) for name in ("min_speed", "max_speed")),
    *(("classic-de", name, 0.1, 0.9) for name in ("mutation", "recombination")),
]
SWITCHES = [("gsa", name, 0.2, 0.8) for name in ("tide", "partial", "retreat")]


def rules(parameter="inertia", signal="agent_rank", low=0.2, high=0.8, keys="", more=True):
    """Sugeno rules whose output runs in a line from `low` to `high` as the signal goes to 1."""
    return read_toml(
        f"""[inputs.x]
        signal = "{signal}"
        range = [0, 1]
        terms.low = {{ triangle = [0, 0, {1 if more else 0.5}] }}
        terms.high = {{ triangle = [0, 1, 1] }}
        [outputs.y]
        parameter = "{parameter}"
        range = [{min(low, high)}, {max(low, high)}]
        {keys}
        terms.low = {{ constant = {low} }}
        terms.high = {{ constant = {high} }}
        [rules]
        R1 = "if x is low then y is low"
        {'R2 = "if x is high then y is high"' * more}""",
        "mine.toml",
    )


def run(method="gsa", **settings):
    return fg.minimize(sphere, BOX, method, **{"agents": 8, "iterations": 12, "rng": 1} | settings)


def stepped(method, **settings):
    search = search_at(start_at(X, iteration=3), method, agents=8, **settings)
    search.swarm.velocities[:], search.swarm.memory[:] = V, MEMORY.T
    search.swarm.memory_fitness[:] = -np.arange(8)
    search.tell(Scores(sphere(X.T)))
    return search.swarm


def test_the_agents_signals_by_arithmetic():
    swarm = swarm_at([[0, 0], [6, 0], [0, 8], [6, 8]], [10, 12, 14, 1], [2, 4, 15, 13])
    signals = Signals(swarm)
    np.testing.assert_allclose(signals["agent_rank"], [0, 1 / 3, 1, 2 / 3])
    np.testing.assert_allclose(signals["agent_fitness"], [0, 2 / 13, 1, 11 / 13])
    np.testing.assert_allclose(signals["agent_distance"] * 200 * 2**0.5, [10, 8, 6, 0])
    assert signals["agent_stall"].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("method, name, low, high", [*STEERED, ("gsa", "tide", 0.2, 0.8)])
def test_each_agent_moves_as_it_would_if_all_had_its_value(method, name, low, high):
    options = {"operators": "tides"} if name == "tide" else {}
    is_high = np.arange(8) % 3 == 0
    mixed, lows, highs = (
        stepped(method, controller={name: value}, options=options).positions
        for value in (np.where(is_high, high, low), low, high)
    )
    assert not np.allclose(lows, highs)
    np.testing.assert_allclose(mixed, np.where(is_high[:, None], highs, lows), rtol=1e-12)


def test_crossover_and_greedy_selection_apply_to_the_agents_that_have_them():
    has = np.arange(8) % 2.0
    options = {"operators": "partial", "first_share": 0, "share_scatter": 0}
    swarm = stepped("gsa", controller={"partial": has}, options=options)
    assert np.count_nonzero(swarm.velocities, axis=1).tolist() == [3, 1] * 4
    swarm.parameters, swarm.fitness = {"retreat": has}, np.ones(8)
    fg.parts.Retreat().after_evaluation(swarm)
    assert (swarm.x == swarm.memory).all(axis=0).tolist() == [False, True] * 4


@pytest.mark.parametrize("method, name, low, high", STEERED + SWITCHES)
def test_equal_values_give_exactly_the_run_of_that_constant(method, name, low, high):
    options = PARTS if method == "gsa" else {}
    plain = run(method, controller={name: low}, options=options)
    for controller in (lambda signals: {name: np.full(8, low)}, {name: [low] * 8}):
        own = run(method, controller=controller, options=options)
        assert np.array_equal(own.population, plain.population)
        assert own.spread is None


@pytest.mark.parametrize("kind", ["fgsa", "fgsa-sugeno", "fgsa-type2"])
def test_every_kind_of_rules_answers_each_agent_as_evaluate_does(kind):
    own = fg.load_rules(kind).bind("SD", "agent_rank", (0, 1)).bind("Kbest", "inertia", (0, 1))
    swarm = stepped("gsa", rules=own)
    ranks = sphere(X.T).argsort().argsort() / 7
    outputs, _ = fg.FuzzyController(own).evaluate_many({"SD": 0.6 * ranks, "ZM": 0, "t": 300})
    np.testing.assert_allclose(swarm.parameters["alpha"], outputs["alpha"])
    assert np.ptp(outputs["alpha"]) > 0


def test_the_result_has_the_means_and_the_spread_and_the_timeline_shows_it():
    result = run(rules=rules())
    np.testing.assert_allclose(result.control, 0.5)
    np.testing.assert_allclose(result.firing, 0.5)
    np.testing.assert_allclose(result.spread["y"], [[0.2, 0.8]] * 12)
    assert sum(len(ax.collections) for ax in fg.plots.timeline(result).axes[:3]) == 2
    by_hand = run(controller=lambda signals: {"inertia": 0.2 + 0.6 * signals["agent_rank"]})
    np.testing.assert_allclose(by_hand.spread["inertia"], result.spread["y"])
    np.testing.assert_allclose(by_hand.population, result.population, rtol=1e-6)


def test_sharing_gives_the_mean_or_another_agents_value():
    own, mean, dealt = (
        stepped("pso", rules=rules(keys=f'sharing = "{sharing}"')).parameters["inertia"]
        for sharing in ("own", "mean", "random")
    )
    assert mean == pytest.approx(0.5)
    assert sorted(dealt) == sorted(own)
    assert dealt.tolist() != own.tolist()


def test_an_agent_for_which_no_rule_fires_keeps_its_own_value():
    swarm = stepped("pso", rules=rules(more=False))
    is_good = sphere(X.T).argsort().argsort() < 4
    assert swarm.parameters["inertia"].tolist() == np.where(is_good, 0.2, 0.5).tolist()
    assert run("pso", rules=rules(more=False)).unfired == {"y": 12}


@pytest.mark.parametrize("name", ["kbest_share", "restart", "swarm_size", "sharpness"])
def test_a_parameter_of_the_whole_swarm_is_refused_by_name(name, scratch):
    with pytest.raises(fg.InputError, match=f"mine.toml.*7.*agent_rank.*own {name}"):
        run(rules=rules(name))
    assert fg.check_rules(rules(name))[0].kind == "binding"
    fg.register_signal("numbers", lambda swarm: np.linspace(0, 1, swarm.agents))
    for settings in ({"rules": rules(name, "numbers")}, {"controller": {name: np.arange(8) / 8}}):
        with pytest.raises(fg.InputError, match=f"own {name}"):
            run(**settings)
    assert run(rules=rules(name, keys='sharing = "mean"', low=0.4, high=0.5)).nit == 12


def test_a_dependence_through_another_parameter_is_found():
    first, second = rules(), rules("kbest_share", "inertia")
    both = replace(
        first,
        inputs={**first.inputs, "w": second.inputs["x"]},
        outputs={**first.outputs, "k": second.outputs["y"]},
    ).with_rule("R3", "if w is low then k is low")
    with pytest.raises(fg.InputError, match="depends on inertia"):
        run(rules=both)


@pytest.mark.parametrize("value", [[0.5] * 3, [0.5] * 7 + [9], [np.nan] * 8, ["a"] * 8, [[1] * 8]])
def test_a_bad_array_is_refused(value):
    with pytest.raises(fg.InputError, match="the parameter inertia must be"):
        run(controller=lambda signals: {"inertia": value})


@pytest.mark.parametrize("value, words", [([1, 2], "each of the 8"), ([np.nan] * 8, "x is NaN")])
def test_a_bad_signal_is_refused(value, words, scratch):
    fg.register_signal("bad", lambda swarm: value)
    with pytest.raises(fg.InputError, match=words):
        run(rules=rules(signal="bad"))


ADDS = 'mode = "add"\nlimits = [0.2, 0.8]'


def test_an_output_is_added_to_the_options_value_within_its_limits():
    falling = rules(signal="inertia", low=-0.1, high=-0.1 + 1e-13, keys=ADDS)
    result = run(rules=falling, options={"inertia": 0.65})
    expected = np.maximum(0.65 - 0.1 * np.arange(13), 0.2)
    np.testing.assert_allclose(result.control.x, expected[:-1])
    np.testing.assert_allclose(result.totals.y, expected[1:])


def test_each_agent_adds_to_its_own_value_through_resizes_and_restarts():
    def grow(signals):
        seen.append(np.broadcast_to(signals["inertia"], signals.swarm.agents))
        t = signals.swarm.clock.iteration
        sums = seen[-1] - 0.01 * np.arange(len(seen[-1]))
        return {"inertia": sums, "swarm_size": 1 if t < 2 else 1.5, "restart": float(t == 3)}

    seen = []
    run(controller=grow, iterations=4)
    np.testing.assert_allclose(seen[1], 1 - 0.01 * np.arange(8))
    np.testing.assert_allclose(seen[2], [*(1 - 0.02 * np.arange(8)), *[0.93] * 4])
    assert seen[3].tolist() == [1] * 12


@pytest.mark.parametrize(
    "keys, words",
    [
        ('mode = "plus"', "unknown mode"),
        ("limits = [0, 1]", 'need mode = "add"'),
        ('mode = "add"\nlimits = [1, 0]', "two finite numbers that rise"),
        ('mode = "add"\nlimits = [0, 3]', "within those of inertia"),
    ],
)
def test_bad_keys_are_refused_with_their_line(keys, words):
    with pytest.raises(fg.InputError, match=f"mine.toml.*(9|10).*{words}"):
        run(rules=rules(keys=keys))


@pytest.mark.parametrize("suffix", ["toml", "fis", "fll"])
def test_the_new_keys_survive_every_format(suffix, tmp_path):
    own = replace(rules(low=-0.1, high=0.1, keys=f'{ADDS}\nsharing = "random"'), method="pso")
    own.save(path := tmp_path / f"saved.{suffix}")
    output = (loaded := fg.load_rules(path)).outputs["y"]
    assert (output.mode, output.limits, output.sharing) == ("add", (0.2, 0.8), "random")
    assert loaded.method == "pso"


@pytest.mark.parametrize("method, name", [("gsa", "gravity_rate"), ("pso", "inertia")])
def test_a_pickled_run_under_constraints_goes_on_alike(method, name):
    own = rules(name, "agent_phi", -0.1, 0.1, 'mode = "add"').bind("x", "agent_phi", (-0.1, 0.1))
    settings = {"rules": own, "constraints": np.negative, "agents": 8, "iterations": 12}
    plain = fg.Optimizer(BOX, method, rng=1, **settings)
    while not plain.done:
        plain = pickle.loads(pickle.dumps(plain))
        plain.tell([sphere(x) for x in plain.ask()])
    whole = run(method, **settings)
    assert np.array_equal(plain.result().population, whole.population)
    assert plain.result().spread.equals(whole.spread)
    assert plain.result().totals.equals(whole.totals)


@pytest.mark.slow
def test_an_ablation_has_two_more_baselines_and_holds_the_sum_constant(tmp_path):
    own = rules(low=-0.1, high=-0.05, keys=ADDS)
    settings = {"problems": ["f1"], "options": {"inertia": 0.7}, "shuffles": 0, "quiet": True}
    results = fg.ablate(own, tmp_path, method="gsa", **settings, **STUDY)
    assert results.rules("swarm mean").outputs["y"].sharing == "mean"
    assert results.rules("random agent").outputs["y"].sharing == "random"
    assert results.rules("dealt at random") == results.rules("random agent")  # its name in 0.3.0
    assert "random agent" in " ".join(results.conclusion)
    held = results.rules("constant").outputs["y"]
    assert held.mode == "set"
    assert 0.2 < held.terms["t1"].numbers[0] < 0.5
