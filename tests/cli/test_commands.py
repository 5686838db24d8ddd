import json
import subprocess
import sys
from pathlib import Path

import pytest

import fuzzygsa as fg


def test_optimize_prints_json_and_writes_figures(cli):
    ran = cli("optimize", "f9", "--seed", 3, "--iterations", 40, "--json", "--out", "out")
    assert json.loads(ran.out)["fun"] == fg.minimize(fg.get_problem("f9"), rng=3, iterations=40).fun
    assert {p.stem for p in Path("out").glob("*.png")} == {"convergence", "membership", "timeline"}


def test_an_edited_rule_changes_the_run(cli):
    cli("rules", "new", "mine.toml")
    command = ("optimize", "f1", "--seed", 1, "--iterations", 30, "--rules", "mine.toml")
    before, path = cli(*command).out, Path("mine.toml")
    path.write_text(path.read_text().replace("then alpha is high", "then alpha is low"))
    assert cli(*command).out != before
    assert cli("rules", "new", "mine.toml").status == 2


def test_ctrl_c_prints_the_best_point_so_far(cli):
    Path("own.py").write_text(
        "calls = []\ndef cost(x):\n    calls.append(1)\n"
        "    if len(calls) > 120:\n        raise KeyboardInterrupt\n    return x @ x\n"
    )
    ran = cli("optimize", "own.py:cost", "--bounds=-1:1,2:3", "--json")
    summary = json.loads(ran.out)
    assert (ran.status, summary["nfev"]) == (130, 120)
    assert summary["fun"] == pytest.approx(sum(x * x for x in summary["x"]))


def test_rules_eval_shows_outputs_and_firing(cli):
    ran = cli("rules", "eval", "fgsa", "SD=0.47", "ZM=0.746", "t=199")
    assert "alpha = 29.4" in ran.out
    assert "R1  0.989" in ran.out


def test_list_names_everything(cli):
    words = cli("list").out.split()
    assert {*fg.list_methods(), "f23", "reach", "inertia", "fgsa-swarm"} <= set(words)


@pytest.mark.parametrize(
    "words, message",
    [
        ("optimize f99", "unknown problem"),
        ("optimize f1 --rules none.toml", "no such rule file"),
        ("optimize none.py:f --bounds 0:1", "cannot be read"),
        ("rules eval fgsa SD=0.4", "need a value for ZM, t"),
        ("rules plot fgsa --kind timeline", "needs a run"),
    ],
)
def test_bad_input_exits_with_2(cli, words, message):
    ran = cli(*words.split())
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "fuzzygsa", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "optimize" in ran.stdout
    assert "numpy" not in ran.stderr
