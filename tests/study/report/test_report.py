import re
import subprocess
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from helpers import program

import fuzzygsa as fg
from fuzzygsa.study.report.layout import Cell, Table, number
from fuzzygsa.study.report.solutions import best_solutions

ODD = "<b>50%_a&b</b>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    hill = {"name": "../x", "objective": lambda x: -1 - x @ x, "bounds": [-1, 1], "maximize": True}
    study = {
        "runs": 10,
        "dim": 2,
        "agents": 20,
        "iterations": 150,
        "problems": [{"name": "f1", "label": "=1+1"}, hill],
        "tests": ["signed-rank"],
        "arms": {
            ODD: {"method": "fgsa"},
            "=2+2": {"method": "gsa"},
            "random": {"iterations": 3},
            "../y": {"rules": "fgsa"},
        },
    }
    return fg.run_study(study, tmp_path_factory.mktemp("report") / "out", jobs=2)


@pytest.mark.slow
def test_the_files_have_the_promised_columns(results):
    runs, comparison = (pd.read_csv(results.folder / f"{n}.csv") for n in ("runs", "comparison"))
    assert [*runs] == "arm problem run seed best error evaluations seconds".split()
    assert [*comparison][:7] == "problem arm reference p p_holm a12 verdict".split()
    assert "p_signed_rank_holm" in comparison


def test_verdicts_are_said_of_the_arm_also_when_maximising(results):
    table = results.comparison.set_index(["arm", "problem"])
    assert table.verdict["random"].tolist() == ["worse", "worse"]
    assert table.loc["../y", ["p", "a12", "verdict"]].to_numpy().tolist() == [[1, 0.5, "same"]] * 2
    assert results.score.set_index("arm").loc["random"].tolist() == [2, 0, 0, 2]


def test_the_summary_is_that_of_the_runs(results):
    values = results.runs.query("arm == 'random' and problem == '../x'").best.to_numpy()
    row = results.summary.set_index(["problem", "arm"]).loc["../x", "random"]
    expected = [values.mean(), np.median(values), values.std(ddof=1), values.var(ddof=1)]
    assert row["mean":"worst"].tolist() == pytest.approx([*expected, values.max(), values.min()])


def test_tiny_wins_and_unequal_budgets_are_pointed_out(results):
    said = " ".join(results.conclusion)
    assert "(on =1+1), all values of both algorithms are within 1e-8" in said
    assert "random used 0.02 times as many" in said
    lenient = fg.load_results(results.folder, tolerance=1e-8).comparison
    assert lenient.set_index(["arm", "problem"]).verdict["=2+2", "=1+1"] == "same"


def test_names_stay_text(results):
    folder = results.folder
    page = (folder / "report.html").read_text()
    assert ODD not in page
    assert "&lt;b&gt;50%_a&amp;b&lt;/b&gt;" in page
    assert page.index("Conclusion") < page.index("data:image/png")
    assert "http" not in page.split("base64")[0]
    for path in folder.glob("*.csv"):
        assert not any(
            cell[:2] in ("=1", "=2")
            for line in path.read_text().splitlines()
            for cell in line.split(",")
        )
    assert ODD not in (folder / "tables" / "summary.md").read_text()
    assert list(folder.parent.iterdir()) == [folder]


def test_the_page_links_every_file_and_shows_the_controller(results):
    folder = results.folder
    page = (folder / "report.html").read_text()
    written = {path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*.*")}
    links = {*map(unquote, re.findall('href="([^#"]+)"', page))}
    assert links == written - {"report.html", "store.sqlite"}
    assert page.count(str(fg.load_rules("fgsa").rules["R1"])) == 1  # two arms share the rules
    assert len([*folder.glob("figures/membership-*.png")]) == 1
    assert ">no difference detected<" in page
    assert ">same<" not in page


def test_the_best_solution_is_the_highest_when_maximising(results):
    row = best_solutions(results).rows[-2]
    runs = results.runs.query("arm == 'random' and problem == '../x'").set_index("run")
    assert [cell.text for cell in row[1:3]] == ["random", str(runs.best.idxmax())]
    value, x1, x2 = (float(cell.text) for cell in row[3:])
    assert value == pytest.approx(-1 - x1**2 - x2**2, abs=1e-5)


def test_small_and_plain_numbers_have_as_many_digits():
    assert [number(value).text for value in (17.912, 0.0017912)] == ["17.91", "1.791e-03"]


def test_a_wide_table_is_split_and_repeats_its_labels():
    head = ["problem", *(f"a{n}" for n in range(30))]
    blocks = [*Table("t", "", "", head, [[Cell("f1"), *[number(1.234e-9)] * 30]]).blocks()]
    assert [block.rows[0][0].text for block in blocks] == ["f1"] * 3
    assert [name for block in blocks for name in block.head[1:]] == head[1:]


def test_the_latex_tables_compile(results):
    inputs = "".join(
        rf"\input{{{path.stem}}}\par" for path in (results.folder / "tables").glob("*.tex")
    )
    page = r"\documentclass{article}\usepackage{booktabs}"
    page += rf"\begin{{document}}{inputs}\end{{document}}"
    command = [program("pdflatex"), "-halt-on-error", page]
    subprocess.run(command, cwd=results.folder / "tables", check=True, input=b"")
    assert r"\textbf{" in (results.folder / "tables" / "summary.tex").read_text()


@pytest.mark.slow
def test_report_works_from_the_store_alone(results, cli):
    Path("copy").mkdir()
    Path("copy/store.sqlite").write_bytes((results.folder / "store.sqlite").read_bytes())
    ran = cli("report", "copy", "--reference", "random", "--format", "svg")
    assert "../y is better than random on 2 of 2 problems" in ran.out
    assert Path("copy/figures/ranks.svg").exists()


@pytest.mark.slow
def test_a_wholly_failed_arm_and_a_wrong_optimum_are_pointed_out(tmp_path):
    own = {"name": "own", "objective": lambda x: x @ x - 5, "bounds": [[-1, 1]], "optimum": 0}
    arms = {"problem": {"method": "gsa"}, "random": {}, "broken": {"controller": lambda s: 1 / 0}}
    results = fg.run_study({"problems": [own], "arms": arms, "runs": 3, "iterations": 9}, tmp_path)
    assert set(results.ranks.dropna().arm) == set(results.targets) == {"problem", "random"}
    assert results.conclusion[0].startswith("Too few runs to judge")
    assert "beyond the stated optimum of own" in " ".join(results.conclusion)
