"""The registry of named methods, and how a run's settings pick and configure one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import schedules as s
from ..controller import ENGINES, FuzzyController
from ..core.forces import Repulsion
from ..core.motion import Motion
from ..core.operators import Opposition, Revolving
from ..core.protocol import Search, Start
from ..errors import InputError, check_choice
from ..files import PathLike
from ..fuzzy.rulebase import RuleBase
from .gsa import GSA
from .libraries import CMAES, DifferentialEvolution
from .options import options_of, with_options
from .particles import CLPSO, PSO, RandomSearch

Method = GSA | PSO | CLPSO | RandomSearch | DifferentialEvolution | CMAES

METHODS: dict[str, tuple[Method, str]] = {
    "fgsa": (GSA(rules="fgsa"), "GSA under twelve fuzzy rules (Yu et al. 2020)"),
    "adaptive": (GSA(rules="adaptive"), "our own learnt rules, on the core's newer parts"),
    "gsa": (GSA(), "the original (Rashedi et al. 2009)"),
    "ekrgsa": (
        GSA(gravity=s.ExponentialGravity(1000, 25), kbest=s.ExponentialKbest(), force=Repulsion()),
        "repulsive force and exponential Kbest (He et al. 2019)",
    ),
    "rgsa": (GSA(operators=(Revolving(),)), "revolving operator (Wang, Su, Hao and Li)"),
    "dgsa": (
        GSA(gravity=s.TanhGravity(), kbest=s.TieredKbest()),
        "dynamic learning (Wang, Tao and Li)",
    ),
    "gsa-rising": (
        GSA(gravity=s.RisingGravity(), kbest=s.FixedKbest()),
        "rising G (Tharawetcharak et al. 2019)",
    ),
    "gsa-power": (
        GSA(gravity=s.PowerGravity(), kbest=s.FixedKbest()),
        "power-law G (Tharawetcharak et al. 2019)",
    ),
    "gsa-linear": (GSA(gravity=s.LinearGravity()), "linearly falling G (Yu et al. 2020, Eq. 4)"),
    "cgsa": (GSA(gravity=s.ChaoticGravity()), "chaotic G, ten maps (Mirjalili and Gandomi 2017)"),
    "ogsa": (GSA(operators=(Opposition(),)), "opposition, reconstructed (Shaw et al. 2012)"),
    "psogsa": (
        GSA(
            gravity=s.ExponentialGravity(1, 23),
            kbest=s.FixedKbest(),
            motion=Motion(force_scale=0.5, best_pull=1.5, random_force=True),
            boundary="clip",
        ),
        "GSA with a pull to the best point (Mirjalili and Hashim 2010)",
    ),
    "pso": (PSO(), "global-best particle swarm"),
    "clpso": (CLPSO(), "comprehensive learning PSO (Liang et al. 2006)"),
    "random": (RandomSearch(), "uniform random search"),
    "de": (DifferentialEvolution(), "SciPy's differential evolution"),
    "cmaes": (CMAES(), "CMA-ES with restarts, from pycma (extra: cmaes)"),
}
_BUILT_IN = frozenset(METHODS)


def list_methods() -> list[str]:
    """The names that `method=` takes."""
    return list(METHODS)


def register_method(name: str, method: Method, summary: str = "") -> None:
    """Give a composition a name, for `minimize` and for studies run from Python."""
    if name in _BUILT_IN:
        raise InputError(f"{name!r} is a built-in method; choose another name")
    if not isinstance(method, Method):
        raise InputError(f"a method is a fuzzygsa.parts.GSA, not {method!r:.80}")
    METHODS[name] = method, summary


def own_options(method: Method) -> dict[str, Any]:
    """The options that tune the method's parts, with their defaults."""
    parts = method.parts if isinstance(method, GSA) else [method]
    return {name: value for part in parts for name, value in options_of(part).items()}


@dataclass(frozen=True)
class Setup:
    """A method with its options applied and its controller built: all that an arm of a study is."""

    method: Method
    controller: Any = None

    @property
    def rules(self) -> RuleBase | None:
        return self.controller.rules if isinstance(self.controller, FuzzyController) else None

    def start(self, start: Start) -> Search:
        if isinstance(self.method, GSA):
            return self.method.start(start, self.controller)
        return self.method.start(start)


def set_up(
    method: str | Method | Setup = "fgsa",
    rules: PathLike | RuleBase | None = None,
    controller: Any = None,
    options: Mapping[str, Any] | None = None,
    engine: str = "compiled",
    agents: int = 50,
) -> Setup:
    """Resolve and check the settings that choose an algorithm."""
    if isinstance(method, Setup):
        return method
    name = method if isinstance(method, str) else "this method"
    if not isinstance(method, Method):
        check_choice("method", method, METHODS)
        method = METHODS[method][0]
    check_choice("engine", engine, ENGINES)
    options = {} if options is None else options
    if not isinstance(options, Mapping):
        raise InputError(f"options must be a dict, not {options!r:.80}")
    if rules is not None and controller is not None:
        raise InputError("give rules or a controller, not both")
    if not isinstance(method, GSA):
        if rules is not None or controller is not None:
            raise InputError(f"{name} is not a GSA, so neither rules nor a controller can steer it")
        (method,) = with_options([method], options, name)
        method.check(agents)  # type: ignore[union-attr]
        return Setup(method)  # type: ignore[arg-type]

    if controller is None:
        controller = method.own_rules() if rules is None else rules
        controller = None if controller is None else FuzzyController(controller, engine)
    elif isinstance(controller, RuleBase):
        controller = FuzzyController(controller, engine)
    elif isinstance(controller, Mapping):
        controller = s.Constant(dict(controller))
    elif not (callable(controller) or isinstance(controller, FuzzyController)):
        raise InputError(f"a controller is a function of the signals, not {controller!r:.80}")
    if isinstance(controller, FuzzyController):
        method = method.under(controller.rules, name)
    method = method.configured(options, name)
    method.check(controller, options, agents)
    return Setup(method, controller)
