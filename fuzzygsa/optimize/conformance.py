"""`check_algorithm`: whether a method keeps the promises that studies and checkpoints rely on."""

from __future__ import annotations

import contextlib
import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, gathering_warnings
from ..jit import Floats
from ..methods import Method, Setup, set_up
from ..methods.setup import MethodArgument
from ..population.parameters import Parameter
from .oneshot import minimize

BOUNDS = [(-1.0, 3.0), (10.0, 20.0), (-7.0, -6.5)]  # uneven, and away from the origin
AGENTS, EVALUATIONS = 12, 320


def check_algorithm(method: MethodArgument, **settings: Any) -> None:
    """Check that an algorithm behaves as experiments need it to. Call it in your own tests.

    In a few short runs, with and without a constraint, it checks that a seed repeats the run, that
    an interrupted run continues exactly, that no point leaves the bounds, and that each parameter
    has an effect. A parameter that may differ between agents is also given a value for each. The
    parameters include ``restart`` and ``swarm_size``, which any controller may set.

    Parameters
    ----------
    method : Algorithm, str or parts.GSA
        The algorithm, in any form that `minimize` takes.
    **settings : object
        Arguments of `minimize` that replace the check's own, such as `bounds` as a list of pairs,
        `agents` or `max_evals`.

    Raises
    ------
    InputError
        If a check fails. The message names every failure, and its likely cause.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> fg.check_algorithm("classic-de")
    """
    setup = set_up(method, options=settings.pop("options", None))
    settings = {"bounds": BOUNDS, "agents": AGENTS, "max_evals": EVALUATIONS, "rng": 1} | settings
    limited = {"constraints": lambda x: _shares(x, settings["bounds"]).sum() - 0.5}
    with gathering_warnings():
        faults = [*_unheeded(setup, settings)]
        faults[:0] = [*_unsteady(setup, settings)] or _unsteady(setup, limited | settings)
    if faults:
        raise InputError("\n".join(f"{setup.name or 'the method'} {fault}" for fault in faults))


def _shares(x: Floats, bounds: Any) -> Floats:
    low, high = np.transpose(bounds)
    return (x - low) / (high - low) - 0.3


class _Objective:
    """It notes its points, and is interrupted once, at the call that `stop` counts."""

    def __init__(self, bounds: Any, stop: int | None = None) -> None:
        self.bounds, self.stop, self.points = bounds, stop, list[list[float]]()

    def __call__(self, x: Floats) -> float:
        if len(self.points) == self.stop:
            self.stop = None
            raise _Interrupted
        self.points.append(x.tolist())
        shares = _shares(x, self.bounds)
        return float(shares @ shares - 0.02 * np.cos(20 * shares).sum())


class _Interrupted(BaseException):
    pass


def _points(setup: Setup, settings: dict[str, Any]) -> list[list[float]]:
    minimize(objective := _Objective(settings["bounds"]), method=setup, **settings)
    return objective.points


def _unsteady(setup: Setup, settings: dict[str, Any]) -> Iterator[str]:
    points, (low, high) = _points(setup, settings), np.transpose(settings["bounds"])
    if ((np.array(points) < low) | (np.array(points) > high)).any():
        yield "evaluates points outside the bounds"
    if points != _points(setup, settings):
        yield (
            "does not repeat a run from its seed. Draw from swarm.rng, and keep the state of a run "
            "in the instance, and not in the class or in a global variable."
        )
        return
    for stop in (len(points) // 4, len(points) // 2 + 1, len(points) - 2):
        objective = _Objective(settings["bounds"], stop)
        with tempfile.TemporaryDirectory() as folder:
            run = functools.partial(
                minimize, objective, method=setup, checkpoint=Path(folder, "run")
            )
            with contextlib.suppress(_Interrupted):
                run(**settings)
            _points(setup, settings | {"rng": 2})  # it overwrites any state outside the instance
            with contextlib.suppress(InputError):  # the checkpoint has noticed that state
                run(**settings)
        if objective.points != points:
            yield (
                f"does not continue exactly after an interruption at evaluation {stop}. Keep the "
                "state of a run in the instance, and not in the class or in a global variable."
            )
            return


def _unheeded(setup: Setup, settings: dict[str, Any]) -> Iterator[str]:
    """A parameter may have an effect only beside some value of another, so those are tried too."""
    method = setup.method
    values = {name: _two_values(parameter) for name, parameter in method.steerable().items()}
    values = {name: pair for name, pair in values.items() if _takes(method, {name: pair[0]})}
    for name, pair in values.items():
        beside = [{}, *({other: v} for other in values if other != name for v in values[other])]
        runs = (
            [_under(method, held | {name: value}, settings) for value in pair]
            for held in beside
            if _takes(method, held | {name: pair[0]})
        )
        if all(one == other for one, other in runs):
            yield f"ignores its parameter {name}: {pair[0]:g} and {pair[1]:g} give the same run"
        elif method.STEERED_BY[name].per_agent:
            _points(Setup(method, functools.partial(_for_each_agent, name, pair)), settings)


def _under(method: Method, constants: dict[str, float], settings: dict[str, Any]) -> object:
    try:
        return _points(set_up(method, controller=constants), settings)
    except Exception as error:
        hint = "; an algorithm follows it in its method resize" * ("swarm_size" in constants)
        error.add_note(f"The check had set {constants}{hint}.")
        raise


def _takes(method: Method, constants: dict[str, float]) -> bool:
    """A schedule of a GSA may leave no room for a parameter."""
    try:
        set_up(method, controller=constants)
    except InputError:
        return False
    return True


def _two_values(parameter: Parameter) -> tuple[float, float]:
    low, high = parameter.span or (parameter.low, parameter.high)
    one, other = (np.geomspace if parameter.log else np.linspace)(low, high, 9)[[1, 7]].tolist()
    return one, other


def _for_each_agent(name: str, values: tuple[float, float], signals: Any) -> dict[str, Floats]:
    return {name: np.linspace(*values, signals.swarm.agents)}
