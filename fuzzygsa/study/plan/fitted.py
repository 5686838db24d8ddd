"""A problem of a study whose variables are the numbers of a rule base."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...errors import InputError
from ...files.locating import locate
from ...files.text import counted, listed
from ...files.userfile import FileFunction
from ...fitting.data import read_rows
from ...fitting.learning import RowsCost
from ...fitting.space import RuleSpace
from ...fuzzy.rulebase import load_rules
from ...problems import Problem
from ...problems.problem import as_tuple
from ...problems.spelling import constraints_from
from .own import Named, ProblemTable, digests, from_object, several

_UNSUITED = {"objective", "bounds", "variables", "dim", "integrality", "vectorized"}
_UNSUITED |= {"shift", "rotate", "instance"}
_FOR_A_COST = {"constraints", "args", "maximize"}
_PARTS = {"terms": "membership functions", "weights": "rule weights", "rules": "choice of rules"}

Stated = tuple[Problem, RuleSpace, str]  # with the space of its variables, and its aim in words


def from_rules(table: ProblemTable, base: Path) -> Iterator[Named]:
    if table.rules is None:
        raise InputError('cost, fit and fixed need the rules to tune, as in rules = "mine.toml"')
    for key in sorted(_UNSUITED & table.model_fields_set):
        raise InputError(f"a problem with rules has their numbers as variables, and takes no {key}")
    is_file = isinstance(table.rules, str | os.PathLike)
    rules = load_rules(locate(table.rules, "rules", "rule file", base) if is_file else table.rules)
    whole = RuleSpace(rules, table.fit, table.fixed)
    problem, space, aim = (_on_rows if table.cost is None else _on_cost)(whole, table, base)
    _, traits, case = from_object(replace(problem, name=table.name, optimum=table.optimum))
    parts = listed(_PARTS.get(kind, kind) for kind in space.fit)
    title = Path(table.rules).name if is_file else rules.name or "a rule base"
    words = [f"tuning the {parts} of {title} {aim}"]
    words += [f"with {listed(space.fixed)} held fixed"] * bool(space.fixed)
    data = () if table.cost is None else digests(table, base)  # rows are a part of the problem
    case = replace(case, data=data, traits=(*words, *case.traits), names=(*space.names,))
    yield table.label or table.name, traits, case


def _on_cost(space: RuleSpace, table: ProblemTable, base: Path) -> Stated:
    given = table.cost
    cost = given if callable(given) else FileFunction.read(str(given), base)
    limits = constraints_from(table.constraints, base)
    problem = space.problem(cost, limits, args=as_tuple(table.args), maximize=table.maximize)
    return problem, space, f"on the cost {getattr(given, '__name__', None) or _name(cost)}"


def _name(cost: object) -> str:
    return f"{cost.path.name}:{cost.name}" if isinstance(cost, FileFunction) else "of a controller"


def _on_rows(space: RuleSpace, table: ProblemTable, base: Path) -> Stated:
    if not table.data or len(files := several("data", table.data)) > 1:
        raise InputError(
            'rules need a cost, as in cost = "plant.py:cost", or one file of rows, as in '
            'data = "train.csv"'
        )
    for key in sorted(_FOR_A_COST & table.model_fields_set):
        raise InputError(f"{key} is for rules with a cost, and these are fitted to data")
    rules, path = space.start, base / files[0]
    rows = read_rows(path, [*rules.inputs], [*rules.outputs])
    cost = RowsCost(rules, rows, space.fit, space.fixed)
    aim = f"on the root mean square error over the {counted(len(rows.x), 'row')} of {path.name}"
    if cost.space.fit != space.fit:
        aim += ", with the consequents solved by least squares"
    return cost.problem(), cost.space, aim
