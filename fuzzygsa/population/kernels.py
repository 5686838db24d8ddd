"""The compiled loops that rank a swarm, sum it up and keep its agents' own bests."""

import math

import numpy as np

from ..jit import Floats, Ints, inlined, lean_kernel


@lean_kernel
def tally(values: Floats, sign: float, fitness: Floats) -> tuple[int, float, int]:
    """Fill `fitness` with values to minimise, +inf for any that is not finite.

    Returns the best one's place and value, and the count of the bad ones.
    """
    best = bad = 0
    for i in range(values.size):
        if np.isfinite(values[i]):
            fitness[i] = sign * values[i]
        else:
            fitness[i] = np.inf
            bad += 1
        if fitness[i] < fitness[best]:
            best = i
    return best, fitness[best], bad


@lean_kernel
def summary(fitness: Floats) -> tuple[float, float, float]:
    """The best, mean and worst finite value."""
    best, worst, count = np.inf, -np.inf, 0
    for value in fitness:
        if value < np.inf:
            best, worst, count = min(best, value), max(worst, value), count + 1
    if count == 0:
        return np.nan, np.nan, np.nan
    half_excess = 0.0  # halves, so that values near the largest float cannot overflow
    for value in fitness:
        if value < np.inf:
            half_excess += (value / 2 - best / 2) / count
    return best, best + half_excess + half_excess, worst


@lean_kernel
def survey(
    x: Floats, fitness: Floats, memory: Floats, memory_fitness: Floats, stalls: Ints
) -> tuple[float, float, float, float, bool]:
    """Let each agent remember its best point, and sum the swarm up.

    Returns the `summary`, the share of agents that beat their own record, and whether one beat
    the swarm's.
    """
    for d in range(len(x)):
        for i in range(fitness.size):
            new, old = x[d, i], memory[d, i]
            memory[d, i] = new if fitness[i] <= memory_fitness[i] else old
    record, improved = np.inf, 0
    for i in range(fitness.size):
        record = min(record, memory_fitness[i])
        stalls[i] = 0 if fitness[i] < memory_fitness[i] else stalls[i] + 1
        improved += stalls[i] == 0
        memory_fitness[i] = min(memory_fitness[i], fitness[i])
    best, mean, worst = summary(fitness)
    return best, mean, worst, improved / fitness.size, best < record


@lean_kernel
def as_columns(rows: Floats, low: Floats, high: Floats, clips: bool, x: Floats) -> int:
    """Copy the points, within the box if it `clips`, and count the coordinates that are NaN."""
    for d in range(len(x)):
        lower, upper = (low[d], high[d]) if clips else (-np.inf, np.inf)
        for i in range(x.shape[1]):
            value = lower if rows[i, d] < lower else rows[i, d]
            x[d, i] = upper if value > upper else value
    numbers, count = x.flat, 0
    for n in range(x.size):
        count += numbers[n] != numbers[n]
    return count


@lean_kernel
def retreat(x: Floats, fitness: Floats, memory: Floats, memory_fitness: Floats) -> None:
    """Put each agent that is worse than its own best point back on that point."""
    for i in range(fitness.size):
        if fitness[i] > memory_fitness[i]:
            fitness[i] = memory_fitness[i]
            for d in range(len(x)):
                x[d, i] = memory[d, i]


@lean_kernel
def others(shares: Floats, drawn: Ints) -> None:
    """Turn uniform numbers into distinct other agents, in a column for each agent."""
    count, agents = shares.shape
    for i in range(agents):
        for n in range(count):
            place = ahead = 1 + int(max(agents - 1 - n, 1) * shares[n, i])
            for _ in range(n):  # skip the places that are taken
                taken = 0
                for k in range(n):
                    taken += drawn[k, i] <= ahead
                ahead = place + taken
            drawn[n, i] = ahead
        for n in range(count):
            drawn[n, i] = (i + drawn[n, i]) % agents


@inlined
def _place(fitness: Floats, i: int) -> int:
    """Ties go to the lower index. Counting beats sorting here."""
    own, place = fitness[i], 0
    for j in range(fitness.size):
        place += (fitness[j] < own) | ((fitness[j] == own) & (j < i))
    return place


@lean_kernel
def rank(fitness: Floats, order: Ints) -> None:
    """Agents from best to worst."""
    for i in range(fitness.size):
        order[_place(fitness, i)] = i


@lean_kernel
def places(fitness: Floats, out: Floats) -> None:
    """Each agent's rank, from 0 for the best to 1 for the worst."""
    for i in range(fitness.size):
        out[i] = _place(fitness, i) / (fitness.size - 1)


def elite(memory: Floats, fitness: Floats, count: int) -> tuple[Floats, float]:
    """The best `count` points as offsets from their centre, and their root mean square length."""
    order, offsets = np.empty(fitness.size, np.int64), np.empty((len(memory), count))
    rank(fitness, order)
    return offsets, _centred(memory, order, offsets)


@lean_kernel
def _centred(memory: Floats, order: Ints, offsets: Floats) -> float:
    squares, count = 0.0, offsets.shape[1]
    for d in range(len(memory)):
        total = own = 0.0
        for n in range(count):
            offsets[d, n] = memory[d, order[n]]
            total += offsets[d, n]
        centre = total / count
        for n in range(count):
            offsets[d, n] -= centre
            own += offsets[d, n] * offsets[d, n]
        squares += own
    return math.sqrt(squares / count)
