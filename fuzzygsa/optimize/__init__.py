"""One optimisation run: `minimize`, `Optimizer` and `Result`, its evaluations and its state."""

from .oneshot import minimize
from .optimizer import Optimizer
from .result import Result

__all__ = ["Optimizer", "Result", "minimize"]
