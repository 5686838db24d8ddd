"""The registry of named methods."""

from __future__ import annotations

from typing import Any

from .. import schedules as s
from ..algorithms.clpso import CLPSO
from ..algorithms.de import ClassicDE
from ..algorithms.pso import PSO
from ..algorithms.random_search import RandomSearch
from ..core.parts.forces import Hamming, Repulsion, Signs
from ..core.parts.guidance import Hierarchy, Replacement, TwoAttractions
from ..core.parts.motion import Motion
from ..core.parts.operators import Opposition, Retreat, Revolving
from ..errors import InputError
from ..files.locating import method_sources
from ..files.pickles import portable
from ..population.algorithm import Algorithm
from .gsa import GSA
from .hosted import Hosted, is_algorithm
from .libraries import CMAES, DifferentialEvolution
from .minion import Winner
from .protocol import Method
from .slsqp import SLSQP

for _kind in (PSO, CLPSO, ClassicDE, RandomSearch):
    portable(_kind)

METHODS: dict[str, tuple[Method, str]] = {
    "fgsa": (GSA(rules="fgsa"), "fuzzy GSA: twelve rules set alpha and Kbest (Yu et al. 2020)"),
    "adaptive": (
        GSA(rules="adaptive"),
        "our first GSA with tuned fuzzy rules, 18 of them; adaptive2 succeeds it",
    ),
    "adaptive2": (
        GSA(rules="adaptive2"),
        "our GSA with 26 tuned rules and no local search, which suits many workers",
    ),
    "gsa": (GSA(), "the original Gravitational Search Algorithm (Rashedi et al. 2009)"),
    "ekrgsa": (
        GSA(gravity=s.ExponentialGravity(1000, 25), kbest=s.ExponentialKbest(), force=Repulsion()),
        "GSA with a repulsive force and an exponentially falling Kbest (He et al. 2019)",
    ),
    "rgsa": (GSA(operators=(Revolving(),)), "GSA with a revolving operator (Wang, Su, Hao and Li)"),
    "dgsa": (
        GSA(gravity=s.TanhGravity(), kbest=s.TieredKbest()),
        "GSA with a dynamic learning strategy (Wang, Tao and Li)",
    ),
    "gsa-rising": (
        GSA(gravity=s.RisingGravity(), kbest=s.FixedKbest()),
        "GSA whose gravitational constant G rises (Tharawetcharak et al. 2019)",
    ),
    "gsa-power": (
        GSA(gravity=s.PowerGravity(), kbest=s.FixedKbest()),
        "GSA whose G falls by a power law (Tharawetcharak et al. 2019)",
    ),
    "gsa-linear": (
        GSA(gravity=s.LinearGravity()),
        "GSA whose G falls linearly (Yu et al. 2020, Eq. 4)",
    ),
    "cgsa": (
        GSA(gravity=s.ChaoticGravity()),
        "GSA with one of ten chaotic maps added to G (Mirjalili and Gandomi 2017)",
    ),
    "ogsa": (
        GSA(operators=(Opposition(),)),
        "our reconstruction of opposition-based GSA (Shaw et al. 2012)",
    ),
    "psogsa": (
        GSA(
            gravity=s.ExponentialGravity(1, 23),
            kbest=s.FixedKbest(),
            force=Signs(),
            masses="in-turn",
            motion=Motion(force_scale=0.5, best_pull=1.5, random_force=True),
            start_speed=0.3,
            boundary="clip",
        ),
        "GSA with PSO's pull towards the best point (Mirjalili and Hashim 2010)",
    ),
    "hgsa": (
        GSA(gravity=s.SigmoidGravity(), operators=(Hierarchy(),), default_agents=100),
        "hierarchical GSA, whose G falls late (Wang et al. 2019)",
    ),
    "disgsa": (
        GSA(
            kbest=s.DistanceKbest(),
            force=TwoAttractions(),
            operators=(Replacement(),),
            default_agents=100,
        ),
        "GSA guided by the distances from the best and the worst point (Guo et al. 2023)",
    ),
    "ckgsa": (GSA(kbest=s.ChaoticKbest()), "GSA with a chaotic Kbest (Mittal et al. 2016)"),
    "bgsa": (
        GSA(gravity=s.LinearGravity(1), force=Hamming(), operators=(Retreat(),), units="bits"),
        "binary GSA, for variables of 0 or 1 (Rashedi et al. 2010)",
    ),
    "pso": (Hosted(PSO()), "particle swarm optimisation (PSO) with a global best"),
    "fst-pso": (
        Hosted(PSO(rules="fst-pso")),
        "fuzzy self-tuning PSO, with rules per particle (Nobile et al. 2018)",
    ),
    "apt-fpso": (
        Hosted(PSO(rules="apt-fpso")),
        "PSO whose rules set c1 and c2 per particle (Bakhshinezhad et al. 2020)",
    ),
    "clpso": (Hosted(CLPSO()), "comprehensive learning PSO (Liang et al. 2006)"),
    "random": (Hosted(RandomSearch()), "uniform random search"),
    "classic-de": (
        Hosted(ClassicDE()),
        "DE/rand/1/bin, which rules can steer (Storn and Price 1997)",
    ),
    "de": (DifferentialEvolution(), "SciPy's differential evolution"),
    "cmaes": (CMAES(), "CMA-ES with restarts, from pycma (extra: cmaes)"),
    "slsqp": (SLSQP(rescale=True), "SciPy's local optimiser SLSQP, restarted from random points"),
    "lshade": (Winner("LSHADE"), "L-SHADE (Tanabe and Fukunaga 2014; extra: cec)"),
    "jso": (Winner("jSO"), "jSO (Brest, Maučec and Bošković 2017; extra: cec)"),
    "lsrtde": (Winner("LSRTDE"), "L-SRTDE (Stanovov and Semenkin 2024; extra: cec)"),
    "arrde": (Winner("ARRDE"), "adaptive restart-refine differential evolution (extra: cec)"),
    "rdex": (Winner("RDEX"), "RDEx, or reconstructed differential evolution (extra: cec)"),
    "bipop-cmaes": (Winner("BIPOP_aCMAES"), "BIPOP-CMA-ES (Hansen 2009; extra: cec)"),
    "adaptive3": (
        GSA(rules="adaptive3"),
        "our first GSA with local search, under 35 rules; adaptive4 succeeds it",
    ),
    "adaptive4": (
        GSA(rules="adaptive4"),
        "our GSA with local search, whose fuzzy rules share out the budget",
    ),
}
AUTO, EARLIER_AUTOS = "adaptive4", ("adaptive3",)
METHODS["auto"] = METHODS[AUTO][0], f"our best method for your own problem, which is now {AUTO}"
_BUILT_IN = frozenset(METHODS)
SOURCES = method_sources()


