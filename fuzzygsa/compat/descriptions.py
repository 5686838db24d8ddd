"""Releases up to 0.3.0 described algorithms and problems partly in words. This reads those words
once, into the data that a manifest holds today."""

import ast
import contextlib
import re
from collections.abc import Container
from typing import Any

Record = dict[str, Any]

RENAMED_ARMS = {"dealt at random": "random agent"}  # of an ablation

_BEFORE_TUNING = "the rules before tuning"
_PROBLEM = re.compile(
    r"(?s)(?:(?P<title>.*), )?(?:box \[(?P<low>\S+), (?P<high>\S+)\]|uneven box|named variables)"
    r"(?:, constrained)?, (?P<dim>\d+)-D(?:, (?P<traits>.*))?"
)


def upgrade(manifest: Record, built_in: Container[str]) -> Record:
    """The manifest, completed in place. `built_in` has the names of our methods."""
    for arm in manifest["arms"].values():
        if "length" not in arm:
            _upgrade_arm(arm, built_in)
    for problem in manifest["problems"].values():
        if "traits" not in problem:
            _upgrade_problem(problem)
    manifest.setdefault("training", {})
    return manifest


def _upgrade_arm(arm: Record, built_in: Container[str]) -> None:
    """From words such as "gsa, rules mine.toml, g0 = 5; 20 agents, 50 iterations"."""
    words, _, budget = arm["about"].rpartition("; ")
    arm["population"], _, arm["length"] = budget.partition(", ")
    words, *options = re.split(r", (?=\w+ = )", words, maxsplit=1)
    # Up to release 0.2.0, only the options that the user gave were noted.
    unknown = {"method": "", "options": {}, "steered": [], "stated_options": "".join(options)}
    settings = arm.setdefault("settings", unknown)
    name, _, steering = words.partition(", ")
    if name.endswith(".toml") or name == _BEFORE_TUNING:
        name, steering = settings["method"], words
    if steering == _BEFORE_TUNING:
        arm["role"], steering = {"kind": "start"}, "the rule base before tuning"
    arm.setdefault("role", {})
    if "algorithm" in settings:
        settings |= {"kind": "algorithm", "name": settings["algorithm"]["name"]}
    elif name.startswith("optimizer "):
        settings |= {"kind": "optimizer", "name": name.removeprefix("optimizer ")}
    elif name.casefold() in built_in:
        settings |= {"kind": "built-in", "name": "", "method": name.casefold()}
    else:
        kind = "variant" if name else "unknown"
        settings |= {"kind": kind, "name": name.removeprefix("own method")}
    settings["controller"] = _controller(steering) if steering else None


def _controller(words: str) -> Record:
    if not words.startswith("controller "):
        return {"kind": "rules", "source": words.removeprefix("rules ").removeprefix("of its own")}
    name = words.removeprefix("controller ")
    with contextlib.suppress(ValueError, SyntaxError):
        if isinstance(values := ast.literal_eval(name), dict):
            return {"kind": "constants", "values": values}
    return {"kind": "function", "name": "" if name == "own" else name}


def _upgrade_problem(problem: Record) -> None:
    """From words such as "sphere, box [-100, 100], 2-D, rotated". A user's had no title."""
    found = _PROBLEM.fullmatch(problem["about"])
    parts = found.groupdict("") if found else {"title": problem["about"]}
    problem["title"] = parts["title"]
    problem["box"] = [float(parts["low"]), float(parts["high"])] if parts.get("low") else None
    problem["traits"] = [parts["traits"]] if parts.get("traits") else []
    problem.setdefault("own", not parts["title"])
    problem.setdefault("dim", int(parts.get("dim", 0)))
