"""Whole discoveries, of which two have answers that are known beforehand."""

import subprocess
import sys
import time
import zlib
from pathlib import Path

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.processes import pool
from fuzzygsa.study.report.methods import methods_paragraph

ARMS = ["default", "constant", "schedule", "discovered", "replay"]
QUIET = {"jobs": 1, "report": False, "quiet": True}
TINY = {"generations": 3, "population": 4, "sample": 2, "runs": 3, "iterations": 8, "agents": 6}
FUNCTIONS = {"train": ["f1", "f9", "f5"], "test": ["f10"], "dim": 2}


class Strategy(fg.Algorithm):
    """A (1, λ) evolution strategy, whose step is in the units of the variables."""

    agents = 8
    parameters = {"step": fg.Parameter("step size", 1e-12, 1e4, default=1.0, log=True)}

    def move(self, swarm, parameters):
        parent = swarm.positions[swarm.fitness.argmin()]
        return parent + parameters["step"] * swarm.rng.standard_normal(swarm.positions.shape)


class Deaf(fg.Algorithm):
    """Random search. Its parameter only reshuffles the draws, so no value is better than another,
    and yet the runs of two controllers differ."""

    agents = 4
    parameters = {"knob": fg.Parameter("has no use", 0, 1, default=0.5)}

    def move(self, swarm, parameters):
        seed = swarm.rng.integers(2**32), zlib.crc32(np.float64(parameters["knob"]).tobytes())
        return swarm.box.low + swarm.box.width * np.random.default_rng(seed).random((4, 2))


def spheres(*decades):
    """They differ only in the unit of length."""

    def sphere(scale):
        def value(x):
            return ((x / scale - 0.3) ** 2).sum(axis=0)

        bounds = [(-scale, scale)] * 4
        return fg.Problem(value, bounds, name=f"sphere {scale:.3g}", optimum=0, vectorized=True)

    return [sphere(10.0**power) for power in decades]


@pytest.mark.slow
def test_it_finds_that_success_should_steer_the_step_when_scales_differ(tmp_path):
    """Rechenberg's success rule: lengthen the step when it often succeeds."""
    found = fg.discover(
        Strategy,
        tmp_path,
        train=spheres(-3, -2, -1, 1, 2, 3),
        validation=spheres(-2.7, 0, 2.7),
        test=spheres(-2.5, -0.5, 0.5, 2.5),
        **{"generations": 20, "population": 10, "sample": 3, "iterations": 80, "runs": 8} | QUIET,
    )
    assert found.conclusion[0].startswith("Feedback helps")
    assert found.ladder.set_index("arm").verdict["schedule"] == "better"
    useful = found.links.query("parameter == 'step' and amount > 0")
    assert {*useful.signal} & {"success_rate", "memory_success"}
    rules = fg.load_rules(tmp_path / "discovered.toml")
    assert rules.outputs["step"].mode == "add"


@pytest.mark.slow
def test_a_parameter_without_an_effect_is_seldom_said_to_help(tmp_path):
    """At the stated 5%, more than two errors in ten have a probability of 1%."""
    effort = TINY | {"agents": 4, "runs": 8} | FUNCTIONS | QUIET
    verdicts = [
        fg.discover(Deaf, tmp_path / str(seed), seed=seed, **effort).conclusion[0]
        for seed in range(10)
    ]
    assert sum(not verdict.startswith("Nothing helps") for verdict in verdicts) <= 2


@pytest.mark.slow
def test_a_killed_discovery_resumes_to_the_same_rules(cli, tmp_path, monkeypatch):
    effort = TINY | {"generations": 8}
    whole = fg.discover("classic-de", "whole", **effort | FUNCTIONS | QUIET)
    words = ["discover", "classic-de", "--train=f1,f9,f5", "--test=f10", "--dim=2", "--jobs=1"]
    words += [f"--{key}={value}" for key, value in effort.items()]
    with subprocess.Popen([sys.executable, "-m", "fuzzygsa", *words]) as process:
        while stored_batches(Path("discovery")) < 3:
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    assert not Path("discovery/discovered.toml").exists()
    ran = cli(*words)
    assert (ran.status, "discovery/discovered.toml" in ran.out) == (0, True)
    for name in ARMS[1:]:
        assert fg.load_rules(f"discovery/{name}.toml") == whole.rules(name)
    page = Path("discovery/report.html").read_text()
    assert page.index("The ladder, on the test problems") < page.index("<table")

    monkeypatch.setattr(pool, "_Worker", None)  # any run would now fail
    again = fg.discover("classic-de", **effort | FUNCTIONS | QUIET)
    assert again.ladder.equals(whole.ladder)


