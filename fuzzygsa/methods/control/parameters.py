"""A run's parameters: the method's schedules, overruled by the user's controller."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from ...controller import FuzzyController
from ...errors import InputError
from ...observer import Controller, Signals
from ...population.parameters import Parameters, Steerable, Value
from ...schedules import Constant, ExponentialGravity, Replay
from .bindings import steered_parameters
from .functions import RunningFunction, checked_parameters
from .rules import RunningRules

AnyController = Controller | FuzzyController


RunningController = RunningRules | RunningFunction  # a controller within one run


def known_to_set(controller: AnyController | None, steerable: Steerable) -> Collection[str]:
    """The parameters that a controller sets, as far as that shows before it is called."""
    if isinstance(controller, FuzzyController):
        return steered_parameters(controller.rules)
    if isinstance(controller, Constant):
        checked_parameters(controller.values, steerable)
    elif isinstance(controller, Replay):
        checked_parameters({name: track[0] for name, track in controller.values.items()}, steerable)
    else:
        return ()
    return controller.values


def check_overruled_options(
    options: Collection[str], controller: AnyController | None, steerable: Steerable
) -> None:
    """Refuse an option that a controlled parameter overrules. Where rules add to a parameter, its
    option gives the first value."""
    outputs = controller.rules.outputs.values() if isinstance(controller, FuzzyController) else ()
    added = {output.binding for output in outputs if output.mode == "add"}
    for parameter in (name for name in known_to_set(controller, steerable) if name not in added):
        for option in set(options) & {parameter, *steerable[parameter].options}:
            raise InputError(
                f"the option {option!r} would have no effect, "
                f"because the controller sets {parameter}"
            )


class ParameterControl:
    """The parameters of each iteration: defaults, then schedules, then the controller.

    `check` may refuse what the controller and the schedules set in the first iteration.
    """

    STATE = ("defaults", "changing")

    def __init__(
        self,
        signals: Signals,
        defaults: Parameters,
        schedules: Sequence[Controller],
        control: RunningController | None,
        check: Callable[[Parameters, Parameters], None],
    ) -> None:
        self._defaults, self.control = dict(defaults), control
        self.changing: list[int] | None = None  # the schedules that must be asked every iteration
        self._signals, self._schedules, self._check = signals, schedules, check

    @property
    def defaults(self) -> dict[str, float]:
        return self._defaults

    @defaults.setter
    def defaults(self, saved: Parameters) -> None:
        self._defaults |= saved  # an earlier release may have known fewer

    def next(self) -> Parameters:
        signals = self._signals
        if self.changing is None:
            return self._begin(signals)
        parameters: dict[str, Any] = self._defaults.copy()
        is_first = signals.swarm.age == 1  # then a parameter that is read as a signal begins anew
        if is_first:
            signals.swarm.parameters = parameters
        for n in self.changing:
            parameters.update(self._schedules[n](signals))
        if is_first:
            parameters = parameters.copy()
        if self.control is not None:
            self.control.steer(signals, parameters)
        return parameters

    def _begin(self, signals: Signals) -> Parameters:
        """The first iteration, which also finds the schedules that need not be asked again."""
        overruled: set[str] = getattr(self.control, "sets", set())
        self.changing, signals.swarm.parameters = [], self.defaults
        for n, schedule in enumerate(self._schedules):
            self.defaults.update(answer := schedule(signals))
            is_overruled = answer and set(answer) <= overruled
            if type(schedule) is not ExponentialGravity and not is_overruled:
                self.changing.append(n)
        controlled: dict[str, Value] = {}
        if self.control:
            self.control.steer(signals, controlled)
        self._check(controlled, self.defaults)
        return {**self.defaults, **controlled}
