"""The one loop: it takes the values, observes, steers, resizes and restarts for every algorithm."""

import math
from collections.abc import Callable, Sequence
from typing import ClassVar, Protocol

import numpy as np

from ..errors import InputError
from ..jit import Floats
from ..limits import MAX_AGENTS, MAX_NUMBERS
from . import kernels
from .box import Box
from .operator import Operator
from .parameters import MIN_AGENTS, Parameters, share_of
from .protocol import Report, Search
from .scores import Scores
from .swarm import Swarm


class Algorithm(Protocol):
    """How a swarm moves. Only `step` must be written; `STATE` is as for a `Search`."""

    STATE: ClassVar[tuple[str, ...]] = ()

    swarm: Swarm

    def step(self, parameters: Parameters) -> None:
        """Give the agents their next positions."""

    def sample(self, box: Box, count: int) -> Floats:
        """Positions for new agents, within this part of the swarm's box."""
        return box.sample(count, self.swarm.rng)

    def confine(self, x: Floats) -> None:
        """Make the points that an operator proposes admissible, in place."""
        x[:] = self.swarm.box.clip(x)

    def reset(self) -> None:
        """Forget what was learnt, after a restart."""
        return None

    def report(self) -> Report:
        return self.swarm.mean, math.nan, math.nan

    def caution(self) -> str | None:
        """After the first iteration, why the run is likely to mislead."""
        return None


class Loop(Search):
    """`steer` observes the swarm and returns the parameters. The loop reads `swarm_size` and
    `restart` among them, and leaves all others to the algorithm, whatever their shape."""

    STATE = ("swarm", "algorithm", "steer", "stage", "proposed")

    def __init__(
        self,
        algorithm: Algorithm,
        steer: Callable[[], Parameters] = dict,
        operators: Sequence[Operator] = (),
    ) -> None:
        self.swarm, self.algorithm = algorithm.swarm, algorithm
        self.steer, self.operators = steer, operators
        self.stage = 0  # 0 while the swarm is evaluated, then n for the n-th operator's points
        self.proposed = self.swarm.x

    def ask(self) -> Floats:
        return self.proposed if self.stage else self.swarm.x

    def tell(self, scores: Scores) -> Report | None:
        swarm, algorithm, operators = self.swarm, self.algorithm, self.operators
        if self.stage:
            operator = operators[self.stage - 1]
            if self._offer(operator, operator._take_scores(swarm, self.proposed, scores)):
                return None
        else:
            swarm.receive(scores)
        while self.stage < len(operators):
            operator, self.stage = operators[self.stage], self.stage + 1
            if self._offer(operator, operator._take_turn(swarm)):
                return None
        self.stage = 0
        swarm.take_stock()

        parameters = swarm.parameters = self.steer()
        if "swarm_size" in parameters:
            agents = max(share_of(swarm.first_agents, parameters["swarm_size"]), MIN_AGENTS)
            if agents != swarm.agents:
                _check_growth(agents, swarm.dimensions)
                swarm.resize(agents, algorithm.sample)
                parameters = swarm.parameters
        if parameters.get("restart", 0) > 0.5:
            swarm.restart(algorithm.sample(swarm.box, swarm.agents))
            algorithm.reset()
        else:
            algorithm.step(parameters)
        return algorithm.report()

    def interim(self) -> Report | None:
        if not self.operators[self.stage - 1]._begins_step(self.swarm):
            return None
        return kernels.summary(self.swarm.fitness)[1], *self.algorithm.report()[1:]

    def headcount(self) -> int:
        return self.swarm.agents

    def caution(self) -> str | None:
        return self.algorithm.caution()

    def _offer(self, operator: Operator, points: Floats | None) -> bool:
        """After an operator's turn, say whether it has points to evaluate."""
        self.swarm.settle()
        if points is None or not len(points):
            return False
        x = np.array(np.transpose(points), float, order="C")
        if x.ndim != 2 or len(x) != self.swarm.dimensions:
            raise InputError(f"{operator} must propose a row per point, not shape {x.T.shape}")
        self.algorithm.confine(x)
        self.proposed = x
        return True


def _check_growth(agents: int, dimensions: int) -> None:
    if agents > (most := min(MAX_AGENTS, MAX_NUMBERS // (12 * dimensions))):
        raise InputError(f"swarm_size asks for {agents:,} agents, and at most {most:,} fit")
