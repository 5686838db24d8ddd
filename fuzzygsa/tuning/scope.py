"""What a discovery may read, and what it may set."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from ..errors import InputError, check_choice
from ..fuzzy.model.system import Option
from ..methods import Setup
from ..methods.control.recording import recorded_signals
from ..population.parameters import Steerable
from .links import TIME, Sum
from .survey import UNSUITED


@dataclass(frozen=True)
class Scope:
    """The constants and the schedule set the `parameters`, and new links may change those that are
    `linked`. `is_asked` tells whether the user chose the signals."""

    parameters: Steerable
    linked: Collection[str]
    signals: Sequence[str]
    is_asked: bool
    options: Mapping[str, Option]

    @classmethod
    def of(
        cls,
        setup: Setup,
        signals: Sequence[str] | None,
        parameters: Sequence[str] | None,
        start: Sum | None,
    ) -> Self:
        known, usual = setup.method.steerable(), setup.method._discoverable()
        if start is None:
            names = linked = _distinct(known, parameters or usual, bool(parameters))
        else:
            for name in (linked := [*(parameters or start.outputs)]):
                check_choice("parameter of the start", name, start.outputs)
            # A constant rate would be a poor baseline, so the level takes its place.
            levels = {known[name].decides: name for name in usual}
            names = [levels.get(known[name].decides or name, name) for name in start.outputs]
        options = setup.rules.options if setup.rules else {}
        read = _signals(setup, signals)
        return cls({name: known[name] for name in names}, linked, read, bool(signals), options)


def named(keyword: str, names: Sequence[str] | None) -> list[str] | None:
    if names is None:
        return None
    if not (found := [*dict.fromkeys([names] if isinstance(names, str) else names)]):
        raise InputError(f"{keyword} is empty; name at least one, or leave it out")
    return found


def _distinct(known: Steerable, names: Sequence[str], is_asked: bool) -> list[str]:
    deciding: dict[str, str] = {}
    for name in names:
        check_choice("parameter", name, known)
        other = deciding.setdefault(known[name].decides or name, name)
        if other != name and is_asked:
            raise InputError(f"{other} and {name} both set {known[name].decides}; choose one")
    return [*deciding.values()]


def _signals(setup: Setup, asked: Sequence[str] | None) -> Sequence[str]:
    supplied = setup.method.signals(setup.signals)
    if asked is None:
        return [name for name in supplied if name not in (*UNSUITED, *setup.method.STEERED_BY)]
    names = recorded_signals(asked, supplied, setup.name or "this method")
    return [name for name in names if name != TIME]  # the rules of time read it anyway
