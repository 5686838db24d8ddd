"""What a parameter is, and the two that the loop offers with every algorithm."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from numpy import ndarray

from ..errors import InputError, check_number
from ..files.pickles import portable
from ..files.source import place_of_caller
from ..jit import Floats

Value = float | Floats  # one for the whole swarm, or one for each agent
Parameters = Mapping[str, Any]  # of `Value`s; which of the two, only a run can tell

MIN_AGENTS = 2
_HALF = 0.5 + 1e-9  # a count rounds half up, also where 24.5 has become 24.499999999999996


@portable
@dataclass(frozen=True)
class Parameter:
    """A number that an `Algorithm` reads in each iteration, and that a controller may set.

    Parameters
    ----------
    meaning : str
        What it is, in a few words, for reports and the workbench.
    low, high : float
        The limits of its values.
    default : float or callable
        Its value without a controller: a number, or a function of the progress of the run, which
        goes from 0 to 1. Leave it out only if `Algorithm.defaults` or an option gives it.
    per_agent : bool, default False
        Whether each agent may have a value of its own. It then arrives as a column.
    log : bool, default False
        Whether its useful values span several powers of ten.
    span : pair of float, optional
        The range of its useful values, if that is much narrower than its limits.
    options : sequence of str, optional
        The algorithm's options that only serve to give this parameter its default.
    decides : str, optional
        A quantity that several parameters determine, so that a controller may set only one of them.

    Raises
    ------
    InputError
        If the limits are not in order, or the default lies outside them.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> a = fg.Parameter("the wolves' step", 0, 2, default=lambda progress: 2 - 2 * progress)
    >>> a.default(0.25)
    1.5
    """

    meaning: str
    low: float
    high: float
    default: float | Callable[[float], float] | None = None
    _: KW_ONLY
    per_agent: bool = False
    log: bool = False
    span: tuple[float, float] | None = None
    options: Sequence[str] = ()
    decides: str = ""

    def __post_init__(self) -> None:
        try:
            self._check()
        except InputError as error:
            raise InputError(f"{place_of_caller()}: {error}") from None

    def _check(self) -> None:
        if not isinstance(self.meaning, str):
            raise InputError("a Parameter begins with its meaning in words, and then its limits")
        subject = f"of the parameter “{self.meaning}”"
        check_number(f"the lower limit {subject}", self.low)
        check_number(f"the upper limit {subject}", self.high, math.nextafter(self.low, math.inf))
        if self.log and (self.span or (self.low,))[0] <= 0:
            raise InputError(f"with log=True, the lower limit {subject} must be above 0")
        for end in self.span or ():
            check_number(f"the span {subject}", end, self.low, self.high)
        if callable(self.default):
            for progress in (0.001, 0.25, 0.5, 0.75, 1.0):
                when = f"at progress {progress:g}, the default {subject}"
                self._within_limits(when, self.default(progress))
        elif self.default is not None:
            check_number(f"the default {subject}", self.default, self.low, self.high)

    def _within_limits(self, subject: str, value: float) -> float:
        """A schedule may miss a limit by a hair, as one that falls to 0 misses 1e-12."""
        hair = 1e-9 * (self.high - self.low)
        if not (isinstance(value, Real) and self.low - hair <= value <= self.high + hair):
            check_number(subject, value, self.low, self.high)
        return min(max(value, self.low), self.high)


Steerable = Mapping[str, Parameter]  # the parameters that a controller may set

LOOP_PARAMETERS = {
    "restart": Parameter(
        "restart switch: above 0.5, the algorithm begins again from new random positions", 0, 1, 0
    ),
    "swarm_size": Parameter(
        "number of agents as a multiple of the first number; the worst are removed first",
        *(0, 50, 1),
        span=(0.2, 4),
    ),
}


def share_of(agents: int, share: float) -> int:
    return int(agents * share + _HALF)


def collapsed(values: Floats) -> Value:
    """One number if all are equal, so that such an array gives exactly the run of that constant."""
    numbers = values.tolist()
    return numbers[0] if numbers.count(numbers[0]) == len(numbers) else values


def mean_of(value: Value) -> float:
    return math.fsum(value.tolist()) / value.size if isinstance(value, ndarray) else value


def is_active(value: Value) -> bool:
    """Whether a factor is other than 0 for some agent."""
    return isinstance(value, ndarray) or value != 0
