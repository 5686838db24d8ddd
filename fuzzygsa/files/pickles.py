"""Pickles that name our classes by name alone, so that a class is free to move."""

import copyreg
import importlib
import pickle
from typing import TypeVar

T = TypeVar("T", bound=type)

_CLASSES: dict[str, type] = {}


def portable(cls: T) -> T:
    """Let the instances be pickled under the class's name, which must then stay."""
    _CLASSES[cls.__name__] = cls
    copyreg.pickle(cls, _reduced)
    return cls


def _reduced(thing: object) -> tuple:  # type: ignore[type-arg]
    return _blank, (type(thing).__name__,), *thing.__reduce_ex__(2)[2:]


def _blank(name: str) -> object:
    for public in ("minimize", "RuleSpace", "Fitted"):  # each loads the classes that it can hold
        if name not in _CLASSES:
            getattr(importlib.import_module("fuzzygsa"), public)
    if name not in _CLASSES:
        raise pickle.UnpicklingError(f"this fuzzygsa has no {name}; a newer one wrote the pickle")
    return _CLASSES[name].__new__(_CLASSES[name])  # type: ignore[call-overload]


_blank.__module__ = "fuzzygsa"  # the one place that such a pickle names
