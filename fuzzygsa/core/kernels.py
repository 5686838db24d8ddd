"""The compiled loops of one GSA step. Equation numbers are those of Yu et al. (2020).

They fill arrays that they are given, because returning a new one costs a microsecond.
"""

import numpy as np

from ..jit import Floats, Ints, fused_kernel, inlined, kernel
from .stream import GAMMA, QUARTER_SCALES, Stream, draw, quarters, uniform

EPSILON = 2.0**-52
REDRAW, CLIP, REFLECT, ABSORB = range(4)


@kernel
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


@kernel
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


@kernel
def survey(
    x: Floats, fitness: Floats, memory: Floats, memory_fitness: Floats
) -> tuple[float, float, float, float, bool]:
    """Let each agent remember its best point, and sum the swarm up.

    Returns the `summary`, the share of agents that beat their own record, and whether one beat
    the swarm's.
    """
    record, improved = np.inf, 0
    for i in range(fitness.size):
        record = min(record, memory_fitness[i])
        improved += fitness[i] < memory_fitness[i]
        if fitness[i] <= memory_fitness[i]:
            memory_fitness[i] = fitness[i]
            for d in range(len(x)):
                memory[d, i] = x[d, i]
    best, mean, worst = summary(fitness)
    return best, mean, worst, improved / fitness.size, best < record


@kernel
def rank(fitness: Floats, order: Ints) -> None:
    """Agents from best to worst; ties go to the lower index. Counting beats sorting here."""
    for i in range(fitness.size):
        own, place = fitness[i], 0
        for j in range(fitness.size):
            place += (fitness[j] < own) | ((fitness[j] == own) & (j < i))
        order[place] = i


@kernel
def weigh(fitness: Floats, order: Ints, masses: Floats) -> None:
    """Rank the agents, and give them masses by Eqs. 14 to 17. A bad value has no mass."""
    rank(fitness, order)
    finite = fitness.size
    while finite > 0 and fitness[order[finite - 1]] == np.inf:
        finite -= 1
    best, worst = fitness[order[0]] / 2, fitness[order[finite - 1]] / 2
    total = 0.0
    for i in range(fitness.size):
        masses[i] = 0.0
        if fitness[i] < np.inf or finite == 0:
            masses[i] = (fitness[i] / 2 - worst) / (best - worst) if best < worst else 1.0
            total += masses[i]
    for i in range(fitness.size):
        masses[i] /= total


@kernel
def weigh_in_turn(fitness: Floats, order: Ints, masses: Floats) -> None:
    """PSOGSA's masses. Each is divided by the sum as it then stands, as in the authors' code."""
    rank(fitness, order)
    best, _, worst = summary(fitness)
    for i, value in enumerate(fitness):
        mass = (value / 2 - 0.99 * worst / 2) / (best / 2 - worst / 2) if best < worst else 1.0
        masses[i] = mass if value < np.inf else 0.0
    for i in range(masses.size):
        mass = 5 * masses[i] / masses.sum()
        masses[i] = mass if np.isfinite(mass) else 0.0


@kernel
def weigh_by_rank(order: Ints, kbest: int, masses: Floats) -> None:
    """Masses that fall in a line over the Kbest agents, and sum to 1 over them."""
    for place in range(order.size):
        masses[order[place]] = max(kbest - place, 0) / (kbest * (kbest + 1) / 2)


@kernel
def _towards(difference: float, radius: float | None) -> float:
    if radius is None:
        return difference
    return difference if abs(difference) < radius else -difference  # He et al., Eqs. 18 and 19


@inlined
def _squared_distances(x: Floats, sources: Floats, j: tuple[int, ...], out: Floats) -> None:
    """From every agent to four sources. Two dimensions a pass halve the traffic to `out`."""
    out.fill(0.0)
    for d in range(0, len(x), 2):
        e = min(d + 1, len(x) - 1)
        both = 1.0 if e > d else 0.0
        s0, s1, s2, s3 = sources[d, j[0]], sources[d, j[1]], sources[d, j[2]], sources[d, j[3]]
        t0, t1, t2, t3 = sources[e, j[0]], sources[e, j[1]], sources[e, j[2]], sources[e, j[3]]
        for i in range(x.shape[1]):
            y, z = x[d, i], x[e, i]
            out[0, i] = out[0, i] + (s0 - y) ** 2 + both * (t0 - z) ** 2
            out[1, i] = out[1, i] + (s1 - y) ** 2 + both * (t1 - z) ** 2
            out[2, i] = out[2, i] + (s2 - y) ** 2 + both * (t2 - z) ** 2
            out[3, i] = out[3, i] + (s3 - y) ** 2 + both * (t3 - z) ** 2


