"""A rule base as the plain data that the page draws."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..controller import FuzzyController
from ..fuzzy.analysis.surface import Slice, inputs_read
from ..fuzzy.inference.sampling import grid, is_linear
from ..fuzzy.model.language import Is, Rule
from ..fuzzy.model.membership import SHAPES, Term
from ..fuzzy.rulebase import RuleBase, Variable
from .edits.kinds import USUAL_FOOTPRINT, present_footprint
from .edits.method import chosen_method
from .edits.rules import table_row
from .edits.variables import span_of
from .sketch import lacks
from .viewer import viewed

Data = dict[str, Any]  # a JSON object to or from the page

SURFACE_SIZE = 49


def outline(rules: RuleBase) -> dict[str, object]:
    return {
        "variables": [_variable(*entry, rules) for entry in rules.variables()],
        "rules": [_rule(label, rule, rules) for label, rule in rules.rules.items()],
        "operators": vars(rules.operators),
        "options": [*rules.options.items()],
        "method": chosen_method(rules),
        "kinds": rules.kinds,
        "footprint": present_footprint(rules) or USUAL_FOOTPRINT,
        "lacks": lacks(rules),
    }


def _variable(side: str, name: str, variable: Variable, rules: RuleBase) -> dict[str, object]:
    x, ends = grid(variable, 2 if is_linear(variable) else 121), (variable.low, variable.high)
    middle = {key: other.middle for key, other in rules.inputs.items()}

    def function(term: Term) -> dict[str, object]:
        """A linear term is drawn where it lies at the middle of the inputs."""
        names = SHAPES[term.shape].parameters.split() * len(term.numbers)
        facts = {"shape": term.shape, "numbers": term.numbers, "names": names[: len(term.numbers)]}
        if term.is_sugeno:
            handle = {"index": 0, "origin": term.level(middle) - term.numbers[0], "grade": 1}
            slopes = [*zip(middle, term.slopes_for(middle), strict=True)]
            return facts | {"place": term.level(middle), "slopes": slopes, "handles": [handle]}
        grades = term(x).round(4).tolist()
        return facts | {"height": term.height, "grades": grades, "handles": [*_handles(term)]}

    terms = [
        {"name": label, **function(term), "lower": term.lower and function(term.lower)}
        for label, term in variable.terms.items()
    ]
    span = span_of(variable)
    facts = {"side": side, "name": name, "range": ends, "binding": variable.binding, "span": span}
    facts |= {part: getattr(variable, part) for part in ("aggregation", "defuzzifier", "default")}
    facts |= {part: getattr(variable, part) for part in ("mode", "limits", "sharing", "log")}
    return facts | {"isSugeno": variable.is_sugeno, "x": x.tolist(), "terms": terms}


def _handles(term: Term) -> Iterator[dict[str, object]]:
    """A handle stands at `origin` plus its number, which stays from `least` to `most`."""
    places = [n for n, kind in enumerate(term.kinds) if kind == "x"]
    feet = {"triangle": (0, 2), "trapezoid": (0, 3)}.get(term.shape, ())
    for k, n in enumerate(places):
        value = term.numbers[n]
        grade = (
            term.numbers[n + 1] * term.height
            if term.shape == "points"
            else term(np.array([value]))[0]
        )
        handle = {"index": n, "origin": 0, "grade": 0 if n in feet else grade}
        if SHAPES[term.shape].ordered:
            handle["least"] = term.numbers[places[k - 1]] if k else None
            handle["most"] = term.numbers[places[k + 1]] if k + 1 < len(places) else None
        yield handle
    if term.shape in ("gaussian", "bell"):
        n, origin = term.kinds.index("w"), term.numbers[places[0]]
        grade = term(np.array([origin + term.numbers[n]]))[0]
        yield {"index": n, "origin": origin, "grade": grade, "least": abs(term.numbers[n]) / 20}


def _rule(label: str, rule: Rule, rules: RuleBase) -> dict[str, object]:
    def cell(clause: Is | None) -> dict[str, object] | None:
        return {"term": clause.term, "hedges": clause.hedges} if clause else None

    facts = {"label": label, "sentence": str(rule), "weight": rule.weight, "enabled": rule.enabled}
    if not (row := table_row(rule, rules)):
        return facts
    word, premises, conclusions = row
    cells = [premises.get(name) for name in rules.inputs] + [
        conclusions.get(n) for n in rules.outputs
    ]
    return facts | {"word": word, "cells": [*map(cell, cells)]}


def _start(variable: Variable) -> float:
    """The middle of the range or, if no term covers it, the first term's peak."""
    points = np.append(variable.middle, grid(variable, 2))
    grades = np.array([term(points) for term in variable.terms.values()])
    return float(points[0 if grades[:, 0].any() else grades[0].argmax()])


def placed(rules: RuleBase, probe: Data) -> tuple[dict[str, float], Slice, str]:
    """The point, the plane through it and the output that the page's controls stand for."""
    values = dict(probe.get("inputs", []))
    point = {
        name: min(max(float(values.get(name, _start(v))), v.low), v.high)
        for name, v in rules.inputs.items()
    }
    axes = [name for name in dict.fromkeys(probe.get("axes", [])) if name in rules.inputs]
    chosen = probe.get("output")
    output = str(chosen) if chosen in rules.outputs else next(iter(rules.outputs))
    plane = Slice.through(rules.inputs, axes, point, SURFACE_SIZE, inputs_read(output, rules))
    return point, plane, output


def probed(rules: RuleBase, probe: Data) -> dict[str, object]:
    """The inference at the sliders' point, and the surface through it."""
    controller, (point, plane, output) = FuzzyController(rules), placed(rules, probe)
    inference = controller.evaluate(point)
    reached = controller.evaluate_many(point, defaults=False)[0]
    surface = controller.evaluate_many(plane.points(), defaults=False)[0][output]
    return {
        "viewer": viewed(rules, point, inference) if probe.get("viewer") else None,
        "intervals": [*inference.intervals.values()],
        "inputs": [*point.items()],
        "outputs": [(k, v, bool(reached[k] == v)) for k, v in inference.outputs.items()],
        "firing": [*inference.firing.values()],
        "axes": [*plane.axes],
        "output": output,
        "surface": np.atleast_2d(surface).tolist(),
    }
