import numpy as np
import pytest
from helpers import is_running

import fuzzygsa as fg
from fuzzygsa.cli.problem import Statement
from fuzzygsa.errors import InputError
from fuzzygsa.study.plan.model import run_seed

SHORT = {"problem": "own", "runs": 2, "iterations": 5, "agents": 4}

MOODY = """\
import os, pathlib, time

def cost(x):
    mood = pathlib.Path("mood").read_text()
    if mood == "raise":
        raise ValueError("the mesh is <b>torn</b>")
    if mood == "crash":
        os._exit(1)
    if mood == "hang":
        with open("calls", "a") as calls:
            calls.write(".")
        if os.path.getsize("calls") > 2 * 25:
            pathlib.Path("pid").write_text(str(os.getpid()))
            time.sleep(600)
    return x.sum()

def limit(x):
    return x[0] - 0.5
"""


def verdicts(results):
    return {arm["name"]: arm["verdict"] for arm in results["arms"]}


@pytest.mark.slow
def test_comparisons_on_benchmarks(bench):
    """They share one worker, which takes seconds to start."""
    page = bench()
    page.edit("set_binding", side="outputs", name="alpha", to="alpha", low=34, high=36)
    tiny = page.api.compare(page.state, {"problem": "f1", "dim": 2, "runs": 6, "iterations": 200})
    assert set(verdicts(tiny).values()) == {"", "no difference detected"}
    assert all(arm["value"] < 1e-8 for arm in tiny["arms"])

    page.edit("set_binding", side="outputs", name="alpha", to="alpha", low=8, high=12)
    opening = page.api.compare(page.state, page.file["trial"] | {"runs": 6})
    edited, saved = (arm["bands"][1][-1] for arm in opening["arms"][:2])
    assert verdicts(opening)["saved"] == "edited is better"
    assert 1e-8 < edited < saved / 10

    timed = page.api.compare(page.state, SHORT | {"problem": "f1", "iterations": 50})
    assert ("inputs", "t", [2] * 50) in timed["histograms"]  # every value lies on a bin's edge

    hard = page.api.compare(page.state, SHORT | {"problem": "speed-reducer", "iterations": 1})
    assert [arm["infeasible"] for arm in hard["arms"]] == [2] * 4
    assert all(np.isnan(arm["value"]) for arm in hard["arms"])

    page.edit("set_binding", side="outputs", name="Kbest", to="swarm_size", low=2, high=4)
    grown = page.api.compare(page.state, SHORT | {"problem": "f1", "method": "ogsa"})
    assert grown["evaluations"][-1] == 4 * 5

    page.edit("delete_variable", side="outputs", name="Kbest")
    page.edit("set_binding", side="outputs", name="alpha", to="inertia", low=0.4, high=0.9)
    page.save()
    swarm = page.api.compare(page.state, SHORT | {"problem": "f1", "method": "pso"})
    assert [*verdicts(swarm)] == ["edited", "saved", "PSO", "constant"]


@pytest.mark.slow
def test_finished_runs_are_reused_and_a_file_that_crashes_on_loading_fells_nothing(bench, tmp_path):
    sim, calls = tmp_path / "sim.py", tmp_path / "calls"
    sim.write_text(
        "def cost(x):\n    with open('calls', 'a') as f: f.write('.')\n    return x[0]\n"
    )
    stated = Statement("sim.py:cost", "0:1,0:1")
    page = bench(None, problem := stated.problem(), table=stated.table(problem))
    for _ in range(2):
        page.api.compare(page.state, SHORT)
        assert len(calls.read_text()) == (4 * 2 + 5) * 20  # saved is edited; the pilot has 5 runs
    sim.write_text("import os\nos._exit(1)\n")
    with pytest.raises(InputError, match=r"sim\.py:cost ended its process"):
        page.api.compare(page.state, SHORT)


@pytest.mark.slow
def test_a_users_objective_may_be_slow_raise_hang_or_crash(bench, tmp_path):
    (tmp_path / "sim.py").write_text(MOODY)
    mood, pid = tmp_path / "mood", tmp_path / "pid"
    stated = Statement("sim.py:cost", "0:1,0:1", constraints=["sim.py:limit"], maximize=True)
    problem = stated.problem()
    own = bench(own=problem)
    api, state = own.api, own.state

    mood.write_text("raise")
    with pytest.raises(InputError, match=r"ValueError: the mesh is <b>torn</b> \(sim.py:6\)"):
        api.compare(state, SHORT)
    with pytest.raises(InputError, match="unknown problem"):
        api.compare(state, SHORT | {"problem": "sim.py:limit"})

    mood.write_text("calm")
    seeds = (run_seed("1", problem.name, run) for run in (1, 2))
    runs = [fg.minimize(problem, rng=seed, iterations=5, agents=4) for seed in seeds]
    assert all(run.success for run in runs)
    value = api.compare(state, SHORT)["arms"][0]["value"]
    assert value == pytest.approx(np.median([run.fun for run in runs]))

    mood.write_text("hang")  # in the third run; 3 × 50 are due, 5 of the pilot and 50 of constant
    number = api.begin(state, SHORT | {"agents": 5, "runs": 50})["number"]
    while not (pid.exists() and pid.read_text()):
        assert not api.progress(number)["hasEnded"]
    while not (news := api.progress(number))["results"]:
        assert not news["hasEnded"]
    while (news := api.progress(number))["share"] < 2 / 205:
        assert not news["hasEnded"]
    assert news["share"] < 3 / 205 and news["secondsLeft"] > 0
    assert not any(verdicts(news["results"]).values())
    own.edit("delete_rule", label="R1")
    while not (news := api.progress(number))["hasEnded"]:
        pass
    assert news["isCancelled"] and not is_running(int(pid.read_text()))

    mood.write_text("crash")
    with pytest.raises(InputError, match="its worker process died"):
        api.compare(own.state, SHORT)


def test_the_details_of_a_problem_need_the_problem(cli):
    ran = cli("edit", "fgsa", "--bounds", "0:1", "--no-browser")
    assert (ran.status, "need --problem" in ran.err) == (2, True)
