"""The parts that GSA variants are composed of, for composing your own."""

from .core.forces import Attraction, Repulsion
from .core.motion import Motion
from .core.operators import Operator, Opposition, Revolving
from .core.swarm import Swarm
from .methods.gsa import GSA
from .schedules import (
    ChaoticGravity,
    Constant,
    ExponentialGravity,
    ExponentialKbest,
    FixedKbest,
    LinearGravity,
    LinearKbest,
    PowerGravity,
    Replay,
    RisingGravity,
    TanhGravity,
    TieredKbest,
)

__all__ = [
    "GSA",
    "Attraction",
    "ChaoticGravity",
    "Constant",
    "ExponentialGravity",
    "ExponentialKbest",
    "FixedKbest",
    "LinearGravity",
    "LinearKbest",
    "Motion",
    "Operator",
    "Opposition",
    "PowerGravity",
    "Replay",
    "Repulsion",
    "Revolving",
    "RisingGravity",
    "Swarm",
    "TanhGravity",
    "TieredKbest",
]
