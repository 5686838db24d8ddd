"""The same rules as another kind of rule base: Sugeno, interval type-2 or type 1."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..errors import InputError, check_number
from .inference.compiled import CompiledEngine
from .model.language import Is, Rule
from .model.membership import Term
from .model.system import FuzzySystem, S
from .model.variables import Variable, rounded

DIGITS = 7  # of a Sugeno constant, within its range


def to_sugeno(rules: S) -> S:
    """Each Mamdani term becomes the value that the output has when only that term holds."""
    concluded = [clause for rule in rules.rules.values() for clause in rule.conclusions]
    outputs, plain = dict(rules.outputs), dict[Is, Is]()
    for name, output in rules.outputs.items():
        if output.is_sugeno:
            continue
        terms = {label: _constant(output, Is(name, label)) for label in output.terms}
        for clause in dict.fromkeys(c for c in concluded if c.variable == name and c.hedges):
            label = "_".join((*clause.hedges, clause.term))
            while label in terms:
                label += "_"
            terms[label], plain[clause] = _constant(output, clause), Is(name, label)
        outputs[name] = replace(output, terms=terms, aggregation="sum", defuzzifier="wtaver")
    table = {
        label: rule.mapped(lambda c: c, lambda c: plain.get(c, c))
        for label, rule in rules.rules.items()
    }
    return replace(rules, outputs=outputs, rules=table)


def _constant(output: Variable, clause: Is) -> Term:
    """For a type-2 term, the interval of its centroid."""
    always = Variable(0, 1, {"on": Term("rectangle", (0.0, 1.0))})
    alone = replace(output, terms={clause.term: output.terms[clause.term]})
    rule = Rule(Is("x", "on"), (replace(clause, variable="y"),))
    engine = CompiledEngine(FuzzySystem({"x": always}, {"y": alone}, {"R": rule}))
    engine.complete(rows := np.zeros((1, engine.row_length)), 0, 1)
    ends = rows[0, [2, 3] if engine.has_intervals else [1, 1]]
    if np.isnan(ends).any():
        raise InputError(f"'{clause}' has no area within the range, and so no Sugeno constant")
    left, right = (Term("constant", (rounded(end, output, DIGITS),)) for end in ends)
    return right if left == right else replace(right, lower=left)


def to_type2(rules: S, footprint: float) -> S:
    check_number("the footprint", footprint, 0, 1)
    if footprint == 1:
        raise InputError("the footprint must be below 1, or nothing is left of the lower functions")

    def blurred(term: Term) -> Term:
        return term if term.is_sugeno else replace(term, lower=_inner(term.bounds[1], footprint))

    return _with_terms(rules, blurred)


def _inner(term: Term, share: float) -> Term:
    """Lower by this share. Straight flanks and Gaussians are narrower by it too."""
    numbers = term.numbers
    if share and term.shape in ("triangle", "trapezoid"):
        numbers = term.lagged(share, share).numbers
    elif share and term.shape in ("gaussian", "gaussian2"):
        pieces = zip(numbers, term.kinds, strict=True)
        numbers = tuple(float(f"{n * (1 - share):.12g}") if k == "w" else n for n, k in pieces)
    height = float(f"{term.height * (1 - share):.12g}") if share else term.height
    return replace(term, numbers=numbers, height=height)


def to_type1(rules: S) -> S:
    def sharp(term: Term) -> Term:
        lower, upper = term.bounds
        if not term.is_sugeno:
            return upper
        slopes = (own.slopes_for(rules.inputs) for own in (lower, upper))
        means = {
            name: (a + b) / 2 for name, a, b in zip(rules.inputs, *slopes, strict=True) if a or b
        }
        return Term.line((lower.numbers[0] + upper.numbers[0]) / 2, means)

    return _with_terms(rules, sharp)


def _with_terms(rules: S, change: Callable[[Term], Term]) -> S:
    inputs, outputs = (
        {
            name: replace(own, terms={label: change(term) for label, term in own.terms.items()})
            for name, own in side.items()
        }
        for side in (rules.inputs, rules.outputs)
    )
    return replace(rules, inputs=inputs, outputs=outputs)
