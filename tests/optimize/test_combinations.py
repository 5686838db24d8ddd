"""Whatever is combined, a run keeps its promises or is refused by name.

To search for longer, set FUZZYGSA_EXAMPLES to the number of combinations.
"""

import os
import pickle
import tempfile
import warnings
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
from helpers import REAL_METHODS
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg
from fuzzygsa.methods import METHODS

KINDS = {  # each variable, with whether a value is one of its own
    "real": ((-2, 3), lambda v: -2 <= v <= 3),
    "fixed": ((1.5, 1.5), lambda v: v == 1.5),
    "log": (fg.Real(0.01, 3, log=True), lambda v: 0.01 <= v <= 3),
    "step": (fg.Real(0, 2, step=0.1), lambda v: v in [n / 10 for n in range(21)]),
    "integer": (fg.Integer(-1, 3), lambda v: v in range(-1, 4)),
    "log integer": (fg.Integer(1, 30, log=True), lambda v: v in range(1, 31)),
    "choice": (fg.Choice([2, 0.5, -1]), lambda v: v in (2, 0.5, -1)),
    "bit": (fg.Integer(0, 1), lambda v: v in (0, 1)),
}
OURS = [name for name in REAL_METHODS if name != "de" and not METHODS[name][0].OWN_POPULATION]
PLAIN = ("real", "fixed", "log", "step")


def numbers(point):
    return np.array([*point.values()] if isinstance(point, dict) else point, float)


def total(point):
    return numbers(point).sum()


def value(point):
    return ((numbers(point) - 0.7) ** 2).sum()


def is_broken(point):
    return 0.2 < numbers(point)[0] < 0.6 or numbers(point)[0] == 2


LIMITS = {  # each constraint, with its violation by arithmetic
    "none": ((), lambda p: 0),
    "inequality": (lambda p: 1.25 - total(p), lambda p: 1.25 - total(p)),
    "equality": (NonlinearConstraint(total, 2, 2), lambda p: abs(total(p) - 2) - 1e-4),
    "kept": (
        NonlinearConstraint(total, 1.25, np.inf, keep_feasible=True),
        lambda p: 1.25 - total(p),
    ),
    "impossible": (lambda p: 1000 - total(p), lambda p: 1000 - total(p)),
}


class Objective:
    def __init__(self, flaw, stop=None):
        self.flaw, self.stop, self.seen = flaw, stop, []

    def __call__(self, point):
        if len(self.seen) == self.stop:
            self.stop = None
            raise KeyboardInterrupt
        self.seen.append((*numbers(point),))
        if self.flaw and is_broken(point):
            return np.nan if self.flaw == "nan" else 1 / 0
        return value(point)


def by_asking(objective, path, **call):
    """The optimizer is made again before every call: from its checkpoint, or from a pickle."""

    def anew(optimizer):
        if path:
            return fg.Optimizer(**call, checkpoint=path)
        return pickle.loads(cloudpickle.dumps(optimizer))

    optimizer = fg.Optimizer(**call, checkpoint=path)
    while not optimizer.done:
        values, before = [objective(x) for x in optimizer.ask()], optimizer.result().nfev
        (optimizer := anew(optimizer)).tell(values)
        optimizer = anew(optimizer)
        assert optimizer.result().nfev == before + len(values)
    return optimizer.result()


@pytest.mark.parametrize("method", OURS)
@pytest.mark.parametrize(
    "more",
    [
        {},
        pytest.param({"noisy": True, "constraints": LIMITS["equality"][0]}, marks=pytest.mark.slow),
    ],
)
def test_each_of_our_methods_resumes_at_every_batch(method, more, tmp_path):
    call = {
        "bounds": [(-2, 3)] * 3,
        "method": method,
        "agents": 8,
        "max_evals": 45,
        "rng": 1,
        **more,
    }
    whole = fg.minimize(first := Objective(""), **call)
    again = by_asking(second := Objective(""), tmp_path / "run", **call)
    assert second.seen == first.seen
    assert again.history.equals(whole.history)
    assert again.control.equals(whole.control)


def test_a_run_without_a_seed_asks_for_the_same_points_in_a_new_optimizer(tmp_path):
    asked = [fg.Optimizer([(0, 1)], checkpoint=tmp_path / "run").ask() for _ in range(2)]
    assert np.array_equal(*asked)


@settings(max_examples=int(os.environ.get("FUZZYGSA_EXAMPLES", "150")))
@given(
    method=st.sampled_from(fg.list_methods()),
    kinds=st.lists(st.sampled_from([*KINDS]), min_size=1, max_size=3),
    limit=st.sampled_from([*LIMITS]),
    flaw=st.sampled_from(["", "nan", "raise"]),
    flags=st.fixed_dictionaries({"maximize": st.booleans(), "cache": st.booleans()}),
    agents=st.sampled_from([None, 6, 9]),
    budget=st.integers(50, 110),
    rng=st.integers(0, 9),
    way=st.sampled_from(["minimize", "checkpoint", "pickle"]),
    stop=st.integers(1, 70),
)
@pytest.mark.slow
def test_any_combination(method, kinds, limit, flaw, flags, agents, budget, rng, way, stop):
    bounds = {f"x{n}": KINDS[kind][0] for n, kind in enumerate(kinds)}
    bounds = [*bounds.values()] if all(kind in PLAIN for kind in kinds) and rng % 2 else bounds
    call = {"bounds": bounds, "method": method, "constraints": LIMITS[limit][0], **flags}
    call |= {"agents": agents, "max_evals": budget, "rng": rng, "on_error": "skip"}
    flaw = "nan" if flaw and way != "minimize" else flaw
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore", fg.errors.RunWarning)
        heard = []
        first, second, path = Objective(flaw), Objective(flaw), Path(folder, "run")
        try:
            result = fg.minimize(first, **call, callback=lambda state: heard.append(state.nfev))
            if way == "minimize":
                second.stop = stop % (result.nfev or 1)
                if result.nfev:
                    with pytest.raises(KeyboardInterrupt):
                        fg.minimize(second, checkpoint=path, **call)
                again = fg.minimize(second, checkpoint=path, **call)
            else:
                again = by_asking(second, path if way == "checkpoint" else None, **call)
        except fg.InputError as error:
            assert ("a binary GSA needs" if method == "bgsa" else "no ask/tell") in str(error)
            return

    assert len(first.seen) == result.nfev <= budget
    assert heard == result.history.evaluations.tolist()
    assert not flags["cache"] or len({*first.seen}) == result.nfev
    assert limit != "kept" or all(sum(x) >= 1.25 for x in first.seen)
    x = result.params or result.x
    assert all(KINDS[kind][1](own) for kind, own in zip(kinds, numbers(x), strict=True))
    violation = LIMITS[limit][1]
    valid = [x for x in first.seen if not (flaw and is_broken(x))]
    feasible = [value(x) for x in valid if violation(x) <= 0]
    assert result.success == bool(feasible)
    assert result.fun == value(x) if valid else np.isnan(result.fun)
    if result.success:
        assert violation(x) <= 0
        assert result.fun == (max if flags["maximize"] else min)(feasible)

    assert second.seen == first.seen
    assert again.history.equals(result.history)
    assert (again.message, again.invalid) == (result.message, result.invalid)
