"""The contract on which every algorithm is written, ours and a user's alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..files.source import place_of, place_of_attribute
from ..jit import Floats, Ints
from .parameters import Parameter, mean_of
from .protocol import Report
from .swarm import Swarm, of_agents


class Algorithm:
    """The base class of an optimisation algorithm that fuzzy rules can steer.

    Write `move`, and declare the `parameters` that it reads. Then pass the class, or an instance,
    wherever a method is asked for. Bounds, whole numbers, constraints, noise, workers, budgets, the
    history, the signals and checkpoints need no code of yours. Each run has an instance of its own,
    and a checkpoint saves whatever that holds. Draw random numbers from ``swarm.rng``.

    Attributes
    ----------
    parameters : dict
        Each `Parameter` by its name. With any, a controller can also set ``restart`` and
        ``swarm_size``.
    agents : int or None
        The size of the swarm, unless a run is given another. None means 50.
    name : str
        What reports call the algorithm. By default it is the name of the class.
    greedy : bool
        If True, an agent returns to its own best point whenever its new point is worse.
    boundary : {"clip", "skip"}
        A point outside the bounds is put on the nearest one, or it is left unevaluated.
    signals : sequence of str
        The names of methods ``(self, swarm)`` that rules can read as further signals. Each gives
        one number, or one for each agent.

    Notes
    -----
    If the class is a dataclass, its fields are *options*, which stay fixed during a run. A field's
    ``metadata`` may give its "meaning", and the "range" or the "choices" of its values. A field
    named ``rules`` holds rules that steer the algorithm unless a run brings others.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> class Cloud(fg.Algorithm):
    ...     '''Draw every agent anew around the best point.'''
    ...
    ...     agents = 20
    ...     parameters = {"sigma": fg.Parameter("the cloud's width", 0, 1, default=0.05)}
    ...
    ...     def move(self, swarm, parameters):
    ...         noise = swarm.rng.standard_normal(swarm.positions.shape)
    ...         return swarm.best_position + parameters["sigma"] * swarm.box.width * noise
    >>> fg.minimize(lambda x: x @ x, [(-5, 5)] * 2, Cloud, sigma=0.01, rng=1).fun < 0.001
    True
    """

    parameters: ClassVar[Mapping[str, Parameter]] = {}
    agents: ClassVar[int | None] = None
    name: ClassVar[str] = ""
    greedy: ClassVar[bool] = False
    boundary: ClassVar[str] = "clip"
    signals: ClassVar[Sequence[str]] = ()

    def start(self, swarm: Swarm) -> None:
        """Set up the algorithm's state, after the first evaluation and again after each restart.

        Parameters
        ----------
        swarm : parts.Swarm
            The swarm, whose first points have been evaluated.
        """

    def move(self, swarm: Swarm, parameters: Mapping[str, Any]) -> ArrayLike:
        """Give the points to evaluate next. Every algorithm must define this.

        Parameters
        ----------
        swarm : parts.Swarm
            The swarm.
        parameters : dict
            This iteration's value of each parameter. It is a number, or a column with a row for
            each agent if it differs between them.

        Returns
        -------
        array_like
            The agents' new positions, a row each. If the class defines `accept`, they are
            candidates, and there may be any number of them.
        """
        raise NotImplementedError

    def accept(self, swarm: Swarm, points: Floats, fitness: Floats) -> None:
        """Decide which agents the evaluated candidates replace. Without this, all agents move.

        To replace an agent, write to its row of ``swarm.positions`` and to its ``swarm.fitness``.

        Parameters
        ----------
        swarm : parts.Swarm
            The swarm, whose agents have stayed where they were.
        points : ndarray
            The candidates as they were evaluated, a row each.
        fitness : ndarray
            Their fitness, which compares with ``swarm.fitness``. Lower is better.
        """

    def defaults(self, progress: float) -> dict[str, float]:
        """Give the values that hold wherever no controller sets the parameters.

        Override it if they depend on the algorithm's options.

        Parameters
        ----------
        progress : float
            The share of the run that has passed, from 0 to 1.

        Returns
        -------
        dict
            Each parameter's value by its name.
        """
        values = {}
        for name, parameter in self.parameters.items():
            if callable(value := parameter.default):
                value = (schedule := value)(progress)
                if not (isinstance(value, float) and parameter.low <= value <= parameter.high):
                    subject = f"{place_of(schedule)}: at progress {progress:g}, the default {name}"
                    value = parameter._within_limits(subject, value)
            if value is not None:
                values[name] = value
        return values

    def default_agents(self, dimensions: int, evaluations: float) -> int | None:
        """Choose the size of the swarm for a run that is given none. By default it is `agents`.

        Parameters
        ----------
        dimensions : int
            The number of variables.
        evaluations : float
            The budget, which may be infinite.

        Returns
        -------
        int or None
            The number of agents, or None for 50.
        """
        return self.agents

    def validate(self, agents: int) -> None:
        """Raise an `InputError` before the run if the algorithm cannot work with these settings.

        Parameters
        ----------
        agents : int
            The size of the first swarm.
        """

    def resize(self, swarm: Swarm, kept: Ints, before: int) -> None:
        """Adapt the algorithm's state after a controller has changed the size of the swarm.

        By default, each array of real numbers with a row for each agent keeps the rows of the
        agents that stay, and a new agent gets their mean.

        Parameters
        ----------
        swarm : parts.Swarm
            The resized swarm. Any new agents come last, and have no value yet.
        kept : ndarray
            The earlier indices of the agents that stay.
        before : int
            The earlier number of agents.

        Raises
        ------
        InputError
            If other state seems to have an entry for each agent. Then override this method.
        """
        for name, held in [*vars(self).items()]:
            is_array = isinstance(held, np.ndarray) and held.ndim
            if not ((is_array or isinstance(held, list)) and len(held) == before):
                continue
            is_unclear = is_array and held.ndim == 1 and before == swarm.dimensions
            if is_unclear or not is_array or held.dtype.kind != "f":
                raise InputError(
                    f"{place_of_attribute(self, name)}: the swarm changes its size, and "
                    f"self.{name} may have an entry for each agent. Say what becomes of it, in a "
                    "method resize(self, swarm, kept, before)."
                )
            vars(self)[name] = of_agents(held.T, kept, swarm.agents).T

    # The rest serves an algorithm of ours whose compiled kernels keep the points admissible.

    _moves_in_place: ClassVar[bool] = False

    def _join(self, swarm: Swarm) -> None:
        """Before the first evaluation."""

    def _confine(self, x: Floats, swarm: Swarm) -> None:
        """Make points that do not come from a move admissible, in place."""
        x[:] = swarm.box.clip(x)

    def _forget(self) -> None:
        """At a restart."""

    def _reporter(self, columns: Sequence[str]) -> Callable[[Swarm], Report]:
        """It gives the mean fitness and the history's further columns, which are either its
        parameters or all empty."""
        shown = [name for name in columns if name in self.parameters]
        blanks = (math.nan,) * (len(columns) - len(shown))

        def report(swarm: Swarm) -> Report:
            row: Report = (swarm.mean,)
            for name in shown:
                row += (mean_of(swarm.parameters.get(name, math.nan)),)
            return row + blanks

        return report

    def _caution(self, swarm: Swarm) -> str | None:
        """After the first iteration, why the run is likely to mislead."""
        return None
