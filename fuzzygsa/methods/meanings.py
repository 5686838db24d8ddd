"""What each option of a method means, for the workbench's form and the manual's reference."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from .. import schedules as s
from ..core.local.model import ModelStep
from ..core.local.newton import QuasiNewton
from ..core.parameters import PARAMETERS
from ..core.parts.deflections import PartialMoves, Tides
from ..core.parts.forces import Repulsion
from ..core.parts.guidance import Hierarchy, TwoAttractions
from ..core.parts.masses import ATTRACTORS, MASSES
from ..core.parts.motion import Motion
from ..core.parts.operators import Opposition, Revolving
from ..core.parts.walls import BOUNDARIES
from ..population.units import UNITS
from .choices import PARTS
from .de import DE_PARAMETERS, ClassicDE
from .gsa import GSA
from .libraries import CMAES, DifferentialEvolution
from .minion import Winner
from .options import options_of
from .particles import CLPSO
from .protocol import Method
from .pso import PSO, WALLS
from .slsqp import SLSQP

_G0 = {"g0": "The gravitational constant G at the start of the run."}
_V_MAX = {"v_max": "The largest velocity, as a share of the width of the search box."}

# By the class that has the option, since one name can mean two things. Subclasses inherit.
MEANINGS: dict[type, dict[str, str]] = {
    GSA: {
        "gravity": "The schedule by which the gravitational constant G changes during the run.",
        "kbest": "The schedule of Kbest, the number of best agents that attract the others, "
        "or a fixed number of them.",
        "force": "The force law: GSA's attraction, repulsion beyond a radius, "
        "Hamming distance for bits, only the sign of each coordinate's difference, "
        "or disGSA's two attractions.",
        "operators": "Further steps in each iteration: revolving (RGSA), opposition (OGSA), "
        "retreat (greedy selection), tides (difference vectors), partial (binomial crossover), "
        "hierarchy (HGSA), replacement (disGSA), and the local searches newton and model.",
        "boundary": "What happens to a coordinate that leaves the search box: it is drawn again, "
        "clipped, reflected, or absorbed, which also stops the agent.",
        "attractors": "What attracts: the agents' present positions, or their own best points.",
        "masses": "How masses are computed: from the fitness, from the rank among the Kbest, "
        "or normalised one after another as in PSOGSA's code.",
        "softening": "This multiple of G is added to every distance, which weakens close forces.",
        "units": "The unit of G and of distances: the problem's own, the width of the search box, "
        "or bits for binary variables.",
        "start_speed": "The standard deviation of the first velocities.",
        "axes_rate": "The rate at which the swarm's covariance is learnt. "
        "Above 0, forces act along its principal axes.",
        "axes_path": "The rate at which the covariance learns from the path of the swarm's centre.",
        "axes_contrast": "The rate at which the covariance grows towards better agents "
        "and shrinks towards worse ones.",
        "axes_limit": "Above 0, in more dimensions than this only the lengths of the box's own "
        "axes are learnt, which saves time and memory.",
        "sizing": "Above 0, a run that is given no number of agents starts with "
        "sizing·√D·(evaluations ÷ 1000·D)^0.1 of them, in D dimensions.",
        "default_agents": "Above 0, and without sizing, a run that is given no number of agents "
        "has this many.",
    },
    s.SigmoidGravity: {
        "g0": "The upper limit of the gravitational constant G.",
        "fall": "How gradually G falls, in iterations: G = g0 ÷ (1 + exp((t − T/2) ÷ fall)).",
    },
    s.ChaoticKbest: {"variant": 'Whose Kbest is used: that of the authors\' "code" or "paper".'},
    s.DistanceKbest: {"decay": "How fast Kbest falls during the run."},
    TwoAttractions: {
        "handover": "The number of iterations over which the second force takes over.",
    },
    Hierarchy: {"takeover": "The pull to the best point has the weight (t/T)^takeover."},
    s.ExponentialGravity: _G0 | {"alpha": "How fast G decays: G = g0·exp(−alpha·t/T)."},
    s.LinearGravity: _G0,
    s.RisingGravity: _G0 | {"beta": "The exponent in G = g0·exp((t/T)^beta)."},
    s.PowerGravity: {
        "g0": "The gravitational constant G at iteration t0.",
        "beta": "The exponent in G = g0·(t0/t)^beta.",
        "t0": "The iteration at which G equals g0. By default it is the last one.",
    },
    s.TanhGravity: {
        **_G0,
        "rho": "How far G's decay rate varies: alpha = kappa + rho·tanh(steepness·(t/T − 0.5)).",
        "steepness": "How abruptly G's decay rate changes in the middle of the run.",
        "kappa": "G's decay rate in the middle of the run.",
        "omega_min": "The smallest weight on the force.",
        "omega_max": "The largest weight on the force.",
        "omega_falls": "Whether the weight on the force falls during the run. Otherwise it rises.",
    },
    s.ChaoticGravity: {
        "map": "The chaotic map whose sequence is added to G.",
        "amplitude": "The size of the chaotic term at the start. It fades during the run.",
    },
    s.LinearKbest: {"final_share": "The share of the agents that still attract at the end."},
    s.TieredKbest: {
        "p": "The probability that an iteration uses GSA's own Kbest.",
        "p2": "The probability that any other iteration uses kbest1_share, not kbest2_share.",
        "kbest1_share": "The share of the agents that attract in the middle tier.",
        "kbest2_share": "The share of the agents that attract in the last tier.",
    },
    s.FixedKbest: {"count": "The number of agents that attract. By default all of them do."},
    Repulsion: {"radius": "The final distance beyond which agents repel, in widths of the box."},
    Motion: {
        **{
            name: f"The {PARAMETERS[name].meaning}."
            for name in ("inertia", "force_scale", "best_pull", "memory_pull", "sharpness")
        },
        "random_force": "Whether the acceleration is multiplied by a uniform random number.",
    },
    Revolving: {
        "captives": "How many neighbours follow each agent that ranks just outside Kbest.",
        "mutation": "The size of the random step of a follower that has landed in a worse place.",
        "per_coordinate": "Whether that step draws new random numbers for each coordinate.",
    },
    Opposition: {"jump_rate": "The probability that an iteration also tries the opposite points."},
    Tides: {
        "tide": "The factor on the difference vector, like F in differential evolution.",
        "tide_bias": "How strongly the difference vector points to good agents. 0 is no bias.",
        "tide_scatter": "The relative standard deviation of the factor on the difference vector.",
    },
    PartialMoves: {
        "partial": "The probability that an agent moves in only some of its coordinates.",
        "first_share": "The first mean share of coordinates that move (the crossover rate).",
        "share_scatter": "The standard deviation of the crossover rate among the agents.",
        "share_learning": "How fast the mean crossover rate moves towards the successful ones.",
    },
    QuasiNewton: {"local": "The share of the evaluations that goes to quasi-Newton descents."},
    ModelStep: {"model": "The probability that an iteration tries a quadratic model's minimum."},
    SLSQP: {
        "ftol": "SciPy's tolerance on the change of the value, after rescaling.",
        "rescale": "Whether the problem is rescaled first. If not, SciPy sees it as it is given.",
    },
    PSO: {
        "c1": "The factor on the pull to the particle's own best point.",
        "c2": "The factor on the pull to the swarm's best point.",
        "inertia_start": "The inertia weight at the start of the run.",
        "inertia_end": "The inertia weight at the end of the run. It changes linearly.",
        **_V_MAX,
        "walls": "What happens to a coordinate that leaves the search box: it is put on the "
        "boundary (clip), or back from it by a random share of its velocity (rebound).",
        "sizing": "Above 0, a run that is given no number of agents has 10 + sizing·√D of them, "
        "in D dimensions.",
    },
    CLPSO: {
        "variant": 'Whose settings are used: those of the authors\' "code", or of their "paper".',
        "c": "The factor on the pull to the exemplar.",
        **_V_MAX,
    },
    ClassicDE: {name: f"The {DE_PARAMETERS[name].meaning}." for name in vars(ClassicDE())},
    DifferentialEvolution: {
        "strategy": "SciPy's name for the mutation and crossover, such as rand1bin.",
        "mutation": "The factor F on the difference vector, or a range from which it is drawn.",
        "recombination": "The crossover probability CR.",
        "updating": 'Whether a better point is used at once ("immediate") '
        'or from the next generation on ("deferred").',
    },
    CMAES: {
        "sigma": "The first step size, in widths of the search box.",
        "population": "The size of the first population. By default it is 4 + 3·ln D.",
        "growth": "The factor by which the population grows at each restart.",
    },
    Winner: {"population": "The size of the first population. By default the algorithm chooses."},
}
_CHOICES: dict[str, Collection[str]] = {
    **PARTS,
    "boundary": BOUNDARIES,
    "attractors": ATTRACTORS,
    "masses": MASSES,
    "units": UNITS,
    "walls": WALLS,
    "map": s.CHAOTIC_MAPS,
}


class Explained(NamedTuple):
    """An option with its value in one method. `choices` are the words that a GSA's option takes."""

    name: str
    value: object
    meaning: str
    choices: tuple[str, ...]


def explain(method: Method) -> list[Explained]:
    """Every option that the method takes with its present parts."""
    if not isinstance(method, GSA):
        return explain_part(method, method.options())
    values = {name: _spelt(name, getattr(method, name)) for name in MEANINGS[GSA]}
    of_parts = (own for part in method.parts for own in explain_part(part, options_of(part)))
    return [*explain_part(method, values), *of_parts]


def explain_part(part: object, values: Mapping[str, object]) -> list[Explained]:
    """The meaning is empty for an option of a user's own part."""
    kinds = type(part).__mro__[::-1]
    known = {name: words for kind in kinds for name, words in MEANINGS.get(kind, {}).items()}
    return [
        Explained(name, value, known.get(name, ""), (*_CHOICES.get(name, ()),))
        for name, value in values.items()
    ]


def _spelt(role: str, value: object) -> object:
    """A part by the name that chooses it."""
    if isinstance(value, tuple):
        return [_spelt(role, part) for part in value]
    if isinstance(value, s.FixedKbest) and value.count:
        return value.count
    return next((name for name, kind in PARTS.get(role, {}).items() if type(value) is kind), value)
