"""A rule base as a vector, every value of which within the bounds is a rule base again."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from ...errors import InputError, check_choice
from ...jit import Floats, Ints
from ..inference.sampling import ordered_terms
from ..model.numbers import Numbers
from ..model.system import FuzzySystem
from ..model.variables import rounded
from .coordinates import Coordinates
from .held import Held, held_parts
from .levels import Levels
from .partition import FACTOR, Partition

KINDS = ("terms", "consequents", "weights", "rules", "options")
LEAST_WEIGHT = 0.01  # a rule of weight 0 could leave a gap

S = TypeVar("S", bound=FuzzySystem)


class Vector(Generic[S]):
    """`unmoved` names the terms that were to be fitted, but have no number that can move."""

    def __init__(self, rules: S, kinds: Collection[str], fixed: Iterable[str]) -> None:
        for kind in kinds:
            check_choice("part to fit", kind, KINDS)
        self.start, self.layout, self.coordinates = rules, Numbers(rules), Coordinates()
        held, add = held_parts(rules, fixed), self.coordinates.add
        self._parts: list[Partition | Levels] = []
        self._add_terms(kinds, held)
        free = [(n, k, r) for n, (k, r) in enumerate(rules.rules.items()) if k not in held.rules]
        self._weights = np.array([rule.weight for rule in rules.rules.values()], float)
        self._switches = np.array([rule.enabled for rule in rules.rules.values()], float)
        self._weighed = _columns(
            (n, add(f"{k}.weight", r.weight, LEAST_WEIGHT, 1, 0.1))
            for n, k, r in free
            if "weights" in kinds
        )
        self._switched = _columns(
            (n, add(f"{k}.on", r.enabled, 0, 1, 0.3, True)) for n, k, r in free if "rules" in kinds
        )
        self._add_conclusions({k for _, k, _ in free if "consequents" in kinds})
        self._options = {
            name: add(name, value, value / FACTOR, value * FACTOR, 0.15 * abs(value))
            for name, value in rules.options.items()
            if "options" in kinds and isinstance(value, float) and value
        }
        if not self.coordinates:
            raise InputError("there is nothing to fit: every number is fixed, or cannot move")
        self.x0, self.low, self.high, self.steps = np.array(
            [c[1:5] for c in self.coordinates]
        ).T.copy()
        self.unmoved = self._unmoved(held) if "terms" in kinds else []

    def _add_terms(self, kinds: Collection[str], held: Held) -> None:
        rules = self.start
        for column, (side, name, variable) in zip(
            rules.column_names(), rules.variables(), strict=True
        ):
            functions = [f for f in self.layout.functions if f[:2] == (side, name)]
            rest = functions, held.terms[side, name], self.coordinates
            if variable.is_sugeno and "consequents" in kinds:
                self._parts.append(Levels(column, variable, rules.inputs, *rest))
            elif not variable.is_sugeno and "terms" in kinds:
                self._parts.append(Partition(column, variable, *rest))

    def _add_conclusions(self, free: Collection[str]) -> None:
        """A Mamdani conclusion is the place of its term, counted from the lowest."""
        rules, rows, self._choices, terms = self.start, [], list[int](), list[int]()
        orders = {k: ordered_terms(v) for k, v in rules.outputs.items() if free and not v.is_sugeno}
        for label, rule in rules.rules.items():
            for clause in rule.conclusions:
                labels, order = (
                    [*rules.outputs[clause.variable].terms],
                    orders.get(clause.variable, []),
                )
                if label in free and len(order) > 1 and not clause.hedges:
                    place = order.index(clause.term), 0, len(order) - 1, 0.25, True
                    rows.append(
                        (
                            len(terms),
                            self.coordinates.add(f"{label}.{clause.variable}", *place),
                            len(self._choices),
                        )
                    )
                    self._choices += map(labels.index, order)
                terms.append(labels.index(clause.term))
        self._concluded, self._terms = np.array(rows, int).reshape(-1, 3).T, np.array(terms)
        self._term_of_choice = np.array(self._choices, int)

    def _unmoved(self, held: Held) -> list[str]:
        changed = self.numbers(self.low) != self.numbers(self.high)
        moved = {f[:3] for f in self.layout.functions if changed[f.begin : f.end + 1].any()}
        return [
            f"{name}.{label}"
            for side, name, variable in self.start.variables()
            for label in variable.terms
            if not (
                variable.is_sugeno
                or (side, name, label) in moved
                or label in held.terms[side, name]
            )
        ]

    def numbers(self, x: Floats) -> Floats:
        """Those of the terms. See `Numbers`."""
        numbers = self.layout.values.copy()
        for part in self._parts:
            part.write(x, numbers)
        return numbers

    def weights(self, x: Floats) -> tuple[Floats, Floats]:
        """Each rule's weight, and whether it is on."""
        weights, switches = self._weights, self._switches
        if self._weighed.size:
            (weights := weights.copy())[self._weighed[0]] = x[self._weighed[1]]
        if self._switched.size:
            (switches := switches.copy())[self._switched[0]] = x[self._switched[1]].round()
        return weights, switches

    def conclusions(self, x: Floats) -> Ints | None:
        """For each conclusion, the index of its term; None if none of them moves."""
        if not self._concluded.size:
            return None
        terms, (places, coordinates, firsts) = self._terms.copy(), self._concluded
        terms[places] = self._term_of_choice[firsts + x[coordinates].round().astype(int)]
        return terms

    def rules(self, x: Floats, digits: int | None = None) -> S:
        """With `digits`, the numbers that have moved keep about that many."""
        start, numbers = self.start, self.numbers(x)
        (weights, switches), terms = self.weights(x), self.conclusions(x)
        if digits:
            self._round(numbers, digits)
            weights = np.where(weights == self._weights, weights, weights.round(digits - 1))
        sides, table = self.layout.variables(numbers), {}
        indices = iter(self._terms if terms is None else terms)
        labels = {name: [*output.terms] for name, output in start.outputs.items()}
        for (label, rule), weight, is_on in zip(
            start.rules.items(), weights.tolist(), switches, strict=True
        ):
            concluded = [
                replace(c, term=labels[c.variable][next(indices)]) for c in rule.conclusions
            ]
            table[label] = replace(
                rule, conclusions=(*concluded,), weight=weight, enabled=bool(is_on)
            )
        if (switches < self._switches).any():  # that may have left places without a rule
            sides["outputs"] = {
                k: replace(v, default=self.default(k)) for k, v in sides["outputs"].items()
            }
        options = {
            k: float(f"{x[n]:.{digits - 1 if digits else 17}g}")
            for k, n in self._options.items()
            if x[n] != self.x0[n]
        }
        return replace(
            start,
            inputs=sides["inputs"],
            outputs=sides["outputs"],
            rules=table,
            options={**start.options, **options},
        )

    def default(self, output: str) -> float:
        """Its value where the only rules that would fire have been switched off."""
        variable = self.start.outputs[output]
        return variable.middle if variable.default is None else variable.default

    def _round(self, numbers: Floats, digits: int) -> None:
        """Knots that lie very close together keep all their digits, and so their order."""
        first, exact = self.layout.values, numbers.copy()
        for side, name, variable in self.start.variables():
            functions = [f for f in self.layout.functions if f[:2] == (side, name)]
            knots = [n for f in functions for n in f.places("x")]
            for n in (
                n for f in functions for n in range(f.begin, f.end + 1) if exact[n] != first[n]
            ):
                numbers[n] = (
                    rounded(exact[n], variable, digits)
                    if n in knots
                    else float(f"{exact[n]:.{digits}g}")
                )
            if (
                not variable.is_sugeno
                and np.unique(numbers[knots]).size < np.unique(exact[knots]).size
            ):
                numbers[knots] = exact[knots]


def _columns(pairs: Iterable[tuple[int, int]]) -> Ints:
    return np.array([*pairs], int).reshape(-1, 2).T
