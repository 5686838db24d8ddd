"""`fit`: the reference values of ANFIS, what may choose a result, and what is said of it."""

import itertools
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import fuzzygsa as fg

X = np.linspace(0, 10, 101)
WAVE = {"x": X, "y": np.sin(2 * X) / np.exp(X / 5)}


def grid(terms=5, shape="bell", consequents="linear"):
    return fg.grid_rules({"x": (0, 10)}, {"y": (-1, 1)}, terms, shape, consequents)


def noisy(count, seed, curve=np.sin, noise=0.2):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 10, count)
    return {"x": x, "y": curve(x) + rng.normal(0, noise, count)}


def error(rules, rows):
    inputs = {name: rows[name] for name in rules.inputs}
    found = fg.FuzzyController(rules).evaluate_many(inputs)[0]["y"]
    return np.sqrt(np.mean((found - rows["y"]) ** 2))


def said(fitted):
    return " ".join(fitted.conclusion)


def at(controller, x):
    return controller.evaluate({"x": x}).outputs["y"]


def distance(controller):
    return (at(controller, 2) - 0.5) ** 2 + (at(controller, 8) + 0.5) ** 2


def test_anfis_gives_the_errors_of_matlabs_manual():
    errors = fg.fit(grid(), WAVE, epochs=3).history.train_error
    assert errors.tolist() == pytest.approx([0.0694086, 0.0680259, 0.066663], abs=6e-8)


def test_anfis_learns_jangs_function_of_three_inputs():
    """Jang (1993) reports mean relative errors of 0.04% and 1.07%."""

    def rows(values):
        table = pd.DataFrame(itertools.product(values, repeat=3), columns=[*"abc"])
        return table.assign(y=(1 + table.a**0.5 + 1 / table.b + table.c**-1.5) ** 2)

    rules = fg.grid_rules(dict.fromkeys("abc", (1, 6)), {"y": (5, 30)}, 2)
    fitted = fg.fit(rules, rows(range(1, 7)), test=rows(np.arange(1.5, 6)), epochs=200, step=0.1)
    found = fitted.predictions
    relative = (found.predicted / found.actual - 1).abs().groupby(found.part).mean()
    assert relative["train"] < 0.001 and relative["test"] < 0.02


def test_the_errors_are_those_of_the_rules_and_of_a_line():
    train, test = noisy(80, 1), noisy(50, 2)
    fitted = fg.fit(grid(3), train, test=test, epochs=10)
    line = np.polyval(np.polyfit(train["x"], train["y"], 1), test["x"])
    assert fitted.train_error == pytest.approx(error(fitted.rules, train))
    assert fitted.errors.test_error.tolist() == pytest.approx(
        [
            error(fitted.rules, test),
            *(np.sqrt(np.mean(e**2)) for e in (test["y"], line - test["y"])),
        ]
    )
    assert "does better than a linear model" in fitted.conclusion[0]
    assert pickle.loads(pickle.dumps(fitted)).rules == fitted.rules


@pytest.mark.parametrize(
    "choice",
    [{}, {"validation": 0.3}, {"folds": 3}, {"validation": 0.3, "method": "gsa", "agents": 5}],
)
def test_test_rows_choose_nothing(choice):
    rules = [grid(2), grid(4)] if choice else grid(4)
    tests = None, noisy(30, 2), noisy(30, 3, np.cos)
    fits = [fg.fit(rules, noisy(60, 1), test=t, epochs=6, rng=1, **choice) for t in tests]
    assert fits[0].rules == fits[1].rules == fits[2].rules


def test_validation_rows_choose_the_epoch_and_the_size():
    rows = noisy(200, 2)
    fitted = fg.fit(
        [grid(n) for n in (1, 4, 9)], noisy(40, 1), validation=rows, epochs=20, step=0.2
    )
    assert len(fitted.rules.rules) == 4 and fitted.sizes.rules.tolist() == [1, 4, 9]
    assert fitted.epoch == fitted.history.validation_error.idxmin()
    assert error(fitted.rules, rows) == pytest.approx(fitted.sizes.validation_error.min(), rel=1e-3)


