"""The law of motion."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ...errors import check_number
from ...files.pickles import portable
from ...jit import Floats
from ...population.parameters import Parameters, Value, is_active
from ...population.swarm import Swarm
from .. import kernels
from ..parameters import PARAMETERS
from .axes import View


@portable
@dataclass(frozen=True)
class Motion:
    """The factors in the update of an agent's velocity v.

    v ← U·inertia·v + force_scale·a + U·best_pull·(best − x) + U·memory_pull·(own best − x), where x
    is the position, a the acceleration, and each U a uniform random number. A factor holds wherever
    no controller sets the parameter of the same name.

    Parameters
    ----------
    inertia : float, default 1
        The factor on the old velocity, from 0 to 2.
    force_scale : float, default 1
        The factor on the acceleration, from 0 to 100.
    best_pull, memory_pull : float, default 0
        The pulls to the swarm's best point and to the agent's own best point, from 0 to 4.
    sharpness : float, default 1
        An exponent on the masses, from 0 to 20. Above 1, the best agents weigh more.
    random_force : bool, default False
        Whether the acceleration has a factor U too.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(motion=fg.parts.Motion(inertia=0.7, best_pull=1.5))
    >>> fg.minimize(fg.get_problem("f1"), method=variant, iterations=10, rng=1).nit
    10
    """

    inertia: float = 1.0
    force_scale: float = 1.0
    best_pull: float = 0.0
    memory_pull: float = 0.0
    sharpness: float = 1.0
    random_force: bool = False

    def __post_init__(self) -> None:
        for name, value in self.parameters().items():
            check_number(name, value, PARAMETERS[name].low, PARAMETERS[name].high)

    def parameters(self) -> dict[str, float]:
        """List the factors that a controller can replace.

        Returns
        -------
        dict
            Each factor's value, by its name.
        """
        return {name: value for name, value in vars(self).items() if name in PARAMETERS}

    def accelerate(self, view: View, a: Floats, parameters: Parameters, swarm: Swarm) -> None:
        """Update the velocities in place. A term without effect draws no random numbers.

        Parameters
        ----------
        view : tuple of ndarray
            The positions, velocities and own best points, with a column for each agent.
        a : ndarray
            The accelerations, in the same layout. They are overwritten.
        parameters : dict
            This iteration's parameters, by name.
        swarm : Swarm
            The swarm.
        """
        x, v, memory = view
        scale, inertia = parameters["force_scale"], parameters["inertia"]
        best_pull, memory_pull = parameters["best_pull"], parameters["memory_pull"]
        if type(scale) is ndarray or scale != 1:
            a *= scale
        if self.random_force:
            kernels.blend(a, 1.0, np.zeros_like(a), swarm.stream)
        if is_active(best_pull):
            _pull(a, x, memory[:, swarm.memory_fitness.argmin(), None].copy(), best_pull, swarm)
        if is_active(memory_pull):
            _pull(a, x, memory, memory_pull, swarm)
        if type(inertia) is ndarray:
            v *= inertia
            inertia = 1.0
        kernels.blend(v, float(inertia), a, swarm.stream)


def _pull(a: Floats, x: Floats, goals: Floats, factor: Value, swarm: Swarm) -> None:
    if isinstance(factor, ndarray):
        kernels.pull(pulls := np.zeros_like(a), x, goals, 1.0, swarm.stream)
        a += factor * pulls
    else:
        kernels.pull(a, x, goals, float(factor), swarm.stream)
