"""Outputs that stand for the logarithm of their parameter."""

import numpy as np
import pytest

import fuzzygsa as fg

TEXT = """format = 1
[inputs.time]
signal = "{signal}"
range = [0, 1]
terms.early = {{ triangle = [0, 0, 1] }}
terms.late = {{ triangle = [0, 1, 1] }}
[outputs.G]
parameter = "gravity"
log = true
mode = "{mode}"
range = [-4, 4]
terms.large = {{ constant = {early} }}
terms.small = {{ constant = {late} }}
[rules]
R1 = "if time is early then G is large"
R2 = "if time is late then G is small"
"""
SHORT = {"method": "gsa", "agents": 3, "iterations": 4, "rng": 1}


def rules(tmp_path, signal="progress", mode="set", early=2, late=-2):
    text = TEXT.format(signal=signal, mode=mode, early=early, late=late)
    (path := tmp_path / "mine.toml").write_text(text)
    return fg.load_rules(path)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [10, 1, 0.1, 0.01]),
        ({"mode": "add", "early": -1, "late": -1}, [10, 1, 0.1, 0.01]),  # from g0 = 100
        ({"signal": "agent_rank"}, [(100 + 1 + 0.01) / 3] * 4),
    ],
)
def test_the_parameter_is_ten_to_the_output(tmp_path, changes, expected):
    result = fg.minimize(fg.get_problem("f1", 2), rules=rules(tmp_path, **changes), **SHORT)
    assert result.history.G.tolist() == pytest.approx(expected)


@pytest.mark.parametrize("suffix", ["toml", "fis", "fll"])
def test_every_format_keeps_the_logarithm(tmp_path, suffix):
    rules(tmp_path).save(path := tmp_path / f"copy.{suffix}")
    assert fg.load_rules(path).outputs["G"].log


def test_the_replay_of_a_factor_follows_the_parameters_logarithm(tmp_path):
    rules(tmp_path, "stall", "add", -1, -1)
    arms = {"mine": {"method": "gsa", "rules": str(tmp_path / "mine.toml"), "audit": True}}
    study = {"problems": ["f1"], "dim": 2, "arms": arms, "runs": 2, "agents": 3, "iterations": 4}
    results = fg.run_study(study, tmp_path / "out", jobs=1, report=False, quiet=True)
    result = fg.minimize(fg.get_problem("f1", 2), rules=results.rules("mine replay"), **SHORT)
    assert np.allclose(result.history.G, [10, 1, 0.1, 0.01], rtol=0.01, atol=0)
