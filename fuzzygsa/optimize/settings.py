"""The settings of a run: those that decide its course, and those that may change as it goes on."""

from collections.abc import Callable
from dataclasses import dataclass

from ..methods import Setup
from ..population.protocol import Clock
from ..problems.constraints import EQUALITY_TOLERANCE, Constraint
from .budget import check_budget, without_reserve
from .evaluation.evaluator import Policy

LIMITS = ("iterations", "max_evals", "max_seconds", "target")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All that decides a run, beside its seed, its first points and the answers that it gets."""

    bounds: object
    setup: Setup
    agents: int
    integrality: object = None
    iterations: int | None = None
    max_evals: int | None = None
    max_seconds: float | None = None
    target: float | None = None
    maximize: bool = False
    is_constrained: bool = False
    cache: bool = False
    noisy: bool = False
    equality_tolerance: float = EQUALITY_TOLERANCE
    is_guarded: bool = False  # by a constraint with keep_feasible
    recorded: tuple[str, ...] = ()  # the signals that are kept beside the controller's
    first_budget: int | None = None  # max_evals at the start, for which the swarm was sized
    shows_fixed: bool = False  # to the method, as in the runs of release 0.2.0
    is_from_0_3: bool = True  # or earlier: then its answers keep the rows that they had

    def clock(self) -> Clock:
        clock = check_budget(self.agents, self.iterations, self.max_evals, self.max_seconds)
        return without_reserve(clock, self.agents) if self.noisy else clock


@dataclass(frozen=True)
class Handling:
    """How the user's functions are called, and what the user is shown. A checkpoint does not save
    this, since the call that continues a run brings its own."""

    args: tuple[object, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    vectorized: bool = False
    policy: Policy = Policy()
    callback: Callable[..., object] | None = None
    shows_progress: bool = False
    warns: bool = True  # of settings that are likely to mislead
    stated: frozenset[str] = frozenset()  # the keywords that overrule a problem's settings
