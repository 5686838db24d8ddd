"""The arguments of `minimize` and `Optimizer`, checked and settled in one place."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..errors import InputError, check_number, log, unknown
from ..jit import Floats
from ..methods import Setup, find_method, set_up
from ..methods.control.recording import recorded_signals
from ..methods.setup import UNNAMED
from ..methods.swarming import SwarmMethod
from ..problems import Problem
from ..problems.constraints import parse
from ..problems.problem import as_tuple, settled
from ..problems.space import Space
from .budget import check_budget, check_noisy_budget, check_size, first_agents
from .evaluation.evaluator import Policy
from .listeners import attach_listeners
from .noisy import new_run
from .run import Run
from .saving.checkpoint import Checkpoint, saved_method
from .settings import LIMITS, Handling, Settings

Seed = int | Sequence[int] | np.random.Generator | np.random.SeedSequence | None

_OF_THE_PROBLEM = ("integrality", "maximize", "cache", "noisy", "equality_tolerance")
_ELSEWHERE = {
    "seed": "did you mean 'rng'?",
    "maxiter": "did you mean 'iterations'?",
    "popsize": "did you mean 'agents'? It counts all of them, not those for each dimension.",
    "disp": "did you mean 'progress'?",
    "n_jobs": "did you mean 'workers'?",
    **dict.fromkeys(("maxfev", "maxfun"), "did you mean 'max_evals'?"),
    **dict.fromkeys(("tol", "atol"), "to end a run early, use target= or a callback"),
    "polish": "to polish the result, call scipy.optimize.minimize(func, result.x, bounds=bounds)",
    **{
        name: f"use method='de' with options={{'{name}': ...}}"
        for name in ("strategy", "mutation", "recombination", "updating")
    },
}


def open_run(keywords: Mapping[str, Any]) -> tuple[Run, Checkpoint | None]:
    """The run that a call's arguments ask for: a new one, or that of their checkpoint."""
    a = SimpleNamespace(**keywords)
    options: Any = _options(a)
    stated = {name: keywords[name] for name in _OF_THE_PROBLEM}
    if isinstance(func := keywords.get("func"), Problem):
        base, stated["bounds"] = func, a.bounds
    else:
        base = a.bounds if isinstance(a.bounds, Problem) else Problem(None, a.bounds)  # type: ignore[arg-type]
    problem = settled(base, a.args, a.constraints, a.vectorized, **stated)
    space, limits = problem.space, parse(problem.constraints, False)
    if a.target is not None:
        check_number("target", a.target)
    first = _first_points(space, a.x0, a.init)
    if a.init is not None and first is not None:
        if a.agents not in (None, first.shape[1]):
            log.warning("init has %d agents, so agents = %s is ignored", first.shape[1], a.agents)
        a.agents = first.shape[1]
    setup = set_up(a.method, a.rules, a.controller, options, a.engine, a.agents)
    path = None if a.checkpoint is None else _path("checkpoint", a.checkpoint)
    if setup.with_method and path and path.exists():
        setup = setup.as_begun(saved_method(path), path)
    agents_for = partial(first_agents, a.agents, setup.method, space.low.size)
    agents = agents_for(a.max_evals)
    if problem.noisy:
        check_noisy_budget(agents_for, a.iterations, a.max_evals)
    check_budget(agents, a.iterations, a.max_evals, a.max_seconds)
    check_size(setup.method, agents, space.low.size)
    setup.method.check(setup.controller, {}, agents)
    settings = Settings(
        bounds=space.bounds,
        integrality=problem.integrality,
        setup=setup,
        agents=agents,
        **{name: keywords[name] for name in LIMITS},
        first_budget=a.max_evals,
        maximize=bool(problem.maximize),
        is_constrained=bool(limits),
        cache=bool(problem.cache),
        noisy=bool(problem.noisy),
        equality_tolerance=problem.equality_tolerance,
        is_guarded=any(limit.keeps is not None for limit in limits),
        is_from_0_3=False,
        recorded=() if a.record is None else _recorded(a.record, setup),
    )
    rng = _generator(a.rng)
    origin = None if a.rng is None else rng.bit_generator.state
    run = new_run(settings, rng, first)
    run.handle(
        Handling(
            *(
                as_tuple(problem.args),
                limits,
                a.vectorized,
                Policy(a.workers, a.timeout, a.on_error),
            ),
            callback=a.callback,
            shows_progress=a.progress,
            warns=not problem.as_published,
            stated=frozenset(name for name in (*stated, "init") if keywords[name] is not None),
        )
    )
    checkpoint = None
    files = [_path("data", name) for name in as_tuple(() if a.data is None else a.data)]
    if path:
        checkpoint = Checkpoint(path, run, a.rng is not None, a.agents, first, files)
        run = checkpoint.resume(run, origin)
    elif files:
        raise InputError("data names the files that a checkpoint watches, so give a checkpoint too")
    attach_listeners(run, checkpoint)
    return run, checkpoint


def _options(a: SimpleNamespace) -> object:
    """A keyword that names a parameter of the method is an option, which holds it constant."""
    if not a.others:
        return a.options
    parameters = {} if isinstance(a.method, Setup) else find_method(a.method)[1].STEERED_BY
    for name in a.others.keys() - parameters.keys():
        advice = f"unknown keyword {name!r}; {_ELSEWHERE.get(name)}"
        known = [key for key in (*vars(a), *parameters) if key not in ("self", "func", "others")]
        raise InputError(advice if name in _ELSEWHERE else unknown("keyword", name, known))
    for name in a.others.keys() & (a.options or {}):
        raise InputError(f"{name} is given twice, as a keyword and in options")
    return {**(a.options or {}), **a.others}


def _recorded(record: object, setup: Setup) -> tuple[str, ...]:
    is_ours = SwarmMethod in type(setup.method).__mro__
    supplied = setup.method.signals(setup.signals) if is_ours else {}
    return recorded_signals(record, supplied, setup.name or UNNAMED)


def _first_points(space: Space, x0: object, init: object) -> Floats | None:
    if isinstance(init, str):
        raise InputError(
            f"init is the first swarm itself, not {init!r}; scipy.stats.qmc draws such designs"
        )
    first = None if init is None else space.encode(init, "init")
    if x0 is None:
        return first
    lead = space.encode([x0], "x0")
    return lead if first is None else np.hstack((lead, first[:, 1:]))


def _generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed from 0 up or a Generator, not {rng!r}") from None


def _path(keyword: str, path: Any) -> Path:
    try:
        return Path(path).expanduser().absolute()  # the objective may change the folder
    except TypeError:
        raise InputError(f"{keyword} must be a path, not {path!r:.80}") from None
