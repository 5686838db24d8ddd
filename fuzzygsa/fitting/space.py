"""`RuleSpace`: the numbers of a rule base as the variables of an optimisation problem."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..controller import FuzzyController
from ..errors import InputError
from ..files import PathLike
from ..files.pickles import portable
from ..fuzzy.inference.adjustable import AdjustableEngine
from ..fuzzy.rulebase import RuleBase, load_rules
from ..fuzzy.space.vector import Vector
from ..jit import Floats
from ..problems import Problem
from ..problems.constraints import Linear, parse


@portable
@dataclass(frozen=True, init=False)
class RuleSpace:
    """The numbers of a rule base as a vector that an optimiser can move.

    Every vector within the `bounds` gives a valid rule base: corners stay in order, terms keep
    their order and their overlaps, and no gap opens.

    Parameters
    ----------
    rules : str, path or RuleBase
        The rule base to start from, as for `load_rules`.
    fit : sequence of str, default ("terms", "consequents")
        What may change. "terms" are the membership functions. "consequents" are the constants and
        slopes of Sugeno terms, and the term that each Mamdani rule concludes. "weights" are those
        of the rules. "rules" switches each rule on or off; where that leaves no rule to fire, an
        output takes its default, or else the middle of its range. "options" are the real-valued
        options of the method that the rules steer.
    fixed : sequence of str, optional
        What stays as it is: variables and rules by their names, and terms as "variable.term".

    Raises
    ------
    InputError
        If a name is unknown, or nothing is left to fit.

    Notes
    -----
    Terms that share a corner move it together, and a corner at an end of the range stays there.
    A variable's corners and centres are sorted before they are used. A curve's width may change by
    a factor of 3, and also grows with the distance to its neighbours. A linear term's first number
    is its value at the middle of the inputs.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> space = fg.RuleSpace("fgsa", fit=["terms"], fixed=["t", "Kbest"])
    >>> space.names[:2]
    ['SD.low.c', 'SD.high.a']
    >>> space.rules(space.x0) == fg.load_rules("fgsa")
    True
    """

    start: RuleBase
    fit: tuple[str, ...]
    fixed: tuple[str, ...]

    def __init__(
        self,
        rules: PathLike | RuleBase,
        fit: Iterable[str] = ("terms", "consequents"),
        fixed: Iterable[str] = (),
    ) -> None:
        vars(self).update(start=load_rules(rules), fit=as_names(fit), fixed=as_names(fixed))
        _ = self._vector  # which refuses what is wrong

    def __getstate__(self) -> dict[str, object]:
        return {"start": self.start, "fit": self.fit, "fixed": self.fixed}

    @functools.cached_property
    def _vector(self) -> Vector[RuleBase]:
        return Vector(self.start, self.fit, self.fixed)

    @functools.cached_property
    def _engines(self) -> tuple[FuzzyController, AdjustableEngine | None]:
        return FuzzyController(self.start), AdjustableEngine.of(self.start, self._vector.layout)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The lower and the upper bound of each coordinate."""
        return [(coordinate.low, coordinate.high) for coordinate in self._vector.coordinates]

    @property
    def x0(self) -> Floats:
        """The vector of the rule base that the space was made from."""
        return self._vector.x0.copy()

    @property
    def names(self) -> list[str]:
        """What each coordinate is, such as "SD.low.c" for a corner or "R1.weight"."""
        return [coordinate.name for coordinate in self._vector.coordinates]

    @property
    def unmoved(self) -> list[str]:
        """The terms that cannot move, as when all their corners lie at the ends of the range."""
        return [*self._vector.unmoved]

    def rules(self, x: ArrayLike) -> RuleBase:
        """Make the rule base of a vector. It keeps the names and the comments of the first.

        Parameters
        ----------
        x : array_like
            A number for each coordinate, within the `bounds`.

        Returns
        -------
        RuleBase
            The rule base.

        Raises
        ------
        InputError
            If the vector has another length, or lies outside the bounds.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> space = fg.RuleSpace("fgsa", fit=["weights"])
        >>> space.rules(space.x0 / 2).rules["R1"].weight
        0.5
        """
        return self._vector.rules(self._checked(x))

    def controller(self, x: ArrayLike) -> FuzzyController:
        """Make the controller of a vector, many times as fast as from its rule base.

        It computes the membership functions exactly, where that of the rule base interpolates
        samples of them. So their outputs differ by up to about 1e-4 of the range for curved terms.
        Rules with hedges such as "very", and chained rules, take the slow way.

        Parameters
        ----------
        x : array_like
            A number for each coordinate, within the `bounds`.

        Returns
        -------
        FuzzyController
            The controller.

        Raises
        ------
        InputError
            If the vector has another length, or lies outside the bounds.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> space = fg.RuleSpace("fgsa")
        >>> inference = space.controller(space.x0).evaluate({"SD": 0.47, "ZM": 0.746, "t": 199})
        >>> round(inference.outputs["alpha"], 1)
        29.5
        """
        x, vector, (first, engine) = self._checked(x), self._vector, self._engines
        if engine is None:
            return FuzzyController(vector.rules(x))
        weights, switches = vector.weights(x)
        engine = engine.adjusted(vector.numbers(x), weights * switches, vector.conclusions(x))
        controller = Candidate(first, engine, functools.partial(vector.rules, x))
        if "rules" in self.fit and (switches < vector.weights(vector.x0)[1]).any():
            controller._defaults = {name: vector.default(name) for name in self.start.outputs}
        return controller

    def problem(
        self, cost: Callable[..., object], constraints: Any = (), **settings: Any
    ) -> Problem:
        """Make the problem of finding the controller with the lowest cost.

        Parameters
        ----------
        cost : callable
            A function from a `FuzzyController` to a number, such as a simulation of a plant.
        constraints : callable or list, optional
            As in `minimize`, but each is a function of the controller.
        **settings : object
            Further settings of the `Problem`, such as `name`, `args` or `noisy`.

        Returns
        -------
        Problem
            A problem for `minimize` or for a study. Pass its best point to `rules`.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.grid_rules({"x": (0, 1)}, {"y": (0, 1)}, 2, consequents="constant")
        >>> space = fg.RuleSpace(rules)
        >>> def cost(controller):
        ...     return (controller.evaluate({"x": 0.5}).outputs["y"] - 0.8) ** 2
        >>> fg.minimize(space.problem(cost), method="auto", max_evals=100, rng=1).fun < 1e-6
        True
        """
        if not callable(cost):
            raise InputError(f"the cost must be a function of a controller, not {cost!r:.80}")
        return problem_of(OfController(self, cost), self, self, constraints, **settings)

    def _checked(self, x: ArrayLike) -> Floats:
        vector = self._vector
        try:
            x = np.array(x, float)
        except (TypeError, ValueError):
            raise InputError(f"x must be a vector of numbers, not {x!r:.80}") from None
        if x.shape != vector.x0.shape:
            raise InputError(f"x must have {vector.x0.size} numbers, not the shape {x.shape}")
        if np.count_nonzero(is_inside := (x >= vector.low) & (x <= vector.high)) < x.size:
            name, _, low, high, *_ = vector.coordinates[n := int(is_inside.argmin())]
            raise InputError(f"{name} must lie between {low:g} and {high:g}, not at {x[n]:g}")
        return x


