"""Fuzzy control of the Gravitational Search Algorithm (GSA).

GSA minimises a function with a swarm of points, the agents, which attract one another like masses.
Better agents are heavier. The gravitational constant G sets the length of their steps, and only the
Kbest heaviest agents attract. In fuzzy GSA (FGSA), fuzzy rules adjust G and Kbest from signals,
which are measurements of the swarm such as its diversity.

Start with `minimize`, or with `Optimizer` if you evaluate the points yourself. `get_problem` gives
benchmarks, and `load_rules` reads fuzzy rules. `run_study` compares algorithms, `ablate` measures
what each rule contributes, `tune` improves rules, and `discover` finds new ones. To steer an
algorithm of your own, derive it from `Algorithm`. The module `parts` holds the parts of GSA
variants, and `plots` draws figures.

Examples
--------
>>> import fuzzygsa as fg
>>> result = fg.minimize(fg.get_problem("sphere", dim=2), iterations=200, rng=1)
>>> result.fun < 0.01
True
"""

import gc
import importlib
import sys
from typing import TYPE_CHECKING

from .compat import paths
from .version import __version__ as __version__

# Names load on first use, so that `fuzzygsa --help` need not wait for NumPy.
if TYPE_CHECKING:
    from . import parts as parts
    from .ablation.experiment import ablate as ablate
    from .controller import FuzzyController as FuzzyController
    from .errors import InputError as InputError
    from .fits.fitted import Fitted as Fitted
    from .fits.procedure import fit as fit
    from .fitting.grid import grid_rules as grid_rules
    from .fitting.space import RuleSpace as RuleSpace
    from .folders import Results as Results
    from .folders import load_results as load_results
    from .folders import report as report
    from .fuzzy.rulebase import RuleBase as RuleBase
    from .fuzzy.rulebase import load_rules as load_rules
    from .jit import kernel as kernel
    from .methods import list_methods as list_methods
    from .methods import register_method as register_method
    from .observer import register_signal as register_signal
    from .optimize import Optimizer as Optimizer
    from .optimize import Result as Result
    from .optimize import minimize as minimize
    from .optimize.conformance import check_algorithm as check_algorithm
    from .population.algorithm import Algorithm as Algorithm
    from .population.parameters import Parameter as Parameter
    from .problems import Problem as Problem
    from .problems.catalogue import get_problem as get_problem
    from .problems.catalogue import register_problem as register_problem
    from .problems.variables import Choice as Choice
    from .problems.variables import Integer as Integer
    from .problems.variables import Real as Real
    from .review import check_rules as check_rules
    from .study.runner import run_study as run_study
    from .tuning.discovery import discover as discover
    from .tuning.experiment import tune as tune

_HOMES = {
    "Algorithm": "population.algorithm",
    "Parameter": "population.parameters",
    "check_algorithm": "optimize.conformance",
    "kernel": "jit",
    "Choice": "problems.variables",
    "Integer": "problems.variables",
    "Real": "problems.variables",
    "FuzzyController": "controller",
    "InputError": "errors",
    "Optimizer": "optimize",
    "Problem": "problems",
    "Result": "optimize",
    "RuleBase": "fuzzy.rulebase",
    "Results": "folders",
    "RuleSpace": "fitting.space",
    "grid_rules": "fitting.grid",
    "fit": "fits.procedure",
    "Fitted": "fits.fitted",
    "ablate": "ablation.experiment",
    "check_rules": "review",
    "load_results": "folders",
    "report": "folders",
    "run_study": "study.runner",
    "tune": "tuning.experiment",
    "discover": "tuning.discovery",
    "get_problem": "problems.catalogue",
    "list_methods": "methods",
    "load_rules": "fuzzy.rulebase",
    "minimize": "optimize",
    "register_method": "methods",
    "register_problem": "problems.catalogue",
    "register_signal": "observer",
}
__all__ = [*_HOMES]
_HOMES["_blank"] = "files.pickles"

paths.serve()


def _imported(module: str) -> object:
    """Importing makes many objects and no garbage, so looking for some only costs time."""
    if f"{__name__}.{module}" in sys.modules:
        return importlib.import_module(f".{module}", __name__)  # which waits for another thread
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return importlib.import_module(f".{module}", __name__)
    finally:
        if not gc.get_freeze_count():
            gc.freeze()  # and back: the new objects then count as old, which are seldom searched
            gc.unfreeze()
        if was_collecting:
            gc.enable()


def __getattr__(name: str) -> object:
    if name in ("parts", "plots"):
        return importlib.import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(_imported(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "parts", "plots"]
