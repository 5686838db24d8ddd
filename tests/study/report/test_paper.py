import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import program

import fuzzygsa as fg
from fuzzygsa.methods.registry import _BUILT_IN, SOURCES
from fuzzygsa.study.completion import count_missing
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report.bibliography import works
from fuzzygsa.study.report.layout import Cell
from fuzzygsa.study.report.methods import methods_files, methods_paragraph
from fuzzygsa.study.report.paper import PaperTable, _cells, paper_table
from fuzzygsa.study.report.typesetting import Statistics

ROOT = Path(__file__).parents[3]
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


@pytest.mark.slow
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
@pytest.mark.slow
def test_only_the_extras_in_use_are_named(three_rivals, tmp_path, arm, problem, extras):
    shutil.copy(three_rivals / "store.sqlite", tmp_path)
    study = TINY | {"arms": [arm], "problems": [problem]}
    said = methods_paragraph(fg.run_study(study, tmp_path, report=False))
    assert {name for name in ("cma", "ioh", "minionpy") if f" {name} " in said} == extras
    assert f"({arm};" not in said


@pytest.mark.slow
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


def compiled(folder, body, cites=False):
    """The last log of pdfLaTeX for a small article."""
    ending = r"\bibliographystyle{plain}\bibliography{references}" * cites
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "article.tex").write_text(rf"{start}{body}{ending}\end{{document}}")
    latex = [program("pdflatex"), "-halt-on-error", "article"]
    for command in [latex, [program("bibtex"), "article"], latex, latex] if cites else [latex]:
        log = subprocess.check_output(command, cwd=folder, input=b"").decode(errors="replace")
        assert "Warning--" not in log
    return log


@pytest.mark.slow
def test_the_papers_files_compile_into_an_article(tmp_path):
    fg.load_rules("fgsa").save(rules := tmp_path / "my_rules.toml")
    arms = {"50% & 中": {"rules": rules}, "gsa": {}, "pso": {}, "de": {}, "clpso": {}, "random": {}}
    study = {"problems": ["f1", "f9", "spring"], "arms": arms, "agents": 6}
    results = fg.run_study(TINY | study, tmp_path, jobs=1, report=False)
    table = paper_table(results).latex()
    files = methods_files(results) | {"tables/paper.tex": table}
    for name, content in files.items():
        (tmp_path / Path(name).name).write_text(content, "utf-8")
    log = compiled(tmp_path, r"\input{methods} Table~\ref{tab:paper}.\input{paper}", cites=True)
    assert not re.search(r"undefined|too large|Overfull.*(alignment|\n.*\[\] *\n)", log)
    assert table.count(r"\begin{tabular}") == 1
    assert "parbox" not in table
    assert "no difference detected" in table

    printed = re.findall(r"\\bibitem\{(.*)\}", (tmp_path / "article.bbl").read_text("utf-8"))
    assert {*printed} == {*re.findall(r"@\w+\{(.*),", files["tables/references.bib"])}
    assert {"rashedi2009", "storn1997", "yao1999", "arora1989", "deb2000", "holm1979"} < {*printed}
    said = methods_paragraph(results)
    assert "12 fuzzy rules of my_rules.toml, which set α and Kbest, with G₀ = 100." in said
    assert "(Storn and Price 1997), with the strategy best1bin, F drawn between 0.5 and 1" in said
    assert "G₀ = 100, α = 20" in said
    assert said.count("6 agents") == said.count("2 iterations") == 1


def test_only_settings_that_took_effect_are_recorded():
    arms = {
        "held": {"controller": {"alpha": 29}},
        "fixed": {"method": "gsa", "options": {"kbest": 3, "boundary": "clip"}},
        "learnt": {"method": "adaptive2", "options": {"g0": 5}},
    }
    recorded = load_study({"problems": ["f1"], "arms": arms}).manifest()["arms"]
    assert [arm["settings"]["options"] for arm in recorded.values()] == [
        {"g0": 100, "final_share": 0.02},
        {"g0": 100, "alpha": 20, "kbest": 3, "boundary": "clip"},
        {"g0": 5},
    ]


