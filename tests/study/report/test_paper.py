import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import program

import fuzzygsa as fg
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report.layout import Cell
from fuzzygsa.study.report.methods import methods_paragraph
from fuzzygsa.study.report.paper import PaperTable, paper_table
from fuzzygsa.study.runner import count_missing

TINY = {"dim": 2, "runs": 2, "iterations": 2}


def endless(f, bounds, budget, seed):
    rng = np.random.default_rng(seed)
    while True:
        try:
            f(rng.uniform(*np.transpose(bounds), (7, len(bounds))))
        except Exception:
            continue


def boaster(f, bounds, budget, seed):
    f([1e9] * len(bounds))
    return -1e9


def peeker(f, bounds, budget, seed):
    f([[0, 0], [5, 5]])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    hill = fg.Problem(lambda x: 3 - x @ x, [(-5, 5)] * 2, name="hill", maximize=True)
    arms = {own.__name__: {"optimizer": own} for own in (endless, boaster, peeker)}
    study = {"problems": ["f1", hill], "arms": arms, "dim": 2, "runs": 10, "max_evals": 100}
    with pytest.warns(UserWarning, match="boaster on .*outside the box"):
        return fg.run_study(study, tmp_path_factory.mktemp("paper"), jobs=1, report=False)


@pytest.fixture(scope="module")
def three_rivals(tmp_path_factory):
    """Stored runs, so that the studies of a part of them start no worker."""
    study = TINY | {"arms": ["gsa", "cmaes", "jso"], "problems": ["f1", "bbob:1"]}
    return fg.run_study(study, tmp_path_factory.mktemp("rivals"), jobs=1, report=False).folder


def test_an_optimizer_of_ones_own_gets_what_it_evaluated_within_the_budget(results):
    runs = results.runs.groupby(["arm", "problem"])
    assert runs.evaluations.max().tolist() == [1, 1, 100, 100, 2, 2]
    assert runs.best.max()[["boaster", "peeker"]].tolist() == [20_000, -47, 0, 3]
    assert results.convergence("endless", "f1").index.tolist() == [50, 100]


def test_the_papers_table_has_errors_signs_totals_and_ranks(results):
    errors = results.runs.query("arm == 'endless' and problem == 'f1'").error
    own = f"{errors.mean():.2e} ± {errors.std(ddof=1):.2e}"
    lines = paper_table(results).markdown().splitlines()[4:]
    assert lines[0] == f"| f1 | {own} | 2.00e+04 ± 0.00e+00 − | **0.00e+00 ± 0.00e+00 +** |"
    assert lines[1].endswith("| -4.70e+01 ± 0.00e+00 − | **3.00e+00 ± 0.00e+00 +** |")
    assert lines[2:] == [
        "| +/−/= | reference | 0/2/0 | 2/0/0 |",
        "| mean rank | 2.00 | 3.00 | **1.00** |",
    ]


def test_the_methods_paragraph_tells_what_was_done(results):
    said = methods_paragraph(fg.load_results(results.folder, level=0.01, tests=["t"]))
    for fact in (
        "10 independent runs",
        "1 to 100 evaluations",
        "level 0.01",
        "4 comparisons",
        "Welch",
        f"numpy {np.__version__}",
    ):
        assert fact in said


@pytest.mark.parametrize(
    "arm, problem, extras",
    [("gsa", "f1", set()), ("cmaes", "bbob:1", {"cma", "ioh"}), ("jso", "f1", {"minionpy"})],
)
def test_only_the_extras_in_use_are_named(three_rivals, tmp_path, arm, problem, extras):
    shutil.copy(three_rivals / "store.sqlite", tmp_path)
    study = TINY | {"arms": [arm], "problems": [problem]}
    said = methods_paragraph(fg.run_study(study, tmp_path, report=False))
    assert {name for name in ("cma", "ioh", "minionpy") if f" {name} " in said} == extras
    assert f"({arm};" not in said


def test_a_mean_that_contradicts_its_sign_is_explained(results, tmp_path):
    """One run in twelve ends at 100 and the others at 0, against a steady 1."""
    flag = tmp_path / "begun"

    def erratic(f, bounds, budget, seed):
        f([0 if flag.exists() else 10])
        flag.touch()

    arms = {
        "steady": {"optimizer": lambda f, bounds, budget, seed: f([1])},
        "erratic": {"optimizer": erratic},
    }
    study = {"problems": ["f1"], "dim": 1, "arms": arms, "runs": 12}
    table = paper_table(fg.run_study(study, tmp_path, jobs=1, report=False))
    assert table.rows[0][2].text == "8.33e+00 ± 2.89e+01 +"
    assert "against its sign" in table.caption
    assert "against its sign" not in paper_table(results).caption


def test_a_rival_with_its_own_population_is_not_said_to_have_the_studys_agents():
    study = {"problems": ["f1"], "arms": ["de", "cmaes", "lshade"], "agents": 20, "iterations": 75}
    assert [arm["about"] for arm in load_study(study).manifest()["arms"].values()] == [
        "de; 20 agents, 75 iterations",
        "cmaes; its own population, 1,500 evaluations",
        "lshade; its own population, 1,500 evaluations",
    ]


def test_a_gap_parts_each_problems_two_lines_from_the_next(results):
    rows = [line for line in paper_table(results).latex().splitlines() if " & " in line]
    starts = [row.partition(r"\parbox")[0].partition("[")[0].strip() for row in rows]
    assert starts == ["", "", r"\addlinespace", r"\midrule", r"\addlinespace"]


def test_a_large_table_splits_itself_to_fit_the_page(tmp_path):
    cells = [Cell("-8.88e-188 ± 8.88e-188 −", True, is_number=True)] * 8
    rows = [[Cell(f"a_long_name_{n}%"), *cells] for n in range(70)]
    (tmp_path / "t.tex").write_text(PaperTable("", "", "", ["x" * 60] * 9, rows).latex())
    page = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    said = subprocess.check_output(
        [program("pdflatex"), "-halt-on-error", page], cwd=tmp_path, input=b""
    )
    assert b"Overfull" not in said


def test_editing_an_optimizer_makes_its_runs_stale(cli):
    Path("rival.py").write_text("def solve(f, bounds, budget, seed):\n    f([1, 1])")
    study = {
        "problems": ["f1"],
        "dim": 2,
        "runs": 2,
        "arms": {"a": {"optimizer": "rival.py:solve"}},
    }
    fg.run_study(study, "out", jobs=1, report=False)
    assert not count_missing(load_study(study), Path("out"))
    Path("rival.py").write_text("def solve(f, bounds, budget, seed):\n    f([2, 1])")
    assert count_missing(load_study(study), Path("out")) == {"a": 2}
