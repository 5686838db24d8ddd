"""The signals and parameters that a new variable can stand for, each with a range to start from."""

import functools
import math

import numpy as np

from ..errors import gathering_warnings
from ..methods import METHODS, set_up
from ..observer import SIGNALS, Signals
from ..optimize import minimize
from ..problems.catalogue import get_problem

Suggestion = tuple[str, str, tuple[float, float]]  # a name, its meaning and a range

# Ranges that one short run would not suggest.
_SIGNAL_RANGES = {
    "stall": (0, 50),
    "lag": (0, 4),
    "extent": (-8, 0),
    "reserve": (0, 4),
    "allowance": (0, 4),
    "restarts": (0, 5),
    "agent_stall": (0, 20),
    "agent_phi": (-1, 1),
}


def signals(name: str) -> dict[str, str]:
    """Those that the method can supply, with their meanings."""
    method = METHODS[name][0]
    supplied = method.signals({})
    words = {k: (SIGNALS.get(k, s).__doc__ or "").split("\n")[0] for k, s in supplied.items()}
    for key in method.STEERED_BY.keys() - SIGNALS.keys():
        words[key] = (
            f"The present value of the {method.STEERED_BY[key].meaning.removeprefix('the ')}."
        )
    return words


@functools.cache
def suggestions(method: str) -> dict[str, list[Suggestion]]:
    parameters, meanings = METHODS[method][0].STEERED_BY, signals(method)
    seen = _observed(method, [k for k in meanings if k in SIGNALS or k not in parameters])
    ranges = {name: p.span or (p.low, p.high) for name, p in parameters.items()}
    ranges |= {name: _SIGNAL_RANGES.get(name) or _covering(seen[name]) for name in seen}
    return {
        "inputs": [(name, words, ranges[name]) for name, words in meanings.items()],
        "outputs": [(name, p.meaning, ranges[name]) for name, p in parameters.items()],
    }


def _observed(method: str, names: list[str]) -> dict[str, list[float]]:
    """The signals in one short run."""
    seen: dict[str, list[float]] = {name: [] for name in names}

    def watch(signals: Signals) -> dict[str, float]:
        for name in names:
            seen[name] += np.ravel(signals[name]).tolist()
        return {}

    problem = get_problem("f3", 20, shift=0.5)
    with gathering_warnings():
        plain = set_up(method, quiet=True).plain().method
        minimize(problem, None, plain, controller=watch, rng=0, iterations=200)
    return seen


def _covering(values: list[float]) -> tuple[float, float]:
    """Round ends about most of the values; 0 to 1 for what looks like a share."""
    low, high = np.quantile(values, [0.05, 0.95]).tolist()
    if low >= 0 and high <= 1:
        return 0, 1
    low, high = min(low, 0), max(high, 0)
    step = 10.0 ** math.floor(math.log10(high - low))
    return round(math.floor(low / step) * step, 12), round(math.ceil(high / step) * step, 12)
