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
    #: A built-in problem or suite, or a name for your own.
    name: str = Field(min_length=1)
    #: Its name in the report. Problems of one name otherwise get suffixes, as in `f9 shift 0.4`.
    label: str | None = Field(None, min_length=1)
    #: Its own dimension, in place of the study's.
    dim: object = None
    #: Its own shift.
    shift: object = None
    #: Whether a built-in problem is rotated.
    rotate: bool = False
    #: Whether to subtract the known optimum, for controllers that assume a minimum of 0.
    zero_optimum: bool = False
    #: Its own instances.
    instance: object = None
    #: Its own budget.
    max_evals: int | float | str | None = None
    #: As in `minimize`.
    cache: bool | None = None
    #: As in `minimize`.
    noisy: bool | None = None
    #: As in `minimize`.
    equality_tolerance: float | None = Field(None, gt=0)
    #: A pair for each variable, or one pair for all with `dim`.
    bounds: Any = None
    #: Your function, as `"beam.py:cost"`. If that is a `Problem`, the table's constraints are added
    #: to its own, and the other keys replace its settings.
    objective: object = None
    #: As in `minimize`.
    vectorized: bool = False
    #: As in `minimize`. The optimum of a built-in problem is then unknown.
    maximize: bool = False
    #: The optimal value of your objective, from which errors are measured.
    optimum: float | None = None
    #: Further arguments of your function.
    args: object = ()
    #: A function, a SciPy constraint or a list of them, as `"model.py:limits"`.
    constraints: object = None
    #: As in `minimize`.
    integrality: Any = None
    #: Named variables, in place of `bounds`.
    variables: object = None
    #: The files or folders that your functions read. With `rules` and no `cost`, it is one file of
    #: rows, and the objective is the root mean square error on those same rows.
    data: list[str | Path] | str | Path = Field(default_factory=list)
    #: A rule file whose numbers the algorithms tune, as in `RuleSpace`.
    rules: Any = None
    #: With `rules`, your function from a controller to a number. Constraints get the controller
    #: too.
    cost: object = None
    #: What may change: any of `terms`, `consequents`, `weights` and `rules` (whether each is on).
    fit: list[str] | str = Field(default_factory=lambda: ["terms", "consequents"])
    #: The variables, terms (as `"angle.low"`) and rules that stay as they are.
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
