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
    get_problem,
    kind_of,
    title_of,
)

OWN = "own"  # stands for the command line's problem; the page can name no code
_LIBRARIES = {"bbob": "ioh", "cec2014": "minionpy", "cec2017": "minionpy", "cec2022": "minionpy"}


@dataclass(frozen=True)
class Trial:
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

    def task(self, own: Problem | None) -> Problem:
        if self.problem == OWN and own:
            return own
        shift = self.shift if kind_of(self.problem) in MOVABLE else 0
        return get_problem(self.problem, fixed_dim(self.problem) or self.dim, shift=shift)


def first_trial(own: Problem | None, method: str) -> Trial:
    """The optimum is off centre, where GSA has no head start, and the errors of different
    rules lie powers of ten apart. A user's function may be slow, so it starts with short runs."""
    if own:
        return Trial(OWN, 10, 0.5, iterations=100, agents=20, method=method)
    return Trial("f3", 20, 0.5, iterations=500, method=method)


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


def problems(own: Problem | None) -> list[tuple[str, str, list[str]]]:
    """Each one's key, its title, and which of `dim` and `shift` it takes."""
    found = [(OWN, own.name, [])] if own else list[tuple[str, str, list[str]]]()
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
