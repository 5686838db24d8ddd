"""The public contract: what an author writes, what they get, and how their slips are reported."""

import ast
import pickle
import threading
from dataclasses import dataclass, field

import cloudpickle
import numpy as np
import pytest
from helpers import ROOT, search_at, sphere, start_at
from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg
from fuzzygsa.population.scores import Scores

BOX = [(-2, 6), (0, 10), (-3, 1)]
SMALL = {"iterations": 12, "rng": 1}


def bowl(x):
    return sphere(x - [1, 2, -1])


class Cloud(fg.Algorithm):
    """Draw every agent anew around the best point."""

    agents = 20
    parameters = {
        "sigma": fg.Parameter(
            "the cloud's width", 1e-12, 1, default=lambda p: 0.3 * (1 - p), per_agent=True, log=True
        )
    }

    def start(self, swarm):
        self.moves = 0

    def move(self, swarm, parameters):
        self.moves += 1
        noise = swarm.rng.standard_normal(swarm.positions.shape)
        return swarm.best_position + parameters["sigma"] * swarm.box.width * noise


def cloud_with(**members):
    return type("Cloud", (Cloud,), members)


def resumed_at_every_batch(method, **settings):
    optimizer = fg.Optimizer(BOX, method, **SMALL, **settings)
    while not optimizer.done:
        optimizer.tell([bowl(x) for x in optimizer.ask()])
        optimizer = pickle.loads(cloudpickle.dumps(optimizer))
    return optimizer.result()


def test_the_defaults_hold_and_the_history_shows_them():
    result = fg.minimize(bowl, BOX, Cloud, iterations=4, rng=1)
    assert (result.method, result.nfev) == ("Cloud", 80)
    assert list(result.history) == ["evaluations", "best", "mean", "sigma"]
    assert result.history.sigma.tolist() == pytest.approx([0.225, 0.15, 0.075, 1e-12], abs=1e-15)
    assert [ax.get_ylabel() for ax in fg.plots.timeline(result).axes] == ["sigma", "best value"]


def test_a_keyword_an_option_and_a_constant_controller_are_the_same(scratch):
    fg.register_method("cloud", Cloud)
    ways = {"sigma": 0.01}, {"options": {"sigma": 0.01}}, {"controller": {"sigma": 0.01}}
    runs = [fg.minimize(bowl, BOX, m, **way, **SMALL) for way in ways for m in ("cloud", Cloud())]
    assert all(run.history.equals(runs[0].history) for run in runs)
    assert set(runs[0].history.sigma) == {0.01}


def test_a_value_for_each_agent_arrives_as_a_column():
    kind = cloud_with(move=lambda self, swarm, p: 0 * swarm.positions + p["sigma"])
    search = search_at(start_at(np.eye(3)), kind, controller=lambda s: {"sigma": [0.1, 0.2, 0.3]})
    search.tell(Scores(np.arange(3.0)))
    assert search.swarm.positions.tolist() == [[0.1] * 3, [0.2] * 3, [0.3] * 3]


def test_points_are_clipped_and_the_steps_are_the_velocities():
    kind = cloud_with(move=lambda self, swarm, p: np.add(swarm.positions, [3, -np.inf]))
    reading = lambda signals: {"sigma": 0.1 + signals.swarm.velocities.max()}  # noqa: E731
    search = search_at(start_at([[0, 0], [4, 1]], side=5), kind, controller=reading)
    search.tell(Scores(np.zeros(2)))
    assert search.swarm.positions.tolist() == [[3, -5], [5, -5]]
    assert search.swarm.velocities.tolist() == [[3, -5], [1, -6]]
    assert search.swarm.previous_positions.tolist() == [[0, 0], [4, 1]]


def test_it_gets_constraints_named_variables_and_noise():
    rng = np.random.default_rng(0)
    result = fg.minimize(
        lambda p: (p["n"] - 7) ** 2 + p["x"] ** 2 + 0.01 * rng.normal(),
        {"n": fg.Integer(0, 9), "x": (-3, 3)},
        Cloud,
        constraints=lambda p: [p["n"] - 4.5, 1 - p["x"]],
        **{"noisy": True, "max_evals": 1500, "rng": 1},
    )
    assert result.params["n"] == 4
    assert result.fun == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize("constraints", [(), lambda x: 3 - x[0]])
