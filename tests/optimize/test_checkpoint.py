import itertools
import subprocess
import sys

import numpy as np
import pytest
from helpers import REAL_METHODS, sphere
from scipy.optimize import LinearConstraint

import fuzzygsa as fg

BOX = [(-5, 5)] * 3
SMALL = {"agents": 12, "iterations": 12, "rng": 1}


class Tiring:
    def __init__(self, stamina=np.inf):
        self.stamina, self.calls = stamina, 0

    def __call__(self, x):
        if self.calls == self.stamina:
            self.stamina = np.inf
            raise KeyboardInterrupt
        self.calls += 1
        return sphere(x)


@pytest.mark.parametrize("method", REAL_METHODS)
def test_the_same_call_goes_on_without_repeating_an_evaluation(method, tmp_path):
    settings = SMALL | {"method": method, "constraints": LinearConstraint([1, 1, 1], 1, 1)}
    unbroken, objective = fg.minimize(sphere, BOX, **settings), Tiring(77)
    with pytest.raises(KeyboardInterrupt):
        fg.minimize(objective, BOX, checkpoint=tmp_path / "run", **settings)
    for _ in range(2):  # the second time it is over already
        resumed = fg.minimize(objective, BOX, checkpoint=tmp_path / "run", **settings)
        assert objective.calls == unbroken.nfev
        for part in ("history", "control", "firing"):
            assert resumed[part].equals(unbroken[part])
        assert np.array_equal(resumed.population, unbroken.population)


@pytest.mark.slow
def test_a_killed_run_repeats_only_the_iteration_that_was_cut(tmp_path):
    (tmp_path / "own.py").write_text(
        "import os, fuzzygsa as fg\n"
        "def cost(x):\n"
        "    with open('calls', 'a') as file:\n"
        "        if file.write('.') and file.tell() == 77:\n"
        "            file.close(), os.kill(os.getpid(), 9)\n"
        "    return (x * x).sum()\n"
        f"print(fg.minimize(cost, {BOX}, checkpoint='run', **{SMALL}).fun)"
    )
    runs = [
        subprocess.run([sys.executable, "own.py"], cwd=tmp_path, capture_output=True) for _ in "12"
    ]
    assert runs[0].returncode == -9
    assert float(runs[1].stdout) == fg.minimize(sphere, BOX, **SMALL).fun
    assert (tmp_path / "calls").stat().st_size == 144 + 77 % 12


