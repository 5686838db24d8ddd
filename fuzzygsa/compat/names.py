"""Members that a release had on a class whose job has since narrowed."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# The history of every released method has these columns, which are NaN unless it is a GSA.
RELEASED_COLUMNS = ("G", "kbest")


class ReleasedResults:
    """The results of any study could be asked for the table of an ablation."""

    name: str
    is_ablation = False

    @property
    def ablation(self) -> "pd.DataFrame":
        """The effect of each change to the rule base, for the results of `ablate`.

        There is one row for each `problem` and configuration (`arm`). The columns `a12`, `a12_low`,
        `a12_high`, `p`, `p_holm`, `verdict` and `negligible` are those of `comparison`. `kind` is
        the kind of change. `status` is "matters", "no effect detected", "unchanged" (every run
        ended at the same value) or "dormant" (the rule never fires). `fired` is the share of the
        full rule base's iterations in which the changed rule fired, and `fallback` the share of the
        configuration's iterations in which no rule set some output.

        Raises
        ------
        InputError
            If the study is not an ablation.
        """
        raise InputError(f"{self.name} is not an ablation")


class ReleasedPropose:
    """For operators whose work was done in `propose`, which a program may call or override."""

    after_evaluation: Any

    def propose(self, swarm: Any) -> Any:
        """Do the work of `after_evaluation`, and propose no points.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        """
        self.after_evaluation(swarm)

    def _take_turn(self, swarm: Any) -> Any:
        return self.propose(swarm)


class ReleasedSwarm:
    """Users' operators and signals read the state of a GSA's step from the swarm."""

    __slots__ = ()
    _OF_THE_GSA = ("gravity", "kbest", "order", "masses")

    gravity: float
    kbest: int
    order: Any
    masses: Any

    def _before_any_step(self: Any, gravity: float) -> None:
        self.gravity, self.kbest = gravity, self.agents
        self.order, self.masses = np.arange(self.agents), np.zeros(self.agents)

    def revise(self: Any, rescore: Any) -> None:
        """Replace the fitness that the swarm holds by a function of it.

        Parameters
        ----------
        rescore : callable
            Takes an array of fitness values, and returns the new ones.
        """
        self.fitness, self.memory_fitness = rescore(self.fitness), rescore(self.memory_fitness)
        self.earlier_best = rescore(np.array([self.earlier_best])).item()
