"""Signals that describe the swarm as a whole."""

import math

import numpy as np

from ..errors import InputError
from ..jit import Floats, lean_kernel
from ..limits import MAX_NUMBERS
from ..population.swarm import Swarm


def ratio(numerator: float, denominator: float) -> float:
    """0 where the ratio is undefined, as at the first iteration or without a finite value."""
    value = numerator / denominator if denominator else 0.0
    if -1e100 < value < 1e100:
        return value
    return 0.0 if math.isnan(value) else math.copysign(1e100, value)


def progress(swarm: Swarm) -> float:
    r"""Share of the run's budget that has been spent, from 0 to 1.

    $$\frac{t}{T}$$

    $T$ is the number of iterations. If evaluations or time are limited, it is the largest share
    that has been spent of any limit.
    """
    return swarm.clock.progress


def fitness_spread(swarm: Swarm) -> float:
    r"""Where the mean fitness lies between the best (0) and the worst (1). FGSA calls it SD.

    $$\frac{\bar{f}(t) - b(t)}{w(t) - b(t)}$$

    Yu et al. (2020), Eq. 18, use it as a measure of diversity. It does not depend on how far apart
    the agents are; `diversity` does.
    """
    return ratio(swarm.mean / 2 - swarm.best / 2, swarm.worst / 2 - swarm.best / 2)


def best_progress(swarm: Swarm) -> float:
    r"""Latest improvement of the best fitness, relative to the whole run. FGSA calls it ZM.

    $$\frac{b(t-1) - b(t)}{\bar{b}(t) - b(t)}$$

    $\bar{b}(t)$ is the mean of $b(1)$ to $b(t)$. This is Eq. 19 of Yu et al. (2020) as printed. It
    is 0 without a change, and it can be negative or exceed 1.
    """
    return ratio(swarm.previous_best - swarm.best, swarm.mean_of_bests - swarm.best)


def best_progress_swarm(swarm: Swarm) -> float:
    r"""Latest improvement of the best fitness, relative to the swarm's mean fitness.

    $$\frac{b(t-1) - b(t)}{\bar{f}(t) - b(t)}$$

    This is another reading of ZM in Yu et al. (2020), Eq. 19. It is negative if the best fitness
    has become worse.
    """
    return ratio(swarm.previous_best - swarm.best, swarm.mean - swarm.best)


def distance_spread(swarm: Swarm) -> float:
    r"""Where the mean distance between agents lies between the least (0) and greatest (1).

    $$\frac{\bar{d} - d_{\min}}{d_{\max} - d_{\min}}$$

    $d$ is the Euclidean distance, taken over all pairs of agents. It is ED in Yu et al. (2020), Eq.
    5. Its cost grows with the square of the number of agents.
    """
    from scipy.spatial.distance import pdist

    if swarm.agents**2 > MAX_NUMBERS:
        most = math.isqrt(MAX_NUMBERS)
        raise InputError(f"distance_spread takes at most {most:,} agents; diversity takes any")
    distances = pdist(swarm.positions)
    return ratio(float(distances.mean() - distances.min()), float(np.ptp(distances)))


def mean_progress(swarm: Swarm) -> float:
    r"""Relative change of the mean fitness since the previous iteration.

    $$\frac{\bar{f}(t) - \bar{f}(t-1)}{\bar{f}(t)}$$

    It is CM in Yu et al. (2020), Eq. 6. Where the fitness is positive, an improvement makes it
    negative.
    """
    return ratio(swarm.mean - swarm.previous_mean, swarm.mean)


@lean_kernel
def _radius(x: Floats) -> float:
    """The root mean square of the agents' distances from their centre."""
    squares, agents = 0.0, x.shape[1]
    for d in range(len(x)):
        total = 0.0
        for i in range(agents):
            total += x[d, i]
        for i in range(agents):
            squares += (x[d, i] - total / agents) ** 2
    return math.sqrt(squares / agents)


def diversity(swarm: Swarm) -> float:
    r"""How widely the agents are spread in the search box, from 0 (all at one point) to 1.

    $$\frac{2 R}{L}$$

    It is about 0.58 at the start, when the agents are spread uniformly.
    """
    return ratio(2 * _radius(swarm.x), swarm.box.diagonal)


def success_rate(swarm: Swarm) -> float:
    r"""Share of the agents that are better than in the previous iteration.

    $$\frac{1}{N} \sum_{i=1}^{N} [f_i(t) < f_i(t-1)]$$

    It is 0 in the first iteration, and in the first after a restart.
    """
    if swarm.age == 1:
        return 0.0
    return np.count_nonzero(swarm.fitness < swarm.previous_fitness) / swarm.agents


def stall(swarm: Swarm) -> float:
    """Number of iterations since the swarm last found a new best value.

    $$t - t_b$$

    $t_b$ is the latest iteration in which the best of the agents' own best values improved. A
    restart begins the count again.
    """
    return swarm.stall


def _in_steps(radius: float, swarm: Swarm) -> float:
    return math.log(radius + 1e-300) - math.log(swarm.gravity + 1e-300)


def reach(swarm: Swarm) -> float:
    r"""Radius of the swarm relative to the gravitational constant G, as a natural logarithm.

    $$\ln \frac{R}{G}$$

    G sets the length of a step. Above 0, a step is shorter than the swarm's radius.
    """
    return _in_steps(_radius(swarm.x), swarm)


def memory_success(swarm: Swarm) -> float:
    r"""Share of the agents that improved their own best value, smoothed over five iterations.

    $$m(t) = m(t-1) + \frac{s(t) - m(t-1)}{\min(k, 5)}$$

    $s(t)$ is that share in iteration $t$ alone. $k$ counts the iterations after the swarm's first
    one, in which $m$ is 0. A restart begins the count again.
    """
    return swarm.memory_success