def stored_batches(folder):
    return sum(path.read_bytes().count(b"batch ") for path in folder.glob("*.sqlite*"))


@pytest.mark.slow
def test_a_dask_cluster_finds_the_same_rules(tmp_path):
    from distributed import LocalCluster

    here = fg.discover("pso", tmp_path / "here", **TINY | FUNCTIONS | QUIET)
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **local) as cluster:
        away = QUIET | {"jobs": None, "scheduler": cluster.scheduler_address}
        there = fg.discover("pso", tmp_path / "there", **TINY | FUNCTIONS | away)
    assert there.rules("discovered") == here.rules("discovered")
    assert there.ladder.equals(here.ladder)


@pytest.mark.slow
def test_one_problem_with_constraints_is_tested_on_new_seeds_and_the_report_says_so(tmp_path):
    can = fg.Problem(
        lambda p: p["radius"] * (p["radius"] + p["height"]),
        {"radius": (0.1, 5), "height": fg.Integer(1, 20)},
        constraints=lambda p: 10 - p["radius"] ** 2 * p["height"],
        name="can",
    )
    found = fg.discover("gsa", tmp_path, problem=can, max_rules=2, **TINY | QUIET)
    assert [*found.arms] == ARMS
    assert len(found.rules("discovered").rules) <= 2
    assert any("same problem with other seeds" in line for line in found.conclusion)
    assert "for 3 generations of 4 candidates" in (paragraph := methods_paragraph(found))
    assert "minutes of one processor core" in paragraph


@pytest.mark.parametrize(
    ("method", "given", "cause"),
    [
        ("cmaes", {}, "cmaes"),
        ("pso", {"parameters": ["inertya"]}, "inertia"),
        ("pso", {"signals": ["reach"]}, "reach"),
        ("pso", {"signals": []}, "signals is empty"),
        ("gsa", {"parameters": ["gravity", "alpha"]}, "both set G"),
        ("pso", {"max_rules": 1}, "max_rules"),
        ("pso", {"validation": ["f10"]}, "test problems must be unseen"),
        ("pso", {"validation": ["f9"]}, "validation problems must be unseen"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(tmp_path, method, given, cause):
    with pytest.raises(fg.InputError, match=cause):
        fg.discover(method, tmp_path / "out", **FUNCTIONS | given)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.parametrize("max_rules", [12, 3])  # with the rule that always fires, 3 leaves no room
def test_a_start_that_is_good_already_keeps_its_rule_of_two_inputs(tmp_path, max_rules):
    (start := tmp_path / "rule.toml").write_text("""
        [inputs.success]
        signal = "memory_success"
        range = [0, 1]
        terms.common = { triangle = [0, 1, 1] }
        terms.any = { trapezoid = [0, 0, 1, 1] }
        [inputs.t]
        signal = "progress"
        range = [0, 1]
        terms.begun = { trapezoid = [0, 0.02, 1, 1] }
        [outputs.factor]
        parameter = "step"
        log = true
        mode = "add"
        defuzzifier = "wtsum"
        range = [-0.5, 0.5]
        terms.shorter = { constant = -0.2 }
        terms.longer = { constant = 0.3 }
        [rules]
        R1 = "if success is any then factor is shorter"
        R2 = "if success is common and t is begun then factor is longer"
    """)
    effort = TINY | {"iterations": 80, "agents": 8, "sample": 3, "jobs": 1, "quiet": True}
    size = {"max_rules": max_rules}
    problems = {"train": spheres(-3, 0, 3), "validation": spheres(-2, 2), "test": spheres(-1, 1)}
    found = fg.discover(Strategy, tmp_path / "out", start=start, **problems | effort | size)
    assert "memory_success, progress" in [*found.links.signal]
    assert "the rules began as rule.toml" in methods_paragraph(found)
    assert ("Thompson" in methods_paragraph(found)) == (max_rules > 3)
    assert [*(tmp_path / "out/figures").glob("link-*")]
