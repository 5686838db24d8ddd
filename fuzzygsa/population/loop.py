"""The one loop: it takes the values, observes, steers, resizes and restarts for every algorithm."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..jit import Floats
from ..limits import MAX_AGENTS, MAX_NUMBERS
from . import holdings, kernels
from .algorithm import Algorithm
from .box import Box
from .moves import Greedy, Selection, moved_points, selects
from .operator import Operator
from .parameters import MIN_AGENTS, Parameters, share_of
from .protocol import Report, Search
from .scores import Scores
from .swarm import Swarm


class Steering(Protocol):
    def next(self) -> Parameters:
        """Observe the swarm, and give this iteration's parameters."""


class Loop(Search):
    """It reads `swarm_size` and `restart` among the parameters, and leaves the others to the
    algorithm. `columns` names what the history shows beside the mean fitness."""

    STATE = ("swarm", "held", "steer", "stage", "proposed")

    def __init__(
        self,
        swarm: Swarm,
        algorithm: Algorithm,
        steer: Steering,
        operators: Sequence[Operator],
        columns: Sequence[str],
    ) -> None:
        self.swarm, self.steer, self._report = swarm, steer, algorithm._reporter(columns)
        self.algorithm, self._selects = algorithm, selects(algorithm)
        self.operators = (
            *[Selection(algorithm)] * self._selects,
            *[Greedy()] * algorithm.greedy,
            *operators,
        )
        self._move = algorithm.move if algorithm._moves_in_place else self._checked_move
        self.stage = 0  # 0 while the swarm is evaluated, then n for the n-th operator's points
        self.proposed = swarm.x
        algorithm._join(swarm)

    def ask(self) -> Floats:
        return self.proposed if self.stage else self.swarm.x

    def tell(self, scores: Scores) -> Report | None:
        swarm = self.swarm
        if not self.stage:
            swarm.receive(scores)
        if self.operators and self._operators_propose(scores):
            return None
        swarm.take_stock()
        if swarm.age == 1:
            self.algorithm.start(swarm)

        parameters = swarm.parameters = self.steer.next()
        if "swarm_size" in parameters:
            self._resize(max(share_of(swarm.first_agents, parameters["swarm_size"]), MIN_AGENTS))
        if "restart" in parameters and parameters["restart"] > 0.5:
            swarm.restart(self._sample(swarm.box, swarm.agents))
            self.algorithm._forget()
        else:
            self._move(swarm, swarm.parameters)
        return self._report(swarm)

    def _operators_propose(self, scores: Scores) -> bool:
        """They take their turns, until one has points to evaluate."""
        swarm, operators, stage = self.swarm, self.operators, self.stage
        if stage and self._offer(operators[stage - 1]._take_scores(swarm, self.proposed, scores)):
            return True
        for operator in operators[stage:]:
            self.stage += 1
            if self._offer(operator._take_turn(swarm)):
                return True
        self.stage = 0
        return False

    def _checked_move(self, swarm: Swarm, parameters: Parameters) -> None:
        before = swarm.x.copy()
        if swarm.age == 1:  # a signal may have read them
            swarm.has_velocities = False
        x = moved_points(self.algorithm, swarm, parameters)
        swarm.tracks["before"] = before
        if self._selects:
            self.stage, self.proposed = 1, x
            swarm.stay()
        else:
            swarm.x = x

    def _resize(self, agents: int) -> None:
        swarm, before = self.swarm, self.swarm.agents
        if agents == before:
            return
        if agents > (most := min(MAX_AGENTS, MAX_NUMBERS // (12 * swarm.dimensions))):
            raise InputError(f"swarm_size asks for {agents:,} agents, and at most {most:,} fit")
        self.algorithm.resize(swarm, swarm.resize(agents, self._sample), before)

    def _sample(self, box: Box, count: int) -> Floats:
        """Positions for new agents, within this part of the swarm's box."""
        self.algorithm._confine(x := box.sample(count, self.swarm.rng), self.swarm)
        return x

    def _offer(self, points: Floats | None) -> bool:
        """After an operator's turn, say whether it has points to evaluate."""
        self.swarm.settle()
        if points is None or not len(points):
            return False
        x = np.array(np.transpose(points), float, order="C")
        if x.ndim != 2 or len(x) != self.swarm.dimensions:
            operator = self.operators[self.stage - 1]
            raise InputError(f"{operator} must propose a row per point, not shape {x.T.shape}")
        self.algorithm._confine(x, self.swarm)
        self.proposed = x
        return True

    def interim(self) -> Report | None:
        if not self.operators[self.stage - 1]._begins_step(self.swarm):
            return None
        others = self._report(self.swarm)[1:]
        return kernels.summary(self.swarm.fitness)[1], *others

    def headcount(self) -> int:
        return self.swarm.agents

    def caution(self) -> str | None:
        return self.algorithm._caution(self.swarm)

    @property
    def held(self) -> Any:
        """What the algorithm holds. One that moves in place lists that in a `STATE`."""
        algorithm = self.algorithm
        return algorithm if algorithm._moves_in_place else holdings.saved(algorithm, self.swarm)

    @held.setter
    def held(self, held: bytes | dict[str, Any]) -> None:
        holdings.restore(self.algorithm, self.swarm, held)


class InsideOnly(Loop):
    """It does not evaluate an agent that is outside the box, unless all are."""

    _inside: NDArray[np.bool_] | None = None

    def ask(self) -> Floats:
        swarm, clipped = self.swarm, self.swarm.box.clip(self.swarm.x)
        self._inside = inside = (swarm.x == clipped).all(axis=0)
        if np.count_nonzero(inside) in (0, inside.size):
            swarm.x, inside[:] = clipped, True
            return clipped
        return swarm.x[:, inside]

    def tell(self, scores: Scores) -> Report | None:
        if len(scores) < self.swarm.agents:
            if self._inside is None:  # the run was saved after it had asked
                self.ask()
            inside = np.asarray(self._inside)
            scores = scores.padded(len(scores) + 1)[np.where(inside, inside.cumsum() - 1, -1)]
        return super().tell(scores)
