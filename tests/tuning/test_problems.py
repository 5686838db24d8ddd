import pytest

from fuzzygsa.tuning.problems import Plans, held_out, plan_of


def functions(plan):
    return {int(case.family.removeprefix("bbob:")) for case in plan.problems.values()}


def dimensions(plan):
    return {case.instances[0].dim for case in plan.problems.values()}


def keys(plan):
    return {key for case in plan.problems.values() for key in case.keys}


def test_the_default_test_has_other_functions_and_another_dimension():
    plans = Plans.of(None, None, None, {"dim": 2}, 100, 1)
    assert functions(plans.training) == {*range(1, 25, 2)}
    assert functions(plans.test) == {*range(2, 25, 2)}
    assert (dimensions(plans.training), dimensions(plans.test)) == ({2}, {2, 4})
    assert plans.record()["same_functions"] == []


def test_the_split_by_instances_is_reported_as_having_the_same_functions():
    plans = Plans.of(None, None, None, {"dim": 2}, 100, 1, "instances")
    assert functions(plans.training) == functions(plans.test) == {*range(1, 25)}
    assert len(plans.record()["same_functions"]) == 24


@pytest.mark.parametrize(
    ("problems", "sizes"),
    [
        ([{"name": "bbob:1", "instance": [*range(1, 9)]}], (6, 2)),
        (["f1", "f2", "f3", "f4"], (3, 1)),
    ],
)
def test_validation_shares_nothing_with_training(problems, sizes):
    training, validation = map(keys, held_out(plan_of(problems, {"dim": 2})))
    assert (len(training), len(validation)) == sizes
    assert not training & validation
