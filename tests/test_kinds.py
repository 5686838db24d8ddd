"""Sugeno, type-2 and chained rules in runs, checks, pictures, ablations and tuning."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import chained, linear, m, sphere

import fuzzygsa as fg
from fuzzygsa.ablation import surgery
from fuzzygsa.fuzzy.analysis.checks import gaps
from fuzzygsa.fuzzy.analysis.diff import in_effect, in_words
from fuzzygsa.fuzzy.analysis.surface import inputs_read
from fuzzygsa.optimize.fingerprint import fingerprint
from fuzzygsa.study.controls import fixed
from fuzzygsa.tuning.genes import Genes
from fuzzygsa.tuning.pruning import pruned


def steering_chain():
    rules = chained().bind("x", "progress").bind("z", "diversity")
    return rules.bind("y", "alpha", (10, 30)).bind("w", "kbest_share")


BASES = {
    "Sugeno": linear,
    "interval type-2": lambda: fg.load_rules("fgsa-type2"),
    "chained": steering_chain,
    "Sugeno, interval type-2 and chained": lambda: steering_chain().to_type2(0.2).to_sugeno(),
}


@pytest.fixture(params=BASES)
def rules(request):
    return BASES[request.param]()


def run(rules):
    return fg.minimize(sphere, [(-5, 5)] * 3, rules=rules, rng=1, iterations=60, agents=10)


def test_a_run_records_what_the_controller_answers(rules):
    result = run(pickle.loads(pickle.dumps(rules)))
    outputs, firing = fg.FuzzyController(rules).evaluate_many(result.control)
    name = next(iter(rules.outputs))
    np.testing.assert_array_equal(result.control[name], outputs[name])
    np.testing.assert_array_equal(result.firing, np.transpose([*firing.values()]))


def test_a_run_without_a_footprint_is_the_run_of_type_1():
    assert run(fg.load_rules("fgsa").to_type2(0)).history.equals(run("fgsa").history)


def test_slopes_and_footprints_enter_a_runs_key():
    base = fg.load_rules("fgsa")
    sloped = linear().with_term("alpha", "high", linear={"SD": 2.0}, constant=29)
    bases = base, base.to_type2(0.2), base.to_type2(0.3), linear(), sloped
    assert len({*map(fingerprint, bases)}) == len(bases)


@pytest.mark.parametrize("kind", BASES)
def test_scikit_fuzzy_refuses_by_name(kind):
    with pytest.raises(fg.InputError, match=f"scikit-fuzzy cannot express {kind} rules"):
        fg.FuzzyController(BASES[kind](), "skfuzzy")
    with pytest.raises(fg.InputError, match="scikit-fuzzy cannot express"):
        fg.FuzzyController(BASES[kind]()).to_skfuzzy()


def test_the_shipped_kinds_are_what_the_command_makes_of_fgsa(cli):
    for name, flags in (("sugeno", ""), ("type2", "--footprint 0.3")):
        assert cli("rules", "convert", "fgsa", "a.toml", "--to", name, *flags.split()).status == 0
        assert fingerprint(fg.load_rules("a.toml")) == fingerprint(fg.load_rules(f"fgsa-{name}"))
    cli("rules", "convert", "a.toml", "b.toml", "--to", "type1")
    assert fg.load_rules("b.toml") == fg.load_rules("fgsa")
    assert "type-2 rules cannot be saved as .fll" in cli("rules", "convert", "a.toml", "a.fll").err
    assert "is for --to type2" in cli("rules", "convert", "fgsa", "c.toml", "--footprint", 0.1).err


def test_eval_shows_the_intervals(cli):
    words = "rules", "eval", "fgsa-type2", "SD=0.1", "ZM=0", "t=0"
    shown = json.loads(cli(*words, "--json").out)
    assert shown["lower_firing"]["R3"] == 0.7
    out = cli(*words).out
    assert "(from {:.6g} to {:.6g})".format(*shown["intervals"]["Kbest"]) in out
    assert "0.700 to 1.000" in out


def test_checks_know_the_kinds():
    assert fg.check_rules(linear()) == fg.check_rules("fgsa-type2") == []
    outside = fg.check_rules(linear().with_term("Kbest", "high", constant=60))
    assert [(f.severity, f.kind) for f in outside] == [("warning", "range")]
    only_sloped = m("if x is low then y is low").to_sugeno().with_term("y", "low", linear={"z": 1})
    assert "input z" not in str([*map(str, fg.check_rules(only_sloped))])
    assert "R3 cannot fire" in str([*map(str, fg.check_rules(chained().without("R1")))])
    assert inputs_read("y", only_sloped) == {"x", "z"}
    assert inputs_read("w", chained().without("R3")) == {"x"}


def test_a_diff_tells_of_slopes_and_footprints():
    old = fg.load_rules("fgsa-sugeno").with_term("alpha", "high", constant=29)
    new = old.with_term("alpha", "high", linear={"SD": -1}, constant=29)
    assert [*in_words(old, new)] == [
        "term high of alpha changed from constant [29] to constant [29] − 1 SD"
    ]
    assert in_effect(old, new)["alpha"].largest == pytest.approx(-0.6, abs=1e-3)
    assert ", lower trapezoid" in next(in_words(old, old.to_type2(0.2)))


def test_a_footprint_is_drawn_as_a_band():
    ax = fg.plots.membership(m("if x is low then y is low").to_type2(0.2), "x")
    band = ax.collections[1].get_paths()[0]
    inside = [band.contains_point((0.25, grade)) for grade in (0.25, 0.35, 0.45, 0.55)]
    assert inside == [False, True, True, False]  # there `mid` is from 0.3 to 0.5


def test_sugeno_terms_are_drawn_even_outside_the_range():
    rules = linear().with_term("Kbest", "high", constant=80)
    point = {"SD": 0.1, "ZM": 1, "t": 0}
    for ax in (fg.plots.membership(rules, "Kbest"), fg.plots.inference(rules, point).axes[-1]):
        assert ax.get_xlim()[1] > 80


def test_an_inference_of_many_variables_has_cells_only_for_what_a_rule_names():
    rules = m("if x is low then y is high")
    rules = replace(rules, outputs={f"y{n or ''}": rules.outputs["y"] for n in range(7)})
    axes = fg.plots.inference(rules, {"x": 0, "z": 0}).axes
    assert [ax.get_title("left") for ax in axes[:2]] == ["x: low", "y: high"]
    assert len(axes) == 2 + 9


def test_a_singleton_at_the_end_of_the_range_is_not_hidden_by_the_axis():
    ax = fg.plots.membership(m("if x is low then y is low").with_term("y", "low", singleton=0), "y")
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [0, 1]]
    assert ax.get_xlim()[0] < 0


def test_pictures_show_a_chained_condition():
    rules = BASES["Sugeno, interval type-2 and chained"]()
    assert any("y is not" in text.get_text() for text in fg.plots.rule_table(rules).texts)
    figure = fg.plots.inference(rules, {"x": 0.125, "z": 0})
    assert "if not very low" in [ax.get_title("left") for ax in figure.axes]


def test_any_genes_give_a_rule_base_of_the_same_kind(rules):
    coding, covered = Genes(rules), {finding.key for finding in gaps(rules)}
    assert coding.decode(np.zeros(coding.size)) == rules
    for genes in np.random.default_rng(0).normal(0, 4, (6, coding.size)):
        changed = coding.decode(genes)
        assert changed.kinds == rules.kinds
        assert all(changed.outputs[name] != own for name, own in rules.outputs.items())
        assert {finding.key for finding in gaps(changed) if finding.kind == "gap"} <= covered


def test_pruning_keeps_a_term_that_a_chained_rule_reads():
    rules = chained().with_rule("R1", "if x is low then y is mid")
    assert [*pruned(rules, ["R3"]).outputs["y"].terms] == ["low", "mid", "high"]


def test_terms_and_conclusions_can_be_moved_in_every_kind(rules):
    changes = [*surgery.reshaped(rules), *surgery.neighbours(rules), *surgery.shuffled(rules, 2, 1)]
    assert {change.kind for change in changes} == {"term", "neighbour", "shuffled"}
    assert all(c.rules.kinds == rules.kinds and c.rules != rules for c in changes)


def test_freezing_a_chained_output_leaves_its_readers_alone():
    rules = steering_chain()
    result = run(surgery.frozen(rules, "y", 0.25).rules)
    assert set(result.control["frozen y"]) == {0.25}
    np.testing.assert_allclose(result.history.G, 100 * np.exp(-15 * result.control.x))
    expected = fg.FuzzyController(rules).evaluate_many(result.control)[0]["w"]
    np.testing.assert_array_equal(result.control.w, expected)


def test_a_control_can_hold_a_sugeno_value_from_outside_the_range():
    rules = m("if x is low then y is low").to_sugeno()
    held = rules.with_variable("outputs", "y", **vars(fixed(rules.outputs["y"], {"low": 7})))
    assert fg.FuzzyController(held).evaluate({"x": 0}).outputs["y"] == 7


@pytest.mark.slow
def test_an_ablation_takes_the_footprint_away(tmp_path):
    rules = BASES["Sugeno, interval type-2 and chained"]()
    settings = {"problems": ["f1"], "dim": 2, "runs": 3, "iterations": 20, "agents": 8}
    results = fg.ablate(rules, tmp_path, jobs=1, report=False, quiet=True, **settings)
    assert results.failures.empty
    assert results.rules("without footprint") == rules.to_type1()
    assert results.ablation.set_index("arm").status["without footprint"] != "unchanged"
