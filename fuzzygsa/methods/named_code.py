"""The code that a rule file names, as file.py:name.

A rule file is passed around as data, so it cannot make us run anything. A run uses such code only
from a file that the caller has named too, as a method or as a signal.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ..errors import Fault, InputError, Key
from ..files.userfile import FileFunction, names_code
from ..fuzzy.rulebase import RuleBase, bound
from ..observer import SIGNALS
from .registry import METHODS

M = TypeVar("M")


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


def named_method(rules: RuleBase, allowed: Iterable[object]) -> FileFunction:
    advice = "name it yourself as the method, as with --method {0}"
    return _allowed(rules.method, rules, allowed, ("method",), advice)


def read_method(method: M, base: Path = Path()) -> M | FileFunction:
    """Read the file of a method that the caller spelt file.py:Class. Any other stays as it is."""
    return FileFunction.read(str(method), base, any_object=True) if names_code(method) else method


def bind_signals(
    rules: RuleBase, bindings: Mapping[str, str], base: Path = Path()
) -> tuple[RuleBase, list[FileFunction]]:
    """Apply the caller's bindings, and read the signals that they name by a path from `base`."""
    folder, spelt, functions = Path(rules.origin.source).parent, dict(bindings), []
    for name, text in bindings.items():
        file, suffix, rest = text.rpartition(".py:")
        if suffix:
            function = FileFunction.read(file + suffix + rest.partition(":")[0], base)
            functions.append(function)
            if (folder / f"{file}.py").is_file():  # which may be another file of that name
                spelt[name] = f"{path_from(folder, function)}:{rest}"
    return bound(rules, spelt), functions


def path_from(folder: Path, function: FileFunction) -> str:
    """The path by which a rule file in this folder names the function's file."""
    try:
        return Path(os.path.relpath(function.path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return function.path.as_posix()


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
        path = Path(file)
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
