"""`grid_rules`: a first rule base, with evenly spaced terms and a rule for each combination."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import InputError, check_choice, check_number
from ..fuzzy.model.language import Is, Rule, join
from ..fuzzy.model.membership import Term
from ..fuzzy.model.validation import MAX_TERMS
from ..fuzzy.rulebase import Operators, RuleBase, Variable
from ..limits import MAX_GRID_RULES

SHAPES = ("bell", "gaussian", "triangle", "trapezoid")
CONSEQUENTS = ("linear", "constant", "terms")
_LABELS = {
    1: "any",
    2: "low high",
    3: "low medium high",
    4: "lowest low high highest",
    5: "lowest low medium high highest",
    7: "lowest lower low medium high higher highest",
}

Ranges = Mapping[str, Sequence[float]]


def grid_rules(
    inputs: Ranges,
    outputs: Ranges,
    terms: int | Sequence[int] | Mapping[str, int] = 3,
    shape: str = "bell",
    consequents: str = "linear",
) -> RuleBase:
    """Lay out a rule base to be fitted: evenly spaced terms, and a rule for each combination.

    The terms' centres go from one end of each range to the other, and neighbours cross at a grade
    of one half. Every rule begins by concluding the middle of each output's range.

    Parameters
    ----------
    inputs, outputs : dict
        The range (low, high) of each variable, by its name.
    terms : int, sequence or dict, default 3
        The number of membership functions of every input, or of each.
    shape : {"bell", "gaussian", "triangle", "trapezoid"}, default "bell"
        Their shape.
    consequents : {"linear", "constant", "terms"}, default "linear"
        The first two give a Sugeno system, in which each rule concludes a linear function of the
        inputs or a constant of its own, and "and" is the product. "terms" gives a Mamdani system,
        whose outputs have as many terms as the input with the most.

    Returns
    -------
    RuleBase
        The rule base, for `fit` or `RuleSpace`.

    Raises
    ------
    InputError
        If an argument is not valid, or the grid would have more than 5,000 rules.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> rules = fg.grid_rules({"x": (0, 10), "z": (0, 1)}, {"y": (-1, 1)}, terms=[3, 2])
    >>> len(rules.rules), str(rules.rules["R2"])
    (6, 'if x is low and z is high then y is y2')
    """
    check_choice("shape", shape, SHAPES)
    check_choice("kind of consequents", consequents, CONSEQUENTS)
    ins, outs = _ranges("inputs", inputs), _ranges("outputs", outputs)
    counts = _counts(terms, [*ins])
    if (size := math.prod(counts)) > MAX_GRID_RULES:
        raise InputError(
            f"a grid of {' × '.join(map(str, counts))} terms has {size:,} rules, and the limit is "
            f"{MAX_GRID_RULES:,}; use fewer inputs or terms, or start from clusters of the rows"
        )
    read = {
        name: _spread(*ins[name], count, shape) for name, count in zip(ins, counts, strict=True)
    }
    if consequents == "terms":
        concluded = {name: _spread(*ends, max(*counts, 2), shape) for name, ends in outs.items()}
        middles = {name: [*v.terms][len(v.terms) // 2] for name, v in concluded.items()}
        conclusions = [tuple(Is(*pair) for pair in middles.items())] * size
    else:
        sloped = [*ins] if consequents == "linear" else []
        concluded = {name: sugeno_output(ends, size, sloped) for name, ends in outs.items()}
        conclusions = [tuple(Is(name, f"y{n + 1}") for name in outs) for n in range(size)]
    cells = itertools.product(*([Is(name, label) for label in v.terms] for name, v in read.items()))
    table = {
        f"R{n + 1}": Rule(join("and", [*cell]), conclusions[n]) for n, cell in enumerate(cells)
    }
    operators = Operators() if consequents == "terms" else Operators("product", "probor", "product")
    return RuleBase(read, concluded, table, "", operators)


def sugeno_output(ends: Sequence[float], count: int, sloped: Sequence[str]) -> Variable:
    """With `count` terms at the middle of its range, and a slope of 0 for each `sloped` input."""
    low, high = ends
    level = Term(
        "constant", ((low + high) / 2,), slopes=tuple((name, 0.0) for name in sorted(sloped))
    )
    return Variable(low, high, {f"y{n + 1}": level for n in range(count)})


def _ranges(side: str, ranges: Ranges) -> dict[str, tuple[float, float]]:
    if not isinstance(ranges, Mapping) or not ranges:
        raise InputError(f'the {side} must be a dict of ranges, such as {{"x": (0, 10)}}')
    for name, ends in ranges.items():
        if np.shape(ends) != (2,):
            raise InputError(f"the range of {name} must be a pair (low, high), not {ends!r:.60}")
        check_number(f"the lower end of {name}", ends[0])
        check_number(f"the upper end of {name}", ends[1])
        if not ends[0] < ends[1]:
            raise InputError(f"the range of {name} must rise, unlike [{ends[0]:g}, {ends[1]:g}]")
    return {name: (float(low), float(high)) for name, (low, high) in ranges.items()}


def _counts(terms: int | Sequence[int] | Mapping[str, int], names: list[str]) -> list[int]:
    if isinstance(terms, Mapping):
        for name in terms:
            check_choice("input", name, names)
        terms = [terms[name] for name in names if name in terms]
    counts = np.ravel(terms).tolist() * (1 if np.ndim(terms) else len(names))
    if len(counts) != len(names):
        raise InputError(f"terms must be one number, or one for each of the {len(names)} inputs")
    for count in counts:
        check_number("the number of terms", count, 1, MAX_TERMS, whole=True)
    return counts


def _spread(low: float, high: float, count: int, shape: str) -> Variable:
    centres = np.linspace(low, high, count).tolist() if count > 1 else [(low + high) / 2]
    spacing = (high - low) / max(count - 1, 1)
    third, terms = spacing / 3, []
    for n, centre in enumerate(centres):
        left, right = (centres[n - 1] if n else centre), centres[min(n + 1, count - 1)]
        numbers = {
            "bell": (spacing / 2, 2.0, centre),
            "gaussian": (centre, spacing / math.sqrt(8 * math.log(2))),
            "triangle": (left, centre, right),
            "trapezoid": (
                *((left + third, centre - third) if n else (low, low)),
                *((centre + third, right - third) if n < count - 1 else (high, high)),
            ),
        }[shape]
        is_alone = count == 1 and shape == "triangle"
        terms.append(Term("rectangle", (low, high)) if is_alone else Term(shape, numbers))
    labels = _LABELS[count].split() if count in _LABELS else [f"t{n + 1}" for n in range(count)]
    return Variable(low, high, dict(zip(labels, terms, strict=True)))