def test_the_leaders_are_the_best_points_so_far_by_debs_rules(constraints):
    seen = []

    def move(self, swarm, parameters):
        violation = constraints or (lambda x: 0)
        ranked = sorted({*seen}, key=lambda x: (max(violation(x), 0), bowl(np.array(x))))
        assert swarm.leaders(3).tolist() == [list(x) for x in ranked[:3]]
        return Cloud.move(self, swarm, parameters)

    objective = lambda x: seen.append((*x,)) or bowl(x)  # noqa: E731
    result = fg.minimize(objective, BOX, cloud_with(move=move), constraints=constraints, **SMALL)
    assert result.nit == 12


class OneByOne(Cloud):
    def move(self, swarm, parameters):
        return super().move(swarm, parameters)[:1]

    def accept(self, swarm, points, fitness):
        if fitness[0] < swarm.fitness[worst := swarm.fitness.argmax()]:
            swarm.positions[worst], swarm.fitness[worst] = points[0], fitness[0]


@pytest.mark.parametrize("constraints", [(), NonlinearConstraint(lambda x: x[0], 3, 6)])
def test_candidates_may_be_fewer_than_the_agents(constraints):
    call = {"constraints": constraints, "rng": 1, "agents": 5, "iterations": 600}
    result = fg.minimize(bowl, BOX, OneByOne, **call)
    assert result.nfev == 5 + 599
    assert result.fun == pytest.approx(4 if constraints else 0, abs=0.05)


def test_a_restart_starts_the_algorithm_again():
    kind = cloud_with(signals=["count"], count=lambda self, swarm: self.moves)
    steer = lambda signals: {"restart": float(signals["count"] == 2)}  # noqa: E731
    result = fg.minimize(bowl, BOX, kind, controller=steer, iterations=7, rng=1)
    assert result.control["count"].tolist() == [0, 1, 2, 0, 1, 2, 0]


def test_rules_read_the_algorithms_signal_and_set_its_parameter():
    kind = cloud_with(signals=["count"], count=lambda self, swarm: self.moves)
    rules = fg.load_rules("fgsa").bind("t", "count").bind("alpha", "sigma", (0, 0.1))
    result = fg.minimize(bowl, BOX, kind, rules=rules.bind("Kbest", "restart", (0, 0.1)), **SMALL)
    assert result.control.t.tolist() == [*range(12)]
    assert result.history.sigma.tolist() == pytest.approx((result.control.alpha - 28) / 20)


class Holder(Cloud):
    def start(self, swarm):
        self.swarm, self.rng, self.bests = swarm, swarm.rng, [swarm.best_positions[1:]]
        self.speed = np.zeros(swarm.positions.shape)

    def move(self, swarm, parameters):
        pull = self.bests[0].mean(axis=0) - self.swarm.positions
        self.speed = 0.5 * self.speed + self.rng.random(pull.shape) * pull
        return swarm.positions + self.speed


@pytest.mark.parametrize("kind", [Cloud, OneByOne, Holder])
def test_whatever_the_instance_holds_is_saved_even_a_view_of_the_swarm(kind):
    whole = fg.minimize(bowl, BOX, kind, **SMALL)
    assert resumed_at_every_batch(kind).history.equals(whole.history)


def test_state_with_a_row_for_each_agent_follows_a_resizing():
    def start(self, swarm):
        self.homes = swarm.positions.copy()

    kind = cloud_with(start=start, move=lambda self, swarm, p: self.homes)
    search = search_at(start_at(np.eye(4)[:, :3]), kind, controller={"swarm_size": 0.5})
    search.tell(Scores(np.array([3.0, 0, 4, 1])))
    assert search.swarm.positions.tolist() == [[0, 1, 0], [0, 0, 0]]


@dataclass
class WithOptions(Cloud):
    shape: str = field(default="round", metadata={"choices": ("round", "flat")})

    def move(self, swarm, parameters):
        return super().move(swarm, parameters) * (self.shape == "round")


def test_the_fields_of_a_dataclass_are_options():
    result = fg.minimize(bowl, BOX, WithOptions, options={"shape": "flat"}, **SMALL)
    assert not result.population.any()
    with pytest.raises(fg.InputError, match="unknown shape 'flad'; did you mean 'flat'"):
        fg.minimize(bowl, BOX, WithOptions, options={"shape": "flad"})


def wrong_shape(self, swarm, parameters):
    return swarm.positions.T


def not_a_number(self, swarm, parameters):
    return swarm.positions * [1, np.nan, 1]


def misspelt(self, swarm, parameters):
    return swarm.positions * parameters["sigam"]


def nothing(self, swarm, parameters):
    swarm.positions[:] = 0


def holds_a_lock(self, swarm):
    self.moves, self.lock = 0, threading.Lock()


def counts_trials(self, swarm):
    self.moves, self.trials = 0, [0] * swarm.agents


