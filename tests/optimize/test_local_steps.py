"""What holds for a swarm's iterations holds during the local search of `auto` too."""

import time

import numpy as np
import pytest
from scipy.optimize import rosen

import fuzzygsa as fg

BOX = [(-5, 5)] * 5
SHORT = {"method": "auto", "max_evals": 100, "rng": 1}


def test_each_step_is_an_iteration_that_the_callback_sees():
    heard = []
    result = fg.minimize(rosen, BOX, callback=lambda state: heard.append(state.fun), **SHORT)
    assert heard == result.history.best.tolist()
    assert result.nit == len(result.control) == len(result.firing) == len(heard)
    assert np.diff(result.history.evaluations, prepend=0).max() <= 2 + 2 * 5 + 8  # probes, trials
    assert result.control.notna().all(axis=None)


def test_the_controllers_outputs_stand_in_the_steps_that_led_to_them():
    result = fg.minimize(rosen, BOX, **SHORT | {"max_evals": 600})
    held = result.control[result.history.moved].reindex(result.history.index, method="bfill")
    assert 1 < result.history.moved.sum() < result.nit
    assert held.equals(result.control)


def test_the_callback_stops_a_descent():
    whole = fg.minimize(rosen, BOX, **SHORT)
    stopped = fg.minimize(rosen, BOX, callback=lambda state: state.nit == 4, **SHORT)
    assert (stopped.nfev, stopped.message) == (
        whole.history.evaluations[4],
        "stopped by the callback",
    )


def test_a_limit_on_iterations_counts_the_moves_of_the_swarm():
    assert fg.minimize(rosen, BOX, "auto", iterations=3, rng=1).nit == 3


@pytest.mark.parametrize("killed_at", [20, 57, 95])
def test_a_kill_costs_one_batch_at_most(killed_at, tmp_path):
    path, files = tmp_path / "run", []

    def objective(x):
        files.append(path.read_bytes())
        return rosen(x)

    whole = fg.minimize(objective, BOX, checkpoint=path, **SHORT)
    path.write_bytes(files[killed_at])
    optimizer = fg.Optimizer(BOX, checkpoint=path, **SHORT)
    assert 0 <= killed_at - optimizer.result().nfev < len(optimizer.ask())
    assert optimizer.run(rosen).history.equals(whole.history)


def test_the_target_ends_a_descent_with_the_batch_that_reaches_it():
    values = []
    result = fg.minimize(lambda x: values.append(rosen(x)) or values[-1], BOX, target=50, **SHORT)
    assert result.message == "reached the target"
    assert result.nfev - np.argmax(np.less_equal(values, 50)) <= 5


def test_the_limit_of_time_ends_a_descent(monkeypatch):
    values = []
    monkeypatch.setattr(time, "monotonic", lambda: float(len(values)))  # a second for each call
    result = fg.minimize(
        lambda x: values.append(rosen(x)) or values[-1], BOX, max_seconds=40, **SHORT
    )
    assert (result.nfev, result.message) == (40, "reached the limit of time")