@fused_kernel
def attract(
    x: Floats,
    sources: Floats,
    masses: Floats,
    order: Ints,
    kbest: int,
    gravity: float,
    epsilon: float,
    radii: Floats | None,
    stream: Stream,
    acceleration: Floats,
) -> None:
    """Accelerations by Eqs. 9 and 10, with one random number per agent, attractor and dimension.

    Attractors are taken four at a time, which keeps the sums in registers; a last group is filled
    up with massless ones. An agent's pull on itself is zero by its zero distance. With `radii`, a
    coordinate at least that far from the attractor's is pushed away instead.
    """
    dimensions, agents = x.shape
    acceleration.fill(0.0)
    w = np.empty((4, agents))
    position, last = stream[0], kbest - 1
    for k in range(0, kbest, 4):
        j = order[k], order[min(k + 1, last)], order[min(k + 2, last)], order[min(k + 3, last)]
        _squared_distances(x, sources, j, w)
        for n in range(4):
            pull = gravity * masses[j[n]] * QUARTER_SCALES[n] if k + n < kbest else 0.0
            for i in range(agents):
                w[n, i] = pull / (np.sqrt(w[n, i]) + epsilon)
        for d in range(dimensions):
            s0, s1, s2, s3 = sources[d, j[0]], sources[d, j[1]], sources[d, j[2]], sources[d, j[3]]
            radius = None if radii is None else radii[d]
            for i in range(agents):
                own = x[d, i]
                position += GAMMA
                u0, u1, u2, u3 = quarters(position)
                acceleration[d, i] += (
                    u0 * w[0, i] * _towards(s0 - own, radius)
                    + u1 * w[1, i] * _towards(s1 - own, radius)
                    + u2 * w[2, i] * _towards(s2 - own, radius)
                    + u3 * w[3, i] * _towards(s3 - own, radius)
                )
    stream[0] = position


@kernel
def attract_bits(
    x: Floats, sources: Floats, pulls: Floats, heaviest: Ints, stream: Stream, out: Floats
) -> None:
    """As `attract`, with the Hamming distance ÷ D as R, and 1/D as ε. `pulls` is G·M."""
    dimensions, agents = x.shape
    out.fill(0.0)
    for j in heaviest:
        distances = np.ones(agents)
        for d in range(dimensions):
            for i in range(agents):
                distances[i] += abs(sources[d, j] - x[d, i])
        for d in range(dimensions):
            for i in range(agents):
                weight = pulls[j] * dimensions / distances[i]
                out[d, i] += draw(stream) * weight * (sources[d, j] - x[d, i])


@kernel
def attract_by_sign(
    x: Floats, sources: Floats, pulls: Floats, heaviest: Ints, stream: Stream, out: Floats
) -> None:
    out.fill(0.0)
    position = stream[0]
    for j in heaviest:
        for d in range(len(x)):
            source, pull = sources[d, j], pulls[j]
            for i in range(x.shape[1]):
                position += GAMMA
                out[d, i] += uniform(position) * pull * np.sign(source - x[d, i])
    stream[0] = position


@fused_kernel
def blend(damped: Floats, factor: float, added: Floats, stream: Stream) -> None:
    """damped ← U·factor·damped + added, with a random number for each element."""
    a, b, position = damped.ravel(), added.ravel(), stream[0]
    for n in range(a.size):
        position += GAMMA
        a[n] = uniform(position) * factor * a[n] + b[n]
    stream[0] = position


@kernel
def confine(x: Floats, v: Floats, low: Floats, high: Floats, rule: int, stream: Stream) -> None:
    """Bring each coordinate outside the box back in. Only ABSORB touches the velocity."""
    for d in range(len(x)):
        lower, upper, inside = low[d], high[d], 0
        for i in range(x.shape[1]):
            inside += (lower <= x[d, i]) & (x[d, i] <= upper)
        if inside == x.shape[1]:
            continue
        for i in range(x.shape[1]):
            value, width = x[d, i], upper - lower
            if lower <= value <= upper:
                continue
            if rule == REDRAW or not np.isfinite(value):
                value = lower + draw(stream) * width
            elif rule == REFLECT and width > 0:
                value = upper - abs((value - lower) % (2 * width) - width)
            elif rule == ABSORB:
                v[d, i] = 0.0
            x[d, i] = min(max(value, lower), upper)


@kernel
def move(x: Floats, v: Floats, low: Floats, high: Floats, rule: int, stream: Stream) -> None:
    """Eq. 12, within the box."""
    positions, velocities = x.ravel(), v.ravel()
    for n in range(positions.size):
        positions[n] += velocities[n]
    confine(x, v, low, high, rule, stream)
