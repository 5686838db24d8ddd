"""Fuzzy control of the Gravitational Search Algorithm.

>>> import fuzzygsa as fg
>>> result = fg.minimize(fg.get_problem("f1", dim=30), rng=1)
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that `fuzzygsa --help` need not wait for NumPy.
if TYPE_CHECKING:
    from .ablation.experiment import ablate as ablate
    from .controller import FuzzyController as FuzzyController
    from .errors import InputError as InputError
    from .fuzzy.formats import load_rules as load_rules
    from .fuzzy.rulebase import RuleBase as RuleBase
    from .methods import list_methods as list_methods
    from .methods import register_method as register_method
    from .observer import register_signal as register_signal
    from .optimize import Optimizer as Optimizer
    from .optimize import Result as Result
    from .optimize import minimize as minimize
    from .problems import Problem as Problem
    from .problems import get_problem as get_problem
    from .problems import register_problem as register_problem
    from .review import check_rules as check_rules
    from .study.report import report as report
    from .study.results import Results as Results
    from .study.results import load_results as load_results
    from .study.runner import run_study as run_study
    from .tuning.experiment import tune as tune

_HOMES = {
    "FuzzyController": "controller",
    "InputError": "errors",
    "Optimizer": "optimize",
    "Problem": "problems",
    "Result": "optimize",
    "RuleBase": "fuzzy.rulebase",
    "Results": "study.results",
    "ablate": "ablation.experiment",
    "check_rules": "review",
    "load_results": "study.results",
    "report": "study.report",
    "run_study": "study.runner",
    "tune": "tuning.experiment",
    "get_problem": "problems",
    "list_methods": "methods",
    "load_rules": "fuzzy.formats",
    "minimize": "optimize",
    "register_method": "methods",
    "register_problem": "problems",
    "register_signal": "observer",
}
__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name in ("parts", "plots"):
        return importlib.import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "parts", "plots"]
