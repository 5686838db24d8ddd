"""What a referee asks of a study: budgets and totals by dimension, times, sensitivity, raw data."""

import time

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.errors import import_quietly
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report.sensitivity import sensitivity, sweeps

STUDY = {
    "problems": ["f1", "f9"],
    "dim": [2, 5],
    "max_evals": "60*D",
    "agents": 10,
    "runs": 7,
    "arms": {"random": {}, "de": {"method": "classic-de", "grid": {"mutation": [0.9, 0.01, 0.5]}}},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return fg.run_study(STUDY, tmp_path_factory.mktemp("study"), 1, report=False, quiet=True)


def test_a_budget_may_be_a_multiple_of_the_dimension(results):
    spent = results.runs.groupby("problem", sort=False).evaluations.unique().explode().to_dict()
    assert spent == {"f1 2-D": 120, "f1 5-D": 300, "f9 2-D": 120, "f9 5-D": 300}
    problems = [{"name": "branin", "max_evals": "1_000 * D"}, {"name": "f1", "max_evals": 77}, "f2"]
    plan = load_study(STUDY | {"problems": problems, "dim": 3})
    assert [case.max_evals for case in plan.problems.values()] == [2000, 77, 180]


@pytest.mark.parametrize("text", ["D*D", "1e4*D", "100*D+1", "0*D", "100"])
def test_no_other_expression_is_a_budget(text):
    with pytest.raises(fg.InputError, match=r"max_evals: .*a whole number times the dimension"):
        load_study(STUDY | {"max_evals": text})


def test_totals_ranks_and_targets_are_given_for_each_dimension(results):
    for row in results.by_dimension.query("arm != 'random'").to_dict("records"):
        problems = [f"f1 {row['dim']}-D", f"f9 {row['dim']}-D"]
        words = results.comparison.query("arm == @row['arm'] and problem in @problems").verdict
        assert [row[sign] for sign in "+=-"] == [
            (words == w).sum() for w in ("worse", "same", "better")
        ]
        medians = results.summary.pivot(index="problem", columns="arm", values="median")
        assert row["rank"] == medians.loc[problems].rank(axis=1)[row["arm"]].mean()
    assert len(results.by_dimension) == 8
    assert results.targets_by_setting.index.tolist() == ["2-D", "5-D"]


def test_the_objectives_time_is_told_apart_from_the_optimisers(tmp_path):
    slow = fg.Problem(lambda x: time.sleep(0.002) or x @ x, [(0, 1)] * 3)
    study = {"problems": [slow], "arms": ["pso"], "agents": 5, "iterations": 4, "runs": 2}
    [row] = fg.run_study(study, tmp_path, 1, report=False, quiet=True).times.itertuples()
    assert row.dim == 3
    assert 20 * 0.002 <= row.objective < row.seconds == pytest.approx(row.objective + row.optimiser)


def test_a_grid_gives_a_curve_of_medians_over_its_values(results):
    [(_, option, curves)] = sweeps(results)
    [line] = sensitivity(results, ["f9 5-D"], option, curves).axes[0].lines
    runs = results.runs.query("problem == 'f9 5-D'")
    medians = [runs.error[runs.arm == f"de mutation={f}"].median() for f in (0.01, 0.5, 0.9)]
    np.testing.assert_allclose(line.get_xydata(), np.transpose([[0.01, 0.5, 0.9], medians]))


@pytest.mark.slow
def test_iohinspector_reads_the_exported_runs(results, cli):
    assert cli("report", results.folder, "--export", "ioh").status == 0
    manager = import_quietly("iohinspector").DataManager()
    manager.add_folder(str(results.folder / "ioh"))
    assert len(manager.overview) == len(results.runs)
    chosen = manager.select(function_ids=[9], algorithms=["random"], dimensions=[5])
    table = chosen.load(monotonic=False, include_meta_data=True).to_dict(as_series=False)
    counts, values = np.array(table["evaluations"]), np.array(table["raw_y"])
    ours = results.runs.query("problem == 'f9 5-D' and arm == 'random'")
    assert values[counts == 300].tolist() == pytest.approx(ours.error.tolist())
    problem = fg.get_problem("f9", 5)
    firsts = [problem(fg.Optimizer(problem, "random", rng=seed).ask()[0]) for seed in ours.seed]
    assert values[counts == 1].tolist() == pytest.approx(firsts)
