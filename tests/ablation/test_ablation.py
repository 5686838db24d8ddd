import re

import numpy as np
import pandas as pd
import pytest
from helpers import m

import fuzzygsa as fg
from fuzzygsa.ablation import surgery
from fuzzygsa.fuzzy.formats import toml
from fuzzygsa.fuzzy.model.membership import Term
from fuzzygsa.fuzzy.rulebase import read_toml
from fuzzygsa.parts import GSA
from fuzzygsa.plots.style import COLOURS
from fuzzygsa.study.report import figures
from fuzzygsa.study.report.methods import methods_paragraph
from fuzzygsa.study.report.paper import paper_table
from fuzzygsa.study.running import workers
from fuzzygsa.tuning import genes


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """R2 is planted: it cuts G early, which freezes the swarm. R3 cannot fire. R1 hides R4."""
    rules = m(
        "if x is low or x is mid or x is high then y is low",
        "if x is low then y is high",
        "if x is low and x is high then y is low",
        "if x is high then y is low with 0.001",
    )
    rules = rules.bind("x", "progress").bind("z", "diversity").bind("y", "alpha", (0, 90))
    folder = tmp_path_factory.mktemp("ablation")
    settings = {"problems": ["f1"], "dim": 5, "runs": 12, "iterations": 100}
    return fg.ablate(rules, folder, groups=[["R2", "R3"]], jobs=1, **settings)


@pytest.mark.slow
def test_the_planted_rule_is_found_and_the_others_are_told_apart(results):
    table = results.ablation.set_index("arm")
    assert table.loc["without R2", ["status", "verdict"]].tolist() == ["matters", "better"]
    assert table.status[["without R3", "without R4"]].tolist() == ["dormant", "unchanged"]
    assert table.fired["without R2"] == 0.49
    best = results.runs.pivot(index="run", columns="arm", values="best")
    assert best["without R3"].equals(best["full"])
    assert "never fire: R3." in " ".join(results.conclusion)


def test_the_fallback_is_counted(results):
    fallback = results.ablation.set_index("arm").fallback
    assert (fallback["without R1"], fallback["without R2"]) == (0.01, 0)  # only at half time


def test_each_arm_has_its_rule_file_and_the_report_is_written(results):
    assert fg.load_rules(results.folder / "rules" / "without_R2.toml") == results.rules(
        "without R2"
    )
    assert len([*results.folder.glob("rules/*.toml")]) == len(results.arms) - 1  # all but plain GSA
    assert set(pd.read_csv(results.folder / "comparison.csv").reference) == {"full"}


def test_the_report_opens_with_the_finding_and_ends_with_the_coordinates(results):
    assert re.match(r"Of \d+ changes .* it better \(“without R2”.*feedback", results.conclusion[0])
    page = (results.folder / "report.html").read_text("utf-8")
    marks = results.conclusion[0], "effects.png", "Effects of the", "What was run</sum", "Best solu"
    assert (places := [*map(page.index, marks)]) == sorted(places)
    first, *_ = paper_table(results).blocks()
    assert [row[0].text for row in first.rows] == [*results.arms]


def test_the_baselines_take_the_first_colours(results):
    lines = figures.convergence(results, "f1", ["full", "constant", "replay", "plain GSA"]).lines
    assert [line.get_color() for line in lines] == COLOURS[:4]


def test_the_constant_baseline_is_described_by_its_value(results):
    y = results.rules("constant").outputs["y"]
    value = 90 * (y.terms["t1"].numbers[0] - y.low) / y.width  # the range of y stands for 0 to 90
    said = methods_paragraph(results)
    assert re.search(rf"“constant” is [^“]* under the constant α = {value:.10g},", said)


def test_terms_that_cannot_move_are_named():
    rules = fg.load_rules("fgsa")
    terms = {**rules.inputs["SD"].terms, "low": Term("triangle", (0, 0, 1))}
    edged = rules.with_variable("inputs", "SD", terms=terms)
    for fixed_terms in (surgery.fixed_terms, genes.fixed_terms):
        assert ([*fixed_terms(rules)], [*fixed_terms(edged)]) == ([], ["SD low"])


