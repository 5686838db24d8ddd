import inspect
import pickle
import pickletools

import pytest
from helpers import sphere

import fuzzygsa as fg
from fuzzygsa import observer
from fuzzygsa.core.parts.forces import Repulsion
from fuzzygsa.optimize.fingerprint import fingerprint

BOX = [(-5, 5)] * 3


def stopped(method="fgsa", **settings):
    optimizer = fg.Optimizer(BOX, method, rng=1, iterations=9, **settings)
    for _ in range(4):
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    return optimizer


@pytest.mark.parametrize("method", ["fgsa", "adaptive2", "rgsa", "cgsa", "clpso", "cmaes"])
def test_a_pickle_names_no_module_of_ours(method):
    optimizer = stopped(method)
    words = [
        word for _, word, _ in pickletools.genops(pickle.dumps((optimizer, optimizer.result())))
    ]
    assert [word for word in words if str(word).startswith("fuzzygsa.")] == []


def test_the_state_of_a_newer_release_is_refused():
    state = stopped().__getstate__() | {"format": 99}
    with pytest.raises(fg.InputError, match="a newer fuzzygsa"):
        fg.Optimizer.__new__(fg.Optimizer).__setstate__(state)


def test_the_first_worst_value_is_found_where_release_0_3_saved_it():
    optimizer = stopped("pso", rules="shi-eberhart")
    state = pickle.loads(pickle.dumps(optimizer.__getstate__()))
    swarm = state["run"]["state"]["search"]["swarm"]
    swarm["past"], swarm["tracks"]["x"] = {"first_worst": swarm.pop("_first_worst")}, swarm["x"]
    (resumed := fg.Optimizer.__new__(fg.Optimizer)).__setstate__(state)
    assert resumed.run(sphere).control.equals(optimizer.run(sphere).control)


def half(swarm):
    return 0.5


def test_a_pickled_run_carries_the_users_signals(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(observer.SIGNALS, "half", half)
        data = pickle.dumps(stopped(rules=fg.load_rules("fgsa").bind("ZM", "half")))
    assert pickle.loads(data).run(sphere).control.ZM.tolist() == [0.5] * 9
    assert "half" not in observer.SIGNALS


def test_a_key_does_not_depend_on_where_a_class_lives(monkeypatch):
    before = fingerprint(Repulsion(0.5))
    monkeypatch.setattr(Repulsion, "__module__", "fuzzygsa.elsewhere")
    assert fingerprint(Repulsion(0.5)) == before != fingerprint(Repulsion(0.6))


def test_minimize_and_optimizer_name_the_same_keywords():
    ours, theirs = (inspect.signature(own).parameters for own in (fg.minimize, fg.Optimizer))
    assert [*ours] == ["func", *theirs]
