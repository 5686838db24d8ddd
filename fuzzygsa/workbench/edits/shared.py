"""Reading what the page sent, and finding names."""

import itertools
import re
from collections.abc import Container
from dataclasses import replace

from ...errors import InputError, Key, check_choice, check_number
from ...fuzzy.model.language import Rule
from ...fuzzy.model.membership import Term
from ...fuzzy.rulebase import RuleBase, Variable

_THOUSANDS = re.compile(r"\s*[+-]?[1-9]\d{0,2}(,\d{3})+\s*")


def check_unambiguous(text: str, subject: str) -> None:
    """A comma is a decimal comma, but in 1,000 it could also separate the thousands."""
    if _THOUSANDS.fullmatch(text):
        whole, decimal = (text.strip().replace(",", mark) for mark in ("", "."))
        choices = whole if text.count(",") > 1 else f"{whole} or {decimal}"
        raise InputError(f"{text.strip()} is ambiguous as {subject}; write {choices}")


def number(text: object, subject: str, present: float | None = None) -> float:
    """The page sends None for a field that was not typed in, which keeps its `present` value."""
    if text is None and present is not None:
        return present
    check_unambiguous(str(text), subject)
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        raise InputError(f"{subject} must be a number, not {text!r}") from None
    check_number(subject, value)
    return value


def free_name(prefix: str, taken: Container[str], start: int) -> str:
    return next(f"{prefix}{n}" for n in itertools.count(start) if f"{prefix}{n}" not in taken)


def variable_of(rules: RuleBase, side: str, name: str) -> Variable:
    check_choice("side", side, ("inputs", "outputs"))
    check_choice(side[:-1], name, getattr(rules, side))
    return getattr(rules, side)[name]


def term_of(variable: Variable, term: str) -> Term:
    check_choice("term", term, variable.terms)
    return variable.terms[term]


def rule_of(rules: RuleBase, label: str) -> Rule:
    check_choice("rule", label, rules.rules)
    return rules.rules[label]


def noting_new_rules(before: RuleBase, after: RuleBase) -> RuleBase:
    """A new rule has no name in the file, so it does not get a deleted namesake's comments."""
    former: dict[Key, str] = dict(after.origin.former)
    former |= {("rules", label): "" for label in after.rules if label not in before.rules}
    return replace(after, origin=replace(after.origin, former=tuple(former.items())))


def noting_rename(rules: RuleBase, table: str, was: str, now: str) -> RuleBase:
    """Remember the name that an entry has in the file, so that saving finds its comments."""
    former: dict[Key, str] = dict(rules.origin.former)
    if (first := former.pop((table, was), was)) != now:
        former[table, now] = first
    return replace(rules, origin=replace(rules.origin, former=tuple(former.items())))
