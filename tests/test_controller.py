import gc
import itertools
import math
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from helpers import m, probes, rule_bases
from hypothesis import given, settings
from skfuzzy import control

import fuzzygsa as fg
from fuzzygsa.files.locating import shipped
from fuzzygsa.fuzzy.model.language import Is, parse_rule
from fuzzygsa.fuzzy.model.membership import Term
from fuzzygsa.fuzzy.rulebase import Variable

LOW, MID, HIGH = (f"if x is {term} then y is {term}" for term in ("low", "mid", "high"))

TABLE_7 = [  # t, SD, ZM, Kbest, alpha, rule (Yu et al. 2020)
    (199, 0.470, 0.746, 25, 29.49, 1),
    (200, 0.580, 0.903, 25, 29.47, 1),
    (201, 0.294, 0.276, 25, 28.36, 3),
    (499, 0.394, 0.656, 31, 28.76, 6),
    (500, 0.228, 0.367, 40, 28.31, 7),
    (501, 0.433, 0.603, 25, 29.28, 5),
    (799, 0.458, 0.405, 11, 29.50, 12),
    (800, 0.430, 0.177, 11, 29.49, 12),
    (801, 0.452, 0.377, 11, 29.50, 12),
]


@pytest.fixture(params=["compiled", "skfuzzy"])
def build(request):
    return lambda rules: fg.FuzzyController(rules, request.param)


def y(controller, **inputs):
    return controller.evaluate(inputs).outputs["y"]


@pytest.mark.parametrize("t, sd, zm, kbest, alpha, rule", TABLE_7)
def test_table_7(build, t, sd, zm, kbest, alpha, rule):
    inference = build("fgsa").evaluate({"t": t, "SD": sd, "ZM": zm})
    assert max(inference.firing, key=inference.firing.get) == f"R{rule}"
    assert inference.outputs["alpha"] == pytest.approx(alpha, abs=0.05)
    assert inference.outputs["Kbest"] == pytest.approx(kbest, abs=1.5)


def assert_engines_agree(rules, count):
    points = probes(rules, count)
    ours, theirs = (
        fg.FuzzyController(rules, e).evaluate_many(points) for e in ("compiled", "skfuzzy")
    )
    for name, output in rules.outputs.items():
        np.testing.assert_allclose(ours[0][name], theirs[0][name], rtol=0, atol=1e-6 * output.width)
    for label in rules.rules:
        np.testing.assert_allclose(ours[1][label], theirs[1][label], atol=1e-9)


# scikit-fuzzy cannot take their weighted mean.
OF_SINGLETONS = ["adaptive2", "adaptive2-start", "adaptive3"]


@pytest.mark.parametrize(
    "name", [n for n in shipped("rules") if not (fg.load_rules(n).kinds or n in OF_SINGLETONS)]
)
def test_engines_agree_on_shipped_files(name):
    assert_engines_agree(fg.load_rules(name), 60)


@pytest.mark.parametrize("name", OF_SINGLETONS)
def test_singletons_are_weighted_by_the_strengths_that_scikit_fuzzy_gives(name):
    rules = twin = fg.load_rules(name)
    for key, output in rules.outputs.items():
        wide = Term("triangle", (output.low, output.middle, output.high))
        twin = twin.with_variable("outputs", key, terms=dict.fromkeys(output.terms, wide))
    points = probes(rules, 20)
    strengths = fg.FuzzyController(twin, "skfuzzy").evaluate_many(points)[1]
    for key, ours in fg.FuzzyController(rules).evaluate_many(points)[0].items():
        terms = rules.outputs[key].terms
        weights = [
            np.max([strengths[n] for n, r in rules.rules.items() if Is(key, k) in r.conclusions], 0)
            for k in terms
        ]
        places = [term.numbers[0] for term in terms.values()]
        np.testing.assert_allclose(ours, np.dot(places, weights) / np.sum(weights, 0), atol=1e-9)


@settings(max_examples=60)
@given(rule_bases())
def test_engines_agree_on_generated_rule_bases(rules):
    assert_engines_agree(rules, 4)


@pytest.mark.filterwarnings("ignore:Passing more than 2 positional")  # in its own simulation
def test_the_handed_out_system_runs_in_scikit_fuzzy_itself():
    controller, point = fg.FuzzyController(), {"t": 499, "SD": 0.394, "ZM": 0.656}
    simulation = control.ControlSystemSimulation(controller.to_skfuzzy())
    simulation.inputs(point)
    simulation.compute()
    assert controller.evaluate(point).outputs == pytest.approx(dict(simulation.output))


def test_no_rule_gives_nan_or_the_default_and_never_a_stale_value(build):
    controller = build(m(LOW, HIGH))
    assert np.isnan([y(controller, x=x) for x in (0.5, 0.9, 0.5)]).tolist() == [True, False, True]
    assert y(build(m(LOW, HIGH).with_variable("outputs", "y", default=0.3)), x=0.5) == 0.3


