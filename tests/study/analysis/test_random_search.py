from pathlib import Path
from shutil import copytree

import pytest

import fuzzygsa as fg
from fuzzygsa.study.analysis.judgement import is_random_search
from fuzzygsa.study.report.solutions import best_solutions
from fuzzygsa.study.report.tables import tables

BOWL = {"name": "bowl", "objective": lambda x: x @ x, "bounds": [[-1, 1]] * 3}
SMALL = {"problems": [BOWL], "runs": 10, "agents": 10, "iterations": 40}
IDLE = {"method": "gsa", "agents": 2, "iterations": 1}  # two random points


def run(folder, **study):
    return fg.run_study(SMALL | study, folder, jobs=1, report=False)


@pytest.mark.slow
def test_a_baseline_that_loses_to_random_search_is_named_after_the_verdict(tmp_path):
    results = run(tmp_path, arms={"pso": {}, "idle": IDLE, "chance": {"method": "random"}})
    assert results.conclusion[1] == (
        "Caution: idle did no better than random search on bowl (significantly worse)."
    )
    assert not any("do not include random" in line for line in results.conclusion)
    first = fg.load_results(tmp_path, reference="idle").conclusion[1]
    assert first.startswith("Caution: idle (the reference) did no better")
    assert fg.load_results(tmp_path, reference="chance").conclusion[1] == results.conclusion[1]


@pytest.mark.slow
def test_a_name_does_not_make_a_random_search(tmp_path):
    results = run(tmp_path, arms={"idle": IDLE, "random": {"method": "pso"}})
    assert results.conclusion[0] == "random is better than idle on bowl."
    assert "do not include random search" in results.conclusion[-1]


@pytest.mark.slow
def test_infeasible_runs_are_named_at_once_and_marked_among_the_solutions(tmp_path):
    never = fg.Problem(
        lambda p: p["gain"], {"gain": (0, 1)}, constraints=lambda p: 2 - p["gain"], name="never"
    )
    results = run(tmp_path, problems=[never], arms={"idle": IDLE})
    assert "This happened in 10 of 10 runs of “idle”." in results.conclusion[1]
    table = best_solutions(results)
    assert table.head[-2:] == ["violation", "gain"]
    assert table.rows[0][-2].text == f"{results.runs.violation.min():.4g} (infeasible)"


@pytest.mark.slow
def test_a_few_feasible_runs_do_not_make_the_best_mean(tmp_path):
    flat = fg.Problem(lambda x: 1.0, [(0, 1)], constraints=lambda x: x[0] - 0.3, name="flat")
    results = run(tmp_path, problems=[flat], arms={"idle": IDLE, "random": {}})
    assert 0 < results.summary.feasible[0] < results.summary.feasible[1] == 1
    means = next(table for table in tables(results) if table.name == "summary").rows[0]
    assert [(cell.text, cell.bold) for cell in means[2:]] == [("1", False), ("1", True)]


def test_the_first_release_s_store_is_recognised(tmp_path):
    stored = Path(__file__).parents[2] / "releases" / "0.1.0" / "study"
    results = fg.load_results(copytree(stored, tmp_path / "study"))
    assert [name for name, arm in results.arms.items() if is_random_search(arm)] == ["random"]
    assert [name for name, problem in results.problems.items() if problem["own"]] == ["own"]
