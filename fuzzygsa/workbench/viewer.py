"""One inference, rule by rule, as the lines that the rule viewer draws.

A line is a list of points: a share of the variable's range, and a grade. A shape is an upper line
and, for type 2, a lower one.
"""

import functools
from collections.abc import Mapping

import numpy as np

from ..controller import Inference
from ..fuzzy.inference.compiled import CompiledEngine
from ..fuzzy.inference.sampling import band, grid, hedged
from ..fuzzy.model.language import Is, Rule, clauses
from ..fuzzy.rulebase import RuleBase, Variable
from ..jit import Floats

Line = list[list[float]]
Shape = list[Line]

POINTS = 81


def viewed(rules: RuleBase, point: Mapping[str, float], inference: Inference) -> dict[str, object]:
    """`shapes` has each clause once, and a rule's cells name theirs by number."""
    engine, is_type2 = (
        _engine(rules, (*rules.outputs, *rules.rules)),
        "interval type-2" in rules.kinds,
    )
    firings = [
        np.array([*strengths.values()]) for strengths in (inference.firing, inference.lower_firing)
    ]
    numbers: dict[tuple[str, Is], int] = {}

    def joined(name: str, mask: Floats) -> Shape:
        output = rules.outputs[name]
        shape = []
        for lower, firing in enumerate(firings[: 1 + is_type2]):
            if output.is_sugeno:
                shape.append(_stems(rules, name, point, firing * mask, bool(lower)))
                continue
            x, grades = engine.aggregate(name, firing * mask, bool(lower))
            fine = np.union1d(_grid(output), x) if x.size < 500 else _grid(output)
            shape.append(_line(output, fine, np.interp(fine, x, grades, 0, 0)) if x.size else [])
        return shape

    def cell(n: int, rule: Rule, side: str, name: str) -> dict[str, object]:
        is_read = (side == "inputs") == (name in rules.inputs)
        read = [c for c in clauses(rule.condition) if c.variable == name and is_read]
        concluded = [c for c in rule.conclusions if c.variable == name and side == "outputs"]
        shown = read if side == "inputs" else concluded
        words = [c.phrase for c in shown] + [f"if {c.phrase}" for c in read if side == "outputs"]
        found: dict[str, object] = {
            "words": ", ".join(words),
            "isRead": bool(read),
            "shapes": [numbers.setdefault((side, clause), len(numbers)) for clause in shown],
        }
        if concluded and firings[0][n]:
            found["cut"] = joined(name, np.eye(1, len(rules.rules), n)[0])
        return found

    cells = [
        [cell(n, rule, side, name) for side, name, _ in rules.variables()]
        for n, rule in enumerate(rules.rules.values())
    ]
    return {
        "cells": cells,
        "shapes": [_clause(rules, side, clause, point) for side, clause in numbers],
        "lowerFiring": firings[1].tolist(),
        "aggregates": [joined(name, np.ones(len(rules.rules))) for name in rules.outputs],
    }


def _clause(rules: RuleBase, side: str, clause: Is, point: Mapping[str, float]) -> object:
    """Its shape and, for a condition, the grade of each of its lines at the point."""
    variable = getattr(rules, side)[clause.variable]
    term = variable.terms[clause.term]
    count = 1 + bool(term.lower)
    if variable.is_sugeno:
        return {
            "lines": [_stem(variable, bound.level(point), 1) for bound in term.bounds[::-1][:count]]
        }
    lines = _outline(variable, clause)[:count]
    if side == "outputs":
        return {"lines": lines}
    grades = band(variable, clause, np.array([point[clause.variable]]))[::-1][:count]
    return {"lines": lines, "grades": [round(grade.item(), 3) for grade in grades]}


@functools.lru_cache(maxsize=2)
def _engine(rules: RuleBase, order: tuple[str, ...]) -> CompiledEngine:
    """`order` keeps apart rule bases that are equal but for it."""
    return CompiledEngine(rules)


@functools.lru_cache(maxsize=256)
def _grid(variable: Variable) -> Floats:
    return grid(variable, POINTS)


@functools.lru_cache(maxsize=1024)
def _outline(variable: Variable, clause: Is) -> Shape:
    x = _grid(variable)
    return [_line(variable, x, grades) for grades in band(variable, clause, x)[::-1]]


def _line(variable: Variable, x: Floats, grades: Floats) -> Line:
    """Without the points that lie straight between their neighbours."""
    shares = (x - variable.low) / variable.width
    angles = np.arctan2(np.diff(grades), np.diff(shares))
    is_bend = np.concatenate(([True], abs(np.diff(angles)) > 1e-3, [True]))
    return np.column_stack((shares, grades))[is_bend].round(4).tolist()


def _stem(output: Variable, level: float, height: float) -> Line:
    share = round(min(max((level - output.low) / output.width, 0), 1), 4)
    return [[share, 0], [share, round(height, 4)], [share, 0]]


def _stems(
    rules: RuleBase, name: str, point: Mapping[str, float], firing: Floats, lower: bool
) -> Line:
    """A Sugeno conclusion stands at its value, as high as its rule fires."""
    output = rules.outputs[name]
    stems = (
        _stem(
            output,
            output.terms[clause.term].bounds[not lower].level(point),
            hedged(strength, clause.hedges).item(),
        )
        for rule, strength in zip(rules.rules.values(), firing[:, None], strict=True)
        for clause in rule.conclusions
        if strength[0] and clause.variable == name
    )
    return [corner for stem in sorted(stems) for corner in stem]
