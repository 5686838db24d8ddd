"""How a method that runs on our loop is put together: its swarm, signals and parameter control."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Protocol

from ..observer import Controller, Signals
from ..population.algorithm import Algorithm
from ..population.constrained import new_swarm
from ..population.loop import InsideOnly, Loop
from ..population.operator import Operator
from ..population.parameters import Parameters
from ..population.protocol import Search, Start
from ..population.units import UNITS
from .control import ParameterControl, RunningController
from .protocol import Method


class SwarmMethod(Method, Protocol):
    def start(self, start: Start, controller: RunningController | None = None) -> Search:
        """Begin a search, on behalf of `minimize` or `Optimizer`.

        Parameters
        ----------
        start : Start
            The first points, the bounds, the clock and the random generator.
        controller : callable, optional
            The run's controller.

        Returns
        -------
        Search
            The running search.
        """
        return UNITS[getattr(self, "units", "problem")](start, partial(self._loop, controller))

    def _loop(self, controller: RunningController | None, start: Start) -> Search:
        swarm, algorithm = new_swarm(start), self._algorithm()
        swarm.algorithm = algorithm if algorithm.signals else None
        signals = Signals(swarm, self.signals(start.signals), self.PLAIN)
        defaults, schedules = self._schedules(algorithm)
        schedules = [*schedules, start.recorder] if start.recorder else schedules
        control = ParameterControl(signals, defaults, schedules, controller, self._check_steering)
        operators: Sequence[Operator] = getattr(self, "operators", ())
        kind = InsideOnly if algorithm.boundary == "skip" else Loop
        return kind(swarm, algorithm, control, operators, self._columns())

    def _algorithm(self) -> Algorithm:
        """A new one, for one run."""

    def _schedules(self, algorithm: Algorithm) -> tuple[Mapping[str, float], Sequence[Controller]]:
        """The parameters without a controller: those that stay, and what changes the others."""

    def _check_steering(self, controlled: Parameters, scheduled: Parameters) -> None:
        """Refuse what the controller has set in the first iteration, if it would be ignored."""
        return None