def test_folds_predict_each_row_without_it():
    """One rule is a line, whose errors of leaving one row out have a closed form."""
    rows = noisy(12, 1)
    design = np.column_stack((np.ones(12), rows["x"]))
    hat = design @ np.linalg.pinv(design)
    expected = np.sqrt(np.mean(((rows["y"] - hat @ rows["y"]) / (1 - np.diag(hat))) ** 2))
    errors = fg.fit(grid(1), rows, folds=12, epochs=1).errors.validation_error
    assert [errors["fitted"], errors["linear model"]] == pytest.approx([expected] * 2)


def test_it_says_when_a_line_does_as_well_and_when_it_overfits():
    train, test = (noisy(n, n, lambda x: x / 10) for n in (24, 300))
    with pytest.warns(UserWarning, match="40 numbers to fit and only 24 training rows"):
        fitted = fg.fit(grid(8), train, test=test, epochs=20)
    assert "does no better than a linear model" in fitted.conclusion[0]
    assert "overfits" in said(fitted)


def test_it_counts_the_test_rows_outside_the_ranges_and_without_a_rule():
    rules = grid(3, "triangle", "constant").without("R3")
    test = {"x": [-1, -2, 1, 5, 10], "y": [0] * 5}
    fitted = fg.fit(rules, {"x": X[:90], "y": X[:90] / 10}, test=test, fit="consequents", epochs=1)
    words = "Of the 5 test rows, 2 lie outside the ranges of the inputs, and no rule fires for 1."
    assert words in said(fitted)


def test_it_says_when_the_test_rows_are_the_training_rows():
    assert "also rows of the data" in said(fg.fit(grid(), WAVE, test=WAVE, epochs=1))


def test_a_constant_column_is_named():
    rules = fg.grid_rules({"x": (0, 10), "z": (0, 1)}, {"y": (-1, 1)}, 2)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fitted = fg.fit(rules, {**WAVE, "z": np.full(101, 0.3)}, epochs=2)
    assert "z is 0.3 in every training row" in str(caught[0].message)
    assert fitted.train_error < fitted.errors.train_error["linear model"]


@pytest.mark.parametrize("consequents", ["linear", "terms"])
def test_a_search_fits_sugeno_and_mamdani_systems(consequents):
    rows = noisy(80, 1, lambda x: np.sin(x / 2) / 2, 0.02)
    fitted = fg.fit(grid(4, "gaussian", consequents), rows, method="auto", max_evals=400, rng=1)
    assert error(fitted.rules, rows) < fitted.errors.train_error["linear model"] / 2
    assert fitted.history.train_error.iloc[-1] == pytest.approx(fitted.train_error, rel=0.01)


def test_mamdani_rules_begin_with_the_terms_that_the_rows_suggest():
    """On a falling line the first of five rules must conclude the last term, and so on."""
    start, rows = grid(5, "triangle", "terms"), {"x": X, "y": 1 - X / 5}
    fitted = fg.fit(start, rows, fit="consequents", method="gsa", agents=2, epochs=1, rng=1)
    concluded = [rule.conclusions[0].term for rule in fitted.rules.rules.values()]
    assert concluded == ["highest", "high", "medium", "low", "lowest"]


def test_what_is_fixed_stays():
    start = grid()
    rules = fg.fit(start, WAVE, fixed=["x.low", "y.y1"], epochs=5).rules
    for side, name, held in (("inputs", "x", "low"), ("outputs", "y", "y1")):
        old, new = (getattr(r, side)[name].terms for r in (start, rules))
        assert [label for label in old if old[label] == new[label]] == [held]


def test_clusters_find_two_regimes_in_twelve_inputs():
    rng, names = np.random.default_rng(1), [f"x{n}" for n in range(12)]

    def rows(count):
        side = rng.choice([-1, 1], count)
        x = 3 * side[:, None] + rng.normal(size=(count, 12))
        return pd.DataFrame(x, columns=names).assign(y=side * x[:, 0])

    rules = fg.grid_rules(dict.fromkeys(names, (-8, 8)), {"y": (-2, 8)}, 1)
    fitted = fg.fit(rules, rows(400), test=rows(100), clusters=[1, 2], validation=0.25, epochs=2)
    assert len(fitted.rules.rules) == 2
    assert fitted.test_error < 0.05 < 0.8 < fitted.errors.test_error["linear model"]


