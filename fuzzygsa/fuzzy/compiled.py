"""The default engine: a rule base laid out as arrays for the kernels."""

import functools
from collections.abc import Callable, Iterator

import numpy as np

from ..jit import Floats
from . import kernels
from .language import Condition, Is, Not
from .rulebase import RuleBase
from .sampling import affirmed, is_refined, is_weighted_mean, rounding_scale, sample
from .variables import AGGREGATIONS, DEFUZZIFIERS, S_NORMS, T_NORMS


class CompiledEngine:
    """Holds no state between calls, so threads can share it."""

    def __init__(self, rules: RuleBase) -> None:
        self.rules = rules
        inputs, outputs = sample(rules)
        sampled = [*inputs.values(), *outputs.values()]
        length = max(variable.grid.size for variable in sampled)
        self._grids = np.zeros((len(sampled), length))
        self._variables = np.zeros((len(sampled), 6), np.int64)
        self._curves = np.zeros((sum(len(variable.curves) for variable in sampled), length))
        self._curve_table = np.zeros((len(self._curves), 3), np.int64)
        peaks = np.zeros((len(self._curves), 2))
        input_curves: dict[Is, int] = {}
        conclusions: list[tuple[int, int]] = []
        first = 0
        for v, ((side, name, variable), own) in enumerate(
            zip(rules.variables(), sampled, strict=True)
        ):
            size = own.grid.size
            self._grids[v, :size] = own.grid
            numbers = {clause: first + n for n, clause in enumerate(own.curves)}
            for clause, c in numbers.items():
                term = variable.terms[clause.term]
                self._curves[c, :size] = own.curves[clause]
                self._curve_table[c] = _describe(own.curves[clause])
                peaks[c] = term.numbers[0], own.curves[clause].max()
            if side == "inputs":
                input_curves |= numbers
                self._variables[v, :3] = size, first, first + len(numbers)
            else:
                start = len(conclusions)
                concluded = [
                    (clause, r)
                    for r, rule in enumerate(rules.rules.values())
                    for clause in rule.conclusions
                    if clause in numbers
                ]
                conclusions += sorted((numbers[clause], r) for clause, r in concluded)
                method = DEFUZZIFIERS.index(variable.defuzzifier)
                if is_weighted_mean(variable) and not any(c.hedges for c in numbers):
                    method = kernels.WEIGHTED_MEAN
                refined = is_refined(rules, name)
                aggregation = AGGREGATIONS.index(variable.aggregation)
                self._variables[v] = size, start, len(conclusions), aggregation, method, refined
            first += len(numbers)

        program = [
            code
            for rule in rules.rules.values()
            for code in (*_postfix(rule.condition, input_curves), kernels.END)
        ]
        factors = [rounding_scale(variable) for _, _, variable in rules.variables()]
        factors += [rule.active_weight for rule in rules.rules.values()]
        self._conclusions = np.array(conclusions, np.int64)
        self._implication = T_NORMS.index(rules.operators.implication)
        # Given the inputs at the start of rows[first:last], it fills in the outputs and the firing.
        self.complete: Callable[[Floats, int, int], None] = functools.partial(
            kernels.infer,
            self._grids,
            self._variables,
            self._curves,
            self._curve_table,
            peaks,
            np.array(program, np.int64),
            self._conclusions,
            np.array(factors, float),
            len(inputs),
            T_NORMS.index(rules.operators.conjunction),
            S_NORMS.index(rules.operators.disjunction),
            self._implication,
        )

    def aggregate(self, output: str, firing: Floats) -> tuple[Floats, Floats]:
        """The curve that is defuzzified for `output` when the rules fire with these strengths."""
        v = len(self.rules.inputs) + list(self.rules.outputs).index(output)
        _, first, last, aggregation, *_ = self._variables[v].tolist()
        used, cuts = np.empty(last - first, np.int64), np.empty(last - first)
        n = kernels.gather(firing, self._conclusions[first:last], aggregation, used, cuts)
        if n == 0:
            return np.empty(0), np.empty(0)
        tables = self._grids[v], self._curves, self._curve_table
        return kernels.aggregate(*tables, used[:n], cuts[:n], self._implication, aggregation)


def _describe(curve: Floats) -> tuple[int, int, int]:
    """The slice of the grid where the curve is not zero, and how often it can cross one level."""
    inside = np.flatnonzero(curve) if curve.any() else np.zeros(1, int)
    slopes = np.sign(np.diff(curve))
    turns = np.count_nonzero(np.diff(slopes[slopes != 0]))
    return max(inside[0] - 1, 0), min(inside[-1] + 2, curve.size), int(turns) + 1


def _postfix(condition: Condition, curves: dict[Is, int]) -> Iterator[int]:
    if isinstance(condition, Is):
        yield curves[affirmed(condition)]
        if condition != affirmed(condition):
            yield kernels.NOT
    elif isinstance(condition, Not):
        yield from _postfix(condition.part, curves)
        yield kernels.NOT
    else:
        for n, part in enumerate(condition.parts):
            yield from _postfix(part, curves)
            if n:
                yield kernels.AND if condition.word == "and" else kernels.OR
