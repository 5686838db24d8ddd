"""All the numbers of a rule base's terms in one array, and the way back."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .membership import Floats, Term
from .system import FuzzySystem
from .variables import Variable


class Function(NamedTuple):
    """A term, or its lower function. Its numbers lie from `begin` to `end`. At `end` is its height,
    and a Sugeno term's slope for each input follows."""

    side: str
    variable: str
    label: str
    is_lower: bool
    term: Term
    begin: int
    end: int

    def places(self, kinds: str) -> list[int]:
        """Those of its numbers that are of these kinds. See `Shape`."""
        return [self.begin + n for n, kind in enumerate(self.term.kinds) if kind in kinds]


class Numbers:
    """`functions` are in the order of the engine's curves: a variable's terms, then their lower
    functions. `values` has their numbers."""

    def __init__(self, rules: FuzzySystem) -> None:
        self._rules, self.functions, values = rules, list[Function](), list[float]()
        for side, name, variable in rules.variables():
            uppers = [(label, False, term.bounds[1]) for label, term in variable.terms.items()]
            lowers = [(label, True, t.lower) for label, t in variable.terms.items() if t.lower]
            for label, is_lower, term in uppers + lowers:
                ends = len(values), len(values) + len(term.numbers)
                self.functions.append(Function(side, name, label, is_lower, term, *ends))
                values += (
                    *term.numbers,
                    term.height,
                    *term.slopes_for(rules.inputs) * term.is_sugeno,
                )
        self.values = np.array(values, float)

    def variables(self, values: Floats) -> dict[str, dict[str, Variable]]:
        """The "inputs" and the "outputs" with these numbers."""
        rules, numbers = self._rules, values.tolist()
        terms: dict[tuple[str, str], dict[str, Term]] = {}
        for side, name, label, is_lower, old, begin, end in self.functions:
            slopes = zip(rules.inputs, numbers[end + 1 : end + 1 + len(rules.inputs)], strict=False)
            kept = [(k, a) for k, a in slopes if old.is_sugeno and (a or k in dict(old.slopes))]
            term = Term(old.shape, (*numbers[begin:end],), numbers[end], None, (*sorted(kept),))
            found = terms.setdefault((side, name), {})
            found[label] = replace(found[label], lower=term) if is_lower else term
        sides: dict[str, dict[str, Variable]] = {"inputs": {}, "outputs": {}}
        for side, name, variable in rules.variables():
            sides[side][name] = replace(variable, terms=terms[side, name])
        return sides
