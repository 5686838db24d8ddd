"""A user's function as the controller of one run."""

from collections.abc import Mapping

import numpy as np

from ...errors import InputError, check_number
from ...jit import Floats
from ...observer import Controller, Signals
from ...population.parameters import Parameter, Parameters, Steerable, Value, collapsed
from .bindings import no_parameter, whole_swarm_only
from .spread import Spread


class RunningFunction:
    """A user's own controller, with its answers checked and recorded."""

    STATE = ("rows", "spread")

    def __init__(self, controller: Controller, steerable: Steerable) -> None:
        self.controller, self.steerable = controller, steerable
        self.unfired: dict[str, int] = {}
        self.rows: list[dict[str, float]] = []
        self.spread = Spread()

    def __call__(self, signals: Signals) -> Parameters:
        signals.seen = {}
        answer = self.controller(signals)
        parameters = checked_parameters(answer, self.steerable, signals.swarm.agents)
        row = {**signals.seen, **parameters}
        for name, value in row.items():
            if isinstance(value, np.ndarray):
                self.spread.note(len(self.rows), [name], np.array([[value.min()], [value.max()]]))
                row[name] = value.mean()
        self.rows.append(row)
        return parameters

    def steer(self, signals: Signals, parameters: dict[str, Value]) -> None:
        parameters.update(self(signals))

    def record(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        names = dict.fromkeys(name for row in self.rows for name in row)
        return {n: np.array([row.get(n, np.nan) for row in self.rows], float) for n in names}, {}

    def totals(self) -> dict[str, Floats]:
        return {}


def checked_parameters(
    parameters: object, steerable: Steerable, agents: int | None = None
) -> Parameters:
    """Each as one number, or as an array of its own if it differs between the agents."""
    if not isinstance(parameters, Mapping):
        raise InputError(f"a controller returns a dict of parameters, not {parameters!r:.80}")
    checked = dict(parameters)
    for name, value in parameters.items():
        if (parameter := steerable.get(name)) is None:
            raise InputError(no_parameter("the controller", name, steerable, "this method"))
        if isinstance(value, float) and parameter.low <= value <= parameter.high:
            continue
        if hasattr(value, "__len__") and not isinstance(value, str):
            checked[name] = _for_each_agent(name, value, parameter, agents)
        else:
            check_number(f"the parameter {name}", value, parameter.low, parameter.high)
    return checked


def _for_each_agent(name: str, value: object, parameter: Parameter, agents: int | None) -> Value:
    try:
        values = np.array(value, float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if not values.size or values.shape not in ((), (agents or values.size,)):
        whom = f"each of the {agents} agents" if agents else "each agent"
        raise InputError(
            f"the parameter {name} must be a number, or one for {whom}, not {value!r:.80}"
        )
    for end in (values.min(), values.max()):
        check_number(f"the parameter {name}", float(end), parameter.low, parameter.high)
    single = collapsed(values.reshape(-1))
    if isinstance(single, np.ndarray) and not parameter.per_agent:
        raise InputError(whole_swarm_only("the controller", name))
    return single
