"""What a paper must say of an algorithm's settings, as plain data for a study's manifest."""

import functools
from collections.abc import Collection
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files.locating import shipped, shipped_folder
from ...files.text import plain_data
from ...fuzzy.rulebase import RuleBase, load_rules
from ...methods import METHODS, Setup
from ...methods.control import known_to_set
from ...methods.hosted import Hosted
from ...methods.meanings import notable_options
from ...methods.own import OwnOptimizer
from ...methods.registry import SOURCES
from ...schedules import Constant, Replay


def settings_of(
    setup: Setup, rule_file: str, overrides: Collection[str], agents: int
) -> dict[str, Any]:
    """`overrides` names the options that replace those of the rule file. The result's `options`
    hold the defaults too, since a later release may have other ones."""
    method, rules, identity = setup.method, setup.rules, _identity(setup)
    steered = known_to_set(setup.controller, method.STEERED_BY) if setup.controller else ()
    effective = {
        key: plain_data(value)
        for key, value in method.options().items()
        if value is not None and key not in steered and not _is_overruled(setup, key, agents)
    }
    options = notable_options(method, identity["method"], effective, steered)
    in_rule_file = rules.options.keys() - {*overrides} if rules else set()
    is_implied = identity["kind"] == "built-in" and rules and rules == _usual_rules(setup.name)
    return identity | {
        "controller": None if is_implied and not rule_file else _controller(setup, rule_file),
        "options": {key: value for key, value in options.items() if key not in in_rule_file},
        "rules_have_options": bool(in_rule_file),
        "steered": sorted(steered),
        "rules": len(rules.rules) if rules else 0,
        "origin": rules_title(rules) if rules else "",
    }


def rules_title(rules: RuleBase) -> str:
    """What a report calls a rule base. A copy keeps the `name` of its original, so a user's rules
    go by their file."""
    source = Path(rules.origin.source)
    if source.suffix and source.parent != shipped_folder("rules"):
        return source.name
    stem = source.stem if source.suffix else rules.name.casefold()
    original = _shipped_rules(stem)
    name = rules.name or stem
    return name if original in (None, rules) else f"an edited copy of {name}"


@functools.cache
def _shipped_rules(stem: str) -> RuleBase | None:
    path = shipped("rules").get(stem)
    return None if path is None else load_rules(path)


@functools.cache
def _usual_rules(method: str) -> RuleBase | None:
    """The rules that the name of a built-in method implies."""
    rules = METHODS[method][0].own_rules()
    return None if rules is None else load_rules(rules)


def _identity(setup: Setup) -> dict[str, Any]:
    """Whose algorithm it is. `method` is the built-in one that it is or varies, and `name` is the
    user's. The author's words are kept too, since a report may not have the class."""
    method = setup.method
    if isinstance(method, OwnOptimizer):
        return {"kind": "optimizer", "method": "", "name": _name_of(method.solve)}
    if isinstance(method, Hosted) and not method.is_ours:
        meanings = {key: p.meaning for key, p in method.prototype.parameters.items()}
        words = {"summary": method.summary, "meanings": meanings}
        return {"kind": "algorithm", "method": "", "name": method.PLAIN, "algorithm": words}
    if setup.name in SOURCES:
        return {"kind": "built-in", "method": setup.name, "name": ""}
    return {"kind": "variant", "method": method.PLAIN, "name": setup.name}


def _controller(setup: Setup, rule_file: str) -> dict[str, Any] | None:
    controller = setup.controller
    if setup.rules:
        return {"kind": "rules", "source": rule_file or rules_title(setup.rules)}
    if isinstance(controller, Constant):
        return {"kind": "constants", "values": {k: float(v) for k, v in controller.values.items()}}
    if isinstance(controller, Replay):
        return {"kind": "schedule"}
    return None if controller is None else {"kind": "function", "name": _name_of(controller)}


def _name_of(function: object) -> str:
    """Empty for a lambda."""
    name = getattr(function, "__name__", None) or getattr(function, "name", None)
    return "" if name == "<lambda>" else str(name or type(function).__name__)


def _is_overruled(setup: Setup, option: str, agents: int) -> bool:
    """A method refuses an option that its controller leaves without effect."""
    if setup.controller is None:
        return False
    try:
        setup.method.check(setup.controller, {option: setup.method.options()[option]}, agents)
    except InputError:
        return True
    return False
