"""Noticing that the user's code draws from a random generator of its own.

A process gets a copy of such a generator, so all processes draw the same numbers. Seeding the
copies anew would spoil an objective that means to repeat its draws, so we only watch them.
"""

import gc
import hashlib
import pickle
import random
from typing import Any

import numpy as np

Generator = np.random.BitGenerator | random.Random


class Watch:
    """Notices draws from the generators that exist now. Finding them takes some milliseconds."""

    def __init__(self, *, with_global: bool = False, kind: Any = Generator) -> None:
        globals_ = np.random.get_bit_generator(), random._inst  # type: ignore[attr-defined]
        shared = () if with_global else globals_
        everything = gc.get_objects()
        kinds = {cls for cls in {*map(type, everything)} if issubclass(cls, kind)}
        found = (thing for thing in everything if type(thing) in kinds and thing not in shared)
        self._unused = [(generator, _state(generator)) for generator in found]

    def drawn(self) -> list[bytes]:
        """The former state of each generator that has been drawn from. Each is given once."""
        used = [pair for pair in self._unused if _state(pair[0]) != pair[1]]
        self._unused = [pair for pair in self._unused if pair not in used]
        return [state for _, state in used]


def _state(generator: Generator) -> bytes:
    if isinstance(generator, random.Random):
        return hashlib.sha256(pickle.dumps(random.Random.getstate(generator))).digest()
    return hashlib.sha256(pickle.dumps(generator.state)).digest()
