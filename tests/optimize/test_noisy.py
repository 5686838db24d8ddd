"""noisy=True: the point returned is confirmed by fresh evaluations."""

import pickle
import time

import numpy as np
import pytest
from helpers import sphere
from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg

BOX = [(-2, 3)] * 3


class Noisy:
    def __init__(self, deviation=0.5, fails_at=None):
        self.rng, self.deviation, self.fails_at = np.random.default_rng(0), deviation, fails_at
        self.points, self.values = [], []

    def __call__(self, x):
        if len(self.values) == self.fails_at:
            self.fails_at = None
            raise KeyboardInterrupt
        self.points.append(x)
        self.values.append(sphere(x) + self.deviation * self.rng.normal())
        return self.values[-1]


def run(function, method="pso", **settings):
    settings = {"agents": 10, "max_evals": 600, "rng": 1, "noisy": True} | settings
    return fg.minimize(function, BOX, method, **settings)


@pytest.mark.parametrize("method", ["fgsa", "auto", "pso", "de", "cmaes", "jso", "slsqp", "random"])
def test_fun_is_the_mean_of_the_last_values_which_are_all_at_x(method):
    result = run(function := Noisy(), method)
    count = int(result.message.split("the mean of ")[1].split()[0])
    fresh = function.values[-count:]
    assert result.nfev == len(function.values) == result.history.evaluations.iloc[-1] == 600
    assert count >= 20
    assert np.equal(function.points[-count:], result.x).all()
    assert result.fun == pytest.approx(np.mean(fresh)) == result.history.best.iloc[-1]
    assert result.stderr == pytest.approx(np.std(fresh, ddof=1) / count**0.5)
    assert result.success


def test_fun_has_no_bias_and_x_is_better_than_the_luckiest_draw():
    function = Noisy()
    runs = {
        noisy: [run(function, noisy=noisy, rng=n) for n in range(15)] for noisy in (True, False)
    }
    errors = [(own.fun - sphere(own.x)) / own.stderr for own in runs[True]]
    assert abs(np.mean(errors)) < 4 / 15**0.5
    confirmed, lucky = (np.mean([sphere(own.x) for own in side]) for side in runs.values())
    assert confirmed < lucky / 2
    assert runs[False][0].stderr is None


@pytest.mark.parametrize("method", ["classic-de", "gsa"])
def test_a_rejected_point_is_not_credited_with_its_agents_best_value(method):
    options = {"operators": "retreat"} if method == "gsa" else {}
    optimizer = fg.Optimizer(BOX, method, agents=10, noisy=True, options=options, rng=1)
    for _ in range(5):
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    seen = optimizer._run.confirmation.recent
    assert seen[:, 1] == pytest.approx([sphere(x) for x in seen[:, 2:]])


def test_a_maximum_under_constraints_on_whole_numbers():
    rng = np.random.default_rng(0)
    result = fg.minimize(
        lambda p: p["n"] + 0.3 * rng.normal(),
        {"n": fg.Integer(0, 9), "kind": fg.Choice(["a", "b"])},
        "auto",
        constraints=lambda p: p["n"] - 6.5,
        **{"maximize": True, "noisy": True, "max_evals": 500, "rng": 1},
    )
    assert (result.params["n"], result.maxcv, result.success) == (6, 0, True)
    assert result.fun == pytest.approx(6, abs=4 * result.stderr)


@pytest.mark.parametrize("limit", [{"iterations": 30}, {"max_evals": 12}, {"max_seconds": 0.05}])
def test_every_kind_of_limit_leaves_room_to_confirm(limit):
    result = run(Noisy(), **{"max_evals": None} | limit)
    assert result.stderr > 0
    assert result.nfev == {"iterations": 300, "max_evals": 12}.get(*limit, result.nfev)


def test_a_lucky_draw_at_the_target_is_not_reported_as_reaching_it():
    result = run(Noisy(), target=-0.5)
    assert result.nfev < 600
    assert "the target was not reached" in result.message


def test_a_run_that_is_stopped_says_that_its_value_is_unconfirmed():
    result = run(Noisy(), callback=lambda intermediate_result: True)
    assert np.isnan(result.stderr)
    assert "luckiest single draw" in result.message


@pytest.mark.parametrize("method", ["auto", "de"])
@pytest.mark.parametrize("fails_at", [300, 550, 590])
@pytest.mark.slow
def test_a_checkpoint_goes_on_alike_and_can_be_given_more(method, fails_at, tmp_path):
    function, path = Noisy(fails_at=fails_at), tmp_path / "run"
    with pytest.raises(KeyboardInterrupt):
        run(function, method, checkpoint=path)
    resumed, whole = run(function, method, checkpoint=path), run(Noisy(), method)
    assert (resumed.fun, resumed.stderr, resumed.nfev) == (whole.fun, whole.stderr, 600)
    longer = run(function, method, checkpoint=path, max_evals=900)
    assert (longer.nfev, len(function.values)) == (900, 900)
    assert np.array_equal(function.points[-1], longer.x)


