import base64
import io
import re
import shlex
import zipfile
from functools import partial
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.ablation import experiment
from fuzzygsa.cli.problem import Statement
from fuzzygsa.errors import InputError
from fuzzygsa.workbench.handover import ablate_command
from fuzzygsa.workbench.trial import ComparisonSettings

SIM = """\
def cost(p):
    return (p["kp"] - 3) ** 2 + p["ki"]

def limit(p):
    return p["kp"] - 19
"""
OWN = Statement("sim.py:cost", variables=["kp=[0,20]", "ki=[0,10]"], constraints=["sim.py:limit"])
SHORT = {"runs": 2, "iterations": 5, "agents": 4}
CASES = {
    "own": (OWN, {"problem": "own"}),
    "built-in": (Statement(), {"problem": "f3", "dim": 3, "shift": 0.5}),
    "maximised": (Statement("f9", bounds="-1:2,-1:2,0:2", maximize=True), {"problem": "own"}),
}


@pytest.fixture
def opened(bench, tmp_path):
    (tmp_path / "sim.py").write_text(SIM)

    def start(stated):
        problem = stated.problem()
        own = bench(own=problem, table=problem and stated.table(problem), words=stated.words())
        own.edit("set_binding", side="outputs", name="alpha", to="alpha", low=8, high=12)
        return own

    return start


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_the_exported_study_repeats_the_comparison(opened, tmp_path, case):
    stated, trial = CASES[case]
    own = opened(stated)
    shown = {arm["name"]: arm["value"] for arm in own.api.compare(own.state, SHORT | trial)["arms"]}
    assert ("random search" in shown) == (case != "built-in")
    file = own.api.study(own.state, SHORT | trial)
    zipfile.ZipFile(io.BytesIO(base64.b64decode(file["content"]))).extractall(tmp_path)
    runs = fg.run_study("my-fgsa-study.toml", "out", jobs=1, report=False).runs
    assert case != "maximised" or runs.best.min() > 30  # about the mean of Rastrigin's there
    assert runs.groupby("arm").best.median().to_dict() == pytest.approx(shown)


@pytest.mark.parametrize("case", ["own", "built-in"])
@pytest.mark.slow
def test_the_suggested_ablation_runs_on_the_same_problem_and_budget(opened, cli, monkeypatch, case):
    monkeypatch.setattr(experiment, "ablate", partial(experiment.ablate, report=False))
    stated, trial = CASES[case]
    own = opened(stated)
    own.save()
    command = ablate_command(
        ComparisonSettings(**SHORT, **trial), stated.words(), own.api.document.path
    )
    program, *words = shlex.split(command)
    ran = cli(*words, "--runs=2", "--shuffles=0", "--jobs=1")
    assert (program, ran.status) == ("fuzzygsa", 0), ran.err
    runs = fg.load_results("ablation").runs
    assert {*runs.evaluations} == {4 * 5}
    [problem] = {*runs.problem}
    assert ("cost" if case == "own" else "f3") in problem


@pytest.mark.slow
def test_a_problem_given_in_python_is_not_exported(bench, tmp_path):
    (tmp_path / "sim.py").write_text(SIM)
    own = bench(own=OWN.problem())
    with pytest.raises(InputError, match="cannot name this problem"):
        own.api.study(own.state, SHORT | {"problem": "own"})


def as_windows_reads(line):
    """Command Prompt's pass over the line, and then the C runtime's, by Microsoft's rules."""
    assert not re.search(r"%\w+%", line), "a variable would be expanded"
    passed, is_quoted, letters = "", False, iter(line)
    for letter in letters:
        is_quoted ^= letter == '"'
        assert is_quoted or letter not in "&|<>(){},;", f"a shell would act on {letter}"
        passed += next(letters) if letter == "^" and not is_quoted else letter
    words, is_quoted, rest = [""], False, passed
    while rest:
        piece = re.match(r'\\*"|.', rest)[0]
        rest = rest[len(piece) :]
        if piece.endswith('"'):
            pairs, is_escaped = divmod(len(piece) - 1, 2)
            words[-1] += "\\" * pairs
            if is_escaped or (is_quoted and rest.startswith('"')):
                words[-1], rest = words[-1] + '"', rest if is_escaped else rest[1:]
            else:
                is_quoted = not is_quoted
        elif piece == " " and not is_quoted:
            words.append("")
        else:
            words[-1] += piece
    return words


def test_the_command_reaches_the_program_unchanged_on_windows():
    variables = ["depth={integer=[1,8]}", 'kind={choice=["a&b", "<c>"]}']
    args = ["%PATH%", "x^2|y", "C:\\my data\\", 'a\\"b', ""]
    words = Statement("R&D/sim.py:cost", variables=variables, args=args).words()
    path = Path.cwd() / "my rules.toml"
    command = ablate_command(ComparisonSettings("own"), words, path, for_windows=True)
    expected = ["fuzzygsa", "ablate", "my rules.toml", *words]
    assert as_windows_reads(command)[: len(expected)] == expected
