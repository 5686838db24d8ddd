"""The suites of the CEC competitions of 2014, 2017 and 2022, from the `minionpy` package."""

import functools
import threading
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, import_extra
from ..files.text import listed
from .functions import Floats
from .problem import Problem

# The organisers' numbers and dimensions. They withdrew function 2 of 2017.
NUMBERS = {2014: [*range(1, 31)], 2017: [1, *range(3, 31)], 2022: [*range(1, 13)]}
DIMENSIONS = {2014: (10, 30, 50, 100), 2017: (10, 30, 50, 100), 2022: (10, 20)}
FUNCTIONS = {f"cec{year}:{n}": (year, n) for year, numbers in NUMBERS.items() for n in numbers}

_turn = threading.Lock()  # the organisers' code was not written for threads
_thread = threading.local()  # `loaded` is the function whose data minionpy holds for this thread


@functools.lru_cache(maxsize=256)
def native(year: int, number: int, dim: int) -> Callable[[list[list[float]]], list[float]]:
    return getattr(import_extra("minionpy", "cec"), f"CEC{year}Functions")(number, dim)


@dataclass(frozen=True)
class Cec:
    """Holds only the numbers, since the objects of `minionpy` cannot be pickled."""

    year: int
    number: int
    dim: int

    def __call__(self, x: Floats) -> Floats:
        if np.ndim(x) != 2 or len(x) != self.dim:  # the library would read beyond the row
            raise InputError(
                f"this function takes shape ({self.dim}, candidates), not {np.shape(x)}"
            )
        function = native(self.year, self.number, self.dim)
        with _turn:
            if getattr(_thread, "loaded", None) is not function:
                _unload()
            values = function(x.T.tolist())
            _thread.loaded = function
        return np.array(values)


def _unload() -> None:
    """minionpy reads new shifts and rotations when the number or the dimension changes, but not
    when only the year does. So it is given a function in a dimension that no suite of ours has."""
    _thread.loaded = None
    native(2022, 1, 2)([[0.0, 0.0]])


def confusable(problems: Iterable[tuple[str, int]]) -> set[tuple[str, int]]:
    """Of these names and dimensions, the CEC functions that differ from another in year alone."""
    places = {(name, dim): (FUNCTIONS[name][1], dim) for name, dim in problems if name in FUNCTIONS}
    years = Counter(places.values())
    return {problem for problem, place in places.items() if years[place] > 1}


def cec_problem(year: int, number: int, dim: int) -> Problem:
    name, numbers = f"cec{year}:{number}", NUMBERS[year]
    if number not in numbers:
        gap = "; the organisers withdrew 2" * (year == 2017)
        raise InputError(f"there is no {name}: CEC {year} has functions 1 to {numbers[-1]}{gap}")
    if dim not in DIMENSIONS[year]:
        raise InputError(f"CEC {year} has the dimensions {listed(DIMENSIONS[year])}, not {dim}")
    _thread.loaded = None  # the user may have called minionpy directly
    optimum = float(vars(native(year, number, dim))["f_opt"])
    box = [(-100.0, 100.0)] * dim
    return Problem(Cec(year, number, dim), box, name=name, optimum=optimum, vectorized=True)
