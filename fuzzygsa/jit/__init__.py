"""The one way that this package compiles code: cached on disk, and announced when it happens."""

import multiprocessing
import sys
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

F = TypeVar("F", bound=Callable[..., object])


def kernel(function: F) -> F:
    """Compile with strict IEEE arithmetic, so that NumPy gives the same digits."""
    return cast(F, numba.njit(cache=True, error_model="numpy")(function))


def inlined(function: F) -> F:
    """Compile into each caller, which saves counting references to the arrays passed."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def fused_kernel(function: F) -> F:
    """Compile with fused multiply-adds, for the loops that take most of a run."""
    return cast(F, numba.njit(cache=True, error_model="numpy", fastmath={"contract"})(function))


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: event.Event) -> None:
        ours = event.data["dispatcher"].py_func.__module__.startswith("fuzzygsa.")
        if ours and not self.announced and multiprocessing.parent_process() is None:
            self.announced = True
            print("fuzzygsa: compiling kernels; this happens once.", file=sys.stderr, flush=True)

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