def real_name(name: str) -> str:
    return AUTO if name == "auto" else str(name)


def short_name(method: Method) -> str:
    """What tables call its plain algorithm, such as GSA."""
    if isinstance(method, Hosted) and not method.is_ours:
        return method.PLAIN
    return {"classic-de": "DE"}.get(method.PLAIN, method.PLAIN.upper())


def list_methods() -> list[str]:
    """List the names that `minimize` takes as its ``method``.

    Returns
    -------
    list of str
        The built-in methods, some of which need an optional package, and then the registered ones.
        The command ``fuzzygsa list methods`` describes the built-in ones.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> fg.list_methods()[:4]
    ['fgsa', 'adaptive', 'adaptive2', 'gsa']
    """
    return list(METHODS)


def register_method(
    name: str, method: Method | Algorithm | type[Algorithm], summary: str = ""
) -> None:
    """Give an algorithm or a variant of GSA a name, for `minimize` and for studies run from Python.

    Parameters
    ----------
    name : str
        The name, which holds until Python exits. Registering it again replaces the method.
    method : Algorithm or parts.GSA
        The algorithm, as a class or an instance, or the variant.
    summary : str, optional
        One line that describes it in lists of methods.

    Raises
    ------
    InputError
        If the name is that of a built-in method, or `method` is not a method.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> fg.register_method("fuzzy-ogsa", fg.parts.GSA(operators=["opposition"], rules="fgsa"))
    >>> "fuzzy-ogsa" in fg.list_methods()
    True
    """
    if name in _BUILT_IN:
        raise InputError(f"{name!r} is a built-in method; choose another name")
    found = as_method(method)
    METHODS[name] = found, summary or getattr(found, "summary", "")


def as_method(thing: Any) -> Method:
    if is_algorithm(thing):
        return Hosted(thing)
    if not isinstance(thing, Method) or isinstance(thing, type):
        kinds = "a name, a fuzzygsa.Algorithm or a fuzzygsa.parts.GSA"
        raise InputError(f"a method is {kinds}, not {thing!r:.80}")
    return thing