def memory_reach(swarm: Swarm) -> float:
    r"""Radius of the agents' own best points relative to G, as a natural logarithm.

    $$\ln \frac{R_p}{G}$$

    It is like `reach`, but an agent that flies far away does not change it.
    """
    return _in_steps(swarm.elite()[1], swarm)


def ties(swarm: Swarm) -> float:
    r"""Share of the agents whose own best value equals the best of the swarm.

    $$\frac{1}{N} \sum_{i=1}^{N} [p_i = p_{\min}]$$

    It is near 1 on a plateau, and when the swarm has converged.
    """
    values = swarm.memory_fitness.tolist()
    return values.count(min(values)) / swarm.agents


def lag(swarm: Swarm) -> float:
    r"""How far a restarted swarm is behind the best value from before, on a logarithmic scale.

    $$\log_{10} \left(1 + \max \left(0, \frac{p_{\min} - e}{\tilde{p} - p_{\min}} \right) \right)$$

    $e$ is the best value from before the latest restart, and $\tilde{p}$ is the median of the $p_i$
    (the upper one, if $N$ is even). It is 0 until the first restart. A large value means that the
    swarm is converging to a worse optimum than one it has already found.
    """
    if swarm.earlier_best == math.inf:
        return 0.0
    values = np.sort(swarm.memory_fitness)
    best, median = values.item(0) / 2, values.item(swarm.agents // 2) / 2
    return math.log10(1 + max(ratio(best - swarm.earlier_best / 2, median - best), 0))


def extent(swarm: Swarm) -> float:
    r"""Radius of the agents' own best points relative to the search box, as a power of ten.

    $$\log_{10} \frac{R_p}{L}$$

    At −6, these points lie about a millionth of the box's diagonal from their centre.
    """
    return math.log10(max(ratio(swarm.elite()[1], swarm.box.diagonal), 1e-300))


def reserve(swarm: Swarm) -> float:
    r"""Evaluations that are left per squared dimension, as a power of ten.

    $$\log_{10} \frac{\max(E, 1)}{D^2}$$

    $E$ is the number of evaluations that are left. Under a limit of time, it is estimated from the
    pace so far.
    """
    return math.log10(
        max(swarm.clock.evaluations_left(swarm.first_agents), 1) / swarm.dimensions**2
    )


def allowance(swarm: Swarm) -> float:
    r"""The whole run's evaluations per squared dimension, as a power of ten.

    $$\log_{10} \frac{S + E}{D^2}$$

    $S$ is the number of evaluations that have been spent, and $E$ is as for `reserve`.
    """
    clock = swarm.clock
    total = clock.evaluations + max(clock.evaluations_left(swarm.first_agents), 0)
    return math.log10(max(total, 1) / swarm.dimensions**2)


def restarts(swarm: Swarm) -> float:
    r"""Number of times that the swarm has been restarted.

    $$\sum_{k=1}^{t-1} [r(k) > 0.5]$$

    $r(k)$ is the parameter `restart` in iteration $k$.
    """
    return swarm.restarts


def feasible_share(swarm: Swarm) -> float:
    r"""Share of the agents that have a valid value and meet all constraints.

    $$\frac{1}{N} \sum_{i=1}^{N} [v_i = 0] \, [f_i(t) < \infty]$$

    $v_i$ is the total violation of the constraints by agent $i$.
    """
    return np.count_nonzero((swarm.violation == 0) & (swarm.fitness < math.inf)) / swarm.agents


def best_value(swarm: Swarm) -> float:
    r"""The best fitness found so far, in the objective's own units.

    $$p_{\min}$$

    Give the input a `scale` and an `offset` that suit your objective.
    """
    return ratio(swarm.memory_fitness.item(swarm.memory_fitness.argmin()), 1.0)


def best_level(swarm: Swarm) -> float:
    r"""The best fitness found so far, as a share of the worst in the first iteration.

    $$\frac{p_{\min}}{w(1)}$$

    It is the normalised best value of Shi and Eberhart (2001), with 0 as the lower bound. So it
    suits only an objective whose minimum is near 0; for others, read `best_value`.
    """
    return ratio(best_value(swarm), swarm._first_worst)


@lean_kernel
def _saturated(new: Floats, old: Floats, agents: int) -> float:
    """Of the changes between two arrays of any shape. An unknown value has not changed."""
    squares, ours, theirs = 0.0, new.flat, old.flat
    for n in range(new.size):
        if ours[n] < np.inf and theirs[n] < np.inf:
            squares += (2 * min(abs(ours[n] / 2 - theirs[n] / 2), 1e6)) ** 2
    z = min(math.sqrt(squares / agents), 1e3)
    return 1 - (1 + z) * math.exp(-z)


def position_change(swarm: Swarm) -> float:
    r"""How far the agents have moved since the previous iteration, from 0 (not at all) to 1.

    $$1 - (1 + z) e^{-z}, \quad z^2 = \frac{1}{N} \sum_{i=1}^{N} \|x_i(t) - x_i(t-1)\|^2$$

    $z$ is PC in Liu and Lampinen (2005). It depends on the units of the variables.
    """
    return _saturated(swarm.x, swarm.recall().get("x", swarm.x), swarm.agents)


def fitness_change(swarm: Swarm) -> float:
    r"""How much the agents' fitness has changed since the previous iteration, from 0 to 1.

    $$1 - (1 + z) e^{-z}, \quad z^2 = \frac{1}{N} \sum_{i=1}^{N} (f_i(t) - f_i(t-1))^2$$

    $z$ is FC in Liu and Lampinen (2005). It depends on the units of the objective.
    """
    return _saturated(swarm.fitness, swarm.previous_fitness, swarm.agents)
