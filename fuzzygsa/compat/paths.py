"""The import paths of earlier releases, which their pickles and their users' programs name."""

import importlib
import sys
from collections.abc import Sequence
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType

# Modules that are gone, and those that now hold what was in them.
GONE = {
    "core.axes": "core.parts.axes",
    "core.box": "population.box",
    "core.deflections": "core.parts.deflections",
    "core.feasibility": "population.ranking methods.adapter",
    "core.forces": "core.parts.forces core.parts.motion",
    "core.keen_axes": "core.parts.covariance",
    "core.libraries": "methods.libraries",
    "core.masses": "core.parts.masses",
    "core.motion": "core.parts.motion",
    "core.operators": "core.parts.operators",
    "core.particles": "algorithms.clpso algorithms.pso algorithms.random_search",
    "methods.de": "algorithms.de",
    "methods.particles": "algorithms.clpso algorithms.pso algorithms.random_search",
    "methods.pso": "algorithms.pso",
    "core.protocol": "population.protocol",
    "core.stream": "population.stream",
    "core.swarm": "population.swarm",
    "core.units": "population.units",
    "core.walls": "core.parts.walls",
    "fuzzy.chains": "fuzzy.model.chains",
    "fuzzy.checks": "fuzzy.analysis.checks",
    "fuzzy.compiled": "fuzzy.inference.compiled",
    "fuzzy.diff": "fuzzy.analysis.diff",
    "fuzzy.faults": "fuzzy.model.validation",
    "fuzzy.footprints": "fuzzy.model.footprints",
    "fuzzy.formats.extras": "fuzzy.formats.metadata",
    "fuzzy.formats.simpler": "fuzzy.formats.rewriting",
    "fuzzy.intervals": "fuzzy.inference.infer fuzzy.inference.kernels",
    "fuzzy.kernels": "fuzzy.inference.kernels fuzzy.inference.infer",
    "fuzzy.language": "fuzzy.model.language",
    "fuzzy.program": "fuzzy.inference.program",
    "fuzzy.reduction": "fuzzy.inference.reduction",
    "fuzzy.reference": "fuzzy.inference.reference",
    "fuzzy.sampling": "fuzzy.inference.sampling",
    "fuzzy.shapes": "fuzzy.model.membership",
    "fuzzy.surface": "fuzzy.analysis.surface",
    "fuzzy.variables": "fuzzy.model.variables",
    "jit.lanes": "jit.simd",
    "methods.steering": "methods.control",
    "methods.winners": "methods.minion",
    "optimize.batch": "optimize.evaluation.batch",
    "optimize.checkpoint": "optimize.saving.checkpoint",
    "processes.inside": "processes.worker",
    "processes.lanes": "processes.pool",
    "study.ablation": "ablation.experiment study.controls",
    "study.cases": "study.plan.cases",
    "study.effects": "ablation.effects",
    "study.figures": "study.report.figures",
    "study.fingerprint": "optimize.fingerprint",
    "study.genome": "tuning.genome",
    "study.job": "study.running.job",
    "study.model": "study.plan.model",
    "study.outputs": "files.ledger",
    "study.published": "study.plan.published",
    "study.report.glance": "study.report.notebook",
    "study.search": "tuning.search",
    "study.spec": "study.plan.spec",
    "study.statistics": "study.analysis.statistics",
    "study.surgery": "ablation.surgery study.controls",
    "study.tables": "study.report.tables",
    "study.tuning": "tuning.experiment",
    "study.verdicts": "study.analysis.verdicts",
    "study.workers": "study.running.workers study.running.cluster",
    "text": "files.text",
    "tomlfile": "files.tomlfile",
    "userfile": "files.userfile",
    "workbench.offers": "workbench.suggestions",
}
_COMPILED = """sphere schwefel_2_22 schwefel_1_2 rosenbrock quartic schwefel_2_26 rastrigin
    ackley griewank penalized_1 penalized_2 foxholes"""

# Their `read` made a RuleBase. It is now `parse`, which is told the class to make.
_READERS = [f"fuzzy.formats.{name}" for name in ("fcl", "fis", "fll", "toml")]

# Names that have left their module or were changed, each as "module:name".
LEFT = {
    "controller": {
        "FuzzySteering": "methods.control:RunningRules",
        "binding_faults": "methods.control.bindings:binding_faults",
    },
    "core.gsa": {"GravitySearch": "compat.pickles:Remains"},
    "core.particles": dict.fromkeys(
        ("_Particles", "_GlobalBest", "_Learners", "_Scatter"), "compat.pickles:Remains"
    ),
    **{reader: {} for reader in _READERS},
    "fuzzy.chains": {
        "circle": "fuzzy.model.chains:cycle",
        "feeding": "fuzzy.model.chains:with_dependencies",
        "premature": "fuzzy.model.chains:forward_references",
    },
    "fuzzy.faults": {"overhang": "fuzzy.model.footprints:footprint_flaw"},
    "fuzzy.footprints": {"overhang": "fuzzy.model.footprints:footprint_flaw"},
    "fuzzy.formats": {
        "load_rules": "fuzzy.rulebase:load_rules",
        "spelt": "fuzzy.formats:serialize",
    },
    "fuzzy.formats.simpler": {
        "alternatives": "fuzzy.formats.rewriting:disjuncts",
        "baked": "fuzzy.formats.rewriting:hedges_as_terms",
        "leaning": "fuzzy.formats.rewriting:with_sloped_edges",
        "without_outer_not": "fuzzy.formats.rewriting:negation_normal_form",
    },
    "fuzzy.formats.skfuzzy_system": {"read": "fuzzy.rulebase:RuleBase.from_skfuzzy"},
    "fuzzy.rulebase": {
        name: f"fuzzy.model.spelling:{name}"
        for name in ("check_option", "term_from", "match_case", "same_but_case")
    },
    "fuzzy.sampling": {"affirmed": "fuzzy.inference.sampling:unnegated"},
    "methods.gsa": {"operator_names": "methods.choices:operator_names"},
    "methods.steering": {
        "CheckedController": "methods.control:RunningFunction",
        "Steering": "methods.control:ParameterControl",
    },
    "optimize": {"Run": "optimize.optimizer:Optimizer", "_Callback": "compat.pickles:Remains"},
    "optimize.evaluation": {
        n: f"optimize.evaluation.evaluator:{n}" for n in ("Evaluator", "Policy")
    },
    "problems": {
        name: f"problems.catalogue:{name}"
        for name in ("CATALOGUE", "SUITES", "get_problem", "register_problem")
    },
    "problems.functions": {name: f"problems.compiled:{name}" for name in _COMPILED.split()},
    "problems.problem": {"Moved": "problems.moved:Moved"},
    "study.report": {"report": "folders:report"},
    "study.runner": {"count_missing": "study.completion:count_missing"},
    "study.results": {"load_results": "folders:load_results"},
}


def _read(module: str, text: str, source: str, kind: type | None = None) -> object:
    parse = importlib.import_module(f"fuzzygsa.{module}").parse
    return parse(text, source, kind or importlib.import_module("fuzzygsa").RuleBase)


def _old_name(module: str, name: str) -> object:
    if name == "read" and module in _READERS:
        return partial(_read, module)
    if name in LEFT.get(module, ()):
        home, _, new = LEFT[module][name].partition(":")
        return attrgetter(new)(importlib.import_module(f"fuzzygsa.{home}"))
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
