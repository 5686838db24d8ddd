"""The `problems` of a study file: suites expanded, objectives loaded, names told apart."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field

from ...core.box import Box
from ...errors import InputError, check_choice, check_number
from ...files import tomlfile
from ...files.userfile import FileFunction
from ...problems import Problem, get_problem
from ...problems.catalogue import CATALOGUE, MAX_DIM, REGISTERED, SUITES, fixed_dim, pairs
from .model import Case

Named = tuple[str, dict[str, object], Case]  # the name, what may tell it from a namesake, the case


class ProblemTable(tomlfile.Table):
    name: str = Field(min_length=1)
    label: str | None = Field(None, min_length=1)
    dim: object = None
    shift: object = None
    rotate: bool = False
    instance: object = None
    bounds: Any = None
    objective: Any = None
    vectorized: bool = False
    maximize: bool = False
    optimum: float | None = None


def several(name: str, value: object) -> list[Any]:
    if value == []:
        raise InputError(f"the list of {name} is empty")
    return value if isinstance(value, list) else [value]


def expand(table: ProblemTable, usual: Mapping[str, object], base: Path) -> Iterator[Named]:
    """`usual` has the study's own `dim`, `shift` and `instance`, which hold where they can."""
    if table.objective is not None:
        yield from _own(table, usual, base)
        return
    for key in sorted({"vectorized", "maximize", "optimum"} & table.model_fields_set):
        raise InputError(f"{key} is for a problem with an objective of its own")
    _check_name(table.name)
    for name in SUITES.get(table.name.casefold(), [table.name]):
        is_bbob, is_free = name.casefold().startswith("bbob:"), fixed_dim(name) is None
        dims = table.dim if table.dim is not None else usual["dim"]
        if not is_free and (table.dim is None or name != table.name):
            dims = None
        shifts = table.shift if table.shift is not None else 0 if is_bbob else usual["shift"]
        instances = (
            table.instance if table.instance is not None or not is_bbob else usual["instance"]
        )
        for dim, shift in itertools.product(several("dim", dims), several("shift", shifts)):
            settings = {"shift": shift, "rotate": table.rotate, "bounds": table.bounds}
            problems = [
                get_problem(name, dim, instance=instance, **settings)
                for instance in several("instance", instances)
            ]
            traits: dict[str, object] = {
                "dim": problems[0].dim,
                "shift": shift,
                "rotate": table.rotate,
            }
            traits["instance"] = instances
            title = CATALOGUE[name].title if name in CATALOGUE else name
            about = ", ".join([title, _box(problems[0]), *_words(traits)])
            yield table.label or name, traits, Case(problems[0].name, tuple(problems), about)


def _check_name(name: str) -> None:
    """Here a wrong name may be a misspelt suite, too."""
    titles = [entry.title for entry in CATALOGUE.values()]
    if name not in REGISTERED and not name.casefold().startswith("bbob:"):
        check_choice("problem", name.casefold().replace("_", "-"), [*CATALOGUE, *titles, *SUITES])


def _own(table: ProblemTable, usual: Mapping[str, object], base: Path) -> Iterator[Named]:
    for key in sorted({"shift", "rotate", "instance"} & table.model_fields_set):
        raise InputError(f"{key} is for the built-in problems")
    function = table.objective
    if not callable(function):
        function = FileFunction.read(str(function), base)
    if table.bounds is None:
        raise InputError("an objective needs bounds, such as bounds = [[0, 1], [2, 5]]")
    is_pair = isinstance(table.bounds, list) and not any(isinstance(b, list) for b in table.bounds)
    dims = table.dim if table.dim is not None else usual["dim"] if is_pair else None
    if is_pair and dims is None:
        raise InputError("one pair of bounds needs a dim beside it")
    for dim in several("dim", dims):
        if dim is not None:
            check_number("dim", dim, 1, MAX_DIM, whole=True)
        bounds = table.bounds if dim is None else pairs(table.bounds, dim)
        kinds = {key: getattr(table, key) for key in ("name", "optimum", "vectorized", "maximize")}
        _, traits, case = from_object(Problem(function, bounds, **kinds))
        yield table.label or table.name, traits, case


def from_object(problem: Problem) -> Named:
    box, name = Box.parse(problem.bounds), problem.name or "problem"
    problem = replace(problem, bounds=list(zip(box.low.tolist(), box.high.tolist(), strict=True)))
    about = f"{_box(problem)}, {problem.dim}-D" + (", maximised" if problem.maximize else "")
    return name, {"dim": problem.dim}, Case(name, (problem,), about)


def _box(problem: Problem) -> str:
    sides = {tuple(side) for side in problem.bounds}
    return "box [{:g}, {:g}]".format(*sides.pop()) if len(sides) == 1 else "uneven box"


def _words(traits: Mapping[str, object]) -> list[str]:
    forms = {"dim": "{}-D", "shift": "shift {:g}", "rotate": "rotated", "instance": "instance {}"}
    return [forms[key].format(value) for key, value in traits.items() if value]


def told_apart(found: list[Named]) -> dict[str, Case]:
    """Each case by its name, followed by whatever differs among those of that name."""
    names = []
    for name, traits, _ in found:
        namesakes = [others for other, others, _ in found if other == name]
        differing = {k: v for k, v in traits.items() if any(o.get(k) != v for o in namesakes)}
        names.append(" ".join([name, *_words(differing)]))
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{name!r} is listed twice; if the two differ, add label = "..."')
    return {name: case for name, (_, _, case) in zip(names, found, strict=True)}
