"""`fuzzygsa edit`: the workbench."""

from typing import Annotated

import typer

from ..errors import import_extra
from . import shared as arg
from .problem import Statement, takes_problem


@takes_problem
def edit(
    rules: arg.Rules,
    stated: Statement,
    port: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=65535,
            help="The page's port on this computer. [default: 8642, or any free one]",
        ),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
    encoding: arg.Encoding = None,
    method: Annotated[
        str | None,
        typer.Option(
            help="The method that the rules control: one of ours, or your own as file.py:Class. "
            "[default: one that suits them]",
            callback=arg.IS_METHOD,
        ),
    ] = None,
    signal: arg.Signals = None,
    agents: Annotated[
        int | None, typer.Option(help="The number of agents with which the comparison opens.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(help="The number of iterations with which the comparison opens.")
    ] = None,
) -> None:
    """Design and try out fuzzy rules in the browser.

    This opens the workbench, where you edit membership functions and rules and see their effect on
    a few runs. It needs the optional packages of the extra "workbench".

    Example: fuzzygsa edit fgsa
    """
    for package in ("starlette", "uvicorn"):
        import_extra(package, "workbench")
    from ..workbench.api import Api
    from ..workbench.document import Document
    from ..workbench.server import serve

    task = stated.problem()
    table = stated.table(task) if task else None
    api = Api(
        Document(rules, encoding),
        task,
        method,
        table,
        stated.words(),
        signal or (),
        agents,
        iterations,
    )
    serve(api, rules, port, browser)