def test_an_edit_shows_in_a_new_controller_only(build):
    first = build(m(LOW, MID))
    assert y(first, x=0.25) == pytest.approx(0.440476, abs=1e-6)
    second = build(first.rules.with_rule("R3", "if x is low then y is high"))
    assert y(second, x=0.25) == pytest.approx(0.5)
    assert y(first, x=0.25) == pytest.approx(0.440476, abs=1e-6)


def test_controllers_are_independent_across_threads(build):
    rules = m(LOW, HIGH)
    with ThreadPoolExecutor(2) as pool:
        low, high = pool.map(lambda x: [y(c, x=x) for c in [build(rules)] * 50], (0, 1))
    assert low == pytest.approx([1 / 6] * 50)
    assert high == pytest.approx([5 / 6] * 50)


def test_an_unused_input_may_be_passed_and_a_needed_one_is_named(build):
    assert y(build(m(LOW)), x=0, z=0.3) == pytest.approx(1 / 6)
    with pytest.raises(ValueError, match="value for x"):
        y(build(m(LOW)), z=0.3)


@pytest.mark.parametrize("rules", [*itertools.permutations([LOW, "if x is high then y is low"])])
def test_the_order_of_rules_does_not_matter(build, rules):
    assert y(build(m(*rules)), x=0) == pytest.approx(1 / 6)


@pytest.mark.parametrize("weight, expected", [(1, 0.5), (0.5, 0.440476), (0, 0.166667)])
def test_weights(build, weight, expected):
    rules = m(LOW, f"if x is low then y is high with {weight}")
    assert y(build(rules), x=0) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "condition",
    [
        "x is not low and z is high",
        "z is high AND x IS NOT low",
        "((not x is low)) and ((z is high))",
        "x is not low or x is high and z is low",
    ],
)
def test_negation_brackets_and_precedence(build, condition):
    controller = build(m(f"if {condition} then y is high"))
    assert y(controller, x=0.1, z=1) == pytest.approx(0.774074, abs=1e-6)


def test_hedges(build):
    rules = m("if x is very low then y is low", "if x is somewhat low then y is low")
    firing = build(rules).evaluate({"x": 0.25}).firing
    assert firing == pytest.approx({"R1": 0.25, "R2": math.sqrt(0.5)})


def test_inputs_are_clamped_and_nan_is_named(build):
    assert y(build(m(HIGH)), x=1.2) == pytest.approx(5 / 6)
    with pytest.raises(ValueError, match="x is NaN"):
        y(build(m(HIGH)), x=math.nan)


def test_series_are_paired_by_label_in_the_order_of_the_first():
    table = pd.DataFrame([row[:3] for row in TABLE_7[:3]], list("abc"), ["t", "SD", "ZM"])
    inputs = {"SD": table.SD[::-1], "ZM": table.ZM, "t": table.t[["b", "c", "a"]]}
    controller = fg.FuzzyController("fgsa")
    expected = [controller.evaluate(table.loc[label]).firing["R1"] for label in "cba"]
    assert len({*expected}) > 1
    assert controller.evaluate_many(inputs)[1]["R1"].tolist() == expected


def test_tables_as_inputs_are_paired_by_row_and_by_column():
    sd, t = pd.DataFrame([[0.1, 0.4], [0.6, 0.9]]), pd.DataFrame([[0, 300], [600, 900]])
    many = fg.FuzzyController("fgsa").evaluate_many
    found = many({"SD": sd, "ZM": 0.5, "t": t.iloc[::-1, ::-1]})[0]["alpha"]
    assert (found == many({"SD": sd.to_numpy(), "ZM": 0.5, "t": t.to_numpy()})[0]["alpha"]).all()


@pytest.mark.parametrize("labels, words", [("abd", "differ"), ("a", "differ"), ("aab", "repeat")])
def test_series_that_cannot_be_paired_are_refused(labels, words):
    inputs = {"SD": pd.Series(0.5, list("abc")), "ZM": pd.Series(0.5, list(labels)), "t": 1}
    with pytest.raises(fg.InputError, match=f"SD and ZM cannot be paired .* labels {words}"):
        fg.FuzzyController("fgsa").evaluate_many(inputs)


@pytest.mark.parametrize(
    "values, words",
    [
        ([0, 1, np.nan], "in row 2 (counted from 0)"),
        (pd.Series([0, np.nan, np.nan], [7, 8, 9]), "in row 8, and in 1 more"),
        (pd.Series([0, None], ["a", "b"], "Float64"), "in row 'b'"),
        (np.ma.array([0, 1], mask=[True, False]), "in row 0 (counted from 0)"),
        ([[0, 1], [np.nan, 0]], "at (1, 0) (counted from 0)"),
    ],
)
def test_a_nan_among_many_values_is_located(values, words):
    with pytest.raises(fg.InputError) as refusal:
        fg.FuzzyController("fgsa").evaluate_many({"SD": values, "ZM": 0, "t": 1})
    assert str(refusal.value) == f"the input SD is NaN {words}"


