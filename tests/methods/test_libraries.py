"""Other libraries' optimisers: they do what was asked, and keep nothing from run to run."""

import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.errors import InputError
from fuzzygsa.methods.libraries import new_strategy

WINNERS = ["lshade", "jso", "lsrtde", "arrde", "rdex", "bipop-cmaes"]


def visited(method, rng=1, dim=3, value=lambda x: x @ x, **settings):
    seen = []

    def objective(x):
        seen.append(x.tolist())
        return value(x)

    settings = {"agents": 10, "max_evals": 200} | settings
    fg.minimize(objective, [(-0.7, 2.3)] * dim, method=method, rng=rng, **settings)
    return seen


@pytest.mark.slow
def test_runs_are_the_same_in_any_order_and_from_threads():
    runs = [(method, seed) for method in [*WINNERS, "de", "cmaes"] for seed in (1, 2)]
    expected = [visited(*run) for run in runs]
    assert [visited(*run) for run in runs[::-1]] == expected[::-1]
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(lambda run: visited(*run), runs)] == expected


def test_cmaes_in_threads_leaves_the_warning_filters_as_they_were():
    visited("cmaes")
    before = [*warnings.filters]
    with ThreadPoolExecutor(4) as pool:
        [*pool.map(lambda seed: visited("cmaes", seed, max_evals=500), range(8))]
    assert warnings.filters == before


def test_a_run_with_scikit_fuzzy_is_the_same_after_and_beside_others():
    def run(seed):
        return visited("fgsa", seed, engine="skfuzzy", max_evals=50)

    expected = [run(1), run(2)]
    with ThreadPoolExecutor(2) as pool:
        assert [*pool.map(run, [2, 1])] == expected[::-1]


@pytest.mark.parametrize("method", [*WINNERS, "de", "cmaes"])
def test_a_run_inside_the_objective_changes_neither_run(method):
    inner, threads = [], set()

    def sphere(x):
        threads.add(threading.get_ident())
        return x @ x

    def value(x):
        inner.append(visited(method, 2, value=sphere, max_evals=30))
        return x @ x

    assert visited(method, value=value, max_evals=90) == visited(method, max_evals=90)
    assert inner == [visited(method, 2, max_evals=30)] * 90
    assert threads == {threading.get_ident()}


def test_an_error_in_an_inner_run_reaches_the_caller():
    def value(x):
        calls = iter(range(15, -1, -1))
        return visited("jso", value=lambda x: 1 / next(calls))

    calls = iter(range(15))
    with pytest.raises(ZeroDivisionError):
        visited("lshade", value=lambda x: value(x) if next(calls, None) is None else 0.0)


def test_arrde_refuses_a_population_that_it_would_enlarge():
    with pytest.raises(InputError, match="at least 20"):
        visited("arrde", dim=10, options={"population": 19})
    assert len(visited("arrde", dim=10, options={"population": 20})) == 200


@pytest.mark.parametrize("sigma", [0.2, 0.5, 1.0])
def test_the_first_step_of_cmaes_is_the_one_asked_for(sigma):
    strategy = new_strategy(np.full(4, 0.5), sigma, np.random.default_rng(1))
    assert strategy.stds == pytest.approx([sigma] * 4, rel=1e-3)


@pytest.mark.parametrize(
    ("dim", "population"), [(3, 4), pytest.param(300, 8, marks=pytest.mark.slow)]
)
def test_cmaes_follows_its_seed_and_leaves_the_global_generator_alone(dim, population):
    before = pickle.dumps(np.random.get_state())  # noqa: NPY002
    settings = {"dim": dim, "max_evals": 80, "options": {"population": population}}
    first = visited("cmaes", **settings)
    assert pickle.dumps(np.random.get_state()) == before  # noqa: NPY002
    np.random.random()  # noqa: NPY002
    assert visited("cmaes", **settings) == first


@pytest.mark.parametrize("updating", ["immediate", "deferred"])
@pytest.mark.parametrize("invalid", [np.nan, np.inf])
def test_de_does_not_evaluate_an_invalid_population_again(updating, invalid):
    with warnings.catch_warnings(action="ignore"):
        options = {"updating": updating}
        seen = visited("de", dim=8, value=lambda x: invalid, max_evals=50, options=options)
    assert len({*map(tuple, seen)}) == 50


@pytest.mark.parametrize("updating", ["immediate", "deferred"])
def test_de_evaluates_x0_and_the_common_first_swarm_as_given(updating):
    x0 = [1e-20, 0.1, 0.3]
    seen = visited("de", x0=x0, options={"updating": updating})
    assert x0 in seen[:10]
    assert seen[:10] == visited("random", x0=x0)[:10]