def test_the_controls_take_their_values_from_the_controller(results):
    problem = fg.get_problem("f1", 5)
    full, constant, frozen, replay = (
        fg.minimize(problem, rules=results.rules(arm), iterations=100, rng=0).control.y
        for arm in ("full", "constant", "frozen y", "replay")
    )
    assert [*constant, *frozen] == pytest.approx([full.mean()] * 200, abs=1e-3)
    np.testing.assert_allclose(replay, full, atol=0.02)


@pytest.mark.slow
def test_an_own_problem_gets_random_search_with_as_many_evaluations(results, tmp_path):
    assert "random search" not in results.arms
    bowl = {"name": "bowl", "objective": lambda x: x @ x, "bounds": [[-1, 1]] * 2}
    rules = m("if x is low then y is low").bind("x", "progress").bind("z", "diversity")
    settings = {"runs": 2, "agents": 6, "iterations": 7, "shuffles": 0, "jobs": 1, "report": False}
    problems = [bowl, bowl | {"name": "short", "max_evals": 20}]
    found = fg.ablate(
        rules.bind("y", "alpha"), tmp_path, method="ogsa", problems=problems, **settings
    )
    spent = found.runs.groupby("arm").evaluations.agg(list)
    assert spent["random search"] == [max(spent["full"])] * 2 + [20, 20]
    assert any(line.startswith("Random search") for line in found.conclusion)


def test_further_arms_on_request():
    rules = fg.load_rules("fgsa")
    moved = {
        change.name: change.rules
        for change in surgery.neighbours(rules.without(*[*rules.rules][1:]))
    }
    assert [*moved] == ["R1 with alpha medium", "R1 with Kbest low", "R1 with Kbest high"]
    shapes = {change.name: change.rules for change in surgery.reshaped(rules)}
    assert shapes["SD low shifted up"].inputs["SD"].terms["low"].numbers == (0, 0, 0.41, 0.49)
    assert shapes["t medium widened"].inputs["t"].terms["medium"].numbers == (
        187.5,
        437.5,
        562.5,
        812.5,
    )
    dealt = [
        [str(r.conclusions) for r in c.rules.rules.values()] for c in surgery.shuffled(rules, 3, 1)
    ]
    assert len({tuple(order) for order in dealt}) == 3
    assert sorted(dealt[0]) == sorted(str(rule.conclusions) for rule in rules.rules.values())


@pytest.mark.slow
def test_an_operator_takes_its_options_and_its_output_along():
    rules = fg.load_rules("adaptive2-start")
    arms = {change.name: change.rules for change in surgery.without_options(rules, GSA())}
    calm = arms["without operator tides"]
    assert calm.options["operators"] == "partial, retreat"
    assert rules.options.keys() - calm.options.keys() == {"tide_bias", "tide_scatter"}
    assert rules.steering_outputs() - calm.steering_outputs() == {"tide"}
    assert arms["without all options"].options.keys() == {"units", "g0"}
    for changed in arms.values():
        assert read_toml(toml.write(changed, []), "arm.toml") == changed
        assert fg.minimize(fg.get_problem("f1", 2), rules=changed, iterations=2).nit == 2


@pytest.mark.slow
def test_arms_that_differ_only_in_their_seeds_are_seldom_told_apart(tmp_path, monkeypatch):
    """Each problem's reference is one draw, so many problems give nearly independent tests."""
    monkeypatch.setattr(workers, "PREFETCH", 200)  # these runs are far shorter than a commit
    problems = [{"name": f"p{n}", "objective": np.sum, "bounds": [[0, 1]]} for n in range(150)]
    arms = {name: {"method": "gsa", "seed": seed} for seed, name in enumerate("ab")}
    study = {"problems": problems, "arms": arms, "runs": 12, "agents": 3, "iterations": 2}
    table = fg.run_study(study, tmp_path, jobs=1, report=False).comparison
    assert not table.identical.any()
    assert (table.p < 0.05).sum() <= 15  # a binomial of 150 at 5% passes this once in 280 times
    assert set(table.verdict) == {"same"}
