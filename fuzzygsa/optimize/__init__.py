"""One optimisation run: `minimize`, `Optimizer` and `Result`, its evaluations and its state."""

from .optimizer import Optimizer, minimize
from .result import Result

__all__ = ["Optimizer", "Result", "minimize"]
