"""A rule base as a vector of numbers, every one of which is again a tidy rule base."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..fuzzy.analysis.checks import gaps
from ..fuzzy.inference.sampling import ordered_terms
from ..fuzzy.model.chains import links
from ..fuzzy.model.footprints import fitted
from ..fuzzy.model.language import Condition, Is, Rule, join
from ..fuzzy.model.membership import SHAPES, Term
from ..fuzzy.rulebase import RuleBase, Variable, rounded
from ..jit import Floats

# What a change of 1 in a gene means.
STRETCH = 0.15  # of the log of the gap between two corners, or of an option
SHIFT = 0.03  # of the range, for the gene that moves all of a variable's terms together
STEP = 0.25  # terms, for a conclusion; so at first about one in twenty moves


class Genome:
    """The zero vector is the rule base itself.

    Genes stretch the gaps between a variable's corners. Corners never cross, so the terms keep
    their order, and whatever was covered stays covered. With `free_outputs`, outputs are singletons
    that move freely, and inputs and conclusions stay.
    """

    def __init__(self, rules: RuleBase, free_outputs: bool = False) -> None:
        self.rules, self.free_outputs = rules, free_outputs
        self._orders = {name: ordered_terms(v, rules.inputs) for name, v in rules.outputs.items()}
        self.size = 0
        self._decode(self._counting())

    def _counting(self) -> Iterator[float]:
        while True:
            self.size += 1
            yield 0.0

    def decode(self, genes: Floats) -> RuleBase:
        return self._decode(iter(genes.tolist()))

    def _decode(self, genes: Iterator[float]) -> RuleBase:
        rules = self.rules
        options = {
            name: value if isinstance(value, str | bool | int) else _scaled(value, next(genes))
            for name, value in rules.options.items()
        }
        if self.free_outputs:
            outputs = {name: _shifted(variable, genes) for name, variable in rules.outputs.items()}
            return replace(rules, outputs=outputs, options=options)

        def changed(variable: Variable) -> Variable:
            if variable.is_sugeno:
                return _levelled(variable, rules.inputs, genes)
            return _with_footprint(_warped(variable, genes), genes)

        inputs, outputs = (
            {name: changed(variable) for name, variable in side.items()}
            for side in (rules.inputs, rules.outputs)
        )

        def moved(clause: Is) -> Is:
            order = self._orders[clause.variable]
            place = order.index(clause.term) + round(STEP * next(genes))
            return replace(clause, term=order[min(max(place, 0), len(order) - 1)])

        table = {label: rule.mapped(lambda c: c, moved) for label, rule in rules.rules.items()}
        return replace(rules, inputs=inputs, outputs=outputs, rules=table, options=options)


def fixed_terms(rules: RuleBase) -> Iterator[str]:
    """The terms whose corners no genes move, each after its variable."""
    genes = iter(np.random.default_rng(0).normal, None)
    for (*_, variable), column in zip(rules.variables(), rules.column_names(), strict=True):
        if not variable.is_sugeno:
            trials = [_warped(variable, genes) for _ in range(5)]
            for key, term in variable.terms.items():
                if all(trial.terms[key] == term for trial in trials):
                    yield f"{column} {key}"


def _scaled(value: float, gene: float) -> float:
    return float(f"{value * math.exp(STRETCH * gene):.3g}")


def _shifted(variable: Variable, genes: Iterator[float]) -> Variable:
    """One gene moves all the singletons together, and one more moves each, if there are several."""
    together, terms = next(genes), {}
    for name, term in variable.terms.items():
        alone = next(genes) / 2 if len(variable.terms) > 1 else 0
        place = term.numbers[0] + SHIFT * variable.width * (together + alone)
        place = min(max(rounded(place, variable), variable.low), variable.high)
        terms[name] = Term("singleton", (place,))
    return replace(variable, terms=terms)


def _warped(variable: Variable, genes: Iterator[float]) -> Variable:
    low, high = variable.low, variable.high
    inner = {x for term in variable.functions for x in term.of_kind("x") if low < x < high}
    if not inner:
        return variable
    old = np.array([low, *sorted(inner), high])
    stretches = STRETCH * np.array([next(genes) for _ in old[1:]])
    tilt = 8 * SHIFT * next(genes) * (variable.middle - (old[1:] + old[:-1]) / 2) / variable.width
    if not (stretches + tilt).any():  # the corners would only lose digits
        return variable
    spaces = np.diff(old) * np.exp(np.clip(stretches + tilt, -3, 3))
    exact = low + variable.width * np.cumsum(spaces[:-1]) / spaces.sum()
    for digits in range(3, 16):  # the fewest digits that keep the corners apart
        new = np.array([low, *(rounded(x, variable, digits) for x in exact), high])
        if (np.diff(new) > 0).all():
            break

    def warp(x: float) -> float:
        return float(np.interp(x, old, new)) if low < x < high else x

    def warped(term: Term, span: tuple[float, float]) -> Term:
        start, end = np.clip(span, low, high)
        is_curve = not SHAPES[term.shape].ordered and end > start
        stretch = (warp(end) - warp(start)) / (end - start) if is_curve else 1.0
        pieces = zip(term.numbers, term.moved(0, stretch).numbers, term.kinds, strict=True)
        numbers = (warp(n) if kind == "x" else float(f"{scaled:.3g}") for n, scaled, kind in pieces)
        return replace(term, numbers=tuple(numbers))

    terms = {k: term.each(partial(warped, span=term.span)) for k, term in variable.terms.items()}
    return replace(variable, terms=terms)


def _with_footprint(variable: Variable, genes: Iterator[float]) -> Variable:
    """One gene raises or lowers all of a variable's lower functions."""
    if not any(term.lower for term in variable.terms.values()):
        return variable
    gene, terms = next(genes), dict(variable.terms)
    for name, term in variable.terms.items():
        if term.lower:
            height = min(_scaled(term.lower.height, gene), 1) if gene else term.lower.height
            terms[name] = fitted(replace(term, lower=replace(term.lower, height=height)), variable)
    return replace(variable, terms=terms)


