"""What a search is given, and what it must answer to."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from ..jit import Floats
from .box import Box
from .ranking import Ranking
from .scores import Scores

Report = tuple[float, ...]  # of an iteration: the mean fitness, and the method's further columns


@dataclass
class Clock:
    """How far a run has come. It ends at the first limit that it reaches."""

    STATE = ("iteration", "evaluations", "progress", "seconds", "is_spent")

    iterations: float
    max_evals: float
    iteration: int = 1
    evaluations: int = 0
    progress: float = 0.0
    max_seconds: float = math.inf
    seconds: float = 0.0
    is_spent: bool = False  # nothing more will be evaluated, even if the iteration wants it

    @property
    def length(self) -> float:
        """T: the iterations that the run will have, at its pace so far."""
        return self.iteration / self.progress

    def evaluations_left(self, agents: int) -> float:
        """With so many an iteration. Under a limit of time, it is a guess from the pace so far."""
        left = min(self.max_evals - self.evaluations, (self.iterations - self.iteration) * agents)
        if self.seconds > 0:
            return min(left, self.evaluations * (self.max_seconds / self.seconds - 1))
        return left


@dataclass(frozen=True)
class Start:
    box: Box
    x: Floats  # the first swarm, which is the same for every method given the same seed
    clock: Clock
    rng: np.random.Generator
    ranking: Ranking | None = None  # under constraints
    is_binary: bool = False  # every variable has two values, at the two ends of its side
    signals: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)  # the user's own
    is_stepped: NDArray[np.bool_] | bool = False  # for each variable, whether it lies on a grid
    is_noisy: bool = False  # as the user has said
    recorder: Callable[[Any], Any] | None = None  # a schedule that only reads the signals


class Search(Protocol):
    """A method under way. `STATE` names the attributes that change in a run, and so must be kept
    to go on with it; the classes of those attributes may have a `STATE` in turn."""

    STATE: ClassVar[tuple[str, ...]]

    def ask(self) -> Floats:
        """The points to evaluate next, a column each. The caller does not change them."""

    def tell(self, scores: Scores) -> Report | None:
        """Take their scores; None means that the iteration needs more evaluations."""

    def interim(self) -> Report | None:
        """After `tell` gave None: a report if the next points begin a step of local search."""
        return None

    def headcount(self) -> int | None:
        """How many agents it has now, if that can change."""
        return None

    def caution(self) -> str | None:
        """After the first iteration, why the run is likely to mislead."""
        return None
