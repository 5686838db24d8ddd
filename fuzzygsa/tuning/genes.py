"""A rule space as CMA-ES sees it: 0 is the start, and 1 is a small change of any coordinate."""

import contextlib
from collections.abc import Collection, Mapping

import numpy as np

from ..errors import InputError
from ..fuzzy.rulebase import RuleBase
from ..fuzzy.space.vector import Vector
from ..jit import Floats

DIGITS = 3  # so that a tuned file stays readable


class Genes:
    """One more gene for each variable shifts all its terms together. `directions` has, for some
    coordinates, what their genes change instead: an amount for each of several coordinates."""

    def __init__(
        self,
        rules: RuleBase,
        kinds: Collection[str] = ("terms", "consequents", "options"),
        fixed: Collection[str] = (),
        directions: Mapping[str, Mapping[str, float]] | None = None,
    ) -> None:
        self.rules, self._space = rules, None
        with contextlib.suppress(InputError):  # if nothing can move, the baselines still can
            self._space = Vector(rules, kinds, fixed)
        coordinates = self._space.coordinates if self._space else []
        groups, places = (
            [c.group for c in coordinates],
            {c.name: n for n, c in enumerate(coordinates)},
        )
        shared = [name for name in dict.fromkeys(groups) if name and groups.count(name) > 1]
        self.size = len(groups) + len(shared)
        self._moves = np.zeros((len(groups), self.size))
        for n, coordinate in enumerate(coordinates):
            columns = [n, *(len(groups) + k for k, name in enumerate(shared) if name == groups[n])]
            self._moves[n, columns] = coordinate.step
        for lead, amounts in (directions or {}).items():
            self._moves[[places[name] for name in amounts], places[lead]] = [*amounts.values()]

    @classmethod
    def of_baseline(cls, rules: RuleBase) -> "Genes":
        """Only the values move. As Sugeno constants they may pass one another."""
        return cls(rules.to_sugeno(), ("consequents", "options"))

    def decode(self, genes: Floats) -> RuleBase:
        if not (space := self._space):
            return self.rules
        x = space.x0 + self._moves @ genes[: self.size]
        return space.rules(x.clip(space.low, space.high), DIGITS)


def fixed_terms(rules: RuleBase) -> list[str]:
    """The terms that no genes move, each after its variable."""
    space = Vector(rules, ("terms", "weights"), ())  # with the weights, it is never empty
    return [name.replace(".", " ", 1) for name in space.unmoved]
