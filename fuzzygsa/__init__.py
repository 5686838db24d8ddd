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
    from .optimize.optimizer import Optimizer as Optimizer
    from .optimize.optimizer import Result as Result
    from .optimize.optimizer import minimize as minimize
    from .problems import Problem as Problem
    from .problems import get_problem as get_problem
    from .problems import register_problem as register_problem
    from .review import check_rules as check_rules
    from .study.analysis.frames import Results as Results
    from .study.analysis.frames import load_results as load_results
    from .study.report.page import report as report
    from .study.runner import run_study as run_study
    from .tuning.experiment import tune as tune

_HOMES = {
    "FuzzyController": "controller",
    "InputError": "errors",
    "Optimizer": "optimize.optimizer",
    "Problem": "problems",
    "Result": "optimize.optimizer",
    "RuleBase": "fuzzy.rulebase",
    "Results": "study.analysis.frames",
    "ablate": "ablation.experiment",
    "check_rules": "review",
    "load_results": "study.analysis.frames",
    "report": "study.report.page",
    "run_study": "study.runner",
    "tune": "tuning.experiment",
    "get_problem": "problems",
    "list_methods": "methods",
    "load_rules": "fuzzy.formats",
    "minimize": "optimize.optimizer",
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
