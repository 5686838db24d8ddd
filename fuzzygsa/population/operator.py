"""The hooks through which a variant adds steps of its own to an iteration."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from ..jit import Floats
from .parameters import Parameters
from .scores import Scores
from .swarm import Swarm


class Operator:
    """The base class of a step that a variant adds to each iteration.

    Override any of its hooks, and list an instance among the ``operators`` of a `GSA`. The hooks
    are called in this order: `after_evaluation`, `propose`, `accept`, `redirect`, `deflect`,
    `after_move`. One instance serves many runs, so keep a run's state in ``swarm.notes``.

    Attributes
    ----------
    SWITCH : str
        The name of the parameter, if any, that steers the operator and turns it off at 0.

    Examples
    --------
    Replace the worst agent by the centre of the swarm, for one more evaluation an iteration:

    >>> import fuzzygsa as fg
    >>> class TryTheCentre(fg.parts.Operator):
    ...     def propose(self, swarm):
    ...         return [swarm.positions.mean(axis=0)]
    ...
    ...     def accept(self, swarm, points, fitness):
    ...         worst = swarm.fitness.argmax()
    ...         swarm.positions[worst], swarm.fitness[worst] = points[0], fitness[0]
    >>> variant = fg.parts.GSA(operators=[TryTheCentre()])
    >>> fg.minimize(fg.get_problem("f1"), method=variant, iterations=10, rng=1).nfev
    510
    """

    SWITCH: ClassVar[str] = ""  # the parameter that steers it, and turns it off at 0
    NEEDS_LEVELS: ClassVar[bool] = False  # whether it reads `Scores.levels`

    def after_evaluation(self, swarm: Swarm) -> None:
        """Read or change the evaluated swarm, before the agents' own best points are updated.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        """

    def propose(self, swarm: Swarm) -> Floats | None:
        """Give further points to evaluate. They are kept in the bounds, and count in the budget.

        Parameters
        ----------
        swarm : Swarm
            The swarm.

        Returns
        -------
        array_like or None
            The points, a row each, or None to propose nothing.
        """
        return None

    def accept(self, swarm: Swarm, points: Floats, fitness: Floats) -> None:
        """Take the values of the proposed points, and change the swarm as needed.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        points : ndarray
            The points as they were evaluated, a row each.
        fitness : ndarray
            Their fitness, which compares with ``swarm.fitness``. Lower is better.
        """

    def redirect(self, swarm: Swarm, acceleration: Floats) -> None:
        """Change the accelerations in place, before the velocities are updated.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        acceleration : ndarray
            The accelerations, with a row for each agent.
        """

    def deflect(self, swarm: Swarm, parameters: Parameters) -> None:
        """Change ``swarm.velocities`` in place, just before the swarm moves.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        parameters : dict
            This iteration's parameters, by name.
        """

    def after_move(self, swarm: Swarm) -> None:
        """Change the new positions in place. They must stay within the bounds.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        """

    def _take_turn(self, swarm: Swarm) -> Floats | None:
        self.after_evaluation(swarm)
        return self.propose(swarm)

    def _begins_step(self, swarm: Swarm) -> bool:
        """Whether the points that it has just proposed begin a step of local search."""
        return False

    def _take_scores(self, swarm: Swarm, points: Floats, scores: Scores) -> Floats | None:
        """It may go on with further points, in the same iteration."""
        self.accept(swarm, points.T, swarm.compare(points, scores))
        return None


def hooks(operators: Iterable[Operator], name: str) -> list[Callable[..., Any]]:
    """Their methods of this name, without those that do nothing."""
    methods = (getattr(operator, name) for operator in operators)
    return [m for m in methods if getattr(m, "__func__", None) is not getattr(Operator, name)]
