"""The command `fit`, and the folder that it writes."""

import html

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import fuzzygsa as fg
from fuzzygsa.cli import app

PLANT = """
def cost(controller):
    return (controller.evaluate({"x": 2}).outputs["y"] - 0.5) ** 2
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fg.grid_rules({"x": (0, 10)}, {"y": (-1, 1)}, 3).save(path := tmp_path / "mine.toml")
    path.write_text("# My first try.\n" + path.read_text())
    for name, x in {"train": np.linspace(0, 10, 60), "test": np.linspace(0.3, 9.7, 20)}.items():
        pd.DataFrame({"x": x, "y": np.sin(x / 2)}).to_csv(f"{name}.csv", index=False)


def run(words):
    result = CliRunner().invoke(app, words.split(), catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_a_fit_on_rows_writes_the_rules_and_a_report(tmp_path):
    printed = run("fit mine.toml --data train.csv --test test.csv --validation 0.2 --epochs 5")
    assert "does better than a linear model" in printed
    assert (tmp_path / "fit/fitted.toml").read_text().startswith("# My first try.")
    rules, test = fg.load_rules("fit/fitted.toml"), pd.read_csv("test.csv")
    rules.save("fitted.fis")
    found = fg.FuzzyController("fitted.fis").evaluate_many({"x": test.x})[0]["y"]
    errors = pd.read_csv("fit/errors.csv", index_col=0)
    assert errors.test_error["fitted"] == pytest.approx(np.sqrt(np.mean((found - test.y) ** 2)))
    page = html.unescape((tmp_path / "fit/report.html").read_text("utf-8"))
    for words in ("If x is low, then y = ", "ANFIS (Jang 1993)", "12 validation rows chose epoch"):
        assert words in page
    drawn = {path.stem for path in tmp_path.glob("fit/figures/*")}
    assert drawn == {"predicted", "errors", "terms", "surface"}


@pytest.mark.slow
def test_workers_tune_a_cost_from_a_file(tmp_path):
    (tmp_path / "plant.py").write_text(PLANT)
    run("fit mine.toml --cost plant.py:cost --method pso --max-evals 500 --workers 2 --seed 1")
    tuned = fg.FuzzyController("fit/fitted.toml")
    assert tuned.evaluate({"x": 2}).outputs["y"] == pytest.approx(0.5, abs=0.02)
    assert "This cost chose the rules" in (tmp_path / "fit/report.html").read_text("utf-8")


def test_a_fit_does_not_replace_its_own_start(tmp_path):
    (tmp_path / "mine.toml").rename("fitted.toml")
    with pytest.raises(fg.InputError, match="would replace"):
        run("fit fitted.toml --data train.csv --out .")
