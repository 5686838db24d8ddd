"""The conditions of Sugeno, type-2 and chained rules, as a program for `intervals.infer`."""

from collections.abc import Iterator, Mapping

from .chains import in_order
from .intervals import HEDGE, HEDGE_NAMES, LOAD, S_NORM, STORE, T_NORM, WEIGH
from .language import Condition, Is, Not
from .rulebase import RuleBase
from .sampling import affirmed
from .variables import AGGREGATIONS, S_NORMS, T_NORMS

Step = tuple[int, int]  # what to do, and with which register, operator or rule


class Program:
    """Registers hold intervals of grades: first the curves', then the rules', then any others.

    `strengths` has, for each output, its conclusions and the registers of their strengths.
    """

    def __init__(self, rules: RuleBase, input_curves: Mapping[Is, int], curves: int) -> None:
        self._rules, self._curves = rules, input_curves
        self._activations: dict[Is, int] = {}
        self.steps: list[Step] = []
        self.strengths: dict[str, list[tuple[Is, int]]] = {name: [] for name in rules.outputs}
        self.registers = curves + len(rules.rules)
        numbers = {label: n for n, label in enumerate(rules.rules)}
        for label, rule in in_order(rules.rules, rules.inputs).items():
            steps, register = [*self._condition(rule.condition)], curves + numbers[label]
            self.steps += [*steps, (WEIGH, numbers[label]), (STORE, register)]
            for clause in rule.conclusions:
                self.strengths[clause.variable].append(self._conclusion(clause, register))

    def _stored(self, steps: list[Step]) -> int:
        self.steps += [*steps, (STORE, self.registers)]
        self.registers += 1
        return self.registers - 1

    def _conclusion(self, clause: Is, register: int) -> tuple[Is, int]:
        """A Sugeno term has no shape to change, so there a hedge changes the strength."""
        if clause.hedges and self._rules.outputs[clause.variable].is_sugeno:
            return clause.bare, self._stored([(LOAD, register), *_hedges(clause)])
        return clause, register

    def _activation(self, clause: Is) -> int:
        """How strongly an output's term is concluded: its rules' strengths, joined as the output
        joins them, and at most 1. Without any rule it is a register that stays 0."""
        if clause not in self._activations:
            aggregation = self._rules.outputs[clause.variable].aggregation
            norm = AGGREGATIONS.index("bounded" if aggregation == "sum" else aggregation)
            steps = [(LOAD, self.registers)]
            for concluded, register in self.strengths[clause.variable]:
                steps += [(LOAD, register), (S_NORM, norm)] * (concluded == clause)
            self.registers += 1
            self._activations[clause] = self._stored(steps)
        return self._activations[clause]

    def _condition(self, condition: Condition) -> Iterator[Step]:
        if isinstance(condition, Not):
            yield from self._condition(condition.part)
            yield HEDGE, HEDGE_NAMES.index("not")
        elif not isinstance(condition, Is):
            operators = self._rules.operators
            both = T_NORM, T_NORMS.index(operators.conjunction)
            either = S_NORM, S_NORMS.index(operators.disjunction)
            for n, part in enumerate(condition.parts):
                yield from self._condition(part)
                if n:
                    yield both if condition.word == "and" else either
        elif condition.variable in self._rules.inputs:
            yield LOAD, self._curves[affirmed(condition)]
            if condition != affirmed(condition):
                yield HEDGE, HEDGE_NAMES.index("not")
        else:
            yield LOAD, self._activation(condition.bare)
            yield from _hedges(condition)


def _hedges(clause: Is) -> list[Step]:
    return [(HEDGE, HEDGE_NAMES.index(hedge)) for hedge in reversed(clause.hedges)]