@pytest.mark.parametrize(
    "hook, function, words",
    [
        ("move", wrong_shape, r"returned the shape \(3, 10\), but .* \(10, 3\)"),
        ("move", not_a_number, "returned NaN in row 0, column 1"),
        ("move", misspelt, "unknown parameter 'sigam'; did you mean 'sigma'"),
        ("move", nothing, "returned None"),
        ("start", holds_a_lock, "self.lock, which cannot be saved"),
        ("start", counts_trials, "self.trials may have an entry for each agent"),
    ],
)
def test_a_slip_is_named_with_its_line(hook, function, words, tmp_path):
    line = function.__code__.co_firstlineno + 1
    call = {"checkpoint": tmp_path / "run", "controller": {"swarm_size": 0.5}, **SMALL}
    with pytest.raises(fg.InputError, match=rf"test_algorithm.py:{line}: .*{words}"):
        fg.minimize(bowl, BOX, cloud_with(**{hook: function}), **call)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (("width", 0, 1, 2), "the default .* from 0 to 1, not 2"),
        (("width", 0, 1, lambda progress: 2 * progress), "at progress 0.75, the default"),
        (("width", 1, 1), "the upper limit"),
        ((0, 1, 0.5), "begins with its meaning"),
    ],
)
def test_a_wrong_parameter_is_named_with_its_line(arguments, words):
    with pytest.raises(fg.InputError, match=rf"test_algorithm.py:\d+: .*{words}"):
        fg.Parameter(*arguments)


@pytest.mark.parametrize(
    "members, call, words",
    [
        ({"parameters": {"sigma": fg.Parameter("width", 0, 1)}}, {}, "sigma needs a default"),
        ({"parameters": {"sigma": 0.3}}, {}, "must be a fuzzygsa.Parameter"),
        ({"parameters": {"noise": fg.Parameter("width", 0, 1, 0)}}, {}, "'noise' is taken"),
        ({"move": lambda self, swarm: 0}, {}, r"must take the arguments \(self, swarm, parameters"),
        ({}, {"sigma": 2}, "sigma must be a finite number from 1e-12 to 1"),
        ({}, {"sigam": 0.1}, "did you mean 'sigma'"),
        ({}, {"sigma": 0.1, "controller": {"sigma": 0.2}}, "would have no effect"),
        ({}, {"controller": lambda signals: {"sigma": signals["reach"]}}, "Cloud cannot supply"),
    ],
)
def test_what_cannot_run_is_refused(members, call, words):
    with pytest.raises(fg.InputError, match=words):
        fg.minimize(bowl, BOX, cloud_with(**members), **call, **SMALL)


def global_draws(self, swarm, parameters):
    return swarm.positions + parameters["sigma"] * np.random.rand(swarm.agents, 1)  # noqa: NPY002


def test_a_global_generator_is_warned_of():
    with pytest.warns(fg.errors.RunWarning, match="draws from a global random generator"):
        fg.minimize(bowl, BOX, cloud_with(move=global_draws), **SMALL)


OUTSIDE = {}


def start_outside(self, swarm):
    OUTSIDE["home"] = swarm.best_position


def move_outside(self, swarm, parameters):
    return OUTSIDE["home"] + parameters["sigma"] * swarm.rng.random(swarm.positions.shape)


@pytest.mark.parametrize(
    "members, words",
    [
        ({"move": global_draws}, "does not repeat a run from its seed"),
        ({"start": start_outside, "move": move_outside}, "does not continue exactly"),
        ({"move": lambda self, swarm, p: swarm.positions / 2}, "ignores its parameter sigma"),
    ],
)
def test_the_check_finds_each_kind_of_fault(members, words):
    with pytest.raises(fg.InputError, match=words):
        fg.check_algorithm(cloud_with(**members))


def test_the_check_finds_points_outside_the_bounds():
    class Escape(fg.parts.Operator):
        def after_move(self, swarm):
            swarm.positions[0] = swarm.box.high + 1

    with pytest.raises(fg.InputError, match="outside the bounds"):
        fg.check_algorithm(fg.parts.GSA(operators=[Escape()]))


@pytest.mark.parametrize("method", [Cloud, *fg.list_methods()])
@pytest.mark.slow
def test_every_method_passes_the_check(method):
    fg.check_algorithm(method, **{"bounds": [(0, 1)] * 12} if method == "bgsa" else {})


def test_our_algorithms_import_nothing_private():
    files = [*ROOT.glob("fuzzygsa/algorithms/*.py")]
    nodes = [node for path in files for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {
        line for line in imports if "." in line.replace("collections.", "") or "fuzzy" in line
    } == {"import fuzzygsa as fg"}
