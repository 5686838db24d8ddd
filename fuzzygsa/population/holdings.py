"""Saving and restoring whatever an algorithm's instance holds.

It may hold the swarm, its generator, or a view of one of its arrays. Copies of those would part
from the swarm when the run goes on, so they are saved as references.
"""

import copyreg
import io
import pickle
from typing import Any

import cloudpickle
import numpy as np

from ..errors import InputError
from ..files.source import place_of_attribute
from .algorithm import Algorithm
from .swarm import Swarm

_SHARED = (
    "box",
    "clock",
    "rng",
    "notes",
    "x",
    "v",
    "fitness",
    "memory",
    "memory_fitness",
    "stalls",
)


def _shared(algorithm: Algorithm, swarm: Swarm) -> dict[str, Any]:
    return {"self": algorithm, "swarm": swarm} | {name: getattr(swarm, name) for name in _SHARED}


def saved(algorithm: Algorithm, swarm: Swarm) -> bytes:
    shared = _shared(algorithm, swarm)
    names = {id(thing): name for name, thing in shared.items()}
    arrays = {name: thing for name, thing in shared.items() if isinstance(thing, np.ndarray)}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, thing: object) -> object:
            if id(thing) in names:
                return (names[id(thing)],)
            is_view = isinstance(thing, np.ndarray) and thing.base is not None
            for name, array in arrays.items() if is_view else ():
                if np.may_share_memory(thing, array):
                    view: Any = thing
                    offset = view.ctypes.data - array.ctypes.data
                    return name, view.shape, view.dtype.str, offset, view.strides
            return None

    def dumped(thing: object) -> bytes:
        Pickler(file := io.BytesIO(), 5).dump(thing)
        return file.getvalue()

    slots = copyreg._slotnames(type(algorithm))  # type: ignore[attr-defined]
    held = {name: getattr(algorithm, name) for name in slots if hasattr(algorithm, name)}
    held |= vars(algorithm)
    try:
        return dumped(held)
    except Exception:
        for name, thing in held.items():
            try:
                dumped(thing)
            except Exception as error:
                raise InputError(
                    f"{place_of_attribute(algorithm, name)}: {type(algorithm).__name__} holds "
                    f"self.{name}, which cannot be saved: {error}"
                ) from None
        raise


def restore(algorithm: Algorithm, swarm: Swarm, held: bytes | dict[str, Any]) -> None:
    """The swarm has been restored already. Releases up to 0.3.0 saved a dict."""
    shared = _shared(algorithm, swarm)

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, reference: Any) -> object:
            name, *view = reference
            if not view:
                return shared[name]
            return np.ndarray(view[0], view[1], shared[name], view[2], view[3])

    attributes = Unpickler(io.BytesIO(held)).load() if isinstance(held, bytes) else held
    for name, thing in attributes.items():
        object.__setattr__(algorithm, name, thing)
