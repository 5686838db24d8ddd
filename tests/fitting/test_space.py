"""The rule space: every vector is a valid rule base, with a controller that agrees."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import chained, linear, m, probes, rule_bases
from hypothesis import given, settings
from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg
from fuzzygsa.fuzzy.analysis.checks import gaps
from fuzzygsa.fuzzy.inference.shapes import CODES, grade
from fuzzygsa.fuzzy.model.membership import SHAPES, Term

PLANE = {"a": (-2, 6), "b": (10, 11)}, {"y": (-1, 3)}
EVERYTHING = ("terms", "consequents", "weights")
NUMBERS = {
    "points": (1, 0, 2, 0.8, 2, 0.3, 5, 1),
    "singleton": (2,),
    "constant": (2,),
    "gaussian2": (2, 0.5, 3, 1),
    "bell": (1, 2, 3),
    "sigmoid_difference": (2, 3, 4, 2),
    "sigmoid_product": (2, 3, 4, -2),
}


def of_shape(shape):
    return Term(shape, NUMBERS.get(shape, (1.0, 2.0, 3.0, 5.0)[: len(SHAPES[shape].kinds)]), 0.8)


def with_every_shape():
    rules = fg.grid_rules({"a": (0, 6)}, PLANE[1], len(SHAPES) - 1, consequents="constant")
    terms = dict(zip(rules.inputs["a"].terms, map(of_shape, SHAPES), strict=False))
    return rules.with_variable("inputs", "a", terms=terms)


SYSTEMS = {
    **{
        name: lambda name=name: fg.load_rules(name)
        for name in ("fgsa", "fgsa-type2", "fade", "fst-pso")
    },
    "linear": linear,
    "chained": chained,
    "every shape": with_every_shape,
    "type-2 gaussians": lambda: fg.grid_rules(*PLANE, 3, "gaussian").to_type2(0.3),
    "bells": lambda: fg.grid_rules(*PLANE, [3, 2]),
    "trapezoids": lambda: fg.grid_rules(*PLANE, 3, "trapezoid", "terms"),
}


def vectors(space, count):
    """Corners of the box too, where knots would meet."""
    low, high = np.transpose(space.bounds)
    shares = np.random.default_rng(0).uniform(-0.2, 1.2, (count, low.size)).clip(0, 1)
    return [low, high, *(low + shares * (high - low)).clip(low, high)]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_compiled_shapes_are_those_of_scikit_fuzzy(shape):
    term, x = of_shape(shape), np.linspace(0, 6, 49)
    function, numbers = (
        np.array([CODES[shape], 0, len(term.numbers)]),
        np.array([*term.numbers, 0.8]),
    )
    assert [grade(function, numbers, place) for place in x] == pytest.approx(term(x), abs=1e-14)


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_vector_is_a_sound_rule_base_with_the_same_controller(system):
    start = SYSTEMS[system]()
    space, had_gaps = fg.RuleSpace(start, EVERYTHING), any(f.kind == "gap" for f in gaps(start))
    assert space.rules(space.x0) == start
    assert len({*space.names}) == len(space.bounds) == space.x0.size
    for x in vectors(space, 2):
        rules, points = space.rules(x), probes(start, 40)
        assert had_gaps or not any(finding.kind == "gap" for finding in gaps(rules))
        for (*_, old), (*_, new) in zip(start.variables(), rules.variables(), strict=True):
            before, after = ([x for t in v.functions for x in t.of_kind("x")] for v in (old, new))
            orders = (np.unique(knots, return_inverse=True)[1] for knots in (before, after))
            assert old.is_sugeno or np.array_equal(*orders)
        quick, slow = (
            c.evaluate_many(points)[0] for c in (space.controller(x), fg.FuzzyController(rules))
        )
        for name, output in rules.outputs.items():
            np.testing.assert_allclose(quick[name], slow[name], atol=1e-4 * output.width)


@settings(max_examples=25)
@given(rule_bases())
def test_any_rule_base_has_a_space(rules):
    space = fg.RuleSpace(rules, (*EVERYTHING, "rules"))
    assert space.rules(space.x0) == rules
    assert all([*space.rules(x).rules] == [*rules.rules] for x in vectors(space, 1))


def test_variables_terms_and_rules_can_be_held():
    start = fg.grid_rules(*PLANE, 3, "gaussian")
    space = fg.RuleSpace(start, (*EVERYTHING, "rules"), fixed=["b", "a.medium", "R2"])
    for rules in map(space.rules, vectors(space, 2)):
        assert rules.inputs["b"] == start.inputs["b"]
        assert rules.inputs["a"].terms["medium"] == start.inputs["a"].terms["medium"]
        assert rules.inputs["a"].terms["low"] != start.inputs["a"].terms["low"]
        assert rules.rules["R2"] == start.rules["R2"]
        assert rules.outputs["y"].terms["y2"] == start.outputs["y"].terms["y2"]
    with pytest.raises(fg.InputError, match=r"did you mean 'a.medium'"):
        fg.RuleSpace(start, fixed=["a.medum"])


def test_rules_that_are_switched_off_leave_the_middle_of_the_range():
    space = fg.RuleSpace(m("if x is low then y is low", "if x is not low then y is high"), "rules")
    for controller in (space.controller([0, 1]), fg.FuzzyController(space.rules([0, 1]))):
        assert controller.evaluate({"x": 0}).outputs == {"y": 0.5}


def test_terms_that_cannot_move_are_named():
    rules = fg.grid_rules(*PLANE, [2, 3], "triangle", "constant")
    assert fg.RuleSpace(rules).unmoved == ["a.low", "a.high"]
    with pytest.raises(fg.InputError, match=r"nothing to fit"):
        fg.RuleSpace(rules, "terms", fixed="b")


def test_a_vector_outside_the_bounds_is_refused_by_name():
    space = fg.RuleSpace("fgsa", "weights")
    with pytest.raises(fg.InputError, match=r"R1.weight must lie between 0.01 and 1, not at 2"):
        space.controller(2 * space.x0)


def test_a_cost_and_its_constraints_get_the_controller():
    def at(place):
        return lambda controller: controller.evaluate({"x": place}).outputs["y"]

    space = fg.RuleSpace(fg.grid_rules({"x": (0, 1)}, {"y": (0, 1)}, 2, "triangle", "constant"))
    problem = space.problem(at(0.5), NonlinearConstraint(at(0), 0.6, 1))
    result = fg.minimize(problem, method="auto", max_evals=200, rng=1)
    assert result.fun == pytest.approx(0.3)  # the mean of 0.6 and 0
    assert pickle.loads(pickle.dumps(space.controller(result.x))).rules == space.rules(result.x)


def test_a_fitted_file_keeps_its_comments(tmp_path):
    space = fg.RuleSpace("fgsa")
    space.rules(vectors(space, 1)[-1]).save(tmp_path / "moved.toml")
    assert "# Diversity (Eq. 18)" in (tmp_path / "moved.toml").read_text()


def test_a_grid_has_jangs_first_bells():
    rules = fg.grid_rules({"x": (0, 10)}, {"y": (-1, 1)}, terms=5)
    assert [t.numbers for t in rules.inputs["x"].terms.values()] == [
        (1.25, 2, c) for c in (0, 2.5, 5, 7.5, 10)
    ]


@pytest.mark.parametrize("shape", ["bell", "gaussian", "triangle", "trapezoid"])
def test_neighbours_cross_at_one_half(shape):
    low, medium, _ = fg.grid_rules(*PLANE, 3, shape).inputs["a"].terms.values()
    assert [low([0.0]).item(), medium([0.0]).item()] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("extension", [".toml", ".fis", ".fll"])
def test_linear_terms_that_are_still_flat_stay_linear_in_a_file(extension, tmp_path):
    rules = replace(fg.grid_rules(*PLANE, 2), name="grid")
    rules.save(path := tmp_path / f"grid{extension}")
    assert fg.load_rules(path).outputs["y"].slope_inputs == {"a", "b"}


def test_a_grid_beyond_the_limit_is_refused_before_it_is_built():
    with pytest.raises(fg.InputError, match=r"1,000,000,000 rules, and the limit is 5,000"):
        fg.grid_rules({f"x{n}": (0, 1) for n in range(9)}, PLANE[1], 10)


def test_a_grid_with_a_sugeno_term_for_each_of_many_rules_is_saved_whole(tmp_path):
    rules = fg.grid_rules(dict.fromkeys("abc", (0, 1)), {"y": (0, 1)}, 5)
    assert rules.save(tmp_path / "grid.toml") == []
    assert fg.load_rules(tmp_path / "grid.toml") == rules