def test_a_deviation_has_the_digits_of_its_mean():
    """The first arm is often infeasible. In the second case the others' means are close."""
    numbers = pd.DataFrame({"mean": [6.64, 1, 2], "std": 17.9, "feasible": [0.73, 1, 1]})
    assert next(_cells(numbers, False, {})).text == "6.64e+00 ± 1.79e+01 (73%)"
    numbers["mean"] = [6.64, 1, 1.001]
    assert next(_cells(numbers, False, {})).text == "6.64000e+00 ± 1.79000e+01 (73%)"


@pytest.mark.parametrize(
    "cell, name, arms, problems, is_one_table",
    [
        ("8.88e-16,8.88e-16,,−", "adaptive2", 6, 23, True),
        ("-1.01532e+01,8.88888e-01,,+", "adaptive2", 6, 13, True),
        ("8.88e-16,8.88e-16,73%,−", "adaptive2", 6, 1, True),
        ("8.88e-16,8.88e-16,73%,−", "gsa", 3, 70, False),
        ("-8.88e-188,8.88e-188,,−", "x" * 45, 8, 70, False),
        ("8.88e-16,8.88e-16,,−", "without R12", 90, 3, False),
    ],
)
@pytest.mark.slow
def test_a_table_fits_the_page(tmp_path, cell, name, arms, problems, is_one_table):
    cells = [Statistics.of(*cell.split(","), bold=n == 1) for n in range(arms)]
    rows = [[Cell(f"f{n}"), *cells] for n in range(problems)]
    rows += [[Cell(label), *[Cell("10/10/3")] * arms] for label in ("+/−/=", "mean rank")]
    table = PaperTable("paper", "", "word " * 60, ["problem", *[name] * arms], rows).latex()
    (tmp_path / "paper.tex").write_text(table, "utf-8")
    assert not re.search("Overfull|too large", compiled(tmp_path, r"\input{paper}"))
    assert (table.count(r"\begin{table}") == 1) == is_one_table
    assert len(re.findall(r"\de(\$-\$|\+)?\d", table)) == 2 * arms * problems


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
@pytest.mark.parametrize(
    "kind, fact",
    [("study", "rules of mine.toml"), ("ablation", "rules/full.toml"), ("tuning", "tuned.toml")],
)
@pytest.mark.slow
def test_the_stores_of_earlier_releases_give_a_paragraph(tmp_path, release, kind, fact):
    shutil.copy(ROOT / "tests" / "releases" / release / kind / "store.sqlite", tmp_path)
    said = methods_paragraph(fg.load_results(tmp_path))
    assert fact in said
    assert said.count("6 agents and 4 iterations") == 1


def test_the_bibliography_compiles_and_has_every_methods_sources(tmp_path):
    shutil.copy(ROOT / "fuzzygsa" / "study" / "report" / "references.bib", tmp_path)
    assert "undefined" not in compiled(tmp_path, r"\nocite{*}", cites=True)
    assert (tmp_path / "article.bbl").read_text("utf-8").count(r"\bibitem") == len(works())
    assert SOURCES.keys() == _BUILT_IN
    assert {key for _, *keys in SOURCES.values() for key in keys} <= works().keys()


def test_every_work_that_the_code_or_the_manual_cites_is_in_the_bibliography():
    name = r"[A-Z][a-zčćšé]+(?:-pour)?"
    citation = rf"({name})(?:(?:,| and) {name})*(?: et al\.|'s)? \(?((?:19|20)\d\d)\b"
    texts = (
        p.read_text("utf-8") for p in (*ROOT.glob("fuzzygsa/**/*.py"), *ROOT.glob("docs/*.md"))
    )
    cited = {found for text in texts for found in re.findall(citation, text)}
    known = {
        (work.author_and_year.split()[0], work.fields.get("year")) for work in works().values()
    }
    assert ("Deb", "2000") in cited
    assert cited <= known


@pytest.mark.slow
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
