"""The runs that earlier releases saved, as the state that today's are restored from.

A pickle of release 0.1.0 holds the bare attributes of the optimizer and of all that it was made of.
They arrive on instances of today's classes, or on a `Remains` where a class is gone.
"""

import math
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

State = dict[str, Any]

_INFEASIBLE, _SCALE = 1e59, 1e100  # format 2 had an infeasible point's violation times this scale


class Remains:
    """The attributes of an object whose class no longer exists."""


def with_holdings(run: State) -> State:
    """From format 3, in which every algorithm listed the attributes that were saved."""

    def renamed(search: State) -> State:
        if "inner" in search:
            return search | {"inner": renamed(search["inner"])}
        listed = ("axes", "exemplars", "waited", "inside")
        old = search.get("algorithm")
        search = {key: value for key, value in search.items() if value is not dict}  # no steering
        return search | {"held": {k: old[k] for k in listed if isinstance(old, dict) and k in old}}

    return run | {"state": run["state"] | {"search": renamed(run["state"]["search"])}}


def run_state(old: State) -> State:
    """From format 2, in which each algorithm had a loop of its own, and a score was one number."""
    terms, state = old["terms"], dict(old["state"])
    record, ledger = state["record"], state["record"].get("ledger")
    state["search"] = _loop(state["search"], ledger)
    if ledger is not None:
        violation = record["rank"] / _SCALE if record["rank"] < math.inf else math.nan
        violation = 0.0 if record["is_feasible"] else violation
        state["record"] = record | {"ranking": record, "violation": violation}
    setup = replace(terms["setup"], signals=old["signals"])
    terms = terms | {"setup": setup, "shows_fixed": True, "first_budget": terms["max_evals"]}
    return {"terms": terms, "rng": old["rng"], "state": state}


def _loop(search: State, ledger: dict[float, Any] | None) -> State:
    if "inner" in search:
        return search | {"inner": _loop(search["inner"], ledger)}
    if "swarm" not in search:
        return search
    swarm = search["swarm"] | {"stalls": np.zeros(search["swarm"]["x"].shape[1], np.int64)}
    swarm["notes"] = {
        key: (*note[:2], note[3]) if hasattr(key, "captives") else note
        for key, note in swarm.get("notes", {}).items()
    }
    if ledger is not None:
        for prefix in ("", "previous_", "memory_"):
            swarm[f"{prefix}scores"] = _scores(swarm[f"{prefix}fitness"], ledger)
        swarm["earlier_score"] = _scores([swarm["earlier_best"]], ledger)
    return search | {"swarm": swarm, "algorithm": search}


def _scores(numbers: Any, ledger: dict[float, Any]) -> State:
    """While the tolerance was shrinking, a ledger had the answers behind each number."""
    table = np.zeros((len(numbers), max(map(len, ledger.values()), default=3)))
    for row, number in zip(table, numbers, strict=True):
        if number == math.inf:
            row[:] = np.nan
        elif number in ledger:
            row[:] = ledger[number]
        else:
            row[:3] = (number, 0, 0) if number < _INFEASIBLE else (np.nan, *[number / _SCALE] * 2)
    objective = np.where(np.isnan(table[:, 0]), np.inf, table[:, 0])
    return {"objective": objective, "breaches": table[:, 1:].T.copy()}


def optimizer_state(old: State) -> State:
    """From format 1 to format 2."""
    search, clock = dict(vars(old["_search"])), old["_clock"]
    start = SimpleNamespace(**vars(search.get("swarm") or search["start"]))  # past the slots
    box, steer = search.get("_outer_box") or start.box, search.get("steer")
    terms = {
        "bounds": np.column_stack((box.low, box.high)),
        "setup": old["_setup"],
        "agents": start.x.shape[1],
        "iterations": None if clock.iterations == math.inf else clock.iterations,
        "max_evals": None if clock.max_evals == math.inf else clock.max_evals,
        "maximize": old["_sign"] < 0,
    }
    state = {
        "clock": vars(clock),
        "rng": start.rng.bit_generator.state,
        "noise": old["_noise"].bit_generator.state,
        "search": _gravity_search(search, clock.iteration) if steer else _rival(search),
        "control": steer and steer.controller and _control(vars(steer.controller)),
        "record": {"best": old["_best"], "x": old["_best_x"], "invalid": old["_invalid"]},
        "rows": old["_rows"],
        "pending": None if old["_asked"] is None else (old["_asked"].copy(), []),
        "ending": old["_ending"],
        "is_whole": clock.progress >= 1,
    }
    return {
        "format": 2,
        "run": {"terms": terms, "rng": start.rng, "signals": _signals(steer), "state": state},
        "checkpoint": None,
        "progress": False,
        "warns": True,
        "callback": old["_callback"] and old["_callback"].function,
        "policy": {},
        "calling": (old["_args"], (), old["_vectorized"]),
    }


def _rival(search: State) -> State:
    if "swarm" in search:
        return search | {"swarm": vars(search["swarm"])}
    return search | {"tally": {"values": search["iteration"]}}


def _gravity_search(search: State, iteration: int) -> State:
    steer, axes = search["steer"], search["_axes"]
    changing = [n for n, own in enumerate(steer._schedules) if any(own is p for p in steer._parts)]
    state = {
        "swarm": vars(search["swarm"]),
        "steer": {"defaults": steer._defaults, "changing": changing if steer._signals else None},
        "axes": _axes({**vars(axes)}) if axes else {},
        "stage": search["_stage"],
        "proposed": search["_proposed"],
    }
    if search["_outer_box"] is None:
        return state
    is_first = iteration == 1 and not search["_stage"]
    return {"inner": state, "first": search["_first"] if is_first else None}


def _axes(axes: State) -> State:
    """The kernels want their matrices in rows."""
    return {"change": axes["_change"], **{k: axes[k].copy() for k in ("shape", "into", "back")}}


def _control(control: State) -> State:
    return {"rows": control["_rows"][: control.get("_count")], "unfired": control["unfired"]}


def _signals(steer: Any) -> State:
    """The user's own, which the run carried along."""
    known = dict(steer._signals._signals) if steer and steer._signals else {}
    if read := getattr(steer and steer.controller, "_inputs", None):
        bindings = (own.binding for own in steer.controller.controller.rules.inputs.values())
        known |= {name: signal for name, (_, signal, *_) in zip(bindings, read, strict=True)}
    return {
        name: signal
        for name, signal in known.items()
        if not getattr(signal, "__module__", "").startswith("fuzzygsa.")
    }