def test_a_cost_is_tuned_under_a_constraint():
    """The best output at 2 is 0.5, and the limit holds it at 0.3."""
    fitted = fg.fit(
        grid(2, "triangle", "constant"), cost=distance, test=lambda c: at(c, 8), rng=1,
        constraints=lambda c: at(c, 2) - 0.3, max_evals=600,
    )  # fmt: skip
    assert fitted.train_error == pytest.approx(0.2**2, abs=1e-3)
    assert fitted.test_error == pytest.approx(-0.5, abs=0.02)
    assert fitted.errors.train_error["start"] == pytest.approx(0.5)


def test_an_interrupted_fit_goes_on_from_its_checkpoint(tmp_path, monkeypatch):
    settings = {"cost": distance, "method": "fgsa", "agents": 5, "max_evals": 50, "rng": 1}
    whole, calls, evaluate = fg.fit(grid(2), **settings), [], fg.FuzzyController.evaluate

    def stopping(self, inputs):
        calls.append(1)
        if len(calls) == 61:
            raise KeyboardInterrupt
        return evaluate(self, inputs)

    monkeypatch.setattr(fg.FuzzyController, "evaluate", stopping)
    with pytest.raises(KeyboardInterrupt):
        fg.fit(grid(2), checkpoint=tmp_path / "fit.pkl", **settings)
    for _ in range(2):
        again = fg.fit(grid(2), checkpoint=tmp_path / "fit.pkl", **settings)
        assert again.rules == whole.rules and again.history.equals(whole.history)
    assert len(calls) == 61 + 2 * 20 + 2 * 4  # the rest of the run, and measuring twice


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"data": None}, "give either data"),
        ({"cost": distance}, "give either data"),
        ({"epoch": 10}, "did you mean 'epochs'"),
        ({"max_evals": 10}, "max_evals is for a search"),
        ({"method": "gsa", "step": 0.1}, "step is for the method anfis"),
        ({"rules": [grid(2), grid(3)], "test": WAVE}, "test rows never choose"),
        ({"rules": grid(consequents="terms"), "method": "anfis"}, "needs a type-1 Sugeno"),
        ({"validation": 20}, "a share between 0 and 1"),
        ({"validation": 0.2, "folds": 3}, "either validation or folds"),
        ({"data": None, "cost": distance, "folds": 3}, "folds needs rows"),
        ({"method": "gsa", "folds": 3, "checkpoint": "c"}, "checkpoint does not go with"),
    ],
)
def test_what_does_not_go_together_is_refused(arguments, words):
    with pytest.raises(fg.InputError, match=words):
        fg.fit(**{"rules": grid(), "data": WAVE, **arguments})


def test_least_squares_solves_the_consequents_while_weights_move():
    """Whatever the terms and the weights are, linear consequents can give a line exactly."""
    parts, rows = ["terms", "consequents", "weights"], {"x": X, "y": X / 7 - 0.3}
    fitted = fg.fit(grid(3), rows, fit=parts, method="random", max_evals=50, rng=1)
    assert len(fitted.search.x) == 3 * 3 + 3 and fitted.train_error < 1e-8
    fitted = fg.fit(grid(3), WAVE, fit=parts[1:], method="auto", max_evals=100, rng=1)
    assert min(rule.weight for rule in fitted.rules.rules.values()) < 1
    assert error(fitted.rules, WAVE) == pytest.approx(fitted.search.fun, rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"step": 5}, "too long for the range of x"),
        ({"method": "auto", "fixed": "x"}, "had to find the consequents itself"),
        ({"rules": grid(3, "triangle", "terms"), "data": {"x": X, "y": X}}, "In 90 training rows"),
    ],
)
def test_a_fit_that_cannot_do_well_is_warned_of(arguments, words):
    with pytest.warns(UserWarning, match=words):
        fg.fit(**{"rules": grid(), "data": WAVE, "epochs": 1, "rng": 1, **arguments})


def test_a_cost_may_be_an_array_of_one_number():
    fitted = fg.fit(grid(2), cost=lambda c: np.array([distance(c)]), max_evals=20, rng=1)
    assert fitted.errors.train_error["start"] == pytest.approx(0.5)
