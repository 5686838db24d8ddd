"""`fuzzygsa edit`: the workbench."""

from typing import Annotated

import typer

from ..errors import InputError, import_extra
from . import problem as stated
from . import shared as arg


def edit(
    rules: arg.Rules,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="[default: 8642, or any free one]")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page.")] = True,
    encoding: arg.Encoding = None,
    problem: Annotated[
        str | None, typer.Option(help="Compare on this one: file.py:function, or a name.")
    ] = None,
    bounds: arg.Bounds = None,
    dim: arg.Dim = None,
    constraints: stated.Constraints = None,
    integrality: stated.Integrality = None,
    variables: stated.Variables = None,
    args: stated.Args = None,
    maximize: stated.Maximize = False,
    vectorized: stated.Vectorized = False,
    method: Annotated[
        str | None, typer.Option(help="The one that the rules steer. [default: what suits them]")
    ] = None,
) -> None:
    """Design rules in the browser (extra: workbench)."""
    for package in ("starlette", "uvicorn"):
        import_extra(package, "workbench")
    from ..workbench.server import serve

    task, details = None, (constraints, integrality, args, maximize, vectorized)
    if problem is not None:
        task = stated.open_problem(problem, bounds, dim, variables=variables)
        task = stated.with_details(task, *details)
    elif any((bounds, dim, variables, *details)):
        raise InputError("--bounds, --constraints and the like need --problem file.py:function")
    serve(rules, port, browser, encoding, task, method)
