"""Variables and constraints as a study file or the command line spells them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, check_choice
from ..files.userfile import FileFunction
from .constraints import Given, parse
from .variables import Choice, Integer, Real, Variable

_FORMS = "[0, 1], { real = [1e-5, 1], log = true }, { integer = [1, 8] } or { choice = [...] }"


def variables_from(tables: object) -> dict[str, Variable]:
    if not isinstance(tables, Mapping):
        raise InputError(f"variables is a table, with one of {_FORMS} for each name")
    variables = {}
    for name, table in tables.items():
        try:
            variables[name] = _variable(table)
        except InputError as error:
            raise InputError(f"the variable {name!r}: {error}") from None
    return variables


def _variable(table: Any) -> Variable:
    if isinstance(table, Variable):
        return table
    keys = dict(table) if isinstance(table, Mapping) else {"real": table}
    for key in keys:
        check_choice("key", key, ("real", "integer", "choice", "log", "step"))
    if keys.keys() == {"choice"}:
        return Choice(keys["choice"])
    kind = "real" if "real" in keys else "integer"
    ends = keys.pop(kind, None)
    allowed = {"log", "step"} if kind == "real" else set()
    is_sound = keys.keys() <= allowed and isinstance(keys.get("log", False), bool)
    if not (is_sound and isinstance(ends, list | tuple) and len(ends) == 2):
        raise InputError(f"expected {_FORMS}, not {table!r:.80}")
    return Real(*ends, **keys) if kind == "real" else Integer(*ends)


def constraints_from(given: Any, base: Path = Path()) -> tuple[Given, ...]:
    """Each `file.py:name` may name a function, one of SciPy's constraints, or a list."""
    listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
    found = tuple(
        FileFunction.read(own, base, any_object=True) if isinstance(own, str) else own
        for own in listed
    )
    parse(found, False)
    return found
