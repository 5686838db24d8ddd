"""How large and how long a run is."""

import itertools
import math
from collections.abc import Callable

from ..errors import InputError, check_number
from ..limits import MAX_AGENTS, MAX_NUMBERS
from ..methods import METHODS, Method
from ..methods.setup import DEFAULT_AGENTS
from ..population.protocol import Clock

DEFAULT_ITERATIONS = 1000
MAX_RESERVE = 1000  # evaluations


def first_agents(
    agents: int | None, method: Method, dimensions: int, max_evals: float | None
) -> int:
    """The number that was given, or else the method's own, or else the default."""
    if agents is not None:
        return agents
    check_budget(2, None, max_evals)
    own = method.usual_agents(dimensions, max_evals or math.inf)
    if method.FIRST_POINTS:  # then the number only measures an iteration
        return int(max(min(DEFAULT_AGENTS, (max_evals or math.inf) / 2), 2))
    return DEFAULT_AGENTS if own is None else int(min(own, max_evals or own))


def check_budget(
    agents: int, iterations: int | None, max_evals: float | None, max_seconds: float | None = None
) -> Clock:
    check_number("agents", agents, 2, MAX_AGENTS, whole=True)
    if iterations is not None:
        check_number("iterations", iterations, 1, whole=True)
    if max_seconds is not None:
        check_number("max_seconds", max_seconds, 1e-6)
    if max_evals is not None:
        if isinstance(max_evals, float) and max_evals.is_integer():
            max_evals = int(max_evals)
        check_number("max_evals", max_evals, 1, whole=True)
        if max_evals < agents:
            raise InputError(
                f"max_evals = {max_evals} is too small to evaluate {agents} agents once"
            )
    usual = math.inf if max_evals or max_seconds else DEFAULT_ITERATIONS
    return Clock(iterations or usual, max_evals or math.inf, max_seconds=max_seconds or math.inf)


def without_reserve(clock: Clock, agents: int) -> Clock:
    """Under noise, a tenth of each limit is kept for evaluating the best points again."""
    max_evals = clock.max_evals - _reserve(clock.max_evals)
    iterations = clock.iterations - math.ceil(_reserve(clock.iterations * agents) / agents)
    return Clock(iterations, max_evals, max_seconds=0.9 * clock.max_seconds)


def _reserve(evaluations: float) -> int:
    return max(int(min(evaluations / 10, MAX_RESERVE)), 2)


def check_noisy_budget(
    agents_for: Callable[[int], int], iterations: int | None, max_evals: int | None
) -> None:
    """`agents_for` gives the size of the first swarm under a number of evaluations."""
    check_budget(agents_for(MAX_RESERVE), iterations, None)
    check_budget(2, None, max_evals)
    why = "with noisy=True a tenth of the budget confirms the result"
    if iterations == 1:
        raise InputError(f"iterations = 1 is too small: {why}. The least that works is 2.")
    if max_evals:
        budgets = itertools.count(max(int(max_evals), 2))
        if (least := next(n for n in budgets if n - _reserve(n) >= agents_for(n))) > max_evals:
            raise InputError(
                f"max_evals = {max_evals} is too small: {why}, and the rest must evaluate the "
                f"first points. The least that works is {least}."
            )


def check_size(method: Method, agents: int, dimensions: int) -> None:
    """Refuse a run that would not fit in memory, and name one that would."""
    if (numbers := method.numbers_held(agents, dimensions)) <= MAX_NUMBERS:
        return
    fitting = MAX_NUMBERS // METHODS["fgsa"][0].numbers_held(1, dimensions)
    advice = f'method="fgsa" or "pso" fits with up to {min(fitting, MAX_AGENTS):,} agents'
    raise InputError(
        f"with {agents:,} agents in {dimensions:,} dimensions this method would need about "
        f"{numbers * 8 / 1e9:,.1f} GB of memory, and the limit is {MAX_NUMBERS * 8 / 1e9:g} GB; "
        + (advice if fitting >= 2 else "no method fits so many dimensions")
    )