def test_a_narrow_term_is_not_lost_on_the_grid(build):
    rules = m(LOW).with_term("y", "low", triangle=[0.331, 0.333, 0.335])
    assert y(build(rules), x=0.1) == pytest.approx(0.333)


def test_firing_by_label(build):
    assert build(m(LOW, MID, HIGH)).evaluate({"x": 0.25}).firing == {"R1": 0.5, "R2": 0.5, "R3": 0}


def test_625_rules(build):
    five = Variable(0, 4, {f"t{n}": Term("triangle", (n - 1, n, n + 1)) for n in range(5)})
    sentence = "if a is t{} and b is t{} and c is t{} and d is t{} then y is t2"
    rules = {str(k): parse_rule(sentence.format(*k)) for k in itertools.product(range(5), repeat=4)}
    controller = build(fg.RuleBase(dict.fromkeys("abcd", five), {"y": five}, rules))
    inference = controller.evaluate(dict.fromkeys("abcd", 1.5))
    assert inference.outputs["y"] == pytest.approx(2)
    assert sum(strength > 0 for strength in inference.firing.values()) == 16


@pytest.mark.parametrize("engine, calls", [("compiled", 100_000), ("skfuzzy", 300)])
@pytest.mark.slow
def test_memory_stays_flat_over_many_evaluations(engine, calls):
    controller = fg.FuzzyController(m(LOW, HIGH), engine)

    def blocks_after(points):
        for x in points:
            y(controller, x=x)
        # Python's own cache of attribute names fills with some hundred blocks, and then stays.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        gc.collect()
        return sys.getallocatedblocks()

    before = blocks_after(np.linspace(0.6, 1, 50))
    assert blocks_after(np.linspace(0, 0.4, calls)) - before < calls / 2


@pytest.mark.slow
def test_dropped_controllers_leave_no_scikit_fuzzy_rules_alive():
    def live_rules():
        gc.collect()
        gc.collect()
        return sum(type(thing) is control.Rule for thing in gc.get_objects())

    before = live_rules()
    controller = fg.FuzzyController(m(LOW, MID), "skfuzzy")
    y(controller, x=0.3)
    assert live_rules() == before + 2
    reference = weakref.ref(controller)
    del controller
    assert live_rules() == before
    assert reference() is None


def test_scikit_fuzzy_names_what_it_cannot_express():
    with pytest.raises(ValueError, match="sum aggregation"):
        fg.FuzzyController(m(LOW).with_variable("outputs", "y", aggregation="sum"), "skfuzzy")


def test_a_whole_run_works_on_either_engine():
    problem, engines = fg.get_problem("f1", 5), ("compiled", "skfuzzy")
    ours, theirs = (fg.minimize(problem, iterations=30, rng=1, engine=e) for e in engines)
    np.testing.assert_allclose(ours.control[:5], theirs.control[:5], atol=1e-6)
    assert theirs.success
    assert theirs.fun < theirs.history.best.iloc[0]


def test_a_run_keeps_the_previous_value_where_no_rule_fires():
    rules = m(MID).with_term("x", "mid", triangle=[0.3, 0.5, 0.7]).without_input("z")
    rules = rules.with_term("y", "mid", triangle=[0.7, 0.8, 0.9])
    rules = rules.bind("x", "progress").bind("y", "kbest_share")
    result = fg.minimize(fg.get_problem("f1", 2), rules=rules, iterations=4, agents=10, rng=0)
    assert result.history.kbest.tolist() == [5, 8, 8, 8]
    assert result.unfired == {"y": 3}
    assert result.history.G.tolist() == pytest.approx(100 * np.exp([-5, -10, -15, -20]))


def test_an_unbound_file_cannot_steer():
    with pytest.raises(ValueError, match=r"m\.toml:1: the input x has no signal"):
        fg.minimize(fg.get_problem("f1"), rules=m(LOW))


def test_a_data_frame_and_its_rows_are_read_by_name():
    controller = fg.FuzzyController(m(LOW, HIGH))
    frame = pd.DataFrame({"remark": ["a", "b"], "z": 0.5, "x": [0, 1]}, index=[7, 3])
    assert controller.evaluate_many(frame)[0]["y"] == pytest.approx([1 / 6, 5 / 6])
    assert controller.evaluate(frame.loc[3]).outputs["y"] == pytest.approx(5 / 6)
    assert controller.evaluate(frame[:1]).outputs["y"] == pytest.approx(1 / 6)
    with pytest.raises(ValueError, match="value for x"):
        controller.evaluate_many(frame.rename(columns={"x": "xx"}))


@pytest.mark.parametrize("rules", ["fgsa", "fgsa-sugeno", "fgsa-type2", "fade", "adaptive2"])
def test_the_compiled_engine_frees_its_curves(rules):
    controller, rng = fg.FuzzyController(rules), np.random.default_rng(0)
    points = {k: rng.uniform(v.low, v.high, 2000) for k, v in controller.rules.inputs.items()}
    controller.evaluate_many(points)
    tracemalloc.start()
    controller.evaluate_many(points)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 2000 * 40  # less than one array's header for each point
