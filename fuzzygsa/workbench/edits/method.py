"""The method that the rules steer, which the rule file keeps under its key `method`.

Only registered methods are looked at here, so no code that a rule file names is ever run.
"""

from dataclasses import replace
from pathlib import Path

from ...errors import InputError, check_choice
from ...files.userfile import names_code
from ...fuzzy.rulebase import RuleBase
from ...methods import METHODS
from ...methods.named_code import path_from
from ...methods.setup import DEFAULT_HOST
from ..trial import fitting_method, steered_methods


def set_method(rules: RuleBase, to: str) -> RuleBase:
    check_choice("method", to, steered_methods())
    return replace(rules, method=_spelling(to, rules))


def chosen_method(rules: RuleBase) -> str:
    """The registered method that the rules name, or one that suits them if theirs is not known."""
    if not rules.method:
        return str(DEFAULT_HOST)
    named = (name for name in steered_methods() if _spelling(name, rules) == rules.method)
    return next(named, None) or fitting_method(rules)


def with_opening_method(rules: RuleBase, asked: str | None) -> RuleBase:
    """The rules as the page first shows them. They name the method that the command asked for, or
    one that suits them if they name none and the default method cannot run them."""
    if rules.method:
        return set_method(rules, asked) if asked else rules
    method = asked or (DEFAULT_HOST if _suit_default_method(rules) else fitting_method(rules))
    return rules if method == DEFAULT_HOST else set_method(rules, method)


def _suit_default_method(rules: RuleBase) -> bool:
    try:
        METHODS[DEFAULT_HOST][0].under(rules, DEFAULT_HOST)
    except InputError:
        return False
    return True


def _spelling(name: str, rules: RuleBase) -> str:
    """A rule file names the user's code by a path from its own folder."""
    source = getattr(METHODS[name][0], "source", None)
    if not (source and names_code(name)):
        return name
    return f"{path_from(Path(rules.origin.source).parent, source)}:{source.name}"