def test_ask_and_tell_with_pickling_equals_minimize():
    function = Noisy()
    optimizer = fg.Optimizer(BOX, "pso", agents=10, max_evals=600, rng=1, noisy=True)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([function(x) for x in optimizer.ask()])
    assert optimizer.result().fun == run(Noisy()).fun


@pytest.mark.slow
def test_a_study_takes_the_key_and_does_not_blame_the_optimum(tmp_path):
    problem = {"name": "n", "objective": sphere, "bounds": BOX, "optimum": 10, "noisy": True}
    study = {"problems": [problem], "arms": ["auto"], "max_evals": 100, "runs": 2}
    results = fg.run_study(study, tmp_path, 1, report=False, quiet=True)
    assert results.beyond_optimum.empty
    assert results.targets.empty
    assert "mean of noisy values" in " ".join(results.conclusion)
    assert results.arms["auto"]["about"].startswith("adaptive4")


@pytest.mark.parametrize(
    "settings, words", [({"cache": True}, "exclude"), ({"max_evals": 11}, "works is 12")]
)
def test_what_cannot_be_confirmed_is_refused(settings, words):
    with pytest.raises(fg.InputError, match=words):
        run(Noisy(), **settings)


@pytest.mark.parametrize("method", ["auto", "fgsa", "slsqp"])
def test_a_budget_that_is_too_small_names_the_least_that_works(method):
    with pytest.raises(fg.InputError, match="max_evals = 3 is too small") as refusal:
        run(Noisy(), method, agents=None, max_evals=3)
    least = int(str(refusal.value).split()[-1].rstrip("."))
    assert run(Noisy(), method, agents=None, max_evals=least).nfev == least
    with pytest.raises(fg.InputError, match=f"works is {least}"):
        run(Noisy(), method, agents=None, max_evals=least - 1)


@pytest.mark.parametrize(
    "first, more, draws",
    [
        ({"max_evals": 300}, {"max_evals": 320}, 20),
        ({"max_evals": None, "iterations": 30}, {"iterations": 31}, 10),
    ],
)
def test_a_little_more_budget_is_spent(first, more, draws, tmp_path):
    function, call = Noisy(), {"checkpoint": tmp_path / "run"}
    run(function, **call, **first)
    result = run(function, **call, **first | more)
    assert result.nfev == len(function.values) == 300 + draws
    assert result.success


def test_at_a_target_the_interval_holds_the_truth_as_often_as_it_claims():
    function, hits = Noisy(), 0
    for seed in range(100):
        result = run(function, target=1, rng=seed)
        assert "mean of 30 fresh" in result.message
        hits += abs(result.fun - sphere(result.x)) <= float(result.message.split("±")[1].split()[0])
    assert hits >= 88  # the binomial tail below this is 0.0015


def test_a_timed_run_confirms_with_a_thousand_evaluations_at_most(monkeypatch):
    function, counts = Noisy(), []
    monkeypatch.setattr(time, "monotonic", lambda: len(function.values) / 1000)
    result = run(
        function,
        agents=100,
        max_evals=None,
        max_seconds=20,
        callback=lambda r: counts.append(r.nfev),
    )
    assert (counts[-2], result.nfev) == (18_000, 19_000)


@pytest.mark.parametrize("method", ["auto", "pso"])
def test_a_noisy_constraint_is_judged_by_its_mean(method):
    function, rng = Noisy(0.01), np.random.default_rng(1)
    call = {"constraints": lambda x: 1 - x[0] + 0.01 * rng.normal(), "max_evals": 1000}
    runs = [run(function, method, rng=seed, agents=None, **call) for seed in range(8)]
    assert sum(result.success and 1 <= result.x[0] < 1.04 for result in runs) >= 7
    assert np.median([sphere(result.x) for result in runs]) < 1.06
    assert np.median([r.maxcv_stderr for r in runs]) == pytest.approx(0.01 / 33**0.5, rel=0.25)


def test_lucky_draws_do_not_meet_a_constraint_that_never_holds():
    rng = np.random.default_rng(1)
    result = run(Noisy(), "auto", constraints=lambda x: 0.02 + 0.01 * rng.normal())
    assert not result.success
    assert result.maxcv == pytest.approx(0.02, abs=4 * result.maxcv_stderr)


@pytest.mark.parametrize("in_constraint", [0, 0.01])
def test_a_curved_equality_is_met_as_well_as_without_noise(in_constraint):
    function, rng = Noisy(0.01), np.random.default_rng(1)
    shell = NonlinearConstraint(lambda x: sphere(x - 1) + in_constraint * rng.normal(), 1, 1)
    runs = [run(function, "auto", rng=seed, agents=None, constraints=shell) for seed in range(8)]
    assert sum(result.success for result in runs) >= 8 - bool(in_constraint)
    assert np.median([abs(sphere(result.x) - (3**0.5 - 1) ** 2) for result in runs]) < 0.01
