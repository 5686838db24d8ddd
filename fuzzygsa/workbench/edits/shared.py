"""Reading what the page sent, and finding names."""

import itertools
from collections.abc import Container
from dataclasses import replace

from ...errors import InputError, Key, check_choice, check_number
from ...fuzzy.rulebase import RuleBase, Variable


def number(text: object, subject: str) -> float:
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


def noting_rename(rules: RuleBase, table: str, was: str, now: str) -> RuleBase:
    """Remember the name that an entry has in the file, so that saving finds its comments."""
    former: dict[Key, str] = dict(rules.origin.former)
    if (first := former.pop((table, was), was)) != now:
        former[table, now] = first
    return replace(rules, origin=replace(rules.origin, former=tuple(former.items())))
