import contextlib
import importlib
import sys

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from fuzzygsa.files.userfile import FileFunction
from fuzzygsa.optimize.fingerprint import fingerprint


@pytest.fixture
def place(tmp_path, monkeypatch):
    """Write a module into a folder of the path, and import it afresh."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(sys, "path", [*sys.path])
    names = []

    def write(name, text, folder="elsewhere", installed=None):
        (home := tmp_path / folder).mkdir(exist_ok=True)
        (home / f"{name}.py").write_text(text)
        if installed is not None:
            (info := home / f"{name}-1.0.dist-info").mkdir(exist_ok=True)
            (info / "RECORD").write_text(f"{name}.py,sha256={text!r},1\n")
            (info / "direct_url.json").write_text(installed)
        monkeypatch.syspath_prepend(home)
        names.append(name)
        sys.modules.pop(name, None)
        return importlib.import_module(name)

    yield write
    for name in names:
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    "installed, counts", [(None, True), ("{}", False), ('{"dir_info": {}}', True)]
)
def test_only_the_users_own_code_counts_wherever_it_lies(place, tmp_path, installed, counts):
    (tmp_path / "own.py").write_text("import helper\ndef cost(x):\n    return helper.f(x)")
    keys = []
    for value in (1, 2):
        helper = place("helper", f"def f(x):\n    return {value}", installed=installed)
        things = helper, helper.f, FileFunction.read("own.py:cost", tmp_path)
        keys.append([*map(fingerprint, things)])
    assert [a != b for a, b in zip(*keys, strict=True)] == [counts] * 3


@pytest.mark.parametrize(
    "wrap",
    [
        np.vectorize,
        contextlib.contextmanager,
        lambda function: NonlinearConstraint(function, 0, 1),
        lambda function: type("Table", (), {"__getitem__": function})(),
    ],
)
def test_the_users_code_counts_inside_a_librarys_wrapper(wrap):
    keys = [fingerprint(wrap(own)) for own in (lambda x: 1, lambda x: 1, lambda x: 2)]
    assert keys[0] == keys[1] != keys[2]


def test_closures_that_a_library_makes_are_told_apart(place):
    maker = place("maker", "def make(c):\n    return lambda x: c", installed="{}")
    assert fingerprint(maker.make(1)) == fingerprint(maker.make(1)) != fingerprint(maker.make(2))
