"""The state of a run as plain data, gathered from the attributes that `STATE` lists.

A run goes on by being set up afresh and then given its old state, so an attribute that a later
release adds simply keeps its first value.
"""

from typing import Any

import numpy as np

from ..compat.pickles import run_state, with_holdings
from ..errors import InputError

FORMAT = 4  # compat/pickles.py converts the earlier ones

State = dict[str, Any]


def snapshot(thing: object) -> State:
    return {name: _plain(getattr(thing, name)) for name in _kept(thing)}


def restore(thing: object, state: State) -> None:
    for name in (name for name in _kept(thing) if name in state):
        part = getattr(thing, name)
        if isinstance(part, np.random.Generator):  # in place, because several parts share it
            part.bit_generator.state = state[name]
        elif hasattr(part, "STATE"):
            restore(part, state[name] or {})
        else:
            setattr(thing, name, state[name])


def converted(run: State) -> State:
    """A saved run in today's format."""
    check_format(run.get("format", 2))
    if run.get("format") == FORMAT:
        return run
    return with_holdings(run if "format" in run else run_state(run)) | {"format": FORMAT}


def check_format(found: int) -> None:
    if found > FORMAT:
        raise InputError(
            f"a newer fuzzygsa saved this run (format {found}, and this one reads format "
            f"{FORMAT}); upgrade fuzzygsa to go on with it"
        )


def _kept(thing: object) -> tuple[str, ...]:
    return getattr(thing, "STATE", ())


def _plain(value: object) -> object:
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    return snapshot(value) if hasattr(value, "STATE") else value
