"""What can be found wrong with a rule base without running it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import Key
from ...files.text import listed
from ..inference.compiled import CompiledEngine
from ..inference.sampling import grid
from ..model.chains import links
from ..model.language import Condition, Is, clauses, operands
from ..model.membership import Floats
from ..model.system import FuzzySystem
from ..model.variables import Variable

MAX_PROBES = 20_000


@dataclass(frozen=True)
class Finding:
    """An "error" makes the controller's answer undefined or arbitrary; a "warning" does not."""

    severity: str
    kind: str
    message: str
    key: Key = ()
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.severity}: {self.message}"


def static_findings(rules: FuzzySystem) -> list[Finding]:
    return [*gaps(rules), *_overlaps(rules), *_unused(rules), *_out_of_range(rules)]


def _representatives(variable: Variable) -> list[float]:
    """A value from each stretch in which the same terms are 0, 1 or between; inner ones first."""
    positions = {x for term in variable.functions for x in term.of_kind("x")}
    inside = {x for x in positions if variable.low < x < variable.high}
    corners = sorted({variable.low, *inside, variable.high})
    values = np.array([float(f"{(a + b) / 2:.12g}") for a, b in pairwise(corners)] + corners)
    grades = np.array([term(values) for term in variable.functions])
    states = (grades > 0).astype(int) + (grades >= 1)
    return values[np.sort(np.unique(states, axis=1, return_index=True)[1])].tolist()


def infer_at(rules: FuzzySystem, points: Floats) -> tuple[Floats, Floats]:
    """For a row of inputs a point: the outputs, NaN where no rule fires, and each rule's peak."""
    engine, n, m = CompiledEngine(rules), len(rules.inputs), len(rules.outputs)
    outputs, peaks = [], np.zeros(len(rules.rules))
    for part in np.array_split(points, math.ceil(len(points) / 500)):
        rows = np.empty((len(part), engine.row_length))
        rows[:, :n] = part
        engine.complete(rows, 0, len(rows))
        outputs.append(rows[:, n : n + m].copy())
        peaks = np.maximum(peaks, rows[:, -len(peaks) :].max(axis=0))
    return np.concatenate(outputs), peaks


def probes(variables: list[Variable], random: int) -> tuple[Floats, bool]:
    """`random` even points, then points of every kind; and whether all kinds had room."""
    rng, marks = np.random.default_rng(0), [_representatives(variable) for variable in variables]
    is_complete = math.prod(map(len, marks)) <= MAX_PROBES and len(marks) <= 32
    if is_complete:
        columns = [axis.ravel() for axis in np.meshgrid(*marks, indexing="ij")]
    else:
        columns = [rng.choice(own, MAX_PROBES) for own in marks]
    even = [rng.uniform(variable.low, variable.high, random) for variable in variables]
    return np.vstack((np.column_stack(even), np.column_stack(columns))), is_complete


def gaps(rules: FuzzySystem) -> Iterator[Finding]:
    even = 2000
    points, is_complete = probes([*rules.inputs.values()], even)
    outputs, peaks = infer_at(rules, points)
    for (name, output), is_gap in zip(rules.outputs.items(), np.isnan(outputs).T, strict=True):
        if not is_gap.any():
            continue
        example = points[even + is_gap[even:].argmax() if is_gap[even:].any() else is_gap.argmax()]
        place = ", ".join(f"{k} = {v:.10g}" for k, v in zip(rules.inputs, example, strict=True))
        share = is_gap[:even].mean()
        extent = f"about {share:.0%}" if share >= 0.01 else "under 1%"
        message = f"no rule gives {name} a value in {extent} of the input space, such as at {place}"
        if output.default is None:
            yield Finding("error", "gap", message, ("outputs", name))
        else:
            yield Finding(
                "warning", "gap", f"{message}; its default value is used there", ("outputs", name)
            )
    for (label, rule), peak in zip(rules.rules.items(), peaks, strict=True):
        if is_complete and rule.enabled and peak == 0:
            yield Finding(
                "warning",
                "impossible",
                f"{label} cannot fire for any values of the inputs",
                ("rules", label),
            )


