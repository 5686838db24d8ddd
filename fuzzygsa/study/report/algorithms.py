"""The sentences of the methods paragraph that describe the algorithms and their budgets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...files.text import counted, listed
from ...fuzzy.analysis.checks import gaps
from ...fuzzy.rulebase import RuleBase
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
    "kbest_share": "Kbest at a share of {} of the agents",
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


def quoted(names: Iterable[str], most: int = 12) -> str:
    return listed((f"“{name}”" for name in names), most)


def algorithms(results: Frames) -> Iterator[str]:
    count = len(results.arms)
    yield f"We compared {count} algorithms." if count > 1 else "We ran one algorithm."
    ablated = [
        name
        for name, arm in results.arms.items()
        if "subject" in arm["role"] and arm["role"]["kind"] not in ("full", "constant", "replay")
    ]
    introduced = []
    for name, arm in results.arms.items():
        if name in ablated:
            continue
        settings = arm["settings"]
        yield f"“{name}” is {_described(results, name)}."
        if (words := settings.get("algorithm")) and (settings["name"], words) not in introduced:
            introduced.append((settings["name"], words))
            yield from _introduction(settings["name"], words)
    if ablated:
        yield (
            f"The remaining {counted(len(ablated), 'variant')} changed only the rule base of "
            "“full”."
        )


def _introduction(name: str, words: Record) -> Iterator[str]:
    """What its author says of a user's algorithm."""
    if summary := words["summary"].rstrip("."):
        yield f"{name} is described as “{summary}”."
    if meanings := [f"{key} ({meaning})" for key, meaning in words["meanings"].items() if meaning]:
        yield f"It has the parameter{'s' * (len(meanings) > 1)} {listed(meanings, ALL)}."


def _described(results: Frames, name: str) -> str:
    settings = results.arms[name]["settings"]
    words = _title(settings) + _steering(results, name)
    if stated := settings.get("stated_options"):
        return f"{words}, with {stated} and otherwise its default settings"
    phrases = [_setting(key, value, settings) for key, value in settings["options"].items()]
    phrases += ["the settings in its rule file"] * settings.get("rules_have_options", False)
    if not phrases:
        return words
    may_be_overruled = bool(settings["controller"]) and not settings["steered"]
    proviso = " wherever the controller set no other value" * may_be_overruled
    return f"{words}, with {listed(phrases, ALL)}{proviso}"


def _title(settings: Record) -> str:
    kind, name, method = settings["kind"], settings["name"], settings["method"]
    if kind == "unknown":
        return "the algorithm"
    if kind in ("algorithm", "optimizer") or method not in SOURCES:
        noun = {"algorithm": "algorithm", "optimizer": "optimiser"}.get(kind, "method")
        return f"the user-defined {noun} {name}" if name else f"a user-defined {noun}"
    title, *keys = SOURCES[method]
    if settings["controller"] and METHODS[method][0].own_rules():
        title = SOURCES[METHODS[method][0].PLAIN][0]  # it ran without the rules that name it
    if kind == "variant":
        title = f"{name}, " * bool(name) + f"a user-defined variant of {title}"
    return title + cite(*keys)


def _steering(results: Frames, name: str) -> str:
    settings, role = results.arms[name]["settings"], results.arms[name]["role"].get("kind")
    if not (controller := settings["controller"]):
        return ""
    kind, values = controller["kind"], controller.get("values")
    if kind == "function":
        function = controller["name"]
        return f" under {'the' if function else 'a'} user-defined controller {function}".rstrip()
    if kind == "rules" and settings.get("rules", 1) == 1:
        values = _constants(results.rules(name))
    if values:
        held = listed((_setting(key, value, settings) for key, value in values.items()), ALL)
        return f" under the constant{'s' * (len(values) > 1)} {held}"
    source = controller.get("source", "")
    if role == "full" and settings.get("origin"):
        source += f" (from {settings['origin']})"
    steered = listed((_called(key, settings) for key in settings["steered"]), ALL)
    where = f" of {source}" if source else " given in the program"
    if kind == "schedule" or role in ("replay", "schedule"):
        return f" under the schedule{where}, which set {steered or 'its parameters'} by time alone"
    rules = counted(settings["rules"], "fuzzy rule") if settings.get("rules") else "fuzzy rules"
    return f" under the {rules}{where}" + f", which set {steered}" * bool(steered)


def _constants(rules: RuleBase | None) -> dict[str, float]:
    """The parameters' values, if one rule always fires and sets each of them to a fixed number."""
    if rules is None or len(rules.rules) != 1:
        return {}
    [rule], values = rules.rules.values(), {}
    for clause in rule.conclusions:
        output = rules.outputs[clause.variable]
        term = output.terms[clause.term]
        if not term.is_singleton or term.lower or output.mode == "add":
            return {}
        if output.defuzzifier != "centroid" or clause.hedges:
            return {}
        if output.binding:
            value = (term.numbers[0] - output.offset) / output.scale
            values[output.binding] = 10**value if output.log else value
    return {} if any(finding.kind == "gap" for finding in gaps(rules)) else values


def _called(name: str, settings: Record) -> str:
    """A parameter of ours by its symbol, and a user's by its name."""
    return name if settings["kind"] == "algorithm" else _SYMBOLS.get(name, name)


def _setting(name: str, value: object, settings: Record) -> str:
    if settings["kind"] == "algorithm":  # a user's sigma is not that of CMA-ES
        return f"{name} = {_spelled(value)}"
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
        groups["{population} and {length}".format_map(arm)].append(name)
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
