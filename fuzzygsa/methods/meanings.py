"""What each option of a method means, for the workbench, the reports and the manual."""

from collections.abc import Collection, Mapping
from dataclasses import fields, is_dataclass
from typing import NamedTuple

from .. import schedules as s
from ..core.parameters import PARAMETERS
from ..core.parts.deflections import PartialMoves, Tides
from ..core.parts.forces import Repulsion
from ..core.parts.guidance import Hierarchy, TwoAttractions
from ..core.parts.masses import ATTRACTORS, MASSES
from ..core.parts.motion import Motion
from ..core.parts.operators import Opposition, Revolving
from ..core.parts.walls import BOUNDARIES
from ..files.text import plain_data
from ..population.parameters import Steerable
from ..population.units import UNITS
from .choices import PARTS
from .gsa import GSA
from .hosted import Hosted
from .libraries import CMAES, DifferentialEvolution
from .minion import Winner
from .options import options_of
from .protocol import Method
from .registry import METHODS
from .slsqp import SLSQP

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
    s.RisingGravity: {"beta": "The exponent in G = g0·exp((t/T)^beta)."},
    s.PowerGravity: {
        "g0": "The gravitational constant G at iteration t0.",
        "beta": "The exponent in G = g0·(t0/t)^beta.",
        "t0": "The iteration at which G equals g0. By default it is the last one.",
    },
    s.TanhGravity: {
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
    Motion: {"random_force": "Whether the acceleration is multiplied by a uniform random number."},
    Revolving: {
        "captives": "How many neighbours follow each agent that ranks just outside Kbest.",
        "mutation": "The size of the random step of a follower that has landed in a worse place.",
        "per_coordinate": "Whether that step draws new random numbers for each coordinate.",
    },
    Opposition: {"jump_rate": "The probability that an iteration also tries the opposite points."},
    Tides: {
        "tide_bias": "How strongly the difference vector points to good agents. 0 is no bias.",
        "tide_scatter": "The relative standard deviation of the factor on the difference vector.",
    },
    PartialMoves: {
        "first_share": "The first mean share of coordinates that move (the crossover rate).",
        "share_scatter": "The standard deviation of the crossover rate among the agents.",
        "share_learning": "How fast the mean crossover rate moves towards the successful ones.",
    },
    SLSQP: {
        "ftol": "SciPy's tolerance on the change of the value, after rescaling.",
        "rescale": "Whether the problem is rescaled first. If not, SciPy sees it as it is given.",
    },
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
    "map": s.CHAOTIC_MAPS,
}
_PART_NAMES = {kind: name for parts in PARTS.values() for name, kind in parts.items()}


class Explained(NamedTuple):
    """An option with its value in one method. `choices` are the words that a GSA's option takes."""

    name: str
    value: object
    meaning: str
    choices: tuple[str, ...]


def explain(method: Method) -> list[Explained]:
    """Every option that the method takes with its present parts."""
    if isinstance(method, Hosted):
        return explain_part(method.prototype, method.options(), method.STEERED_BY)
    if not isinstance(method, GSA):
        return explain_part(method, method.options())
    whole = {k: _spelt(k, v) for k, v in options_of(method).items() if k != "motion"}
    of_parts = (one for part in method.parts for one in explain_part(part, options_of(part)))
    return [*explain_part(method, {k: whole[k] for k in MEANINGS[GSA]} | whole), *of_parts]


def explain_part(
    part: object, values: Mapping[str, object], parameters: Steerable = PARAMETERS
) -> list[Explained]:
    """An option that only gives a parameter its value has that parameter's meaning. The meaning is
    empty if a user's own class states none."""
    notes = {field.name: field.metadata for field in fields(part)} if is_dataclass(part) else {}
    known = {
        option: f"The {parameter.meaning.removeprefix('the ').partition(' (needs')[0]}."
        for name, parameter in parameters.items()
        for option in (name, *parameter.options[: len(parameter.options) == 1])
    }
    known |= {name: note["meaning"] for name, note in notes.items() if "meaning" in note}
    for kind in type(part).__mro__[::-1]:
        known |= MEANINGS.get(kind, {})
    choices = _CHOICES if parameters is PARAMETERS else {}
    choices = choices | {name: note["choices"] for name, note in notes.items() if "choices" in note}
    return [
        Explained(name, value, known.get(name, ""), (*choices.get(name, ()),))
        for name, value in values.items()
    ]


def _spelt(role: str, value: object) -> object:
    """A part by the name that chooses it."""
    if isinstance(value, tuple):
        return [_spelt(role, part) for part in value]
    if isinstance(value, s.FixedKbest) and value.count:
        return value.count
    return next((name for name, kind in PARTS.get(role, {}).items() if type(value) is kind), value)


def notable_options(
    method: Method, name: str, options: Mapping[str, object], steered: Collection[str]
) -> dict[str, object]:
    """Of these options, those that a paper must state about the method called `name`. A switch
    that is off is left out, and a part that has been swapped is added."""
    if isinstance(method, GSA):
        neutral = options_of(Motion()).items()
        kept = {k: v for k, v in options.items() if (k, v) not in neutral and k != "count"}
        return kept | _changed_parts(method, METHODS[name][0])  # a fixed Kbest is among the parts
    if not (isinstance(method, Hosted) and method.is_ours):
        return dict(options)
    replaced = {option for key in steered for option in method.STEERED_BY[key].options}
    usual = explain(Hosted(type(method.prototype)))
    off = [(one.name, one.value) for one in usual if one.choices or one.value == 0]
    return {k: v for k, v in options.items() if k not in replaced and (k, v) not in off}


def _changed_parts(method: GSA, named: object) -> dict[str, object]:
    """The whole parts and the switches in which it differs from the method that it is named for."""
    return {
        field.name: shown
        for field in fields(method)
        if field.name not in ("rules", "motion")
        and (shown := _shown(getattr(method, field.name))) != _shown(getattr(named, field.name))
    }


def _shown(part: object) -> object:
    if isinstance(part, tuple):
        return [*map(_shown, part)]
    if isinstance(part, str | int | float):
        return part
    if count := getattr(part, "count", None):  # a fixed Kbest
        return plain_data(count)
    return _PART_NAMES.get(type(part)) or getattr(part, "__name__", type(part).__name__)
