"""The settings of a comparison, and the problems and methods among which the page may choose."""

import contextlib
from dataclasses import dataclass
from importlib.util import find_spec

from ..errors import InputError, check_choice, check_number
from ..fuzzy.rulebase import RuleBase
from ..methods import METHODS
from ..methods.setup import DEFAULT_HOST
from ..population.parameters import LOOP_PARAMETERS
from ..problems import Problem
from ..problems.catalogue import (
    CATALOGUE,
    MOVABLE,
    SUITES,
    fixed_dim,
    kind_of,
    title_of,
)
from ..study.plan.model import Record

OWN = "own"  # stands for the command line's problem; the page can name no code
_LIBRARIES = {"bbob": "ioh", "cec2014": "minionpy", "cec2017": "minionpy", "cec2022": "minionpy"}


@dataclass(frozen=True)
class ComparisonSettings:
    """What the page sends as `trial`."""

    problem: str
    dim: int = 30
    shift: float = 0.0
    runs: int = 10
    iterations: int = 1000
    agents: int = 50
    method: str = str(DEFAULT_HOST)

    def __post_init__(self) -> None:
        check_number("dimensions", self.dim, 1, 200, whole=True)
        check_number("runs", self.runs, 2, 100, whole=True)
        check_number("iterations", self.iterations, 1, 10_000, whole=True)
        check_number("agents", self.agents, 2, 1000, whole=True)
        check_choice("method", self.method, steered_methods())

    def benchmark_table(self) -> Record:
        """The chosen benchmark as a study file states it."""
        table: Record = {"name": self.problem}
        if kind_of(self.problem) in MOVABLE and self.shift:
            table["shift"] = self.shift
        if not fixed_dim(self.problem):
            table["dim"] = self.dim
        return table


def users_table(problem: Problem, table: Record) -> Record:
    """The command line's problem as a study file states it. The seeds follow from the problem's
    name, so any other name becomes its label."""
    table = {key: value for key, value in table.items() if value is not None}
    if "objective" not in table:
        return table | {"dim": problem.dim}
    if table.get("name", problem.name) != problem.name:
        table.setdefault("label", table["name"])
    return table | {"name": problem.name}


def first_settings(users_problem: Problem | None, method: str) -> ComparisonSettings:
    """The optimum is off centre, where GSA has no head start, and the errors of different
    rules lie powers of ten apart. A user's function may be slow, so it starts with short runs."""
    if users_problem:
        return ComparisonSettings(OWN, 10, 0.5, iterations=100, agents=20, method=method)
    return ComparisonSettings("f3", 20, 0.5, iterations=500, method=method)


def steered_methods() -> list[str]:
    return [name for name, (method, _) in METHODS.items() if method.STEERED_BY]


def fitting_method(rules: RuleBase) -> str:
    """The registered method that the rules name. Otherwise, of the methods that suit them, the
    first with the fewest parameters."""
    if rules.method in steered_methods():
        return rules.method
    names = [str(DEFAULT_HOST), *steered_methods()]
    if {output.binding for output in rules.outputs.values()} - {None, *LOOP_PARAMETERS}:
        names.sort(key=lambda name: len(METHODS[name][0].STEERED_BY))
    for name in names:
        with contextlib.suppress(InputError):
            METHODS[name][0].under(rules, name)
            return name
    return str(DEFAULT_HOST)


def problems(users_problem: Problem | None) -> list[tuple[str, str, list[str]]]:
    """Each one's key, its title, and which of `dim` and `shift` it takes."""
    found: list[tuple[str, str, list[str]]] = []
    if users_problem:
        found.append((OWN, users_problem.name, []))
    for name in CATALOGUE:
        title = name if title_of(name) == name else f"{name} {title_of(name)}"
        found.append((name, title, ["shift"] if fixed_dim(name) else ["dim", "shift"]))
    found += [(name, name, []) for name in (*SUITES["engineering"], *SUITES["solar"])]
    if find_spec("minionpy"):
        titles = {name: title_of(name).partition(";")[0] for name in SUITES["cec2011"]}
        found += [(name, f"{name} {title}", []) for name, title in titles.items()]
    for suite in (suite for suite, library in _LIBRARIES.items() if find_spec(library)):
        found += [(name, name, ["dim"]) for name in SUITES[suite]]
    return found
