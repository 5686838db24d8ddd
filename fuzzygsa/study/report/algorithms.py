"""The sentences of the methods paragraph that describe the algorithms and their budgets."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...files.text import counted, listed
from ...methods.registry import METHODS, SOURCES
from ..analysis.frames import Frames
from ..plan.model import Record
from .bibliography import cite

ALL = 10**6

# Options and parameters as papers call them. Any other keeps its name in the manual.
_SYMBOLS = {
    "g0": "G₀",
    "alpha": "α",
    "beta": "β",
    "rho": "ρ",
    "kappa": "κ",
    "c1": "c₁",
    "c2": "c₂",
    "recombination": "CR",
    "kbest": "Kbest",
    "kbest_share": "Kbest",
}
_PHRASES = {
    "final_share": "Kbest falling to a share of {} of the agents",
    "inertia_start": "an initial inertia weight of {}",
    "inertia_end": "a final inertia weight of {}",
    "v_max": "a speed limit of {} times the range of each variable",
    "walls": "the rule “{}” at the bounds",
    "strategy": "the strategy {}",
    "updating": "{} updating",
    "sigma": "an initial step size of {} times the range of each variable",
    "growth": "a population that grows by a factor of {} at each restart",
    "population": "a population of {}",
}


@dataclass(frozen=True)
class _Algorithm:
    """An arm's description in the store, taken apart. Every release has written one, such as
    "gsa, rules mine.toml, g0 = 5; 20 agents, 50 iterations"."""

    method: str
    steering: str
    given_options: str
    budget: str

    @classmethod
    def of(cls, arm: Record) -> "_Algorithm":
        about, _, budget = arm["about"].rpartition("; ")
        about, *options = re.split(r", (?=\w+ = )", about, maxsplit=1)
        method, _, steering = about.partition(", ")
        stored = arm.get("settings", {}).get("method", "")
        if method not in (*SOURCES, stored) and not method.startswith(("own method", "optimizer ")):
            method, steering = stored, about
        return cls(method, steering, "".join(options), budget)


def quoted(names: Iterable[str], most: int = 12) -> str:
    return listed((f"“{name}”" for name in names), most)


def algorithms(results: Frames) -> Iterator[str]:
    count = len(results.arms)
    yield f"We compared {count} algorithms." if count > 1 else "We ran one algorithm."
    ablated = [
        name
        for name, arm in results.arms.items()
        if name != "full" and _Algorithm.of(arm).steering.startswith("rules/")
    ]
    for name, arm in results.arms.items():
        if name not in ablated:
            yield f"“{name}” is {_described(arm)}."
    if ablated:
        yield f"The remaining {counted(len(ablated), 'variant')} changed only the rules of “full”."


def _described(arm: Record) -> str:
    algorithm, settings = _Algorithm.of(arm), arm.get("settings", {})
    steering = _steering(algorithm.steering, settings)
    if not algorithm.method:  # earlier releases did not note the method of a tuning
        return f"the algorithm{steering or ' of the study'}"
    if authored := settings.get("algorithm"):
        summary = authored["summary"].rstrip(".")
        title = f"our own algorithm {authored['name']}" + f" (“{summary}”)" * bool(summary)
    elif algorithm.method not in SOURCES:
        title = f"our own {algorithm.method.removeprefix('own ')}"
    else:
        title, *keys = SOURCES[algorithm.method]
        method = METHODS[algorithm.method][0]
        if steering and method.own_rules():  # it ran without the rules that give it its name
            title = SOURCES[method.PLAIN][0]
        title += cite(*keys)
    if not settings:  # earlier releases noted only the options that the user gave
        given = algorithm.given_options
        return title + steering + f", with {given} and otherwise its default settings" * bool(given)
    phrases = [_setting(key, value, settings) for key, value in settings["options"].items()]
    options = listed(
        phrases + ["the settings in its rule file"] * settings["rules_have_options"], ALL
    )
    if options and steering and not settings["steered"]:
        options += " wherever the controller set no other value"
    return title + steering + f", with {options}" * bool(options)


def _steering(about: str, settings: Record) -> str:
    if not about:
        return ""
    if about.startswith("controller "):
        name = about.removeprefix("controller ")
        if held := re.fullmatch(r"\{(.*)\}", name):
            values = re.sub(r"'(\w+)':", lambda key: f"{_called(key[1], settings)} =", held[1])
            return f" under the constant {values}"
        return " under our own controller" + f" {name}" * (name != "own")
    if about.startswith("the "):  # such as "the rules before tuning"
        return f" under {about}"
    source = about.removeprefix("rules ")
    if source == "rules/full.toml" and settings.get("origin"):
        source += f" (from {settings['origin']})"
    rules = counted(settings["rules"], "fuzzy rule") if settings.get("rules") else "fuzzy rules"
    steered = listed((_called(name, settings) for name in settings.get("steered", ())), ALL)
    where = " given in the program" if source == "of its own" else f" of {source}"
    return f" under the {rules}{where}" + f", which set {steered}" * bool(steered)


def _called(name: str, settings: Record) -> str:
    """A parameter of ours by its symbol, and a user's by its name and its meaning."""
    if "algorithm" not in settings:
        return _SYMBOLS.get(name, name)
    meaning = settings["algorithm"]["meanings"].get(name)
    return f"{name} ({meaning})" if meaning else name


def _setting(name: str, value: object, settings: Record) -> str:
    if "algorithm" in settings:  # a user's sigma is not that of CMA-ES
        return f"{_called(name, settings)} = {_spelled(value)}"
    if isinstance(value, list) and name == "mutation":
        return f"F drawn between {listed(map(_spelled, value))}"
    return _PHRASES.get(name, f"{_SYMBOLS.get(name, name)} = {{}}").format(_spelled(value))


def _spelled(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_spelled, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def budgets(results: Frames) -> Iterator[str]:
    """The budget that most algorithms share, once, and then the exceptions."""
    groups = defaultdict(list)
    for name, arm in results.arms.items():
        groups[_Algorithm.of(arm).budget.replace(", ", " and ", 1)].append(name)
    usual, *others = sorted(groups, key=lambda budget: -len(groups[budget]))
    exceptions = (f"a run of {quoted(groups[budget])} had {budget}" for budget in others)
    yield f"A run had {usual}" + f", except that {'; '.join(exceptions)}" * bool(others) + "."

    least, most = results.runs.evaluations.agg(["min", "max"])
    largest = results.runs.groupby("arm", sort=False).evaluations.max()
    typical = largest.quantile(0.5, interpolation="higher")
    above = quoted(largest.index[largest > typical])
    if most > least or f"{most:,} evaluations" not in usual:
        yield (
            f"The runs used {least:,}{f' to {most:,}' * bool(most > least)} evaluations"
            + f", and only {above} used more than {typical:,}" * bool(above)
            + "."
        )