def _overlaps(rules: FuzzySystem) -> Iterator[Finding]:
    """Conditions are compared as sets of the parts that `and` joins."""
    live = {label: rule for label, rule in rules.rules.items() if rule.active_weight}
    parts = {label: frozenset(operands(rule.condition, "and")) for label, rule in live.items()}
    first: dict[frozenset[Condition], dict[tuple[frozenset[Is], float], str]] = defaultdict(dict)
    for label, rule in live.items():
        key, same_condition = ("rules", label), first[parts[label]]
        if repeated := same_condition.get((frozenset(rule.conclusions), rule.weight)):
            yield Finding("warning", "repeated", f"{label} repeats {repeated}", key)
            continue
        for other in same_condition.values():
            pairs = ((a, b) for a in live[other].conclusions for b in rule.conclusions)
            clash = next((p for p in pairs if p[0].variable == p[1].variable and _clash(*p)), None)
            if (
                clash
                and clash[0] not in rule.conclusions
                and clash[1] not in live[other].conclusions
            ):
                words = f"the same condition gives {clash[1]} here and {clash[0].phrase} there"
                yield Finding(
                    "error", "contradiction", f"{label} contradicts {other}: {words}", key
                )
                break
        same_condition[frozenset(rule.conclusions), rule.weight] = label

    by_part: dict[Condition, list[frozenset[Condition]]] = defaultdict(list)  # each under one
    for condition in first:
        by_part[min(condition, key=lambda part: (len(by_part[part]), str(part)))].append(condition)
    for label in (label for same_condition in first.values() for label in same_condition.values()):
        rule, own = live[label], parts[label]
        if any(rules.outputs[c.variable].aggregation != "max" for c in rule.conclusions):
            continue  # there a second rule adds to the first
        wider = (c for part in sorted(own, key=str) for c in by_part[part] if c <= own)
        for (concluded, weight), other in (item for c in wider for item in first[c].items()):
            if other != label and weight >= rule.weight and concluded >= {*rule.conclusions}:
                message = f"{label} adds nothing to {other}, which fires at least as strongly"
                yield Finding("warning", "subsumed", message, ("rules", label))
                break


def _clash(a: Is, b: Is) -> bool:
    return (a.term == b.term) == (("not" in a.hedges) != ("not" in b.hedges))


def _unused(rules: FuzzySystem) -> Iterator[Finding]:
    live = [rule for rule in rules.rules.values() if rule.enabled]
    used = {("inputs", c.variable, c.term) for rule in live for c in clauses(rule.condition)}
    used |= {("outputs", c.variable, c.term) for rule in live for c in rule.conclusions}
    used |= {("outputs", c.variable, c.term) for rule in live for c in links(rule, rules.inputs)}
    sloped = {("inputs", name) for v in rules.outputs.values() for name in v.slope_inputs}
    for side, name, variable in rules.variables():
        idle = [term for term in variable.terms if (side, name, term) not in used]
        if len(idle) == len(variable.terms) and (side, name) in sloped:
            continue  # linear terms read it, and every variable must have a term
        if len(idle) == len(variable.terms):
            yield Finding("warning", "unused", f"no rule uses the {side[:-1]} {name}", (side, name))
        elif idle:
            message = f"no rule uses the term{'s' * bool(idle[1:])} {listed(idle)} of {name}"
            yield Finding("warning", "unused", message, (side, name, "terms", idle[0]))


def _out_of_range(rules: FuzzySystem) -> Iterator[Finding]:
    for side, name, variable in rules.variables():
        points, ends = grid(variable), f"[{variable.low:g}, {variable.high:g}]"
        for label, term in variable.terms.items():
            key, subject = (side, name, "terms", label), f"the term {label} of {name}"
            if term.is_sugeno:  # it counts wherever it lies, and a linear one lies in many places
                if variable.defuzzifier != "wtsum" and any(  # a summand may be negative
                    not (t.slopes or variable.low <= t.numbers[0] <= variable.high)
                    for t in term.bounds
                ):
                    yield Finding(
                        "warning", "range", f"{subject} lies outside the range {ends}", key
                    )
                continue
            inside = term(points).max()
            peak = term(np.append(np.linspace(*term.span, 101), term.of_kind("x"))).max()
            if inside < 1e-6 * term.height:
                yield Finding("error", "range", f"{subject} lies outside the range {ends}", key)
            elif inside < 0.9 * peak:
                message = f"{subject} peaks outside the range {ends}, and reaches only {inside:.2g}"
                yield Finding("warning", "range", message, key)
