"""The tutorials' files and commands work as the pages give them, with fewer and shorter runs."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from scipy import signal

import fuzzygsa as fg

commands = runpy.run_path(str(ROOT / "experiments" / "tutorials.py"))["commands"]
SHORT = ["--agents", 10, "--iterations", 4]
REDUCED = {"ablate": [*SHORT, "--runs", 2, "--jobs", 1], "run": ["--jobs", 1]}


def shorten(study):
    text = re.sub(r"^(runs|agents|iterations) = .*\n", "", study.read_text(), flags=re.M)
    study.write_text(f"runs = 2\nagents = 10\niterations = 4\n{text}")


@pytest.mark.parametrize(
    ("page", "folder", "algorithms"),
    [
        ("first-steps.md", "comparison", {"fgsa", "mine", "gsa"}),
        ("pid-tutorial.md", "pid-results", {"fuzzy", "scaled-gsa", "gsa", "de", "random"}),
    ],
)
@pytest.mark.slow
def test_a_tutorial_can_be_followed(page, folder, algorithms, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("fuzzygsa.study.runner.write_report", lambda _: None)  # drawing is slow
    for program, command, *words in commands(page, tmp_path):
        if program == "python":
            fit = runpy.run_path(command)["result"].params
            assert fit == pytest.approx({"room": 20, "rate": 0.05}, rel=0.01)
        elif command == "edit":  # it would serve until stopped, so its options are only parsed
            assert cli("edit", *words, "--help").status == 0
        else:
            if command == "run":
                shorten(tmp_path / words[0])
            ran = cli(command, *words, *REDUCED.get(command, []))
            assert ran.status == 0, ran.err
    assert set(fg.load_results(folder).runs["arm"]) == algorithms


@pytest.mark.parametrize(("kp", "ki", "kd"), [(3.7, 1.3, 3.4), (20, 10, 0), (0, 0, 0)])
def test_the_pid_error_is_that_of_scipys_step_response(kp, ki, kd, tmp_path):
    next(commands("pid-tutorial.md", tmp_path))
    pid = runpy.run_path(str(tmp_path / "pid.py"))
    plant = [1, 3, 3, 1, 0]  # s (s + 1)^3; the error is 1 / (1 + controller × plant)
    _, expected = signal.step((plant, np.polyadd(plant, [kd, kp, ki])), T=pid["TIME"])
    assert pid["error"](kp, ki, kd) == pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Follow a tutorial on fitting, with a short study and no figures. Return what it prints."""
    monkeypatch.setattr("fuzzygsa.fits.report._pictures", lambda _: ())
    monkeypatch.setattr("fuzzygsa.study.runner.write_report", lambda _: None)

    def follow(page):
        printed = ""
        for program, command, *words in commands(page, tmp_path):
            if program == "python":
                runpy.run_path(command)
                continue
            if command == "run":
                study = tmp_path / words[0]
                text = study.read_text().replace("max_evals = 1000", "max_evals = 40")
                study.write_text(text.replace("runs = 8", "runs = 2"))
            extra = {"run": ["--jobs", 1], "report": ["--help"]}  # a report is only parsed
            ran = cli(command, *words, *extra.get(command, []))
            assert ran.status == 0, ran.err
            printed += ran.out
        return printed

    return follow


@pytest.mark.slow
def test_the_mpg_tutorial_prints_what_its_page_shows(follow):
    printed = follow("mpg-tutorial.md")
    page = (ROOT / "docs" / "mpg-tutorial.md").read_text("utf-8")
    for block in re.findall(r"^```text\n(.*?)^```", page, re.S | re.M):
        assert block in printed
    for rules, epoch, error in pd.read_csv("mpg-fit/sizes.csv").itertuples(index=False):
        assert f"| {rules} | {epoch} | {error:.4g} |" in page

    six = ["Cylinders", "Displacement", "Horsepower", "weight", "Acceleration", "year"]
    linear = fg.grid_rules(dict.fromkeys(six, (0, 6000)), {"mpg": (0, 50)}, terms=1)
    fitted = fg.fit(linear, "train.csv", test="test.csv", epochs=1)
    assert fitted.test_error == pytest.approx(3.444, abs=5e-4)


@pytest.mark.slow
def test_the_cart_and_poles_fuzzy_controller_is_as_good_as_the_linear_one(follow):
    follow("cartpole-tutorial.md")
    for folder in ("fuzzy-fit", "linear-fit"):
        costs = pd.read_csv(f"{folder}/errors.csv", index_col=0)
        assert [*costs.loc["start"]] == pytest.approx([1_148_330, 1_145_340], rel=1e-5)
        assert [*costs.loc["fitted"]] == pytest.approx([8656, 9209], rel=0.03)
    runs = fg.load_results("pole-results").runs
    assert set(runs["arm"]) == {"fgsa", "pso", "de", "auto", "random"}
    assert set(runs["problem"]) == {"fuzzy", "linear"}
