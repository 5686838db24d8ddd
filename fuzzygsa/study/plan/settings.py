"""What a paper must say of an algorithm's settings, as plain data for a study's manifest."""

from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files.text import plain_data
from ...methods import METHODS, Setup
from ...methods.control import known_to_set
from ...methods.hosted import Hosted
from ...methods.meanings import notable_options


def settings_of(setup: Setup, about: str, agents: int) -> dict[str, Any]:
    """`options` holds defaults too, since a later release may have other ones. For a user's
    algorithm, `algorithm` holds its author's words, since a report may not have the class."""
    method, name, authored = setup.method, about.partition(",")[0], {}
    if isinstance(method, Hosted) and not method.is_ours:
        name = name if name == setup.name else method.PLAIN
        meanings = {key: p.meaning for key, p in method.prototype.parameters.items()}
        words = {"name": method.PLAIN, "summary": method.summary, "meanings": meanings}
        authored = {"algorithm": words}
    elif name not in METHODS:
        bare = method.without_rules()
        name = next((key for key, (known, _) in METHODS.items() if known == bare), method.PLAIN)
    steered = known_to_set(setup.controller, method.STEERED_BY) if setup.controller else ()
    effective = {
        key: plain_data(value)
        for key, value in method.options().items()
        if value is not None and key not in steered and not _is_overruled(setup, key, agents)
    }
    options = notable_options(method, name, effective, steered)
    rules = setup.rules
    in_rule_file = {key for key in rules.options if f", {key} = " not in about} if rules else set()
    return {
        "method": name,
        "options": {key: value for key, value in options.items() if key not in in_rule_file},
        "rules_have_options": bool(in_rule_file),
        "steered": sorted(steered),
        "rules": len(rules.rules) if rules else 0,
        "origin": Path(rules.origin.source).name if rules else "",
        **authored,
    }


def _is_overruled(setup: Setup, option: str, agents: int) -> bool:
    """A method refuses an option that its controller leaves without effect."""
    if setup.controller is None:
        return False
    try:
        setup.method.check(setup.controller, {option: setup.method.options()[option]}, agents)
    except InputError:
        return True
    return False
