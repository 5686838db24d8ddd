"""A rule base's terms sampled on grids. Both engines work from these same samples."""

from dataclasses import dataclass

import numpy as np

from .language import HEDGES, Is, clauses
from .rulebase import RuleBase, Variable
from .shapes import SHAPES, Floats

COARSE, FINE = 101, 2001
POINTS_PER_CURVE = 65
EDGE = 1e-9  # the width that a vertical edge takes on the grid, as a share of the range


@dataclass(frozen=True)
class Sampled:
    """A variable's grid, with a curve for each term and each hedged term that a rule uses."""

    grid: Floats
    curves: dict[Is, Floats]


def sample(rules: RuleBase) -> tuple[dict[str, Sampled], dict[str, Sampled]]:
    """The sampled inputs and outputs, by name."""
    conditions = [c for rule in rules.rules.values() for c in clauses(rule.condition)]
    conclusions = [c for rule in rules.rules.values() for c in rule.conclusions]
    return (
        {n: _sample(n, v, [*map(affirmed, conditions)], False) for n, v in rules.inputs.items()},
        {n: _sample(n, v, conclusions, True) for n, v in rules.outputs.items()},
    )


def affirmed(clause: Is) -> Is:
    """A condition's clause without its leading `not`, which the engines apply themselves."""
    return Is(clause.variable, clause.term, clause.hedges[clause.hedges[:1] == ("not",) :])


def _sample(name: str, variable: Variable, used: list[Is], is_output: bool) -> Sampled:
    wanted = [Is(name, term) for term in variable.terms] + [c for c in used if c.variable == name]
    if is_output:  # an integral forgives a coarse grid; the position of a maximum does not
        is_exact = variable.defuzzifier == "centroid"
    else:
        is_exact = is_linear(variable) and not any(clause.hedges for clause in wanted)
    points = grid(variable, COARSE if is_exact else FINE)
    return Sampled(points, {c: curve(variable, c, points) for c in dict.fromkeys(wanted)})


def is_linear(variable: Variable) -> bool:
    return all(SHAPES[term.shape].linear for term in variable.terms.values())


def curve(variable: Variable, clause: Is, points: Floats) -> Floats:
    grades = variable.terms[clause.term](points)
    for hedge in reversed(clause.hedges):
        grades = HEDGES[hedge](grades)
    return grades


def grid(variable: Variable, size: int = COARSE) -> Floats:
    """Even points over the range, with every corner, and with more where a curve is narrow."""
    low, high = variable.low, variable.high
    edge = max(EDGE * variable.width, 4 * float(np.spacing(max(abs(low), abs(high)))))
    corners, filling = [low, high], [np.linspace(low, high, size)]
    for term in variable.terms.values():
        positions = np.array(term.of_kind("x"))
        corners.extend(positions)
        for side in (positions - edge, positions + edge):
            corners.extend(side[abs(term(side) - term(positions)) > 1e-4])
        if not SHAPES[term.shape].linear:
            start, end = np.clip(term.span, low, high)
            if end - start < variable.width * POINTS_PER_CURVE / size:
                filling.append(np.linspace(start, end, POINTS_PER_CURVE))
    fixed, rest = np.unique(corners), np.unique(np.concatenate(filling))
    # A point that differs from a corner only by rounding would count twice in a mean of maxima.
    is_apart = np.searchsorted(fixed, rest - 10 * edge) == np.searchsorted(fixed, rest + 10 * edge)
    points = np.union1d(fixed, rest[is_apart])
    return points[(low <= points) & (points <= high)]


def is_weighted_mean(variable: Variable) -> bool:
    """Singletons have no area, so their centroid is the mean of their places by strength."""
    terms = variable.terms.values()
    return variable.defuzzifier == "centroid" and all(term.is_singleton for term in terms)


def rounding_scale(variable: Variable) -> float:
    """Outputs are rounded to about 1e-12 of their range, so that a constant one is constant."""
    return float(10.0 ** (12 - np.ceil(np.log10(variable.width))))


def centre(variable: Variable, term: str) -> float:
    """Where a term lies within the range: the order of terms from low to high goes by this."""
    points = grid(variable)
    grades = variable.terms[term](points)
    if (area := np.trapezoid(grades, points)) > 0:
        return float(np.trapezoid(points * grades, points) / area)
    return sum(variable.terms[term].span) / 2


def ordered_terms(variable: Variable) -> list[str]:
    return sorted(variable.terms, key=lambda term: centre(variable, term))