def as_names(names: Iterable[str]) -> tuple[str, ...]:
    """One name may stand in place of a list."""
    return (names,) if isinstance(names, str) else (*names,)


class Source(Protocol):
    def controller(self, x: Floats) -> FuzzyController: ...


@portable
@dataclass(frozen=True)
class OfController:
    """A user's function of a controller, as a function of the vector."""

    space: Source
    function: Callable[..., object]

    def __call__(self, x: Floats, *args: object) -> Any:
        return self.function(self.space.controller(x), *args)


def problem_of(
    objective: Callable[..., Any],
    space: RuleSpace,
    source: Source,
    constraints: Any,
    **settings: Any,
) -> Problem:
    """The constraints are functions of the controller that `source` makes of a vector."""
    limits = parse(constraints, False)
    if any(isinstance(limit.function, Linear) for limit in limits):
        raise InputError("a constraint on a controller must be a function of that controller")
    own: Any = [replace(limit, function=OfController(source, limit.function)) for limit in limits]
    wholes = [coordinate.is_whole for coordinate in space._vector.coordinates]
    integrality = wholes if any(wholes) else None
    return Problem(objective, space.bounds, constraints=own, integrality=integrality, **settings)


class Candidate(FuzzyController):
    """Its rule base is built only if it is asked for."""

    def __init__(
        self, first: FuzzyController, engine: AdjustableEngine, build: Callable[[], RuleBase]
    ) -> None:
        vars(self).update(vars(first), complete=engine.complete, completer=engine.completer)
        del self.rules
        self._build = build

    @functools.cached_property
    def rules(self) -> RuleBase:  # type: ignore[override]
        return self._build()

    def __reduce__(self) -> tuple[Any, ...]:
        return FuzzyController, (self.rules,)
