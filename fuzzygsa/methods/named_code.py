"""The code that a rule file names, as file.py:name.

A rule file is passed around as data, so it cannot make us run anything. A run uses such code only
from a file that the caller has named too, as a method or as a signal.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..errors import Fault, InputError, Key
from ..files.userfile import FileFunction, names_code
from ..fuzzy.rulebase import RuleBase
from ..observer import SIGNALS
from .registry import METHODS


def named_signals(rules: RuleBase, allowed: Iterable[object]) -> dict[str, FileFunction]:
    """Each by the name that the rules give it."""
    advice = (
        "name it yourself: with --signal {0}, with signals = [{0!r}] in a study file, or with "
        "fuzzygsa.register_signal({0!r}) in Python"
    )
    return {
        name: _allowed(name, rules, allowed, ("inputs", key, "signal"), advice)
        for key, variable in rules.inputs.items()
        if names_code(name := str(variable.binding))
        and isinstance(SIGNALS.get(name), FileFunction | None)
    }


def named_method(rules: RuleBase) -> FileFunction:
    advice = "name it yourself as the method, as with --method {0}"
    return _allowed(rules.method, rules, (), ("method",), advice)


def _allowed(
    reference: str, rules: RuleBase, allowed: Iterable[object], key: Key, advice: str
) -> FileFunction:
    """Its path is relative to the rule file. If nothing lies there, as when the rules have been
    written to another folder, an allowed file of the same name serves."""
    file, _, name = reference.rpartition(":")
    path = Path(rules.origin.source).parent / file
    sources = (getattr(method, "source", None) for method, _ in METHODS.values())
    known = [f for f in (*allowed, *SIGNALS.values(), *sources) if isinstance(f, FileFunction)]
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file may raise)
        found = [f for f in known if f.path == path.parent.resolve() / path.name]
    else:
        found = [f for f in known if f.path.name == path.name]
    try:
        if len({f.path for f in found}) != 1:
            raise InputError(
                f"the rules ask to run code from {path}, which a rule file may not do by itself. "
                f"If you trust that file, {advice.format(f'{path}:{name}')}"
            )
        (function := replace(found[0], name=name)).resolve()
    except InputError as error:
        raise rules.located([Fault(str(error), key)]) from None
    return function
