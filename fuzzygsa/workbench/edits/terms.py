"""Edits to a variable's terms."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from ...errors import InputError, check_choice
from ...files.text import listed
from ...fuzzy.formats.extras import renamed
from ...fuzzy.language import clauses
from ...fuzzy.rulebase import RuleBase, rounded
from ...fuzzy.shapes import SHAPES, Term
from .shared import free_name, number, variable_of

# The shapes that the page offers, each from the left foot, the peak and the right foot.
NEW_SHAPES: dict[str, Callable[[float, float, float], tuple[float, ...]]] = {
    "triangle": lambda a, b, c: (a, b, c),
    "trapezoid": lambda a, b, c: (a, (a + 2 * b) / 3, (2 * b + c) / 3, c),
    "gaussian": lambda a, b, c: (b, (c - a) / 5),
    "bell": lambda a, b, c: ((c - a) / 4, 2, b),
    "sigmoid": lambda a, b, c: (b, 10 / (c - a)),
    "s": lambda a, b, c: (a, c),
    "z": lambda a, b, c: (a, c),
    "points": lambda a, b, c: (a, 0, b, 1, c, 0),
    "singleton": lambda a, b, c: (b,),
}


def _with_term(rules: RuleBase, side: str, name: str, label: str, term: Term) -> RuleBase:
    return rules.with_variable(
        side, name, terms={**variable_of(rules, side, name).terms, label: term}
    )


def set_numbers(
    rules: RuleBase, side: str, name: str, term: str, numbers: list[object]
) -> RuleBase:
    old = variable_of(rules, side, name).terms[term]
    new = replace(old, numbers=tuple(number(text, "each value") for text in numbers))
    return _with_term(rules, side, name, term, new)


def set_shape(rules: RuleBase, side: str, name: str, term: str, shape: str) -> RuleBase:
    check_choice("shape", shape, NEW_SHAPES)
    variable = variable_of(rules, side, name)
    old = variable.terms[term]
    low, high = (min(max(end, variable.low), variable.high) for end in old.span)
    if high - low < variable.width / 50:
        low, high = low - variable.width / 10, high + variable.width / 10
    numbers = NEW_SHAPES[shape](low, (low + high) / 2, high)
    kinds = itertools.cycle(SHAPES[shape].kinds)
    tidy = (rounded(n, variable) if next(kinds) == "x" else float(f"{n:.3g}") for n in numbers)
    return _with_term(rules, side, name, term, Term(shape, tuple(tidy), old.height))


def add_term(rules: RuleBase, side: str, name: str) -> RuleBase:
    variable = variable_of(rules, side, name)
    corners = (rounded(variable.low + variable.width * s, variable) for s in (0.3, 0.5, 0.7))
    label = free_name("term", variable.terms, len(variable.terms) + 1)
    return _with_term(rules, side, name, label, Term("triangle", tuple(corners)))


def rename_term(rules: RuleBase, side: str, name: str, term: str, to: str) -> RuleBase:
    if to.strip() != term and to.strip() in variable_of(rules, side, name).terms:
        raise InputError(f"{name} has a term {to!r} already")
    return renamed(rules, {(side, name): (name, {term: to.strip()})})


def delete_term(rules: RuleBase, side: str, name: str, term: str) -> RuleBase:
    users = [
        label
        for label, rule in rules.rules.items()
        for used in [clauses(rule.condition) if side == "inputs" else rule.conclusions]
        if any((clause.variable, clause.term) == (name, term) for clause in used)
    ]
    if users:
        raise InputError(f"{term} is used by {listed(users)}; change those rules first")
    terms = {key: own for key, own in variable_of(rules, side, name).terms.items() if key != term}
    return rules.with_variable(side, name, terms=terms)
