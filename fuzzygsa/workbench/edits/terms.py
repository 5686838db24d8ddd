"""Edits to a variable's terms."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, check_choice, check_number
from ...files.text import listed
from ...fuzzy.formats.metadata import renamed
from ...fuzzy.inference.sampling import centre, ordered_terms
from ...fuzzy.model.membership import SHAPES, Term
from ...fuzzy.rulebase import RuleBase, Variable, rounded
from .kinds import blurred, footprint_of, of_its_kind
from .shared import free_name, number, term_of, variable_of
from .uses import used, with_terms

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
# The shapes that can be laid out evenly, each from its peak and the distance to the next one.
# Neighbours cross at a half.
EVEN_SHAPES: dict[str, Callable[[float, float], tuple[float, ...]]] = {
    "triangle": lambda x, gap: (x - gap, x, x + gap),
    "trapezoid": lambda x, gap: (x - gap * 0.75, x - gap / 4, x + gap / 4, x + gap * 0.75),
    "gaussian": lambda x, gap: (x, gap / np.sqrt(8 * np.log(2))),
    "bell": lambda x, gap: (gap / 2, 2, x),
}
_EVEN_NAMES = {
    2: "low high",
    3: "low medium high",
    4: "lowest low high highest",
    5: "lowest low medium high highest",
}
MOST_EVEN = 25


def _with_term(rules: RuleBase, side: str, name: str, label: str, term: Term) -> RuleBase:
    terms = {**variable_of(rules, side, name).terms, label: term}
    return rules.with_variable(side, name, terms=terms)


def _tidy(shape: str, numbers: Sequence[float], variable: Variable, height: float = 1) -> Term:
    kinds = itertools.cycle(SHAPES[shape].kinds)
    tidy = (rounded(n, variable) if next(kinds) == "x" else float(f"{n:.4g}") for n in numbers)
    return Term(shape, tuple(tidy), height)


def set_numbers(
    rules: RuleBase,
    side: str,
    name: str,
    term: str,
    numbers: list[object],
    lower: bool = False,
    height: object = "",
    slopes: Sequence[tuple[str, object]] = (),
) -> RuleBase:
    """Set the numbers of the term, or of its `lower` function. A number that is None stays as it
    is. The lower function follows a change to the upper one."""
    whole = term_of(variable_of(rules, side, name), term)
    old = whole.bounds[not lower]
    if None in numbers and len(numbers) != len(old.numbers):
        raise InputError(f"the shape of {term} has changed meanwhile; type the number again")
    present = dict(enumerate(old.numbers))
    values = (number(text, "a term's value", present.get(n)) for n, text in enumerate(numbers))
    new = replace(old, numbers=tuple(values))
    if height not in ("", None):
        new = replace(new, height=number(height, "the height"))
    if slopes:
        before = dict(old.slopes)
        after = {k: number(text, f"the slope of {k}", before.get(k, 0)) for k, text in slopes}
        new = replace(new, slopes=Term.line(0, after).slopes)
    if lower:
        new = replace(whole, lower=new)
    elif whole.lower and not new.flaw():
        new = replace(new, lower=_following(whole.lower, old, new))
    return _with_term(rules, side, name, term, new)


def _following(lower: Term, old: Term, new: Term) -> Term:
    if lower.kinds != old.kinds or old.kinds != new.kinds or lower.shape != old.shape:
        return lower

    def moved(value: float, was: float, now: float, kind: str) -> float:
        if value == was:
            return now
        if kind == "x" and SHAPES[old.shape].ordered:
            return float(np.interp(value, old.of_kind("x"), new.of_kind("x")))
        return value + now - was if kind == "x" else value * now / was if was else value

    numbers = map(moved, lower.numbers, old.numbers, new.numbers, old.kinds)
    *tidy, height = (float(f"{n:.12g}") for n in (*numbers, lower.height * new.height / old.height))
    slopes = new.slopes if lower.slopes == old.slopes else lower.slopes
    return replace(lower, numbers=tuple(tidy), height=height, slopes=slopes)


def set_lower(rules: RuleBase, side: str, name: str, term: str, present: bool) -> RuleBase:
    """Give one term a lower function, or take it away."""
    variable = variable_of(rules, side, name)
    new = upper = (old := term_of(variable, term)).bounds[1]
    if present and old.is_sugeno:
        start = rounded(upper.numbers[0] - variable.width / 20, variable)
        new = replace(upper, lower=replace(upper, numbers=(start,)))
    elif present:
        new = blurred(upper, variable, footprint_of(old))
    return _with_term(rules, side, name, term, new)


def set_shape(rules: RuleBase, side: str, name: str, term: str, shape: str) -> RuleBase:
    check_choice("shape", shape, NEW_SHAPES)
    variable = variable_of(rules, side, name)
    old = term_of(variable, term)
    low, high = (min(max(end, variable.low), variable.high) for end in old.span)
    if high - low < variable.width / 50:
        low, high = low - variable.width / 10, high + variable.width / 10
    new = _tidy(shape, NEW_SHAPES[shape](low, (low + high) / 2, high), variable, old.height)
    new = blurred(new, variable, footprint_of(old)) if old.lower else new
    return _with_term(rules, side, name, term, new)


def add_term(rules: RuleBase, side: str, name: str) -> RuleBase:
    variable = variable_of(rules, side, name)
    new = _tidy("triangle", [variable.low + variable.width * s for s in (0.3, 0.5, 0.7)], variable)
    new = Term.line(new.numbers[1], {}) if variable.is_sugeno else of_its_kind(new, variable, rules)
    label = free_name("term", variable.terms, len(variable.terms) + 1)
    return _with_term(rules, side, name, label, new)


def spread(rules: RuleBase, variable: Variable, count: object, shape: str) -> dict[str, Term]:
    """Terms whose peaks lie evenly from one end of the range to the other."""
    check_choice("shape", shape, [*EVEN_SHAPES, "constant"])
    typed = number(count, "the number of terms")
    n = int(typed)
    check_number("the number of terms", n if n == typed else typed, 2, MOST_EVEN, whole=True)
    names = _EVEN_NAMES[n].split() if n in _EVEN_NAMES else [f"level{k + 1}" for k in range(n)]

    def term(peak: float) -> Term:
        if shape == "constant":
            return Term.line(rounded(peak, variable), {})
        numbers = EVEN_SHAPES[shape](peak, variable.width / (n - 1))
        if SHAPES[shape].linear:
            numbers = tuple(np.clip(numbers, variable.low, variable.high))
        tidy = _tidy(shape, numbers, variable)
        ends = (variable.low, variable.high)  # rounding must leave no gap there
        exact = (float(a) if a in ends else b for a, b in zip(numbers, tidy.numbers, strict=True))
        return of_its_kind(replace(tidy, numbers=tuple(exact)), variable, rules)

    return dict(zip(names, map(term, np.linspace(variable.low, variable.high, n)), strict=True))


def even_terms(rules: RuleBase, side: str, name: str, count: object, shape: str) -> RuleBase:
    """As many terms as before keep their names. Otherwise a rule keeps its term's name if that is
    still there, and else gets the nearest term."""
    old = variable_of(rules, side, name)
    terms = spread(rules, old, count, shape)
    if len(terms) == len(old.terms):
        terms = dict(zip(ordered_terms(old, rules.inputs), terms.values(), strict=True))
    new = replace(old, terms=terms)

    def heir(label: str) -> str:
        place = centre(old, label, rules.inputs)
        return label if label in terms else min(terms, key=lambda k: abs(centre(new, k) - place))

    return with_terms(rules, side, name, new, {label: heir(label) for label in old.terms})


def rename_term(rules: RuleBase, side: str, name: str, term: str, to: str) -> RuleBase:
    term_of(variable_of(rules, side, name), term)
    if to.strip() != term and to.strip() in variable_of(rules, side, name).terms:
        raise InputError(f"{name} has a term {to!r} already")
    return renamed(rules, {(side, name): (name, {term: to.strip()})})


def delete_term(
    rules: RuleBase, side: str, name: str, term: str, with_rules: bool = False
) -> RuleBase:
    variable = variable_of(rules, side, name)
    terms = {key: kept for key, kept in variable.terms.items() if key != term}
    if not terms:
        raise InputError(f"{term} is the last term of {name}; delete the {side[:-1]} instead")
    users = [k for k, r in rules.rules.items() if term in set.union(*used(rules, r, side, name))]
    if users and not with_rules:
        raise InputError(f"{term} is used by {listed(users)}; change those rules first")
    return with_terms(rules, side, name, replace(variable, terms=terms), {k: k for k in terms})
