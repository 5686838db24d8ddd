"""`fuzzygsa rules plot` and `fuzzygsa animate`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError, check_choice
from ..files.writing import FIGURE_FORMATS
from . import shared as arg
from .problem import Statement, open_problem, takes_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

KINDS = ("membership", "table", "surface", "inference", "timeline", "surface3d")


@takes_problem
def plot(
    rules: arg.Rules,
    stated: Statement,
    kind: Annotated[
        list[str] | None,
        typer.Option(
            help=f"The figure to draw: {', '.join(KINDS)}. Repeatable. [default: all but surface3d]"
        ),
    ] = None,
    out: Annotated[
        Path,
        typer.Option(
            help="The folder to write to. For one figure, it can be a .png, .pdf or .svg file."
        ),
    ] = Path(),
    form: arg.Format = "png",
    at: arg.At = None,
    x: arg.AxisInput = None,
    y: arg.AxisInput = None,
    seed: arg.Seed = 1,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    method: arg.MethodName = "fgsa",
    signal: arg.Signals = None,
    bind: arg.Bindings = None,
    encoding: arg.Encoding = None,
) -> None:
    """Draw figures of a rule base.

    They show its membership functions, its rule table, its control surfaces and one inference.
    With --problem, one run is made, which adds a timeline and histograms of the values in it.

    Example: fuzzygsa rules plot fgsa --out figures
    """
    from .. import plots
    from ..optimize import minimize
    from ..plots.rendering import save

    base, held, result = arg.rules_to_run(rules, bind, encoding, signal), arg.numbers(at), None
    is_file = bool(out.suffix) and not out.is_dir()
    check_choice("figure format", out.suffix[1:].lower() if is_file else form, FIGURE_FORMATS)
    kinds = kind or KINDS[: 1 if is_file else 5 if stated.name else 4]
    for name in kinds:
        check_choice("kind of plot", name, KINDS)
    if is_file and len(kinds) > 1:
        raise InputError("several kinds of plot need a folder as --out")
    if task := stated.problem():
        budget: dict[str, Any] = {
            "iterations": iterations,
            "max_evals": max_evals,
            "agents": agents,
        }
        result = minimize(task, None, arg.method_name(method), rules=base, rng=seed, **budget)
    elif "timeline" in kinds:
        raise InputError("a timeline needs a run: add --problem, such as --problem f9")
    point = {name: variable.middle for name, variable in base.inputs.items()} | held
    draw: dict[str, Callable[[], Figure | Axes]] = {
        "membership": lambda: plots.memberships(base, result.control if result else None),
        "table": lambda: plots.rule_table(base),
        "surface": lambda: plots.surfaces(base, x, y, held),
        "surface3d": lambda: plots.surfaces(base, x, y, held, projection="3d"),
        "inference": lambda: plots.inference(base, point),
    }
    if result:
        draw["timeline"] = lambda: plots.timeline(result)
    for name in kinds:
        print(save(draw[name](), out if is_file else out / f"{name}.{form}"))


def animate(
    problem: arg.ProblemName,
    out: Annotated[Path, typer.Option(help="The .gif file to write.")] = Path("swarm.gif"),
    method: arg.MethodName = "fgsa",
    rules: arg.OtherRules = None,
    signal: arg.Signals = None,
    bounds: arg.Bounds = None,
    shift: arg.Shift = 0.0,
    seed: arg.Seed = 1,
    agents: Annotated[int, typer.Option(help="The number of agents in the swarm.")] = 30,
    iterations: Annotated[int, typer.Option(help="The number of iterations.")] = 200,
    frames: Annotated[int, typer.Option(help="The largest number of frames.")] = 60,
    encoding: arg.Encoding = None,
) -> None:
    """Make an animated GIF of the swarm on a 2-D problem.

    Example: fuzzygsa animate f9 --out swarm.gif
    """
    from ..plots.landscape import animate_swarm, save_film

    check_choice("extension", out.suffix.lower(), [".gif"])
    if signal and rules is None:
        raise InputError("--signal needs --rules")
    task = open_problem(problem, bounds, 2, shift=shift)
    base = None if rules is None else arg.rules_to_run(rules, None, encoding, signal)
    film = animate_swarm(
        task,
        frames,
        method=arg.method_name(method),
        rules=base,
        rng=seed,
        agents=agents,
        iterations=iterations,
    )
    print(save_film(film, out))