def _levelled(output: Variable, inputs: Mapping[str, Variable], genes: Iterator[float]) -> Variable:
    """Sugeno terms move as singletons do. Each slope has a gene that turns the term about the
    middle of that input. A constant that lies within the range stays there."""
    together, step, terms = next(genes), SHIFT * output.width, {}

    def moved(term: Term, shift: float, turns: dict[str, float]) -> Term:
        slopes, place = dict(term.slopes), term.numbers[0] + shift
        for name, turn in turns.items():
            slopes[name] = slopes.get(name, 0) + turn
            place -= turn * inputs[name].middle
        if not slopes and output.low <= term.numbers[0] <= output.high:
            place = min(max(place, output.low), output.high)
        tidy = {name: float(f"{slope:.12g}") for name, slope in slopes.items()}
        return Term.line(float(f"{place:.12g}"), tidy)

    for name, term in output.terms.items():
        shift = rounded(step * (together + next(genes) / 2), output)
        read = dict.fromkeys(key for bound in term.bounds for key, _ in bound.slopes)
        turns = {key: float(f"{step * next(genes) / inputs[key].width:.2g}") for key in read}
        terms[name] = term.each(partial(moved, shift=shift, turns=turns))
    return replace(output, terms=terms)


def pruned(rules: RuleBase, idle: list[str]) -> RuleBase:
    """Without the idle rules, and without the terms that no rule names. Where a rule leaves a
    gap, a neighbouring rule is widened to cover it. If none can be, the rule stays."""
    before = {finding.key for finding in gaps(rules) if finding.kind == "gap"}
    for label in idle:
        for shorter in _ways_to_drop(rules, label, idle):
            if {finding.key for finding in gaps(shorter) if finding.kind == "gap"} <= before:
                rules = shorter
                break
    concluded = {
        (c.variable, c.term)
        for rule in rules.rules.values()
        for c in (*rule.conclusions, *links(rule, rules.inputs))
    }
    for name, output in rules.outputs.items():
        if used := {key: term for key, term in output.terms.items() if (name, key) in concluded}:
            rules = rules.with_variable("outputs", name, terms=used)
    return rules


def _ways_to_drop(rules: RuleBase, label: str, idle: list[str]) -> Iterator[RuleBase]:
    if len(rules.rules) == 1:
        return
    rest, premises = rules.without(label), rules.rules[label].premises
    yield rest
    for other, rule in rest.rules.items():
        theirs = rule.premises
        if other in idle or not premises or not theirs or premises.keys() != theirs.keys():
            continue
        differing = [name for name in premises if premises[name] != theirs[name]]
        if len(differing) == 1 and differing[0] in rules.inputs:
            name = differing[0]
            parts: list[Condition] = [c for key, c in theirs.items() if key != name]
            if len(rules.inputs[name].terms) > 2 or not parts:
                parts.append(join("or", [theirs[name], premises[name]]))
            widened = Rule(join("and", parts), rule.conclusions, rule.weight)
            yield rest.with_rule(other, widened)
