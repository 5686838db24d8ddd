"""`fuzzygsa optimize`: one run."""

import secrets
import sys
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import shared as arg
from .problem import Statement, takes_problem

if TYPE_CHECKING:
    from ..fuzzy.rulebase import RuleBase
    from ..optimize.result import Result
    from ..problems import Problem


@takes_problem
def optimize(
    stated: Statement,
    problem: Annotated[
        str | None,
        typer.Argument(
            metavar="PROBLEM",
            help="A built-in problem such as f9, or your own as file.py:function.",
            callback=arg.IS_PROBLEM,
        ),
    ] = None,
    method: arg.MethodName = "fgsa",
    rules: arg.OtherRules = None,
    seed: arg.Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write figures and tables to this folder.")
    ] = None,
    as_json: arg.Json = False,
    shift: arg.Shift = 0.0,
    rotate: Annotated[
        bool, typer.Option("--rotate", help="Rotate a built-in problem about its optimum.")
    ] = False,
    instance: Annotated[
        int | None, typer.Option(help="The instance number of a BBOB function.")
    ] = None,
    agents: arg.Agents = None,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    option: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="Set an option of the method. Repeatable. See: fuzzygsa list options.",
        ),
    ] = None,
    signal: arg.Signals = None,
    bind: arg.Bindings = None,
    engine: arg.Engine = "compiled",
    form: arg.Format = "png",
    workers: Annotated[
        int,
        typer.Option(
            help="The number of processes that evaluate the objective. -1 uses all cores."
        ),
    ] = 1,
    target: Annotated[
        float | None, typer.Option(help="Stop when the objective value is at least this good.")
    ] = None,
    max_seconds: Annotated[
        float | None, typer.Option(help="The time limit of the run, in seconds.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(help="The time limit of one evaluation, in seconds.")
    ] = None,
    on_error: Annotated[
        str,
        typer.Option(
            help="What to do if an evaluation fails: raise ends the run, and skip goes on "
            "without that point.",
            callback=arg.IS_POLICY,
        ),
    ] = "raise",
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Save the run in this file as it goes. The same command then resumes it.",
        ),
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="A file or folder that your function reads. The checkpoint is refused if it "
            "changes. Repeatable.",
        ),
    ] = None,
    progress: Annotated[bool, typer.Option("--progress", help="Show a progress bar.")] = False,
    encoding: arg.Encoding = None,
) -> None:
    """Optimise one problem in a single run.

    It prints the best point and its value. The problem is a built-in one (see: fuzzygsa list
    problems), or your own Python function, given as file.py:function with --bounds.

    Example: fuzzygsa optimize f9 --dim 10 --seed 1
    """
    from ..errors import InputError, check_choice
    from ..files.text import json_text, plain_data
    from ..files.writing import FIGURE_FORMATS, make_folder
    from ..methods import set_up
    from ..optimize import minimize
    from ..processes.worker import seed_globals

    if (bind or signal) and rules is None:
        raise InputError(f"{'--bind' if bind else '--signal'} needs --rules")
    if (problem is None) == (stated.name is None):
        raise InputError("name one problem, such as f9 or file.py:function")
    problem = problem or stated.name
    task = replace(stated, name=problem).problem(shift=shift, rotate=rotate, instance=instance)
    assert task
    optimum, sign = task.optimum, -1 if task.maximize else 1
    if seed is None:  # with a checkpoint, the same command must mean the same run
        seed = 1 if checkpoint else secrets.randbelow(10**6)
    rule_base = None if rules is None else arg.rules_to_run(rules, bind, encoding, signal)
    method = arg.method_name(method)
    setup = set_up(method, rule_base, None, arg.option_values(option), engine, agents)
    check_choice("figure format", form, FIGURE_FORMATS)
    seed_globals(seed)
    run = partial(
        minimize, task, None, setup, rng=seed, agents=agents, iterations=iterations,
        max_evals=max_evals, workers=workers, target=target, max_seconds=max_seconds,
        timeout=timeout, on_error=on_error, checkpoint=checkpoint, progress=progress,
        data=data or (),
    )  # fmt: skip
    if out:
        make_folder(out)

    result, status = _outcome(run, task)
    is_infeasible = "feasible" in result.history and not result.history.feasible.any()
    summary = {
        "problem": problem,
        "method": setup.name,
        "rules": setup.rules and (rules or setup.rules.name),
        "seed": seed,
        "fun": result.fun,
        "error": None if optimum is None or is_infeasible else sign * (result.fun - optimum),
        "x": result.x.tolist(),
        "params": plain_data(result.params),
        **{key: result[key] for key in ("nfev", "nit", "success", "message", "maxcv")},
        **{key: result[key] for key in ("invalid", "failed", "unfired")},
        **{key: result[key] for key in ("stderr", "maxcv_stderr") if result.get(key) is not None},
    }
    if as_json:
        print(json_text(summary))
    else:
        _print_summary(summary, result)
    if out and result.nit:
        _write(out, summary, result, setup.rules, optimum, form)
    raise typer.Exit(status)


