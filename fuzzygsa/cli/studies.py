"""`fuzzygsa run`, `report` and `ablate`, and what all commands that run a study share."""

import contextlib
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import RunWarning
from . import shared as arg
from .problem import Statement, takes_problem

if TYPE_CHECKING:
    from ..problems import Problem
    from ..study.results import Results

Out = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder for the stored runs and the report.")
]
Jobs = Annotated[
    int | None, typer.Option(help="The number of runs made in parallel. [default: all cores]")
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run on the Dask cluster whose scheduler has this address."
    ),
]
Runs = Annotated[
    int | None,
    typer.Option(help="The number of runs of each configuration on each problem. [default: 25]"),
]
Tolerance = Annotated[
    float | None,
    typer.Option(help="Values that differ by no more than this count as equal."),
]
Figures = Annotated[
    str | None,
    typer.Option(
        "--format", help="The file format of the figures: png, pdf or svg.", callback=arg.IS_FORMAT
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(help="The time limit of one run, in seconds. A longer run counts as failed."),
]
OnError = Annotated[
    str | None,
    typer.Option(
        help="What to do if an evaluation fails: raise fails the run, and skip goes on without "
        "that point.",
        callback=arg.IS_POLICY,
    ),
]
Problems = Annotated[
    str | None, typer.Option(metavar="NAME,...", help="Built-in problems or suites, such as f1,f9.")
]


@contextlib.contextmanager
def resumable() -> Iterator[None]:
    try:
        with warnings.catch_warnings():  # the conclusion repeats what the runs warned of
            warnings.simplefilter("ignore", RunWarning)
            yield
    except KeyboardInterrupt:
        print("\nInterrupted. Finished work is kept; the same command resumes.", file=sys.stderr)
        raise typer.Exit(arg.INTERRUPTED) from None


def finish(results: "Results") -> None:
    width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else 10_000
    for sentence in results.conclusion:
        print(textwrap.fill(sentence, width, initial_indent="- ", subsequent_indent="  "))
    print(f"\nReport: {results.folder / 'report.html'}")
    raise typer.Exit(1 if len(results.failures) else 0)


def names(text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def own_or_dim(stated: Statement, **moves: float) -> tuple["Problem | None", int | None]:
    """Without --problem, --dim is that of the built-in problems."""
    if stated.name is None:
        return replace(stated, dim=None).problem(), stated.dim
    problem = stated.problem(**moves)
    assert problem
    is_path = problem.name == stated.name  # and a paper needs no folders
    return replace(problem, name=Path(problem.name).name) if is_path else problem, None


def run(
    study: Annotated[
        str,
        typer.Argument(
            metavar="STUDY",
            help="A study file, or the name of a built-in one. See: fuzzygsa list studies.",
            callback=arg.IS_STUDY,
        ),
    ],
    out: Out = Path("results"),
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    runs: Annotated[
        int | None,
        typer.Option(
            help="The number of runs of each algorithm on each problem. [default: as in the study]"
        ),
    ] = None,
    form: Figures = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="List the runs that remain to do, without making them."),
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Repeat the runs that are already stored, too.")
    ] = False,
    timeout: Timeout = None,
    on_error: OnError = None,
) -> None:
    """Compare algorithms in a study, and write a report.

    A study is a TOML file that lists algorithms and problems. Each algorithm runs several times on
    each problem. Finished runs are stored, so the same command resumes an interrupted study.

    Example: fuzzygsa run quickstart --out results
    """
    from ..study.completion import as_begun, count_missing
    from ..study.plan.spec import load_study
    from ..study.runner import run_study

    plan = load_study(study, runs=runs, figures=form, timeout=timeout, on_error=on_error)
    if dry_run:
        plan = plan if fresh else as_begun(plan, out)
        missing, each = count_missing(plan, None if fresh else out), plan.runs * len(plan.problems)
        arg.print_table(
            (name, f"{missing[name]} of {each} runs to do", plan.described(arm))
            for name, arm in plan.arms.items()
        )
        print(f"Problems: {', '.join(plan.problems)}\nIn all, {missing.total()} runs to do.")
        if any("audit" in arm.role for arm in plan.arms.values()):
            print("Each audited algorithm also gets pilot runs and three baselines.")
        return
    with resumable():
        finish(run_study(plan, out, jobs, scheduler=scheduler, fresh=fresh))


