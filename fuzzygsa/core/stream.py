"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood 2014).

Its n-th word is a pure function of n, so a loop can draw in any order and still vectorize.
"""

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel

Stream = NDArray[np.uint64]  # one element: the position of the last word drawn

GAMMA = np.uint64(0x9E3779B97F4A7C15)
QUARTER_SCALES = (2.0**-16, 2.0**-32, 2.0**-48, 2.0**-16)


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@kernel
def word(position: np.uint64) -> np.uint64:
    z = (position ^ (position >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def uniform(position: np.uint64) -> float:
    """The word at this position as a number in [0, 1)."""
    return float(np.int64(word(position) >> np.uint64(11))) * 2.0**-53


@kernel
def quarters(position: np.uint64) -> tuple[float, float, float, float]:
    """The word at this position as four 16-bit numbers; times QUARTER_SCALES they lie in [0, 1).

    The force needs 40,000 numbers an iteration, and a whole word each would double a run's time.
    """
    bits = word(position)
    return (
        float(np.int64(bits & np.uint64(0xFFFF))),
        float(np.int64(bits & np.uint64(0xFFFF_0000))),
        float(np.int64(bits & np.uint64(0xFFFF_0000_0000))),
        float(np.int64(bits >> np.uint64(48))),
    )


@kernel
def draw(stream: Stream) -> float:
    stream[0] += GAMMA
    return uniform(stream[0])