def test_a_repaired_objective_goes_on_and_so_does_a_run_that_a_callback_stopped(tmp_path):
    path = tmp_path / "run"
    fg.minimize(Tiring(), BOX, checkpoint=path, callback=lambda state: state.nit == 5, **SMALL)
    resumed = fg.minimize(sphere, BOX, checkpoint=path, **SMALL)
    assert resumed.history.equals(fg.minimize(sphere, BOX, **SMALL).history)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"func": lambda x: sphere(x - 1)}, "another problem"),
        ({"constraints": lambda x: x[0] - 8}, "another problem"),
        ({"bounds": [(-5, 6)] * 3}, "other variables"),
        ({"integrality": True}, "other variables"),
        ({"method": "gsa"}, "other method settings"),
        ({"rng": 2, "iterations": 11}, "other seed and budget"),
        ({"maximize": True}, "other goal"),
    ],
)
def test_another_runs_checkpoint_is_refused_and_kept(change, message, tmp_path):
    path = tmp_path / "run"
    call = SMALL | {
        "func": sphere,
        "bounds": BOX,
        "checkpoint": path,
        "constraints": lambda x: x[0] - 9,
    }
    fg.minimize(**call)
    before = path.read_bytes()
    with pytest.raises(fg.InputError, match=f"run: .*{message}"):
        fg.minimize(**call | change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "harm, message",
    [
        (lambda data: data[:-1], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: b"my notes", "not a checkpoint"),
        (lambda data: data.replace(b"checkpoint 2", b"checkpoint 3"), "a newer fuzzygsa"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_kept(harm, message, tmp_path):
    path = tmp_path / "run"
    fg.minimize(sphere, BOX, checkpoint=path, **SMALL)
    path.write_bytes(harmed := harm(path.read_bytes()))
    with pytest.raises(fg.InputError, match=message):
        fg.minimize(sphere, BOX, checkpoint=path, **SMALL)
    assert path.read_bytes() == harmed


@pytest.mark.parametrize("seed", [np.random.default_rng, np.random.SeedSequence, lambda n: [n, 7]])
def test_another_seed_of_any_kind_is_refused(seed, tmp_path):
    call = SMALL | {"func": sphere, "bounds": BOX, "checkpoint": tmp_path / "run"}
    first = fg.minimize(**call | {"rng": seed(1)})
    assert fg.minimize(**call | {"rng": seed(1)}).fun == first.fun
    for other in (seed(2), None):
        with pytest.raises(fg.InputError, match="other seed"):
            fg.minimize(**call | {"rng": other})


def test_one_generator_goes_on_after_an_interruption_but_never_gets_a_run_twice(tmp_path):
    rng = np.random.default_rng(1)
    call = SMALL | {"func": Tiring(77), "bounds": BOX, "checkpoint": tmp_path / "run", "rng": rng}
    with pytest.raises(KeyboardInterrupt):
        fg.minimize(**call)
    assert fg.minimize(**call).fun == fg.minimize(sphere, BOX, **SMALL).fun
    with pytest.raises(fg.InputError, match="other seed"):
        fg.minimize(**call)


def test_variables_in_another_order_are_refused(tmp_path):
    call = SMALL | {"func": lambda p: p["a"], "checkpoint": tmp_path / "run"}
    fg.minimize(bounds={"a": (0, 1), "b": (0, 1)}, **call)
    with pytest.raises(fg.InputError, match="other variables"):
        fg.minimize(bounds={"b": (0, 1), "a": (0, 1)}, **call)


def test_ask_and_tell_go_on_only_under_the_same_constraints(tmp_path):
    def optimizer(edge, **settings):
        return fg.Optimizer(BOX, constraints=lambda x: edge - x[0], **SMALL, **settings)

    first = optimizer(-1, checkpoint=tmp_path / "run")
    for _ in range(5):
        first.tell([sphere(x) for x in first.ask()])
    with pytest.raises(fg.InputError, match="another problem"):
        optimizer(1, checkpoint=tmp_path / "run")
    second = optimizer(-1, checkpoint=tmp_path / "run")
    assert second.result().nit == 5
    assert second.run(sphere).history.equals(optimizer(-1).run(sphere).history)


def test_a_best_value_that_the_repaired_objective_does_not_give_is_refused(tmp_path):
    path = tmp_path / "run"
    flawed = fg.minimize(
        lambda x: -99 if 4 < x[0] < 4.3 else sphere(x), BOX, checkpoint=path, **SMALL
    )
    assert flawed.fun == -99
    with pytest.raises(fg.InputError, match="another problem"):
        fg.minimize(sphere, BOX, checkpoint=path, **SMALL)


def test_failed_points_are_not_evaluated_again(tmp_path):
    class Failing(Tiring):
        def __call__(self, x):
            return super().__call__(x) / int(x[0] < 0) ** -1

    objective = Failing(45)
    call = {"max_evals": 100, "rng": 1, "on_error": "skip"}
    with pytest.raises(KeyboardInterrupt):
        fg.minimize(objective, BOX, checkpoint=tmp_path / "run", **call)
    resumed = fg.minimize(objective, BOX, checkpoint=tmp_path / "run", **call)
    assert objective.calls == resumed.nfev == 100
    assert resumed.failed == fg.minimize(Failing(), BOX, **call).failed > 10


@pytest.mark.parametrize("method", ["fgsa", "adaptive2", "clpso", "cmaes", "de", "lshade"])
def test_a_finished_run_goes_on_with_more_budget_or_a_lower_target(method, tmp_path):
    objective, results = Tiring(), []
    call = {"method": method, "rng": 1, "checkpoint": tmp_path / "run"}
    for max_evals, target in ((130, 1e9), (130, -1), (330, -1), (777, None), (777, None)):
        results.append(fg.minimize(objective, BOX, max_evals=max_evals, target=target, **call))
        assert objective.calls == results[-1].nfev
    assert [own.nfev for own in results[1:]] == [130, 330, 777, 777]
    assert results[-1].history[: results[1].nit].equals(results[1].history)
    assert results[-1].fun == sphere(results[-1].x) < results[0].fun
    with pytest.raises(fg.InputError, match="other goal"):
        fg.minimize(objective, BOX, max_evals=777, target=5, **call)


@pytest.mark.parametrize("method", ["adaptive2", "ogsa", "cmaes", "de", "lshade"])
def test_a_batch_adds_only_its_answers_and_a_run_is_rebuilt_from_them(
    method, tmp_path, monkeypatch
):
    monkeypatch.setattr("fuzzygsa.optimize.saving.journal.SPACING", 1e9)
    path, copies = tmp_path / "run", []
    call = SMALL | {"method": method, "constraints": lambda x: 1 - x[0], "checkpoint": path}
    whole = fg.minimize(Tiring(), BOX, callback=lambda _: copies.append(path.read_bytes()), **call)
    assert all(new.startswith(old) for old, new in itertools.pairwise(copies[:-1]))
    assert max(np.diff([len(own) for own in copies[:-1]])) < 2500
    last = {"de": 1, "cmaes": 7}.get(method, 12)  # the size of a batch, at most
    for data, lost in ((copies[6], [0]), (copies[6][:-5], range(1, last + 1))):  # as after a kill
        path.write_bytes(data)
        resumed = fg.minimize(objective := Tiring(), BOX, **call)
        assert resumed.history.equals(whole.history)
        assert objective.calls - (whole.nfev - whole.history.evaluations[7]) in lost


def test_a_checkpoint_notices_when_its_data_change(tmp_path):
    (folder := tmp_path / "measured").mkdir()
    (folder / "a.txt").write_text("1")
    call = SMALL | {"checkpoint": tmp_path / "run", "data": folder}
    first = fg.minimize(sphere, BOX, **call)
    saved = (tmp_path / "run").read_bytes()
    (folder / "a.txt").write_text("2")
    with pytest.raises(fg.InputError, match="the data measured, which has changed"):
        fg.Optimizer(BOX, **call)
    with pytest.raises(fg.InputError, match="the data measured, which is missing from this call"):
        fg.minimize(sphere, BOX, **call | {"data": ()})
    assert (tmp_path / "run").read_bytes() == saved
    (folder / "a.txt").write_text("1")
    moved = folder.rename(tmp_path / "elsewhere")
    assert fg.minimize(sphere, BOX, **call | {"data": [moved]}).fun == first.fun


@pytest.mark.parametrize(
    "call, words",
    [
        ({"data": "absent.csv", "checkpoint": "run"}, "absent.csv cannot be read"),
        ({"data": ".", "checkpoint": "run"}, "must lie outside the data"),
        ({"data": "."}, "give a checkpoint too"),
    ],
)
def test_data_that_cannot_be_watched_are_refused(call, words, scratch):
    with pytest.raises(fg.InputError, match=words):
        fg.minimize(sphere, BOX, **SMALL, **call)


def test_a_last_batch_that_the_budget_cut_short_is_completed_under_a_larger_one(tmp_path):
    call = {"agents": 12, "rng": 1, "checkpoint": tmp_path / "run"}
    with pytest.raises(KeyboardInterrupt):
        fg.minimize(objective := Tiring(26), BOX, max_evals=30, **call)
    result = fg.minimize(objective, BOX, max_evals=60, **call)
    assert result.history.evaluations.tolist() == [12, 24, 36, 48, objective.calls]
