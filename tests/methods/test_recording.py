import numpy as np
import pytest

import fuzzygsa as fg

PROBLEM = fg.get_problem("f9", 3, shift=0.5)
SHORT = {"agents": 8, "iterations": 12, "rng": 1}


@pytest.mark.parametrize("method", ["fgsa", "pso", "classic-de", "clpso", "adaptive3"])
def test_recording_every_signal_changes_no_run(method):
    plain, recorded = (fg.minimize(PROBLEM, None, method, record=r, **SHORT) for r in (None, "all"))
    assert recorded.history.equals(plain.history)
    assert recorded.control.iloc[:, : plain.control.shape[1]].equals(plain.control)
    assert {"diversity", "success_rate", "agent_rank"} <= {*recorded.control}
    assert ("reach" in recorded.control) == (method in ("fgsa", "adaptive3"))


def test_recorded_signals_have_their_values_and_the_agents_extremes():
    result = fg.minimize(
        PROBLEM, method="pso", record=["progress", "agent_rank", "inertia"], **SHORT
    )
    assert np.allclose(result.control.progress, np.arange(1, 13) / 12)
    assert np.allclose(result.control.agent_rank, 0.5)
    assert result.spread.agent_rank.mean().tolist() == [0, 1]
    assert result.control.inertia[1] == pytest.approx(0.9 - 0.7 / 12)


def test_a_checkpoint_keeps_what_was_recorded(tmp_path):
    call = {"record": "stall", "checkpoint": tmp_path / "saved", **SHORT}
    fg.minimize(PROBLEM, callback=lambda intermediate_result: intermediate_result.nit == 5, **call)
    whole = fg.minimize(PROBLEM, record="stall", **SHORT)
    assert fg.minimize(PROBLEM, **call).control.equals(whole.control)
    with pytest.raises(fg.InputError, match="other signals to record"):
        fg.minimize(PROBLEM, **call | {"record": "all"})


@pytest.mark.parametrize(
    ("method", "record", "message"),
    [
        ("pso", ["reach"], "pso cannot supply the signal reach"),
        ("pso", "divresity", "diversity"),
        ("de", "all", "no signals to record"),
        ("gsa", True, "a list of signals"),
    ],
)
def test_what_cannot_be_recorded_is_refused_by_name(method, record, message):
    with pytest.raises(fg.InputError, match=message):
        fg.minimize(PROBLEM, method=method, record=record)
