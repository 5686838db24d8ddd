"""A benchmark function's values do not depend on what was evaluated before it."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import ioh
import minionpy
import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.errors import InputError
from fuzzygsa.problems import cec
from fuzzygsa.problems.catalogue import SUITES


def points(problem):
    low, high = np.transpose(problem.bounds)
    return np.random.default_rng(0).uniform(low, high, (3, problem.dim))


def alone(problem):
    """minionpy's own values in a new thread, for which it has loaded nothing yet."""
    year, number = problem.name[3:].split(":")
    function = getattr(minionpy, f"CEC{year}Functions")(int(number), problem.dim)
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, points(problem).tolist()).result()


def values(problem):
    return problem(points(problem).T).tolist()


def test_a_function_of_2022_keeps_its_value_after_its_namesake_of_2017():
    first, second = fg.get_problem("cec2017:1", 10), fg.get_problem("cec2022:1", 10)
    first(np.zeros(10))
    assert second(np.zeros(10)) == pytest.approx(15_908_044_999.49, abs=0.01)


@pytest.mark.parametrize("dim", [10, 30, pytest.param(50, marks=pytest.mark.slow)])
def test_every_two_years_of_one_number_are_kept_apart_in_either_order(dim):
    for number in range(1, 31):
        years = [y for y in cec.NUMBERS if number in cec.NUMBERS[y] and dim in cec.DIMENSIONS[y]]
        problems = [fg.get_problem(f"cec{year}:{number}", dim) for year in years]
        known = [(problem, alone(problem)) for problem in problems]
        for problem, expected in itertools.chain(*itertools.permutations(known, 2)):
            assert values(problem) == expected


@pytest.mark.parametrize("threads", [1, 4])
def test_any_order_of_years_numbers_and_dimensions_holds_from_threads(threads):
    problems = [fg.get_problem(name) for name in SUITES["cec2011"]]
    for year, number in itertools.product(cec.NUMBERS, (1, 6, 11)):
        problems += [fg.get_problem(f"cec{year}:{number}", d) for d in cec.DIMENSIONS[year][:2]]
    expected = [alone(problem) for problem in problems]
    order = np.random.default_rng(1).permutation([*range(21), *[*range(21, len(problems))] * 20])
    with ThreadPoolExecutor(threads) as pool:
        found = [*pool.map(values, (problems[n] for n in order))]
    assert found == [expected[n] for n in order]


def test_a_new_problem_is_right_after_minionpy_was_called_directly():
    values(problem := fg.get_problem("cec2022:3", 10))
    minionpy.CEC2017Functions(4, 10)([[0.0] * 10])
    minionpy.CEC2017Functions(3, 10)([[0.0] * 10])
    assert values(fg.get_problem("cec2022:3", 10)) == alone(problem)


def test_data_is_read_once_for_each_change_of_function(monkeypatch):
    first, second, loads = fg.get_problem("cec2017:1", 10), fg.get_problem("cec2022:1", 10), []
    unload = cec._unload
    monkeypatch.setattr(cec, "_unload", lambda: loads.append(unload()))
    for problem in [first] * 5 + [second] * 5:
        values(problem)
    assert len(loads) == 2


def test_bbob_functions_hold_in_any_order_from_threads():
    cases = [*itertools.product(range(1, 25), (1, 2), (2, 5))]
    problems = [fg.get_problem(f"bbob:{number}", dim, instance=n) for number, n, dim in cases]
    expected = [
        [ioh.get_problem(*case)(x) for x in points(problem)]
        for case, problem in zip(cases, problems, strict=True)
    ]
    order = np.random.default_rng(1).permutation([*range(len(cases))] * 3)
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(values, (problems[n] for n in order))] == [expected[n] for n in order]


def test_bbob_instances_end_where_iohs_seed_would_overflow():
    last = (2**31 - 1 - 24) // 10_000  # the seed is the function's number + 10,000 × the instance
    fg.get_problem("bbob:24", 2, instance=last)
    with pytest.raises(InputError, match=r"214,?748"):
        fg.get_problem("bbob:1", 2, instance=last + 1)
