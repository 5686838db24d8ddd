"""Whether a problem that is given to `Optimizer.run` agrees with the run that was set up."""

from collections.abc import Iterator

from ..errors import InputError
from ..problems import Problem
from ..problems.constraints import EQUALITY_TOLERANCE, Constraint, parse
from ..problems.space import Space
from .fingerprint import fingerprint
from .run import Run


def check_agreement(problem: Problem, run: Run) -> None:
    for lost in _lost(problem, run):
        raise InputError(
            f"this problem has {lost}, unlike the optimizer; give it to Optimizer() as the bounds"
        )


def _lost(problem: Problem, run: Run) -> Iterator[str]:
    """The problem's settings that the run lacks, unless a keyword has overruled them."""
    constraints, stated = run.handling.constraints, run.handling.stated
    if run.settings.cache and problem.noise:
        yield "noise, so that it cannot be cached"
    defaults = {
        "maximize": False,
        "cache": False,
        "noisy": False,
        "equality_tolerance": EQUALITY_TOLERANCE,
    }
    for name, default in defaults.items():
        value = getattr(problem, name)
        if name not in stated and value not in (default, getattr(run.settings, name)):
            yield f"{name}={value}"
    if "bounds" not in stated:
        own, space = problem.space, run.space
        if own.variables.keys() - space.variables.keys():
            yield f"the variables {', '.join(map(str, own.variables))}"
        others = _grids(space)
        for key, grid in _grids(own).items():
            other = others.get(key)
            if "integrality" not in stated and not (other and _lies_on(other, grid)):
                yield f"whole numbers or steps in variable {key!r}"
    for limit in parse(problem.constraints, problem.vectorized):
        if not any(_is_same(limit, other) for other in constraints):
            yield "constraints"


def _grids(space: Space) -> dict[object, tuple[float, float, int]]:
    names = [*space.variables] or range(len(space.ends))
    return {names[d]: grid for d, grid in space.grids.items()}


def _lies_on(grid: tuple[float, float, int], other: tuple[float, float, int]) -> bool:
    steps = (grid[0] - other[0]) / other[1], grid[1] / other[1]
    return all(abs(count - round(count)) < 1e-9 for count in steps)


def _is_same(one: Constraint, other: Constraint) -> bool:
    if one.function is other.function:
        return one.low.tobytes() + one.high.tobytes() == other.low.tobytes() + other.high.tobytes()
    return fingerprint(one.function, one.low, one.high) == fingerprint(
        other.function, other.low, other.high
    )
