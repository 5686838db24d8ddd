"""One optimisation run: `minimize`, `Optimizer` and `Result`, its evaluations and its state."""
