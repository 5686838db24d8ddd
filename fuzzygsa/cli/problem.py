"""The options that state a problem on the command line."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from .shared import number, toml_value

if TYPE_CHECKING:
    from ..problems import Problem

Constraints = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FILE.py:NAME", help="A function g with g(x) <= 0, or SciPy's. Repeatable."
    ),
]
Integrality = Annotated[
    str | None,
    typer.Option(metavar="all|1,0,...", help="Which dimensions are whole numbers."),
]
Variables = Annotated[
    list[str] | None,
    typer.Option(
        "--variable",
        metavar="NAME=SPEC",
        help="In place of --bounds, as in a study file: depth='{integer=[1,8]}'. Repeatable.",
    ),
]
Args = Annotated[
    list[str] | None,
    typer.Option("--arg", metavar="VALUE", help="A further argument of your function. Repeatable."),
]
Maximize = Annotated[bool, typer.Option("--maximize", help="Seek the highest value.")]
Vectorized = Annotated[
    bool, typer.Option("--vectorized", help="Your function takes (dimensions, candidates).")
]


def open_problem(
    name: str,
    bounds: str | None = None,
    dim: int | None = None,
    *,
    shift: float = 0.0,
    rotate: bool = False,
    instance: int | None = None,
    variables: list[str] | None = None,
) -> "Problem":
    from ..files.userfile import FileFunction
    from ..problems import Problem
    from ..problems.catalogue import get_problem, pairs
    from ..problems.spelling import variables_from

    box = None
    if bounds is not None:
        ends = [number("a bound", end) for end in re.findall(r"[^\s,:;()\[\]]+", bounds)]
        if not ends or len(ends) % 2:
            raise InputError(f"--bounds takes pairs such as -5:5,0:1, not {bounds!r}")
        box = list(zip(ends[::2], ends[1::2], strict=True))
        dim = dim or (len(box) if len(box) > 1 else None)
    if variables and (".py" not in name or box or dim):
        raise InputError("--variable is for your own objective, in place of --bounds and --dim")
    if ".py" not in name:
        return get_problem(name, dim, bounds=box, shift=shift, rotate=rotate, instance=instance)
    for change, value in {"shift": shift, "rotate": rotate, "instance": instance}.items():
        if value:
            raise InputError(f"--{change} is for the built-in problems")
    if variables:
        named = {key: toml_value(spec) for key, _, spec in (v.partition("=") for v in variables)}
        return Problem(FileFunction.read(name), variables_from(named), name=name)
    if box is None:
        raise InputError("your own objective needs --bounds, such as --bounds=-5:5 --dim 10")
    return Problem(FileFunction.read(name), pairs(box, dim or 1), name=name)


def with_details(
    problem: "Problem",
    constraints: list[str] | None,
    integrality: str | None,
    args: list[str] | None,
    maximize: bool,
    vectorized: bool,
) -> "Problem":
    """A built-in problem's optimum no longer holds once it is limited or turned round."""
    from ..problems.constraints import parse
    from ..problems.spelling import constraints_from

    if vectorized:
        problem = replace(problem, vectorized=True)
    if args:
        problem = replace(problem, args=tuple(toml_value(own, splits=False) for own in args))
    if constraints:
        own = parse(problem.constraints, problem.vectorized)
        limits = own + parse(constraints_from(constraints), vectorized)
        problem = replace(problem, constraints=limits)  # type: ignore[arg-type]
    if integrality is not None:
        words = [word.strip().casefold() for word in integrality.split(",")]
        if not set(words) <= {"all", "true", "1", "false", "0"}:
            raise InputError(
                f"--integrality takes all, or 1 or 0 for each dimension, not {integrality!r}"
            )
        problem = replace(problem, integrality=[word not in ("false", "0") for word in words])
    if constraints or integrality or maximize:
        problem = replace(
            problem, optimum=None, minimizer=None, maximize=maximize or problem.maximize
        )
    return problem