def _outcome(run: Callable[[], "Result"], task: "Problem") -> tuple["Result", int]:
    """The result and the exit status. Whatever stops the run, the best point so far is kept."""
    from ..errors import InputError
    from ..study.running.job import failure_text

    try:
        result = run()
    except InputError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        if not hasattr(error, "partial_result"):
            raise
        result = error.partial_result
        if isinstance(error, KeyboardInterrupt):
            result.message = "interrupted; this is the best point so far"
            return result, arg.INTERRUPTED
        if _arose_in_search(error):
            print(failure_text(error), file=sys.stderr)
            return result, 1
        print(f"{task.name}: {failure_text(error)}", file=sys.stderr)
        print("With --on-error skip, such points count as invalid.", file=sys.stderr)
    return result, 0 if result.success else 1


def _arose_in_search(error: BaseException) -> bool:
    """Whether the algorithm or a signal raised it, and not the objective."""
    frames = traceback.walk_tb(error.__traceback__)
    modules = (frame.f_globals.get("__name__", "") for frame, _ in frames)
    return any(name.startswith(("fuzzygsa.population.", "fuzzygsa.observer")) for name in modules)


def _print_summary(summary: dict[str, object], result: "Result") -> None:
    from ..optimize.result import moves_of

    rules = f", rules {summary['rules']}" if summary["rules"] else ""
    error = "" if summary["error"] is None else f"  (error {summary['error']:.3g})"
    named = [f"{name} = {value!r}" for name, value in (result.params or {}).items()]
    rows = [
        ("problem", f"{summary['problem']}, {len(result.x)} dimensions"),
        ("method", f"{summary['method']}{rules}, seed {summary['seed']}"),
        ("best value", f"{result.fun:.10g}{error}"),
        *([("its standard error", f"{result.stderr:.3g}")] if "stderr" in summary else []),
        ("best point", ", ".join(named) or " ".join(f"{x:.8g}" for x in result.x)),
        *[("violation", f"{result.maxcv:.3g}")] * ("feasible" in result.history),
        ("cost", f"{result.nfev} evaluations in {result.nit} iterations"),
        ("ended", result.message),
    ]
    if (fired := moves_of(result).firing > 0).size:
        shares = (f"{label} {share:.0%}" for label, share in fired.mean().items())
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
    from ..optimize.result import moves_of
    from ..plots.rendering import save

    write_atomic(out / "result.json", json_text(summary))
    for name in ("history", "control", "firing", "totals"):
        if result[name] is not None and result[name].size:
            write_atomic(out / f"{name}.csv", csv_text(result[name], index=True))
    save(plots.convergence(result, optimum), out / f"convergence.{form}")
    save(plots.timeline(result), out / f"timeline.{form}")
    if rules:
        save(plots.memberships(rules, moves_of(result).control), out / f"membership.{form}")
    print(f"Figures and tables are in {out}", file=sys.stderr)
