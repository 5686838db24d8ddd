"""`fuzzygsa tune` and `discover`."""

from pathlib import Path
from typing import Annotated

import typer

from . import shared as arg
from .problem import Statement, takes_problem
from .studies import Figures, Jobs, OnError, Out, Scheduler, finish, names, own_or_dim, resumable

Train = Annotated[
    str | None,
    typer.Option(
        help="The training problems: a list such as f1,f9, or a study. [default: BBOB's "
        "odd-numbered functions]"
    ),
]
Test = Annotated[
    str | None,
    typer.Option(
        help="The separate problems on which the result is tested: a list, or a study. [default: "
        "BBOB's even-numbered functions, also in twice the dimension]"
    ),
]
Generations = Annotated[int, typer.Option(help="The number of generations of each search.")]
Population = Annotated[
    int, typer.Option(help="The number of candidate rule bases in a generation.")
]
TestRuns = Annotated[int | None, typer.Option(help="The number of runs on each test problem.")]


def _problems(text: str | None) -> str | list[str] | None:
    """A study, or the names of problems."""
    from ..files.locating import shipped
    from ..problems.catalogue import SUITES

    is_study = (
        text and text not in SUITES and (text.endswith(".toml") or text in shipped("experiments"))
    )
    return text if is_study else names(text)


@takes_problem
def tune(
    rules: arg.Rules,
    stated: Statement,
    out: Out = Path("tuning"),
    train: Train = None,
    test: Test = None,
    split: Annotated[
        str | None,
        typer.Option(
            help="How the default problems are divided: functions, or instances for new instances "
            "of the same functions. [default: functions, or what the folder began with]"
        ),
    ] = None,
    generations: Generations = 40,
    population: Population = 16,
    sample: Annotated[
        int | None,
        typer.Option(help="The number of training problems used in a generation. [default: all]"),
    ] = None,
    runs: TestRuns = None,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    seed: arg.Seed = None,
    method: arg.MethodName = "fgsa",
    signal: arg.Signals = None,
    bind: arg.Bindings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    encoding: arg.Encoding = None,
    on_error: OnError = None,
) -> None:
    """Tune a rule base automatically.

    The rules are tuned on training problems, and then tested on separate ones. With --problem,
    they are tuned on that problem, and tested on it with other seeds. This needs the optional
    packages of the extra "tune".

    Example: fuzzygsa tune fgsa --problem f9 --dim 10 --generations 5
    """
    from ..tuning.experiment import tune

    task, dim = own_or_dim(stated)
    base = arg.rules_to_run(rules, bind, encoding, signal)
    with resumable():
        results = tune(
            base, out, train=_problems(train), test=_problems(test), problem=task, split=split,
            generations=generations, population=population, sample=sample,
            method=arg.method_name(method), jobs=jobs, scheduler=scheduler,
            runs=runs, iterations=iterations, max_evals=max_evals, agents=agents,
            dim=dim, seed=seed, on_error=on_error,
        )  # fmt: skip
    print(f"The tuned rules: {out / 'tuned.toml'}\n")
    finish(results)


@takes_problem
def discover(
    method: Annotated[
        str,
        typer.Argument(
            metavar="METHOD",
            help="The algorithm to steer, such as gsa, pso or classic-de, or your own as "
            "file.py:Class.",
            callback=arg.IS_METHOD,
        ),
    ],
    stated: Statement,
    out: Out = Path("discovery"),
    train: Train = None,
    validation: Annotated[
        str | None,
        typer.Option(
            help="The problems that decide which rules stay: a list, or a study. [default: a part "
            "of the training problems]"
        ),
    ] = None,
    test: Test = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="RULES",
            help="Rules whose amounts add up, with which the search for feedback begins. [default: "
            "the tuned schedule]",
        ),
    ] = None,
    signals: Annotated[
        str | None,
        typer.Option(
            metavar="NAME,...",
            help="The signals that the rules may read; one of your own is FILE.py:NAME. [default: "
            "all that do not depend on a problem's units]",
        ),
    ] = None,
    parameters: Annotated[
        str | None,
        typer.Option(
            metavar="NAME,...",
            help="The parameters that the rules may set. [default: the algorithm's own]",
        ),
    ] = None,
    max_rules: Annotated[int, typer.Option(help="The largest number of rules.")] = 12,
    generations: Generations = 40,
    population: Population = 16,
    sample: Annotated[int, typer.Option(help="The number of runs of each candidate.")] = 6,
    runs: TestRuns = None,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    seed: arg.Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    form: Figures = None,
    on_error: OnError = None,
) -> None:
    """Find out which signal should steer which parameter.

    It searches for constant parameters, for a schedule over time, and for rules with feedback, each
    with the same effort. Then it tests them on other problems, and says which is enough. This needs
    the optional packages of the extra "tune".

    Example: fuzzygsa discover classic-de --train f1,f9 --test f3,f10 --dim 5 --iterations 100
    """
    from ..tuning.discovery import discover

    task, dim = own_or_dim(stated)
    with resumable():
        results = discover(
            method, out, train=_problems(train), validation=_problems(validation),
            test=_problems(test), problem=task, start=start,
            signals=names(signals), parameters=names(parameters), max_rules=max_rules,
            generations=generations, population=population, sample=sample,
            jobs=jobs, scheduler=scheduler,
            runs=runs, iterations=iterations, max_evals=max_evals, agents=agents,
            dim=dim, seed=seed, figures=form, on_error=on_error,
        )  # fmt: skip
    print(f"The discovered rules: {out / 'discovered.toml'}\n")
    finish(results)
