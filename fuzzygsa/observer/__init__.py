r"""Signals: named numbers that describe the swarm. Each is computed only when it is read.

The formulas use the symbols below. Fitness is the objective's value, arranged so that lower is
better. A bracket such as $[a < b]$ is 1 if its condition holds, and 0 otherwise. A ratio that is
undefined, as in the first iteration, counts as 0.

| Symbol | Meaning |
|---|---|
| $t$, $N$, $D$ | the iteration, the number of agents and the number of dimensions |
| $x_i(t)$, $f_i(t)$ | the position and the fitness of agent $i$ |
| $g(t)$ | the best point found up to iteration $t$ |
| $b(t)$, $\bar{f}(t)$, $w(t)$ | the best, mean and worst finite fitness in iteration $t$ |
| $p_i$, $p_{\min}$ | the best fitness that agent $i$ has had (its own best), and their minimum |
| $R$ | the swarm's radius: the root mean square distance of the agents from their centre |
| $R_p$ | the same radius for the better three quarters of the agents' own best points |
| $L$ | the length of the search box's diagonal |
| $G$ | the gravitational constant of the latest move |
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..files.userfile import FileFunction, names_code
from ..population.parameters import Parameters, Value
from ..population.swarm import Swarm
from .agents import agent_delta, agent_distance, agent_fitness, agent_phi, agent_rank, agent_stall
from .local import local_effort, local_lead, local_outlook, local_success, model_success, noise
from .swarm import (
    allowance,
    best_level,
    best_progress,
    best_progress_swarm,
    best_value,
    distance_spread,
    diversity,
    extent,
    feasible_share,
    fitness_change,
    fitness_spread,
    lag,
    mean_progress,
    memory_reach,
    memory_success,
    position_change,
    progress,
    reach,
    reserve,
    restarts,
    stall,
    success_rate,
    ties,
)

Signal = Callable[[Swarm], Value]

OF_EACH_AGENT = agent_rank, agent_fitness, agent_distance, agent_stall, agent_phi, agent_delta

SIGNALS: dict[str, Signal] = {
    signal.__name__: signal
    for signal in (
        progress,
        fitness_spread,
        best_progress,
        best_progress_swarm,
        distance_spread,
        mean_progress,
        diversity,
        success_rate,
        stall,
        reach,
        memory_success,
        memory_reach,
        ties,
        lag,
        feasible_share,
        extent,
        reserve,
        restarts,
        allowance,
        best_value,
        best_level,
        position_change,
        fitness_change,
        local_lead,
        local_success,
        local_effort,
        local_outlook,
        model_success,
        noise,
        *OF_EACH_AGENT,
    )
}
BUILT_IN = frozenset(SIGNALS)
IN_STEPS = reach.__name__, memory_reach.__name__  # they need a step length G, which few supply


def register_signal(name: str, signal: Signal | None = None) -> None:
    """Add a signal: a measurement of the swarm that rules and controllers can read.

    Parameters
    ----------
    name : str
        The name, which holds until Python exits. Registering it again replaces the signal. A name
        such as "signals.py:speed" needs no `signal`. It reads the function from that file, and
        allows rule files to name the file's functions.
    signal : callable, optional
        A function from a `parts.Swarm` to a number, or to an array with a number for each agent.
        It should not change the swarm.

    Raises
    ------
    InputError
        If the name is that of a built-in signal, or `signal` cannot be called.

    Examples
    --------
    Let FGSA's input ZM read the agents' mean speed:

    >>> import fuzzygsa as fg
    >>> fg.register_signal("speed", lambda swarm: abs(swarm.velocities / swarm.box.width).mean())
    >>> rules = fg.load_rules("fgsa").bind("ZM", "speed", span=(0, 0.01))
    >>> result = fg.minimize(fg.get_problem("sphere", dim=2), rules=rules, iterations=10, rng=1)
    >>> bool(result.control["ZM"].max() > 0)
    True
    """
    if signal is None and names_code(name):
        signal = FileFunction.read(name)
    if not callable(signal):
        raise InputError(f"the signal {name!r} must be a function of the swarm")
    if name in BUILT_IN:
        raise InputError(f"{name!r} is a built-in signal; choose another name")
    SIGNALS[name] = signal


def users_signals() -> dict[str, Signal]:
    return {k: s for k, s in SIGNALS.items() if k not in BUILT_IN}


def offered(
    parameters: Parameters, users: Mapping[str, Signal], lacking: Collection[str] = ()
) -> dict[str, Signal]:
    """The signals of one run. Each parameter is one too, and `parameters` has the values that hold
    until something sets them. A user's signal takes the place of a parameter of its name."""
    known = {name: own for name, own in SIGNALS.items() if name in BUILT_IN - {*lacking}}
    known |= {name: partial(_present, name, usual) for name, usual in parameters.items()}
    return known | {
        k: partial(checked_signal, k, own) for k, own in {**users_signals(), **users}.items()
    }


def _present(name: str, usual: float, swarm: Swarm) -> Value:
    value: Value = swarm.parameters.get(name, usual)
    return value


def checked_signal(name: str, signal: Signal, swarm: Swarm) -> Value:
    if isinstance(value := signal(swarm), int | float):
        return value
    try:
        values = np.array(value, float)
    except (TypeError, ValueError):
        raise InputError(f"the signal {name} must give numbers, not {value!r:.80}") from None
    if values.size != 1 and values.shape != (swarm.agents,):
        raise InputError(
            f"the signal {name} must give one number, or one for each of the {swarm.agents} "
            f"agents, but it gave the shape {values.shape}"
        )
    return values.item() if values.size == 1 else values


class Signals(Mapping[str, Any]):
    """What a controller is handed each iteration: signals by name, and the `swarm` itself."""

    def __init__(
        self, swarm: Swarm, known: Mapping[str, Signal] = SIGNALS, method: str = "this method"
    ) -> None:
        self.swarm, self._signals, self._method = swarm, known, method
        self.seen: dict[str, Value] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._signals:
            if name in BUILT_IN:
                raise InputError(f"the controller reads {name}, which {self._method} cannot supply")
            raise InputError(unknown("signal", name, self._signals))
        self.seen[name] = value = self._signals[name](self.swarm)
        return value

    def __contains__(self, name: object) -> bool:
        return name in self._signals

    def __iter__(self) -> Iterator[str]:
        return iter(self._signals)

    def __len__(self) -> int:
        return len(self._signals)


Controller = Callable[[Signals], Parameters]
