"""One run's controllers together: the method's schedules, overruled by the user's controller."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..controller import FuzzyController, FuzzySteering
from ..core.parameters import PARAMETERS
from ..core.swarm import Swarm
from ..errors import InputError, check_choice, check_number
from ..jit import Floats
from ..observer import Controller, Signals
from ..schedules import ExponentialGravity


class CheckedController:
    """A user's own controller, with its answers checked and recorded."""

    def __init__(self, controller: Controller) -> None:
        self.controller = controller
        self.unfired: dict[str, int] = {}
        self._rows: list[dict[str, float]] = []

    def __call__(self, signals: Signals) -> Mapping[str, float]:
        signals.seen = {}
        parameters = self.controller(signals)
        check_parameters(parameters)
        self._rows.append({**signals.seen, **parameters})
        return parameters

    def record(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        names = dict.fromkeys(name for row in self._rows for name in row)
        return {n: np.array([row.get(n, np.nan) for row in self._rows], float) for n in names}, {}


def check_parameters(parameters: object) -> None:
    if not isinstance(parameters, Mapping):
        raise InputError(f"a controller returns a dict of parameters, not {parameters!r:.80}")
    for name, value in parameters.items():
        check_choice("parameter", name, PARAMETERS)
        check_number(f"the parameter {name}", value, PARAMETERS[name].low, PARAMETERS[name].high)


def check_overruling(controlled: Collection[str], scheduled: Collection[str]) -> None:
    """Refuse to steer a parameter that the G schedule would then ignore."""
    ignored = [name for name in ("alpha", "g0", "gravity_offset") if name in controlled]
    if ignored and "gravity" in scheduled and "gravity_rate" not in controlled:
        raise InputError(
            f"the controller sets {ignored[0]}, which this method's G schedule does not use; "
            "choose a method whose G falls exponentially"
        )


class Steering:
    def __init__(
        self,
        defaults: Mapping[str, float],
        schedules: Sequence[Controller],
        controller: Controller | FuzzyController | None,
    ) -> None:
        self._defaults = dict(defaults)
        self._schedules = [s if is_shipped(s) else CheckedController(s) for s in schedules]
        self._signals: Signals | None = None
        self._parts: list[Controller] = []
        self.controller: FuzzySteering | CheckedController | None = None
        if isinstance(controller, FuzzyController):
            self.controller = FuzzySteering(controller)
        elif controller is not None:
            self.controller = CheckedController(controller)

    def __call__(self, swarm: Swarm) -> dict[str, float]:
        signals = self._signals
        if signals is None:
            return self._begin(swarm)
        parameters = self._defaults.copy()
        for part in self._parts:
            parameters.update(part(signals))
        return parameters

    def _begin(self, swarm: Swarm) -> dict[str, float]:
        """The first iteration, which also finds the parts that need not be asked again."""
        self._signals = signals = Signals(swarm)
        answers = [schedule(signals) for schedule in self._schedules]
        for answer in answers:
            self._defaults.update(answer)
        overruled: set[str] = getattr(self.controller, "sets", set())
        self._parts = [
            schedule
            for schedule, answer in zip(self._schedules, answers, strict=True)
            if type(schedule) is not ExponentialGravity
            and not (answer and set(answer) <= overruled)
        ]
        if not self.controller:
            return self._defaults
        self._parts.append(self.controller)
        controlled = self.controller(signals)
        check_overruling(controlled, self._defaults)
        return {**self._defaults, **controlled}


def is_shipped(schedule: object) -> bool:
    """Whether it is one of our G and Kbest schedules, which check their numbers when built."""
    return type(schedule).__module__ == "fuzzygsa.schedules" and not hasattr(schedule, "values")
