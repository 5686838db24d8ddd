"""The modules under which the pickles of earlier releases name our classes and functions.

A pickle names the class of each object in it. If it holds a user's function or class by value, it
also names whatever public function or base class of ours that code uses.
"""

import importlib
import sys
from collections.abc import Sequence
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# Modules that are gone, and those that now hold what was in them.
GONE = {
    "core.axes": "core.parts.axes",
    "core.box": "population.box",
    "core.deflections": "core.parts.deflections",
    "core.forces": "core.parts.forces core.parts.motion",
    "core.libraries": "methods.libraries",
    "core.motion": "core.parts.motion",
    "core.operators": "core.parts.operators",
    "core.particles": "algorithms.clpso algorithms.pso algorithms.random_search",
    "core.protocol": "population.protocol",
    "core.swarm": "population.swarm",
    "fuzzy.checks": "fuzzy.analysis.checks",
    "fuzzy.diff": "fuzzy.analysis.diff",
    "fuzzy.language": "fuzzy.model.language",
    "fuzzy.shapes": "fuzzy.model.membership",
    "fuzzy.surface": "fuzzy.analysis.surface",
    "methods.steering": "methods.control",
    "study.ablation": "ablation.experiment",
    "study.model": "study.plan.model",
    "study.statistics": "study.analysis.statistics",
    "study.tuning": "tuning.experiment",
    "userfile": "files.userfile",
}
_COMPILED = """sphere schwefel_2_22 schwefel_1_2 rosenbrock quartic schwefel_2_26 rastrigin
    ackley griewank penalized_1 penalized_2 foxholes"""

# Their `read` made a RuleBase. It is now `parse`, which is told the class to make.
_READERS = [f"fuzzy.formats.{name}" for name in ("fcl", "fis", "fll", "toml")]

# Names that have left their module or were changed, each as "module:name".
LEFT = {
    "controller": {"FuzzySteering": "methods.control:RunningRules"},
    "core.gsa": {"GravitySearch": "compat.pickles:Remains"},
    "core.particles": dict.fromkeys(
        ("_Particles", "_GlobalBest", "_Learners"), "compat.pickles:Remains"
    ),
    **{reader: {} for reader in _READERS},
    "fuzzy.formats": {"load_rules": "fuzzy.rulebase:load_rules"},
    "methods.steering": {
        "CheckedController": "methods.control:RunningFunction",
        "Steering": "methods.control:ParameterControl",
    },
    "optimize": {"Run": "optimize.optimizer:Optimizer", "_Callback": "compat.pickles:Remains"},
    "problems": {n: f"problems.catalogue:{n}" for n in ("get_problem", "register_problem")},
    "problems.functions": {name: f"problems.compiled:{name}" for name in _COMPILED.split()},
    "problems.problem": {"Moved": "problems.moved:Moved"},
    "study.report": {"report": "folders:report"},
    "study.results": {"load_results": "folders:load_results"},
}


def _old_name(module: str, name: str) -> object:
    if name == "read" and module in _READERS:
        parse = importlib.import_module(f"fuzzygsa.{module}").parse
        return lambda text, source: parse(text, source, sys.modules["fuzzygsa"].RuleBase)
    if name in LEFT.get(module, ()):
        home, _, new = LEFT[module][name].partition(":")
        return getattr(importlib.import_module(f"fuzzygsa.{home}"), new)
    for home in GONE.get(module, "").split() if not name.startswith("__") else ():
        if hasattr(heir := importlib.import_module(f"fuzzygsa.{home}"), name):
            return getattr(heir, name)
    raise AttributeError(f"module 'fuzzygsa.{module}' has no attribute {name!r}")


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        vars(module)["__getattr__"] = partial(_old_name, self.name.removeprefix("fuzzygsa."))


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "fuzzygsa" or module not in GONE | LEFT:
            return None
        spec = ModuleSpec(name, None) if module in GONE else PathFinder.find_spec(name, path)
        if spec:
            spec.loader = _Loader(name, spec.origin or "")
        return spec


def serve() -> None:
    sys.meta_path.insert(0, _Finder())
