"""What a paper must say of an algorithm's settings, as plain data for a study's manifest."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ...core.parts.motion import Motion
from ...errors import InputError
from ...files.text import plain_data
from ...methods import METHODS, Setup
from ...methods.choices import PARTS
from ...methods.control import known_to_set
from ...methods.gsa import GSA
from ...methods.options import options_of

_PART_NAMES = {kind: name for parts in PARTS.values() for name, kind in parts.items()}


def settings_of(setup: Setup, about: str, agents: int) -> dict[str, Any]:
    """`options` holds defaults too, since a later release may have other ones."""
    name = about.partition(",")[0]
    if name not in METHODS:
        name = _name_of(setup)
    steered = known_to_set(setup.controller, setup.method.STEERED_BY) if setup.controller else ()
    options = {
        key: plain_data(value)
        for key, value in setup.method.options().items()
        if value is not None and key not in steered and not _is_overruled(setup, key, agents)
    }
    if setup.method.PLAIN == "pso":
        unused = {"walls": "clip", "sizing": 0.0}
        unused |= {"inertia_end": options.get("inertia_end")} if "inertia" in steered else {}
        options = {
            key: value for key, value in options.items() if (key, value) not in unused.items()
        }
    if isinstance(setup.method, GSA):
        neutral = options_of(Motion()).items()
        options = {key: value for key, value in options.items() if (key, value) not in neutral}
        options |= _changed_parts(setup.method, METHODS[name][0])
        options.pop("count", None)  # a fixed Kbest is among the parts
    rules = setup.rules
    in_rule_file = {key for key in rules.options if f", {key} = " not in about} if rules else set()
    return {
        "method": name,
        "options": {key: value for key, value in options.items() if key not in in_rule_file},
        "rules_have_options": bool(in_rule_file),
        "steered": sorted(steered),
        "rules": len(rules.rules) if rules else 0,
        "origin": Path(rules.origin.source).name if rules else "",
    }


def _name_of(setup: Setup) -> str:
    """The name of an equal method, or else that of its family's original, if there is one."""
    method = replace(setup.method, rules=None) if isinstance(setup.method, GSA) else setup.method
    return next((name for name, (known, _) in METHODS.items() if known == method), method.PLAIN)


def _is_overruled(setup: Setup, option: str, agents: int) -> bool:
    """A method refuses an option that its controller leaves without effect."""
    if setup.controller is None:
        return False
    try:
        setup.method.check(setup.controller, {option: setup.method.options()[option]}, agents)
    except InputError:
        return True
    return False


def _changed_parts(method: GSA, named: object) -> dict[str, object]:
    """The whole parts and the switches in which it differs from the method that it is named for."""
    return {
        field.name: shown
        for field in fields(method)
        if field.name not in ("rules", "motion")
        and (shown := _shown(getattr(method, field.name))) != _shown(getattr(named, field.name))
    }


def _shown(part: object) -> object:
    if isinstance(part, tuple):
        return [*map(_shown, part)]
    if isinstance(part, str | int | float):
        return part
    if count := getattr(part, "count", None):  # a fixed Kbest
        return plain_data(count)
    return _PART_NAMES.get(type(part)) or getattr(part, "__name__", type(part).__name__)
