"""The one way that this package compiles code: cached on disk, and announced when it happens."""

import contextlib
import functools
import gc
import multiprocessing
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ..errors import above_bars
from .cache import use_own_cache
from .interpreted import interpreted

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

IS_INTERPRETED = bool(vars(numba.config).get("DISABLE_JIT"))

_UNCACHED = (
    "no folder for their cache can be written, so this happens at every start. "
    "To keep them, set NUMBA_CACHE_DIR to a folder that you can write to."
)

F = TypeVar("F", bound=Callable[..., object])


def kernel(function: F) -> F:
    """Compile a function of arrays and numbers with Numba, as the built-in algorithms do.

    Use it as a decorator on the loops of an `Algorithm`'s move. With a small swarm, one compiled
    call is quicker than a dozen calls of NumPy. The arithmetic is strict, so it gives NumPy's
    digits, and a division by zero gives an infinity or NaN. Each process compiles your function
    anew, which takes about a second.

    Parameters
    ----------
    function : callable
        A function in the subset of Python that Numba compiles. It cannot take the swarm itself, and
        its indices are not checked. Draw random numbers from ``swarm.rng``, and pass them in.

    Returns
    -------
    callable
        The same function, which is compiled at its first call.

    Examples
    --------
    >>> import numpy as np
    >>> import fuzzygsa as fg
    >>> @fg.kernel
    ... def count_better(new, old):
    ...     count = 0
    ...     for i in range(new.size):
    ...         count += new[i] < old[i]
    ...     return count
    >>> count_better(np.array([1.0, 5.0]), np.array([2.0, 2.0]))
    1
    """
    return _compiled(function, counts_references=True)


def lean_kernel(function: F) -> F:
    """A kernel that makes no array, and so need not count references to those that it is given.
    In a loop of a microsecond, that is a third of the time. It must not receive a new array from
    another kernel either, since it would never free it."""
    return _compiled(function, counts_references=False)


def _compiled(function: F, counts_references: bool) -> F:
    """Each of Numba's private parts only saves time, so its public behaviour can stand in."""
    if IS_INTERPRETED:
        return cast(F, interpreted(function))
    wanted = {"_nrt": counts_references, "no_cfunc_wrapper": True}
    options = {name: value for name, value in wanted.items() if _is_option(name)}
    dispatcher = numba.njit(error_model="numpy", **options)(function)  # type: ignore[call-overload]
    is_ours = str(function.__module__).startswith("fuzzygsa")  # others may be edited and reloaded
    try:
        if is_ours and not use_own_cache(dispatcher):
            dispatcher = numba.njit(error_model="numpy", cache=True, **options)(function)  # type: ignore[call-overload]
    except RuntimeError:
        _Announcer.message = _UNCACHED
    return cast(F, dispatcher)


@functools.cache
def _is_option(name: str) -> bool:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, name)


def unchecked(function: Any, *examples: object) -> Callable[..., Any]:
    """A kernel's machine code for arguments of the same types and layouts as these. It saves the
    search for that code at each call, and so other arguments would corrupt the memory."""
    return function if IS_INTERPRETED else function.compile((*map(numba.typeof, examples),))


def inlined(function: F) -> F:
    """Compile into each caller, which saves counting references to the arrays passed. Of a kernel,
    it gives a twin, so that the kernel itself need not be compiled as well."""
    function = getattr(function, "__wrapped__", function)
    if IS_INTERPRETED:
        return cast(F, interpreted(function))
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


class _Announcer:
    """Says once that kernels are being compiled. Meanwhile it holds off the collection of garbage,
    which would take a fifth of the time."""

    announced, message, paused_by = False, "this happens once.", None

    def on_start(self, event: Any) -> None:
        dispatcher = event.data["dispatcher"]
        if not str(dispatcher.py_func.__module__).startswith("fuzzygsa."):
            return
        is_heard = sys.stderr is not None and multiprocessing.parent_process() is None
        if is_heard and not self.announced:
            self.announced = True
            with above_bars():
                print(f"fuzzygsa: compiling kernels; {self.message}", file=sys.stderr, flush=True)
        if gc.isenabled():
            gc.disable()
            self.paused_by = dispatcher

    def on_end(self, event: Any) -> None:
        if self.paused_by is event.data["dispatcher"]:
            self.paused_by = None
            gc.enable()


with contextlib.suppress(ImportError, AttributeError):
    from numba.core.event import Listener, register

    register("numba:compile", type("Announcer", (_Announcer, Listener), {})())
