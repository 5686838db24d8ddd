"""Signals that a run records although no controller reads them."""

from collections.abc import Collection, Sequence

from ...errors import InputError, check_choice
from ...observer import BUILT_IN, Signals
from ...population.parameters import Parameters
from .functions import RunningFunction


def recorded_signals(record: object, supplied: Collection[str], method: str) -> tuple[str, ...]:
    """The names that the argument `record` asks for."""
    names = [record] if isinstance(record, str) else record
    if not isinstance(names, Collection):
        raise InputError(f'record is "all" or a list of signals, not {record!r:.80}')
    if len(names) and not supplied:
        raise InputError(f"{method} keeps its own loop, so it has no signals to record")
    if [*names] == ["all"]:
        return (*supplied,)
    for name in names:
        if name in BUILT_IN and name not in supplied:
            raise InputError(f"{method} cannot supply the signal {name}")
        check_choice("signal", name, supplied)
    return tuple(dict.fromkeys(names))


def recorder(names: Sequence[str]) -> RunningFunction:
    """A controller that reads these signals, and sets nothing."""

    def read(signals: Signals) -> Parameters:
        for name in names:
            signals[name]
        return {}

    return RunningFunction(read, {})
