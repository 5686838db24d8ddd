"""What keeps variables and rules from being a rule base."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from ...errors import Fault, Key, unknown
from .chains import cycle, links
from .footprints import footprint_flaw
from .language import HEDGES, Is, Rule, clauses
from .membership import MAX_MAGNITUDE
from .variables import (
    AGGREGATIONS,
    DEFUZZIFIERS,
    MODES,
    S_NORMS,
    SHARINGS,
    SUGENO_DEFUZZIFIERS,
    T_NORMS,
    Operators,
    Variable,
)

MAX_RULES = 10_000  #: Rules.
MAX_TERMS = 200  #: Membership functions of a variable.
MAX_VARIABLES = 100  #: Inputs, and outputs.


def find_faults(
    inputs: Mapping[str, Variable],
    outputs: Mapping[str, Variable],
    rules: Mapping[str, Rule],
    operators: Operators,
) -> Iterator[Fault]:
    """Find what keeps these parts from forming a rule base. Every new one is checked so.

    Parameters
    ----------
    inputs, outputs : mapping of str to Variable
        The variables by name.
    rules : mapping of str to Rule
        The rules by label.
    operators : Operators
        The conjunction, disjunction and implication.

    Yields
    ------
    Fault
        A mistake, with its `message` and the `key` of its place in a rule file.
    """
    limits = {"inputs": MAX_VARIABLES, "outputs": MAX_VARIABLES, "rules": MAX_RULES}
    for (part, limit), items in zip(limits.items(), (inputs, outputs, rules), strict=True):
        if len(items) > limit:
            yield Fault(f"more than the limit of {limit} {part}", (part,))
            return
        if not items:
            yield Fault(f"there are no {part}", (part,))
        yield from _name_faults(items, (part,))
    for key, name, valid in (
        ("and", operators.conjunction, T_NORMS),
        ("or", operators.disjunction, S_NORMS),
        ("implication", operators.implication, T_NORMS),
    ):
        if name not in valid:
            yield Fault(unknown(f"{key!r} operator", name, valid), ("operators", key))
    for side, variables in (("inputs", inputs), ("outputs", outputs)):
        for name, variable in variables.items():
            yield from _variable_faults(name, variable, (side, name))
            yield from _kind_faults(name, variable, (side, name), inputs)
            yield from _delivery_faults(name, variable, (side, name))
    if any(term.lower for v in (*inputs.values(), *outputs.values()) for term in v.terms.values()):
        for name, output in outputs.items():
            if output.defuzzifier in DEFUZZIFIERS[1:]:
                message = (
                    f"type-2 rules are reduced by the centroid, but {name} has {output.defuzzifier}"
                )
                yield Fault(message, ("outputs", name, "defuzzifier"))
    yield from _chain_faults(inputs, outputs, rules)
    for label, rule in rules.items():
        for message in _rule_flaws(rule, inputs, outputs):
            yield Fault(f"rule {label}: {message}", ("rules", label))


def _name_faults(names: Collection[str], key: Key) -> Iterator[Fault]:
    for name in names:
        if not (isinstance(name, str) and name.strip() and len(name) <= 200):
            yield Fault(f"a name has 1 to 200 characters, unlike {name!r:.60}", (*key, name))
        elif any(letter < " " or letter in "\x7f\x85\u2028\u2029" for letter in name):
            yield Fault(f"the name {name!r} holds a control character", (*key, name))


def _variable_faults(name: str, variable: Variable, key: Key) -> Iterator[Fault]:
    low, high = variable.low, variable.high
    if not -MAX_MAGNITUDE <= low < high <= MAX_MAGNITUDE or high - low < 1 / MAX_MAGNITUDE:
        message = f"the range of {name} must be finite and rise, unlike [{low:g}, {high:g}]"
        yield Fault(message, (*key, "range"))
    if not 0 < abs(variable.scale) <= MAX_MAGNITUDE:
        yield Fault(f"the scale of {name} must be finite and not zero", (*key, "scale"))
    for part, value in (("offset", variable.offset), ("default", variable.default or 0)):
        if not abs(value) <= MAX_MAGNITUDE:
            yield Fault(f"the {part} of {name} must be finite", (*key, part))
    most = MAX_RULES if variable.is_sugeno else MAX_TERMS  # each rule may have its own
    if not 0 < len(variable.terms) <= most:
        yield Fault(f"{name} must have 1 to {most} terms, not {len(variable.terms)}", key)
    yield from _name_faults(variable.terms, (*key, "terms"))
    for term_name, term in variable.terms.items():
        if flaw := term.flaw():
            yield Fault(f"term {term_name!r} of {name}: {flaw}", (*key, "terms", term_name))


def _delivery_faults(name: str, variable: Variable, key: Key) -> Iterator[Fault]:
    """Of the settings that say how an output reaches its parameter."""
    for part, valid in (("mode", MODES), ("sharing", SHARINGS)):
        if (value := getattr(variable, part)) not in valid:
            yield Fault(unknown(part, value, valid, name), (*key, part))
        elif key[0] == "inputs" and value != valid[0]:
            yield Fault(f"only an output has a {part}, and {name} is an input", (*key, part))
    if variable.log and key[0] == "inputs":
        yield Fault(f"only an output can be a logarithm, and {name} is an input", (*key, "log"))
    if (limits := variable.limits) is None:
        return
    if len(limits) != 2 or not -MAX_MAGNITUDE <= limits[0] < limits[1] <= MAX_MAGNITUDE:
        message = f"the limits of {name} must be two finite numbers that rise, unlike {[*limits]}"
        yield Fault(message, (*key, "limits"))
    elif variable.mode == "set":
        yield Fault(
            f'the limits of {name} bound a sum, so they need mode = "add"', (*key, "limits")
        )


def _kind_faults(
    name: str, variable: Variable, key: Key, inputs: Mapping[str, Variable]
) -> Iterator[Fault]:
    """Terms and methods that do not go together."""
    is_sugeno = variable.is_sugeno
    if variable.defuzzifier in SUGENO_DEFUZZIFIERS and not is_sugeno:
        needs = "needs the constant or linear terms of Sugeno"
        message = f"{variable.defuzzifier} {needs}, and {name} has none"
        yield Fault(message, (*key, "defuzzifier"))
    else:
        choices = (("sum",), SUGENO_DEFUZZIFIERS) if is_sugeno else (AGGREGATIONS, DEFUZZIFIERS)
        owner = f"the Sugeno output {name}" if is_sugeno else name
        for part, valid in zip(("aggregation", "defuzzifier"), choices, strict=True):
            if getattr(variable, part) not in valid:
                yield Fault(unknown(part, getattr(variable, part), valid, owner), (*key, part))
    for label, term in variable.terms.items():
        flaw = None
        unknown_inputs = [n for own in term.bounds for n, _ in own.slopes if n not in inputs]
        if term.is_sugeno and key[0] == "inputs":
            flaw = "only an output has constant and linear terms"
        elif is_sugeno and not term.is_sugeno and key[0] == "outputs":
            flaw = f"a {term.shape} cannot stand beside the constant or linear terms of Sugeno"
        elif unknown_inputs:
            flaw = unknown("input", unknown_inputs[0], inputs)
        elif term.lower and not term.flaw():
            flaw = footprint_flaw(term, variable, inputs)
        if flaw:
            yield Fault(f"term {label!r} of {name}: {flaw}", (*key, "terms", label))


def _chain_faults(
    inputs: Mapping[str, Variable], outputs: Mapping[str, Variable], rules: Mapping[str, Rule]
) -> Iterator[Fault]:
    read = [(label, link) for label, rule in rules.items() for link in links(rule, inputs)]
    if not read:
        return
    if names := cycle(rules, inputs):
        label = next(
            label
            for label, link in reversed(read)
            if (link.variable in names)
            and any(
                c.variable == names[names.index(link.variable) + 1]
                for c in rules[label].conclusions
            )
        )
        message = f"the chained outputs form a circle: {' → '.join(names)}"
        yield Fault(f"rule {label}: {message}", ("rules", label))
    reshaped: dict[Is, Is] = {
        clause.bare: clause
        for rule in rules.values()
        for clause in rule.conclusions
        if clause.hedges and clause.variable in outputs and not outputs[clause.variable].is_sugeno
    }
    for label, link in read:
        if link.bare in reshaped:
            message = (
                f"a chained term cannot be concluded with a hedge, as in '{reshaped[link.bare]}'"
            )
            yield Fault(f"rule {label}: {message}", ("rules", label))


def _rule_flaws(
    rule: Rule, inputs: Mapping[str, Variable], outputs: Mapping[str, Variable]
) -> Iterator[str]:
    if not 0 <= rule.weight <= 1:
        yield f"the weight must lie between 0 and 1, not {rule.weight:g}"
    for kind, variables, used in (
        ("input", {**outputs, **inputs}, clauses(rule.condition)),
        ("output", outputs, rule.conclusions),
    ):
        for clause in used:
            name = clause.variable
            if name in variables:
                if clause.term not in variables[name].terms:
                    yield unknown("term", clause.term, variables[name].terms, name)
                elif kind == "output" and "not" in clause.hedges and variables[name].is_sugeno:
                    yield f"a Sugeno term has no opposite, so a rule cannot conclude '{clause}'"
            elif name in inputs:
                yield f"the input {name} stands in a conclusion, where only outputs belong"
            else:
                yield unknown(kind, name, variables)
            yield from (unknown("hedge", h, HEDGES) for h in clause.hedges if h not in HEDGES)
