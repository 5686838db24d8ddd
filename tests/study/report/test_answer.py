"""What a report says first, and how it describes what was run."""

import html
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fuzzygsa as fg
from fuzzygsa.compat.descriptions import upgrade
from fuzzygsa.plots.rendering import render
from fuzzygsa.study.analysis.statistics import centre
from fuzzygsa.study.plan.settings import rules_title
from fuzzygsa.study.report import gallery
from fuzzygsa.study.report.methods import methods_paragraph
from fuzzygsa.study.report.paper import paper_table
from fuzzygsa.study.report.tables import tables

HUGE = sys.float_info.max
TINY = {"problems": ["f1"], "dim": 2, "runs": 2, "iterations": 2}


def at(x):
    """An algorithm that evaluates only this point."""
    return {"optimizer": lambda f, bounds, budget, seed: f([x])}


def run(folder, study, report=False):
    return fg.run_study(study, folder, 1, report=report, quiet=True)


def test_the_verdict_sums_up_all_algorithms(tmp_path):
    line, bowl = lambda x: x[0], lambda x: (x[0] - 2) ** 2
    problems = [fg.Problem(f, [(0, 9)], name=f"p{n}") for n, f in enumerate((line, bowl))]
    arms = {"ref": at(3), "far": at(9), "twin": at(3), "low": at(0), "good": at(2), "bad": at(8)}
    results = run(tmp_path, {"problems": problems, "arms": arms, "runs": 6})
    assert results.conclusion[0] == (
        "Compared with ref on 2 problems, good is better on 2; low is better on 1 and worse on 1; "
        "far and bad are worse on 2; no difference was detected for twin."
    )
    assert next(gallery.pictures(results, [*arms]))[0] == "effects"
    assert [*tables(results, (), results._leads_with_solutions())][-1].name == "best_solutions"


@pytest.mark.slow
def test_the_page_has_the_verdict_its_cautions_its_figure_and_then_the_tables(tmp_path):
    hill = fg.Problem(lambda x: x[0], [(0, 9)], name="hill", maximize=True)
    study = {"problems": [hill], "arms": {"low": at(0), "random": {}}, "runs": 5, "iterations": 2}
    results = run(tmp_path, study | {"tolerance": 1e-3}, report=True)
    page = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    marks = "random is better than low on hill.", "Caution: low", "distribution.png", "Best solut"
    assert (places := [*map(page.index, (*marks, "The paper's table"))]) == sorted(places)
    caption = paper_table(results).caption
    for text in (page.partition('id="tables"')[0], caption):
        assert "On hill, higher objective values are better." in text
    for text in (page.partition('id="tables"')[0], caption, methods_paragraph(results)):
        assert text.count("no more than the tolerance of 0.001 count as equal.") == 1
        assert text.count("as equal") == 1
    assert "as 0" not in caption  # it shows no errors


def test_each_algorithm_is_described_without_the_process_that_ran_it(tmp_path):
    class Flock(fg.Algorithm):
        name, agents = "random", 30

        def move(self, swarm, parameters):
            return swarm.positions

    fg.register_method(name := "mine, rules x; 3 agents", fg.parts.GSA(operators=["opposition"]))
    arms = {"a": {"method": name}, "b": {"method": Flock}}
    arms["c"] = {"method": "gsa", "controller": {"alpha": 29}}
    try:
        run(tmp_path, TINY | {"arms": arms})
    finally:
        del fg.methods.METHODS[name]
    results = fg.load_results(tmp_path)
    said = methods_paragraph(results)
    assert f"“a” is {name}, a user-defined variant of " in said
    assert "“b” is the user-defined algorithm random." in said
    assert "under the constant α = 29" in said
    assert "a run of “b” had 30 agents and 2 iterations" in said
    assert "fuzzy rule" not in said
    assert results._random_search is None


def test_an_earlier_releases_registered_method_has_no_rules():
    about = "mine, controller {'alpha': 29}, g0 = 5; 20 agents, 50 iterations"
    arms = {"a": {"about": "mine; 20 agents, 50 iterations"}, "b": {"about": about}}
    a, b = (arm["settings"] for arm in upgrade({"arms": arms, "problems": {}}, [])["arms"].values())
    assert (a["kind"], a["name"], a["controller"]) == ("variant", "mine", None)
    assert (b["controller"]["values"], b["stated_options"]) == ({"alpha": 29}, "g0 = 5")


def test_an_edited_copy_does_not_go_by_the_name_of_its_original(tmp_path):
    rules = fg.load_rules("fgsa")
    rules.without("R1").save(path := tmp_path / "mine.toml")
    titles = [*map(rules_title, (rules, rules.without("R1"), fg.load_rules(path)))]
    assert titles == ["FGSA", "an edited copy of FGSA", "mine.toml"]


@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.slow
def test_an_audits_figures_name_its_problems_and_draw_its_baselines(tmp_path, count):
    arms = {f"c{n}": {"rules": "shi-eberhart", "audit": True} for n in range(count)}
    results = run(tmp_path, TINY | {"problems": ["f1", "f9"], "arms": arms, "agents": 4})
    (_, _, ax), *others = results._own_pictures()
    assert [label.get_text() for label in ax.get_xticklabels()] == ["f1", "f9"]
    others = others or gallery.convergence_pictures(results, results._drawn_arms(), "")
    names = [text.get_text() for text in next(iter(others))[2].legends[0].texts]
    assert names == ["c0", "c0 plain", "c0 constant", "c0 replay"]


def test_the_largest_numbers_have_a_mean_and_a_median():
    values = pd.Series([HUGE, HUGE, HUGE, 0])
    assert centre(values, "mean") == pytest.approx(0.75 * HUGE)
    assert centre(values, "median") == centre(values[:3], "mean") == HUGE


def cliff(penalty, name, edge=0.15, **settings):
    return fg.Problem(
        lambda x: penalty if x[0] > edge else x[1], [(0, 1)] * 2, name=name, **settings
    )


@pytest.mark.slow
def test_the_largest_float_as_a_penalty_gives_a_report(tmp_path):
    problems = [cliff(HUGE, "some", optimum=0), cliff(-HUGE, "max", maximize=True)]
    problems += [cliff(HUGE, "all", -1), cliff(1e300, "less")]
    problems += [replace(problems[1], function=lambda x: np.sign(x[0] - 0.9) * HUGE, name="both")]
    arms = {"random": {}, "de": {"method": "classic-de", "grid": {"mutation": [0.5, 0.9]}}}
    study = {"problems": problems, "arms": arms, "runs": 6, "agents": 4, "iterations": 2}
    results = run(tmp_path, study | {"tests": ["signed-rank", "t"]}, report=True)
    assert np.isfinite(results.summary[["mean", "median"]]).all(axis=None)
    assert "1.80e+308 ± 0.00e+00" in (tmp_path / "tables" / "paper.md").read_text("utf-8")


@pytest.mark.parametrize("edge", [0.5, -1])
def test_a_run_with_the_largest_float_is_drawn(edge):
    result = fg.minimize(cliff(HUGE, "", edge), method="gsa", agents=4, iterations=9, rng=1)
    render(fg.plots.timeline(result), "png", 20)
    render(ax := fg.plots.convergence(result), "png", 20)
    assert "are not drawn" in " ".join(ax.texts[0].get_text().split())
