"""How long a run is."""

import math

from ..core.protocol import Clock
from ..errors import InputError, check_number

DEFAULT_ITERATIONS = 1000
MAX_AGENTS = 100_000


def check_budget(agents: int, iterations: int | None, max_evals: float | None) -> Clock:
    check_number("agents", agents, 2, MAX_AGENTS, whole=True)
    if iterations is not None:
        check_number("iterations", iterations, 1, whole=True)
    if max_evals is None:
        return Clock(iterations or DEFAULT_ITERATIONS, math.inf)
    if isinstance(max_evals, float) and max_evals.is_integer():
        max_evals = int(max_evals)
    check_number("max_evals", max_evals, 1, whole=True)
    if max_evals < agents:
        raise InputError(f"max_evals = {max_evals} is too small to evaluate {agents} agents once")
    return Clock(iterations or math.inf, max_evals)
