"""A type-1 Sugeno system on its training rows, whose consequents least squares can solve."""

import functools
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from ..controller import FuzzyController
from ..errors import InputError
from ..fuzzy.inference.adjustable import AdjustableEngine
from ..fuzzy.model.numbers import Numbers
from ..fuzzy.rulebase import RuleBase
from ..fuzzy.space.held import held_parts
from ..jit import Floats
from .consequents import Consequents
from .models import Rows, evaluated
from .space import Candidate, RuleSpace


def is_solvable(rules: RuleBase) -> bool:
    """Whether the outputs are linear in the consequents."""
    has_hedges = any(c.hedges for rule in rules.rules.values() for c in rule.conclusions)
    are_sugeno = all(output.is_sugeno for output in rules.outputs.values())
    return are_sugeno and rules.kinds == ("Sugeno",) and not has_hedges


def solves_consequents(rules: RuleBase, kinds: Collection[str], fixed: Iterable[str]) -> bool:
    """Whether a search leaves them to least squares. It keeps them if nothing else can move, or if
    rules may be switched off."""
    if "consequents" not in kinds or "rules" in kinds or not is_solvable(rules):
        return False
    try:
        RuleSpace(rules, [kind for kind in kinds if kind != "consequents"], fixed)
    except InputError:
        return False
    return True


class SugenoFit:
    """Its candidates are arrays of the terms' numbers. See `Numbers`."""

    def __init__(self, rules: RuleBase, rows: Rows, fixed: Iterable[str], solves: bool) -> None:
        self.rules, self.rows, self.layout = rules, rows, Numbers(rules)
        self.held = held_parts(rules, fixed)
        self.weights = np.array([rule.active_weight for rule in rules.rules.values()], float)
        self._are_on = np.array([rule.enabled for rule in rules.rules.values()])
        concluded = {
            clause.variable for rule in rules.rules.values() for clause in rule.conclusions
        }
        self.outputs = [
            Consequents(
                rules,
                self.layout,
                name,
                self.held.terms["outputs", name] if solves else v.terms,
                rows,
            )
            for name, v in rules.outputs.items()
            if name in concluded
        ]
        self._first, self._engine = FuzzyController(rules), AdjustableEngine.of(rules, self.layout)

    @property
    def is_singular(self) -> bool:
        """Whether the rows left some consequents open, when they were last solved."""
        return any(output.is_singular for output in self.outputs)

    def built(self, numbers: Floats, weights: Floats | None = None) -> RuleBase:
        sides, table = self.layout.variables(numbers), self.rules.rules
        if weights is not None:
            pairs = zip(table.items(), weights.tolist(), strict=True)
            table = {label: replace(rule, weight=weight) for (label, rule), weight in pairs}
        return replace(self.rules, inputs=sides["inputs"], outputs=sides["outputs"], rules=table)

    def controller(self, numbers: Floats, weights: Floats | None = None) -> FuzzyController:
        """`weights` are those of the rules, if they have changed."""
        build = functools.partial(self.built, numbers, weights)
        if self._engine is None:
            return FuzzyController(build())
        active = self.weights if weights is None else weights * self._are_on
        return Candidate(self._first, self._engine.adjusted(numbers, active, None), build)

    def solved(self, numbers: Floats, weights: Floats | None = None) -> Floats:
        """These numbers, with the best consequents for their membership functions."""
        controller, solved = self.controller(numbers, weights), numbers.copy()
        for output in self.outputs:
            output.solve(evaluated(controller, self.rules, self.rows, output.count), solved)
        return solved