def report(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that holds the results of a study.")
    ],
    reference: Annotated[
        str | None, typer.Option(help="The algorithm that all others are compared with.")
    ] = None,
    tolerance: Tolerance = None,
    level: Annotated[
        float | None, typer.Option(help="The significance level of the tests. [default: 0.05]")
    ] = None,
    test: Annotated[
        list[str] | None,
        typer.Option(help="Add a statistical test: signed-rank, t or paired-t. Repeatable."),
    ] = None,
    form: Figures = None,
    export: Annotated[
        str | None,
        typer.Option(metavar="ioh", help="Also write the runs into DIR/ioh, for IOHanalyzer."),
    ] = None,
) -> None:
    """Write a study's report again from its stored runs.

    Use it to change the reference, the tests or the format of the figures. No run is repeated.

    Example: fuzzygsa report results --reference gsa --format pdf
    """
    from ..folders import report

    changes = {"reference": reference, "tolerance": tolerance, "level": level, "figures": form}
    finish(report(folder, export=export, tests=test or None, **changes))


@takes_problem
def ablate(
    rules: arg.Rules,
    stated: Statement,
    out: Out = Path("ablation"),
    problems: Problems = None,
    study: Annotated[
        str | None,
        typer.Option(help="Take the problems and settings from this study.", callback=arg.IS_STUDY),
    ] = None,
    runs: Runs = None,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    shift: Annotated[
        float | None,
        typer.Option(
            help="Move each optimum in each dimension, by up to this share of half the search "
            "range."
        ),
    ] = None,
    seed: arg.Seed = None,
    method: arg.MethodName = "fgsa",
    signal: arg.Signals = None,
    bind: arg.Bindings = None,
    group: Annotated[
        list[str] | None,
        typer.Option(metavar="R1,R2", help="Also try removing these rules together. Repeatable."),
    ] = None,
    neighbours: Annotated[
        bool,
        typer.Option(
            "--neighbours",
            help="Also try the neighbouring terms in each rule's conclusion (consequent).",
        ),
    ] = False,
    sensitivity: Annotated[
        bool,
        typer.Option(
            "--sensitivity", help="Also try shifting and widening each membership function."
        ),
    ] = False,
    shuffles: Annotated[
        int,
        typer.Option(help="The number of baselines in which the rules' conclusions are shuffled."),
    ] = 3,
    tolerance: Tolerance = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    form: Figures = None,
    encoding: arg.Encoding = None,
    on_error: OnError = None,
) -> None:
    """Find out which rules matter (an ablation study).

    It removes one rule at a time and tests whether the results change. It also compares the rules
    with baselines that use no feedback from the search, such as constant parameters.

    Example: fuzzygsa ablate fgsa --problems f1,f9
    """
    from ..ablation.experiment import ablate

    listed: list[object] | None = None if problems is None else [*(names(problems) or ())]
    task, dim = own_or_dim(stated, shift=shift or 0.0)
    if task:
        dim, shift = (stated.dim, shift) if listed else (None, None)
        listed = [task, *(listed or ())]
    base = arg.rules_to_run(rules, bind, encoding, signal)
    with resumable():
        results = ablate(
            base if bind or encoding else rules, out,
            problems=listed, study=study, method=arg.method_name(method),
            groups=[names(labels) or [] for labels in group or ()],
            neighbours=neighbours, sensitivity=sensitivity, shuffles=shuffles,
            jobs=jobs, scheduler=scheduler,
            runs=runs, iterations=iterations, max_evals=max_evals, agents=agents,
            dim=dim, shift=shift, seed=seed, tolerance=tolerance, figures=form, on_error=on_error,
        )  # fmt: skip
    finish(results)
