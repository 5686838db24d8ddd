"""`fuzzygsa optimize`: one run."""

import secrets
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import shared as arg

if TYPE_CHECKING:
    from ..fuzzy.rulebase import RuleBase
    from ..optimize.result import Result


def optimize(
    problem: arg.ProblemName,
    method: arg.MethodName = "fgsa",
    rules: arg.OtherRules = None,
    seed: arg.Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the figures and tables here.")
    ] = None,
    as_json: arg.Json = False,
    bounds: arg.Bounds = None,
    dim: arg.Dim = None,
    shift: arg.Shift = 0.0,
    rotate: Annotated[bool, typer.Option("--rotate", help="Turn it about its optimum.")] = False,
    instance: Annotated[int | None, typer.Option(help="Of a BBOB function.")] = None,
    agents: arg.Agents = None,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Of the method. Repeatable.")
    ] = None,
    bind: arg.Bindings = None,
    maximize: Annotated[bool, typer.Option("--maximize", help="Seek the highest value.")] = False,
    vectorized: Annotated[
        bool, typer.Option("--vectorized", help="Your function takes (dimensions, candidates).")
    ] = False,
    engine: Annotated[str, typer.Option(help="compiled or skfuzzy.")] = "compiled",
    form: arg.Format = "png",
) -> None:
    """Run one optimisation."""
    from ..errors import InputError, check_choice
    from ..files.text import json_text
    from ..files.writing import FIGURE_FORMATS, make_folder
    from ..methods import set_up
    from ..optimize.optimizer import Run

    if bind and rules is None:
        raise InputError("--bind needs --rules")
    task = arg.open_problem(problem, bounds, dim, shift=shift, rotate=rotate, instance=instance)
    task = replace(task, vectorized=task.vectorized or vectorized)
    optimum = None if maximize else task.optimum
    agents = 50 if agents is None else agents
    seed = secrets.randbelow(10**6) if seed is None else seed
    rule_base = None if rules is None else arg.open_rules(rules, bind)
    setup = set_up(method, rule_base, None, arg.option_values(option), engine, agents)
    run = Run(
        task,
        setup,
        rng=seed,
        maximize=maximize,
        agents=agents,
        iterations=iterations,
        max_evals=max_evals,
    )
    check_choice("figure format", form, FIGURE_FORMATS)
    if out:
        make_folder(out)

    try:
        result = run.run(task)
        status = 0 if result.success else 1
    except KeyboardInterrupt:
        result, status = run.result(), arg.INTERRUPTED
        result.message = "interrupted; this is the best point so far"
    summary = {
        "problem": problem,
        "method": method,
        "rules": setup.rules and (rules or setup.rules.name),
        "seed": seed,
        "fun": result.fun,
        "error": None if optimum is None else result.fun - optimum,
        "x": result.x.tolist(),
        **{key: result[key] for key in ("nfev", "nit", "success", "message", "invalid", "unfired")},
    }
    if as_json:
        print(json_text(summary))
    else:
        _print_summary(summary, result)
    if out and result.nit:
        _write(out, summary, result, setup.rules, optimum, form)
    raise typer.Exit(status)


def _print_summary(summary: dict[str, object], result: "Result") -> None:
    rules = f", rules {summary['rules']}" if summary["rules"] else ""
    error = "" if summary["error"] is None else f"  (error {summary['error']:.3g})"
    rows = [
        ("problem", f"{summary['problem']}, {len(result.x)} dimensions"),
        ("method", f"{summary['method']}{rules}, seed {summary['seed']}"),
        ("best value", f"{result.fun:.10g}{error}"),
        ("best point", " ".join(f"{x:.8g}" for x in result.x)),
        ("cost", f"{result.nfev} evaluations in {result.nit} iterations"),
        ("ended", result.message),
    ]
    if result.firing.size:
        shares = (f"{label} {share:.0%}" for label, share in (result.firing > 0).mean().items())
        rows.append(("rules fired", "  ".join(shares)))
    rows += [("no rule", f"for {n} in {k} iterations") for n, k in result.unfired.items() if k]
    arg.print_table(rows)


def _write(
    out: Path,
    summary: dict[str, object],
    result: "Result",
    rules: "RuleBase | None",
    optimum: float | None,
    form: str,
) -> None:
    from .. import plots
    from ..files.text import csv_text, json_text
    from ..files.writing import write_atomic
    from ..plots.style import save

    write_atomic(out / "result.json", json_text(summary))
    for name in ("history", "control", "firing"):
        if result[name].size:
            write_atomic(out / f"{name}.csv", csv_text(result[name], index=True))
    save(plots.convergence(result, optimum), out / f"convergence.{form}")
    save(plots.timeline(result), out / f"timeline.{form}")
    if rules:
        save(plots.memberships(rules, result.control), out / f"membership.{form}")
    print(f"Figures and tables are in {out}", file=sys.stderr)
