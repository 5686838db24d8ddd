"""Optimisers that keep their own loop, and so are answered from inside their objective."""

import math
import zlib
from array import array
from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..jit import Floats
from ..population.protocol import Report, Search, Start
from ..population.scores import Scores
from .adapter import as_numbers

Evaluate = Callable[[Floats], Floats]  # a column a point in, the numbers to minimise out
ForeignLoop = Callable[[Evaluate, "SelfDriven"], object]


class Spent(BaseException):
    """Ends a foreign loop from within. It is no `Exception`, which a loop might catch."""


class Tally:
    """Counts a swarm's worth of evaluations as an iteration, whatever a method's own population,
    so that the same `agents` and `iterations` give every method the same budget."""

    STATE = ("values",)

    def __init__(self, start: Start) -> None:
        self.agents, self.clock = start.x.shape[1], start.clock
        self.values: list[float] = []

    @property
    def room(self) -> int:
        return self.agents - len(self.values)

    def count(self, fitness: Floats) -> Report | None:
        self.values += fitness.tolist()
        if self.room > 0 and not self.clock.is_spent:
            return None
        finite = [value for value in self.values if value < math.inf]
        self.values = self.values if self.room > 0 else []  # a run may be given more budget
        mean = float((np.array(finite) / len(finite)).sum()) if finite else math.nan
        return mean, math.nan, math.nan


class SelfDriven(Search):
    """A foreign loop's state cannot be saved. So the values that it was told are, and a run that
    goes on tells it the same again, without an evaluation."""

    STATE = ("first", "origin", "told", "trail", "tally", "planned")

    def __init__(self, start: Start, loop: ForeignLoop) -> None:
        self.start, self.loop, self.tally = start, loop, Tally(start)
        self.first, self.origin = start.x, start.rng.bit_generator.state
        self.told, self.trail = array("d"), 0  # the trail is a checksum of the points
        self.planned, self.remark = 0, ""  # the latter warns the user when the run is over
        self._asked, self._fitness = start.x, np.empty(0)

    def ask(self) -> Floats:
        return self._asked

    def tell(self, scores: Scores) -> Report | None:
        # It remembers old numbers, so a tolerance that shrinks would hold it at outdated points.
        fitness = self._fitness = as_numbers(scores, self.start.ranking, is_final=True)
        self.told.extend(fitness.tolist())
        self.trail = zlib.crc32(self._asked.data, self.trail)
        return self.tally.count(fitness)

    def budget(self) -> int:
        """In evaluations. Under a time limit alone, it is guessed from the pace so far."""
        clock = self.start.clock
        limit = min(clock.max_evals, clock.iterations * self.tally.agents)
        if limit == math.inf and not clock.progress:
            raise InputError("this optimiser needs max_evals or iterations, to know its budget")
        self.planned = self.planned or int(
            limit if limit < math.inf else clock.evaluations / clock.progress
        )
        return self.planned

    def drive(self, advance: Callable[[], bool]) -> None:
        """`advance` asks, evaluates and tells once, and says whether the run goes on."""
        box, agents, errors = self.start.box, self.tally.agents, np.geterr()
        endings: list[BaseException] = []
        known, retraced, trail = len(self.told), 0, 0

        def answer(x: Floats) -> Floats:
            nonlocal retraced, trail
            if retraced < known:
                fitness = np.array(self.told[retraced : retraced + x.shape[1]])
                retraced, trail = retraced + x.shape[1], zlib.crc32(x.data, trail)
                if retraced >= known and trail != self.trail:
                    raise InputError(
                        "the optimiser does not retrace its steps, so the saved run cannot go on; "
                        "another version of its library, or another processor, began it"
                    )
                return fitness
            self._asked = x
            if not advance():
                raise Spent
            return self._fitness

        def evaluate(x: Floats) -> Floats:
            try:
                if endings:  # the loop caught its ending, and asks on
                    raise Spent
                parts = []
                with np.errstate(**errors):
                    while x.shape[1]:
                        room = agents - retraced % agents if retraced < known else self.tally.room
                        parts.append(answer(box.clip(x[:, :room])))
                        x = x[:, room:]
                return parts[0] if len(parts) == 1 else np.concatenate(parts)
            except BaseException as error:
                endings.append(error)
                raise Spent from None

        self.start.rng.bit_generator.state = self.origin
        try:
            self.loop(evaluate, self)
        except BaseException:
            if not endings:  # otherwise it is our own ending, in whatever the library wraps it
                raise
        if endings and not isinstance(endings[0], Spent):
            raise endings[0]
