"""The parameters through which a controller steers the GSA."""

import math
from functools import partial

import numpy as np
from numpy import ndarray

from ..jit import Floats
from ..population.parameters import LOOP_PARAMETERS, Parameter, Parameters, Value, mean_of, share_of
from ..population.swarm import Swarm

MAX_GRAVITY = 1e100

# The options of G's schedules that a parameter takes the place of.
_DECAY = ("alpha", "rho", "steepness", "kappa")
_COURSE = (*_DECAY, "beta", "t0", "map", "amplitude", "fall")
_KBEST = ("kbest", "final_share", "p", "p2", "kbest1_share", "kbest2_share", "variant", "decay")

_OfAgent = partial(Parameter, per_agent=True)

PARAMETERS = {
    "alpha": _OfAgent(
        "decay rate of the gravitational constant: G = g0·exp(−alpha·progress)",
        *(-200, 700),
        span=(10, 30),
        options=_DECAY,
        decides="G",
    ),
    "kbest_share": Parameter(
        "share of the agents that attract the others (Kbest ÷ agents)", 0, 1, options=_KBEST
    ),
    "g0": _OfAgent(
        "gravitational constant G at the start of the run", 0, MAX_GRAVITY, span=(50, 150)
    ),
    "gravity_rate": _OfAgent(
        "change of ln G in this iteration; use it in place of alpha",
        *(-50, 50),
        span=(-1, 1),
        options=(*_COURSE, "gravity"),
        decides="G",
    ),
    "gravity": _OfAgent(
        "gravitational constant G itself; use it in place of g0 and alpha",
        *(0, MAX_GRAVITY),
        log=True,
        span=(1e-12, 100),
        options=(*_COURSE, "g0"),
        decides="G",
    ),
    "gravity_offset": _OfAgent(
        "amount added to G = g0·exp(−alpha·progress)", 0, MAX_GRAVITY, span=(0, 1)
    ),
    "force_scale": _OfAgent(
        "factor on the gravitational acceleration",
        *(0, 100),
        span=(0.5, 1.5),
        options=("omega_min", "omega_max", "omega_falls"),
    ),
    "inertia": _OfAgent(
        "inertia weight, which is the factor on the previous velocity", 0, 2, span=(0, 1)
    ),
    "best_pull": _OfAgent("factor on a random pull towards the swarm's best point", 0, 4),
    "memory_pull": _OfAgent("factor on a random pull towards the agent's own best point", 0, 4),
    "sharpness": Parameter(
        "exponent on the masses; above 1, the best agents attract more strongly", 0, 20, span=(0, 4)
    ),
    **LOOP_PARAMETERS,
    "retreat": _OfAgent(
        "probability that an agent undoes a move to a worse point (needs the operator retreat)",
        *(0, 1, 1),
    ),
    "tide": _OfAgent(
        "factor on a difference vector of two own best points (needs the operator tides)",
        *(0, 2),
        span=(0, 1),
    ),
    "partial": _OfAgent(
        "probability of moving in only some coordinates (needs the operator partial)", 0, 1
    ),
    "local": Parameter(
        "share of the evaluations that go to local search (needs the operator newton)", 0, 0.99
    ),
    "model": Parameter(
        "probability of a step by a quadratic model (needs the operator model)", 0, 1
    ),
    "axes_contrast": Parameter(
        "rate at which the learnt covariance turns from worse agents towards better ones",
        *(0, 100),
        span=(0, 5),
    ),
}


def set_gravity_and_kbest(parameters: Parameters, swarm: Swarm) -> Floats | None:
    """If each agent has a G of its own, the forces are computed with their mean, and this returns
    the factor on each agent's acceleration."""
    count = share_of(swarm.agents, parameters["kbest_share"]) or 1
    swarm.kbest = count if count < swarm.agents else swarm.agents  # a count can outlive its swarm
    if "gravity_rate" in parameters:
        old = swarm.tracks.get("G", swarm.gravity)
        old = parameters.get("g0", old) if swarm.age == 1 else old
        g: Value = old * _exp(parameters["gravity_rate"])
        low, high = 1e-300, MAX_GRAVITY
        g = g.clip(low, high) if isinstance(g, ndarray) else min(max(g, low), high)
    elif "gravity" in parameters:
        g = 1.0 * parameters["gravity"]
    else:
        g = parameters["g0"] * _exp(parameters["alpha"] * -swarm.clock.progress)
        if "gravity_offset" in parameters:
            g = g + parameters["gravity_offset"]
    if not isinstance(g, ndarray):
        swarm.gravity = g
        swarm.tracks.pop("G", None)
        return None
    swarm.gravity, swarm.tracks["G"] = mean_of(g), g
    return g / (swarm.gravity or 1.0)


def _exp(value: Value) -> Value:
    return np.exp(value) if isinstance(value, ndarray) else math.exp(value)
