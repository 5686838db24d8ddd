"""A rule space as CMA-ES sees it: 0 is the start, and 1 is a small change of any coordinate."""

import contextlib
from collections.abc import Collection

import numpy as np

from ..errors import InputError
from ..fuzzy.rulebase import RuleBase
from ..fuzzy.space.vector import Vector
from ..jit import Floats

DIGITS = 3  # so that a tuned file stays readable


class Genes:
    """One more gene for each variable shifts all its terms together."""

    def __init__(
        self, rules: RuleBase, kinds: Collection[str] = ("terms", "consequents", "options")
    ) -> None:
        self.rules, self._space = rules, None
        with contextlib.suppress(InputError):  # if nothing can move, the baselines still can
            self._space = Vector(rules, kinds, ())
        groups = [c.group for c in self._space.coordinates] if self._space else []
        shared = [name for name in dict.fromkeys(groups) if name and groups.count(name) > 1]
        self._shifts = np.array([[group == name for name in shared] for group in groups], float)
        self.size = len(groups) + len(shared)

    @classmethod
    def of_baseline(cls, rules: RuleBase) -> "Genes":
        """Only the values move. As Sugeno constants they may pass one another."""
        return cls(rules.to_sugeno(), ("consequents", "options"))

    def decode(self, genes: Floats) -> RuleBase:
        if not (space := self._space):
            return self.rules
        count = space.x0.size
        moves = genes[:count] + self._shifts @ genes[count : self.size]
        return space.rules((space.x0 + space.steps * moves).clip(space.low, space.high), DIGITS)


def fixed_terms(rules: RuleBase) -> list[str]:
    """The terms that no genes move, each after its variable."""
    space = Vector(rules, ("terms", "weights"), ())  # with the weights, it is never empty
    return [name.replace(".", " ", 1) for name in space.unmoved]
