"""A method's options are the fields of its parts."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ..errors import InputError, check_choice

Options = Mapping[str, Any]  # as users give them; each part checks its own


def options_of(part: object) -> dict[str, object]:
    if not is_dataclass(part):
        return {}
    names = (field.name for field in fields(part) if field.init and field.name != "rules")
    return {name: getattr(part, name) for name in names}


def with_options(
    parts: Sequence[Any], options: Options, method: str, also: Sequence[str] = ()
) -> list[Any]:
    """The parts, each with the options that it has a field for. `also` only serves suggestions."""
    current = {name: value for part in parts for name, value in options_of(part).items()}
    for name, value in options.items():
        check_choice("option", name, [*current, *also], method)
        if isinstance(current[name], bool) and not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
    changes = [{k: v for k, v in options.items() if k in options_of(part)} for part in parts]
    return [replace(part, **new) if new else part for part, new in zip(parts, changes, strict=True)]
