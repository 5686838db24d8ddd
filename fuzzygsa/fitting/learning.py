"""One training of one rule base on rows: the candidates that it passes through, by any method."""

import functools
import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..controller import FuzzyController
from ..errors import InputError
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..optimize import Result, minimize
from ..optimize.progress import counting
from ..problems import Problem
from . import hybrid
from .conclusions import guessed
from .models import Rows, error_of
from .space import RuleSpace, Source, problem_of
from .sugeno import SugenoFit, is_solvable, solves_consequents

ANFIS = "anfis"
Watch = Callable[[int, FuzzyController], object]  # gets each epoch or iteration, and its candidate


class Trained(NamedTuple):
    last: FuzzyController
    search: Result | None
    is_singular: bool  # whether least squares needed a ridge at the end
    is_guessed: bool = False  # whether the search began with conclusions guessed from the rows


@dataclass(frozen=True)
class Training:
    """How rules are trained. `search` has the arguments of `minimize`."""

    method: Any
    fit: tuple[str, ...]
    fixed: tuple[str, ...]
    epochs: int
    step: float
    progress: bool
    search: Mapping[str, Any] = field(default_factory=dict)

    def train(self, rules: RuleBase, rows: Rows, watch: Watch) -> Trained:
        if self.method != ANFIS:
            cost = RowsCost(rules, rows, self.fit, self.fixed)
            problem = cost.problem(self.search.get("constraints", ()))
            x0, guess = cost.space.x0, guessed(cost.space, rows)
            may_guess = (guess != x0).any() and not problem.constraints
            is_guessed = bool(may_guess and cost(guess) < cost(x0))
            trained = self.searched(problem, cost, guess if is_guessed else x0, watch)
            is_singular = cost._sugeno is not None and cost._sugeno.is_singular
            return trained._replace(is_singular=is_singular, is_guessed=is_guessed)
        if not is_solvable(rules):
            raise InputError(
                "anfis needs a type-1 Sugeno system, without chained rules or hedged conclusions; "
                'use a method such as "auto"'
            )
        for kind in {*self.fit} - {"terms", "consequents"}:
            raise InputError(f'anfis cannot fit {kind}; use a method such as "auto"')
        fit = SugenoFit(rules, rows, self.fixed, "consequents" in self.fit)
        course, is_singular = hybrid.epochs(fit, self.step, "terms" in self.fit), False
        with counting(self.epochs, "epochs", not self.progress) as advance:
            for epoch, numbers in enumerate(itertools.islice(course, self.epochs), 1):
                is_singular = fit.is_singular
                watch(epoch, last := fit.controller(numbers))
                advance()
        return Trained(last, None, is_singular)

    def searched(self, problem: Problem, source: Source, x0: Floats, watch: Watch) -> Trained:
        """The problem has the constraints already."""
        controller = functools.lru_cache(1)(lambda *x: source.controller(np.array(x)))

        def follow(intermediate_result: Result) -> None:
            if np.isfinite(intermediate_result.x).all():
                watch(intermediate_result.nit, controller(*intermediate_result.x))

        start = {} if "init" in self.search else {"x0": x0}
        settings = {**start, "progress": self.progress, **self.search, "constraints": ()}
        result = minimize(problem, method=self.method, callback=follow, **settings)
        if np.isnan(result.fun):
            raise InputError(f"no candidate had a finite cost: {result.message}")
        watch(result.nit, last := controller(*result.x))
        return Trained(last, result, False)


@dataclass(frozen=True)
class RowsCost:
    """The error on rows as an objective. Where it can, least squares solves the consequents, and
    the vector holds only the rest."""

    rules: RuleBase
    rows: Rows
    fit: tuple[str, ...] = ("terms", "consequents")
    fixed: tuple[str, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        return {name: vars(self)[name] for name in ("rules", "rows", "fit", "fixed")}

    @functools.cached_property
    def _sugeno(self) -> SugenoFit | None:
        solves = solves_consequents(self.rules, self.fit, self.fixed)
        return SugenoFit(self.rules, self.rows, self.fixed, True) if solves else None

    @functools.cached_property
    def space(self) -> RuleSpace:
        kinds = [kind for kind in self.fit if not (self._sugeno and kind == "consequents")]
        return RuleSpace(self.rules, kinds, self.fixed)

    def controller(self, x: Floats) -> FuzzyController:
        if not (fit := self._sugeno):
            return self.space.controller(x)
        vector = self.space._vector
        weights = vector.weights(x)[0] if "weights" in self.fit else None
        return fit.controller(fit.solved(vector.numbers(x), weights), weights)

    def __call__(self, x: Floats) -> float:
        return error_of(self.controller(x), self.rules, self.rows)

    def problem(self, constraints: Any = (), **settings: Any) -> Problem:
        return problem_of(self, self.space, self, constraints, **settings)
