"""A user's own problem in a study: from its table, or from a `Problem`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field

from ...errors import InputError
from ...files import tomlfile
from ...files.locating import digest
from ...files.userfile import FileFunction
from ...problems import Problem
from ...problems.catalogue import pairs
from ...problems.problem import as_tuple
from ...problems.spelling import constrained, own_problem, problem_behind, variables_from
from ...problems.variables import Real
from .model import Case

Named = tuple[str, dict[str, object], Case]  # the name, what may tell it from a namesake, the case

OWN_KEYS = {"optimum", "args", "variables", "data"}  # which a built-in problem does not take
_PASSED_ON = {"vectorized", "maximize", "optimum", "args", "integrality"}


class ProblemTable(tomlfile.Table):
    name: str = Field(min_length=1)
    label: str | None = Field(None, min_length=1)
    dim: object = None
    shift: object = None
    rotate: bool = False
    zero_optimum: bool = False
    instance: object = None
    max_evals: int | float | str | None = None
    cache: bool | None = None
    noisy: bool | None = None
    equality_tolerance: float | None = Field(None, gt=0)
    bounds: Any = None
    objective: object = None
    vectorized: bool = False
    maximize: bool = False
    optimum: float | None = None
    args: object = ()
    constraints: object = None
    integrality: Any = None
    variables: object = None
    data: list[str | Path] | str | Path = Field(default_factory=list)
    rules: Any = None
    cost: object = None
    fit: list[str] | str = Field(default_factory=lambda: ["terms", "consequents"])
    fixed: list[str] | str = Field(default_factory=list)

    @property
    def tunes_rules(self) -> bool:
        return bool({"rules", "cost", "fit", "fixed"} & self.model_fields_set)

    @property
    def is_own(self) -> bool:
        return self.objective is not None or self.tunes_rules


def several(name: str, value: object) -> list[Any]:
    if value == []:
        raise InputError(f"the list of {name} is empty")
    return value if isinstance(value, list) else [value]


def from_table(table: ProblemTable, usual_dim: object, base: Path) -> Iterator[Named]:
    for key in sorted({"shift", "rotate", "instance"} & table.model_fields_set):
        raise InputError(f"{key} is for the built-in problems")
    data, function = digests(table, base), table.objective
    objective = function if callable(function) else FileFunction.read(str(function), base)
    for bounds in _boxes(table, usual_dim, problem_behind(objective)):
        problem = as_stated(own_problem(objective, bounds, table.name), table, _PASSED_ON, base)
        _, traits, case = from_object(problem)
        yield table.label or table.name, traits, replace(case, data=data)


def digests(table: ProblemTable, base: Path) -> tuple[str, ...]:
    """Of the files that the table's functions read."""
    names = table.data if isinstance(table.data, list) else [table.data]
    return tuple(digest(base / name) for name in names)


def as_stated(problem: Problem, table: ProblemTable, keys: set[str], base: Path) -> Problem:
    """With the table's constraints, and those of `keys` that it has. The optimum is forgotten if
    they may have moved it."""
    changes = {key: getattr(table, key) for key in table.model_fields_set & keys}
    if "args" in changes:
        changes["args"] = as_tuple(table.args)
    is_turned = changes.get("maximize", problem.maximize) != problem.maximize
    if is_turned or changes.keys() & {"args", "integrality"}:
        problem = replace(problem, optimum=None, minimizer=None)
    problem = replace(problem, **changes) if changes else problem
    if table.constraints is not None:
        problem = constrained(problem, table.constraints, table.vectorized, base)
        problem = replace(problem, optimum=table.optimum)
    return problem


def is_one_pair(bounds: object) -> bool:
    return isinstance(bounds, list) and not any(isinstance(side, list | Real) for side in bounds)


def _boxes(table: ProblemTable, usual_dim: object, whole: Problem | None) -> Iterator[Any]:
    if table.variables is not None or isinstance(table.bounds, Mapping):
        if table.dim is not None or (table.variables is not None and table.bounds is not None):
            raise InputError("variables take the place of bounds and dim")
        yield variables_from(table.bounds or table.variables)
        return
    if table.bounds is None and (whole is None or table.dim not in (None, whole.dim)):
        raise InputError(
            "an objective needs bounds, such as bounds = [[0, 1], [2, 5]], or variables"
        )
    is_pair = is_one_pair(table.bounds)
    dims = table.dim if table.dim is not None else usual_dim if is_pair else None
    if is_pair and dims is None:
        raise InputError("one pair of bounds needs a dim beside it")
    for dim in several("dim", dims):
        yield table.bounds if dim is None or table.bounds is None else pairs(table.bounds, dim)


def from_object(problem: Problem) -> Named:
    space, name = problem.space, problem.name or "problem"
    if space.variables and problem.vectorized:
        raise InputError("variables go with one point a call, not with vectorized")
    problem = replace(problem, bounds=space.bounds)
    case = Case(name, (problem,), traits=("maximised",) * problem.maximize)
    return name, {"dim": problem.dim}, case
