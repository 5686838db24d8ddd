"""Signals that say how local search is faring. Each is 0 where its operator is missing."""

from ..population.swarm import Swarm
from .swarm import ratio


def local_lead(swarm: Swarm) -> float:
    r"""Whether a descent of the operator newton is under way and holds the best point of the run.

    $$[d \le e]$$

    $d$ is the best value of the present descent, and $e$ that of the whole run. Under constraints
    it is 1 during every descent, since one may pass through worse and infeasible points.
    """
    own = swarm.records.get("descents")
    return float(bool(own and own.present and (swarm.is_constrained or own.own_best <= own.best)))


def local_success(swarm: Swarm) -> float:
    r"""Smoothed share of the descents of the operator newton that set a new best value.

    $$s \leftarrow s + 0.4\,([d < e] - s)$$

    It starts at 1, and changes when a descent ends. $d$ is the best value of that descent, and $e$
    the best of the run when it began. It is halved when the swarm beats a descent's record.
    """
    return float(getattr(swarm.records.get("descents"), "success", 0))


def local_effort(swarm: Swarm) -> float:
    r"""Evaluations that descents have used so far, for each variable. It is about their steps.

    $$\frac{S_d}{D}$$
    """
    return float(getattr(swarm.records.get("descents"), "spent", 0) / swarm.dimensions)


def local_outlook(swarm: Swarm) -> float:
    r"""Whether descents (above 0.5) or the swarm (below) would end lower, each at its present pace.

    $$\frac{r_d E + (p_{\min} - e)}{r_d E + (p_{\min} - e) + r_s E}$$

    $r_d$ is what descents have lately taken off the run's best value $e$ with one evaluation, and
    $r_s$ what the swarm has taken off its own best value. Both are averaged over about $10 D$
    evaluations, and $E$ evaluations are left. Under constraints it is 1.
    """
    if not (descents := swarm.records.get("descents")):
        return 0.0
    left = max(swarm.clock.evaluations_left(swarm.agents), 0)
    ours, theirs = descents.pace.gain_in(left), descents.swarm_pace.gain_in(left)
    ours += ratio(descents.swarm_best - descents.best[1], 1.0)
    return 1.0 if swarm.is_constrained else 1 - ratio(theirs, ours + theirs)


def model_success(swarm: Swarm) -> float:
    r"""Smoothed share of the steps of the operator model that gave the swarm a new best value.

    $$s \leftarrow s + 0.2\,([f < p_{\min}] - s)$$

    $f$ is the value at a step. It starts at 0.5, and again after a restart.
    """
    return float(getattr(swarm.notes.get("archive"), "success", 0))


def noise(swarm: Swarm) -> float:
    r"""Whether the objective is noisy: 1 if you have said so or a descent has found it, else 0.

    $$[\sigma > 0]$$

    The first descent of the operator newton estimates $\sigma$ from the values at a few points that
    lie very close together.
    """
    return float(bool(swarm.is_noisy or getattr(swarm.records.get("descents"), "noise", 0)))
