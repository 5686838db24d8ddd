"""An algorithm's move as the loop makes it: what it is handed, and the checks of its answer."""

import pickle
import random
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy import ndarray

from ..errors import InputError, unknown, warn
from ..files.source import place_of, place_of_caller
from ..jit import Floats
from . import kernels
from .algorithm import Algorithm
from .operator import Operator
from .parameters import Parameters
from .swarm import Swarm


class _Handed(dict[str, Any]):
    __slots__ = ()

    def __missing__(self, name: str) -> Any:
        raise InputError(f"{place_of_caller()}: {unknown('parameter', name, self)}")


def moved_points(algorithm: Algorithm, swarm: Swarm, parameters: Parameters) -> Floats:
    """The result of its move in a new array, a column a point, and within the bounds unless the
    algorithm skips those outside."""
    handed = _Handed(parameters)
    for name, value in parameters.items():
        if type(value) is ndarray:
            handed[name] = value[:, None]
    if swarm.clock.iteration == 1 and not type(algorithm).__module__.startswith("fuzzygsa."):
        answer = _watched_move(algorithm, swarm, handed)
    else:
        answer = algorithm.move(swarm, handed)
    try:
        rows = np.asarray(answer, float)
    except (TypeError, ValueError):
        rows = np.empty(0)
    box, x = swarm.box, np.empty(rows.shape[::-1])
    if x.shape != swarm.x.shape:
        _check_shape(algorithm, swarm, answer, x)
    if kernels.as_columns(rows, box.low, box.high, algorithm.boundary == "clip", x):
        row, column = np.argwhere(np.isnan(x.T))[0]
        fault = f"NaN in row {row}, column {column}, at iteration {swarm.clock.iteration}"
        raise _slip(algorithm, fault)
    return x


def selects(algorithm: Algorithm) -> bool:
    """Whether its move gives candidates, among which it chooses once they are evaluated."""
    return type(algorithm).accept is not Algorithm.accept


def _check_shape(algorithm: Algorithm, swarm: Swarm, answer: object, x: Floats) -> None:
    found = f"the shape {x.T.shape}" if x.ndim and x.size else f"{answer!r:.60}"
    if not selects(algorithm):
        raise _slip(
            algorithm,
            f"{found}, but the swarm needs a row for each agent, which is the shape "
            f"{swarm.positions.shape}. To evaluate another number of points, define accept",
        )
    if x.ndim != 2 or len(x) != swarm.dimensions or not x.size:
        raise _slip(algorithm, f"{found}, but it must give rows of {swarm.dimensions} numbers")


def _slip(algorithm: Algorithm, fault: str) -> InputError:
    name = type(algorithm).__name__
    return InputError(f"{place_of(algorithm.move)}: {name}.move returned {fault}")


def _watched_move(algorithm: Algorithm, swarm: Swarm, parameters: Mapping[str, Any]) -> Any:
    def states() -> tuple[object, ...]:
        return random.getstate(), pickle.dumps(np.random.get_state(legacy=False))  # noqa: NPY002

    before, answer = states(), algorithm.move(swarm, parameters)
    if states() != before:
        warn(
            f"{place_of(algorithm.move)}: {type(algorithm).__name__}.move draws from a global "
            "random generator, which neither the seed nor a checkpoint governs. Use swarm.rng."
        )
    return answer


class Selection(Operator):
    """The turn in which an algorithm takes the values of its candidates."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._accept = algorithm.accept

    def accept(self, swarm: Swarm, points: Floats, fitness: Floats) -> None:
        self._accept(swarm, points, fitness)


class Greedy(Operator):
    """An agent that has become worse returns to its own best point."""

    def _take_turn(self, swarm: Swarm) -> None:
        kernels.retreat(swarm.x, swarm.fitness, swarm.memory, swarm.memory_fitness)
