"""The settings behind the pinned stores and pickles, so that tests can ask for the same again."""

from pathlib import Path

from scipy.optimize import NonlinearConstraint

import fuzzygsa as fg

HERE = Path(__file__).resolve().parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/surface.json"))

BOX = [(-5, 5)] * 3
SETTINGS = {"agents": 12, "iterations": 20, "rng": 1}

_SMALL = {"dim": 2, "agents": 6, "iterations": 4, "runs": 2, "report": False, "jobs": 1}
ABLATION = {"problems": ["f1"], "shuffles": 1, **_SMALL}
TUNING = {"train": ["f1"], "test": ["f2"], "generations": 2, "population": 4, **_SMALL}

VARIABLES = {
    "a": fg.Real(0.01, 10, log=True),
    "b": (-5, 5),
    "n": fg.Integer(0, 9),
    "kind": fg.Choice(["thin", "thick"]),
}
STOP = 77  # evaluations, after which the run behind a checkpoint was interrupted


DISCOVERY = {**TUNING, "sample": 1, "quiet": True}
ROWS = {"x": [n / 4 for n in range(21)], "y": [(n / 4 - 2) ** 2 for n in range(21)]}


def sphere(x):
    return x @ x


def never(intermediate_result):
    return False


def cost(p):
    return p["a"] ** 2 + p["b"] ** 2 + p["n"] + len(p["kind"])


def at_least_two(p):
    return 2 - p["n"]


def total(p):
    return p["a"] + p["b"]


def call(case):
    """The arguments of `minimize` for a case such as "gsa" or "gsa-constrained"."""
    method = case.removesuffix("-constrained")
    is_plain, method = method == case, "cloud.py:Cloud" if method == "cloud" else method
    if is_plain:
        box = [(0, 1)] * 9 if method == "bgsa" else BOX
        return {"func": sphere, "bounds": box, "method": method, **SETTINGS}
    limits = [at_least_two, NonlinearConstraint(total, 1, 1)]
    return {"func": cost, "bounds": VARIABLES, "method": method, "constraints": limits, **SETTINGS}


class Counted:
    """A function that counts its calls, and is interrupted after `stop` of them."""

    def __init__(self, function, stop=None):
        self.function, self.stop, self.calls = function, stop, 0

    def __call__(self, x):
        if self.calls == self.stop:
            raise KeyboardInterrupt
        self.calls += 1
        return self.function(x)
