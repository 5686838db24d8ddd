"""The edits that the page can ask for. Each returns a new rule base, or says why it cannot."""

import itertools
from collections.abc import Callable, Container
from dataclasses import replace

from ..errors import InputError, check_choice, check_number
from ..files.text import listed
from ..fuzzy.formats.extras import renamed
from ..fuzzy.language import Is, Rule, clauses, flat, join
from ..fuzzy.rulebase import RuleBase, Variable, rounded
from ..fuzzy.shapes import SHAPES, Term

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


def _number(text: object, subject: str) -> float:
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        raise InputError(f"{subject} must be a number, not {text!r}") from None
    check_number(subject, value)
    return value


def _free(prefix: str, taken: Container[str], start: int) -> str:
    return next(f"{prefix}{n}" for n in itertools.count(start) if f"{prefix}{n}" not in taken)


def _variable(rules: RuleBase, side: str, name: str) -> Variable:
    check_choice("side", side, ("inputs", "outputs"))
    check_choice(side[:-1], name, getattr(rules, side))
    return getattr(rules, side)[name]


def _with_term(rules: RuleBase, side: str, name: str, label: str, term: Term) -> RuleBase:
    return rules.with_variable(
        side, name, terms={**_variable(rules, side, name).terms, label: term}
    )


def set_numbers(
    rules: RuleBase, side: str, name: str, term: str, numbers: list[object]
) -> RuleBase:
    old = _variable(rules, side, name).terms[term]
    new = replace(old, numbers=tuple(_number(text, "each value") for text in numbers))
    return _with_term(rules, side, name, term, new)


def set_shape(rules: RuleBase, side: str, name: str, term: str, shape: str) -> RuleBase:
    check_choice("shape", shape, NEW_SHAPES)
    variable = _variable(rules, side, name)
    old = variable.terms[term]
    low, high = (min(max(end, variable.low), variable.high) for end in old.span)
    if high - low < variable.width / 50:
        low, high = low - variable.width / 10, high + variable.width / 10
    numbers = NEW_SHAPES[shape](low, (low + high) / 2, high)
    kinds = itertools.cycle(SHAPES[shape].kinds)
    tidy = (rounded(n, variable) if next(kinds) == "x" else float(f"{n:.3g}") for n in numbers)
    return _with_term(rules, side, name, term, Term(shape, tuple(tidy), old.height))


def add_term(rules: RuleBase, side: str, name: str) -> RuleBase:
    variable = _variable(rules, side, name)
    corners = (rounded(variable.low + variable.width * s, variable) for s in (0.3, 0.5, 0.7))
    label = _free("term", variable.terms, len(variable.terms) + 1)
    return _with_term(rules, side, name, label, Term("triangle", tuple(corners)))


def rename_term(rules: RuleBase, side: str, name: str, term: str, to: str) -> RuleBase:
    if to.strip() != term and to.strip() in _variable(rules, side, name).terms:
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
    terms = {key: own for key, own in _variable(rules, side, name).terms.items() if key != term}
    return rules.with_variable(side, name, terms=terms)


def set_range(rules: RuleBase, side: str, name: str, low: object, high: object) -> RuleBase:
    return rules.with_variable(
        side, name, low=_number(low, "the start"), high=_number(high, "the end")
    )


def set_binding(
    rules: RuleBase, side: str, name: str, to: str, low: object, high: object
) -> RuleBase:
    if not to:
        return rules.with_variable(side, name, binding=None, scale=1.0, offset=0.0)
    ends = _number(low, "the start"), _number(high, "the end")
    return rules.bind(f"{side}.{name}", to, ends)


def table_row(rule: Rule) -> tuple[str, dict[str, Is], dict[str, Is]] | None:
    """The joining word and the clauses by variable, if the rule fits a row of the table."""
    word, premises = flat(rule.condition)
    conclusions = {clause.variable: clause for clause in rule.conclusions}
    fits = len(conclusions) == len(rule.conclusions)
    return (word, premises, conclusions) if premises and fits else None


def set_cell(
    rules: RuleBase, label: str, side: str, name: str, term: str | None, hedges: list[str]
) -> RuleBase:
    if not (row := table_row(rules.rules[label])):
        raise InputError(f"{label} does not fit the table; edit it as a sentence")
    word, premises, conclusions = row
    cells = premises if side == "inputs" else conclusions
    if term is None:
        cells.pop(name, None)
    else:
        cells[name] = Is(name, term, tuple(hedges))
    if not cells:
        raise InputError(f"a rule needs at least one of the {side}; to drop {label}, delete it")
    condition = join(word, [*premises.values()])
    changed = replace(rules.rules[label], condition=condition, conclusions=(*conclusions.values(),))
    return rules.with_rule(label, changed)


def set_sentence(rules: RuleBase, label: str, text: str) -> RuleBase:
    changed = rules.with_rule(label, text)
    return set_enabled(changed, label, rules.rules[label].enabled)


def set_weight(rules: RuleBase, label: str, weight: object) -> RuleBase:
    return rules.with_rule(label, replace(rules.rules[label], weight=_number(weight, "the weight")))


def set_enabled(rules: RuleBase, label: str, enabled: bool) -> RuleBase:
    return rules.with_rule(label, replace(rules.rules[label], enabled=bool(enabled)))


def add_rule(rules: RuleBase) -> RuleBase:
    """A rule to start from. It is off, so that it changes nothing until it is ready."""
    condition, conclusion = (
        Is(name, next(iter(variable.terms)))
        for name, variable in (next(iter(side.items())) for side in (rules.inputs, rules.outputs))
    )
    label = _free("R", rules.rules, len(rules.rules) + 1)
    return rules.with_rule(label, Rule(condition, (conclusion,), enabled=False))


def delete_rule(rules: RuleBase, label: str) -> RuleBase:
    if len(rules.rules) == 1:
        raise InputError("a rule file needs at least one rule; switch this one off instead")
    return rules.without(label)


_ALL: list[Callable[..., RuleBase]] = [
    set_numbers, set_shape, add_term, rename_term, delete_term, set_range, set_binding,
    set_cell, set_sentence, set_weight, set_enabled, add_rule, delete_rule,
]  # fmt: skip
EDITS = {edit.__name__: edit for edit in _ALL}
