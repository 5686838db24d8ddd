"""A user's rule base as the start of a discovery."""

from collections.abc import Iterator
from dataclasses import replace

from ..errors import Fault
from ..fuzzy.model.language import clauses
from ..fuzzy.rulebase import RuleBase
from .links import ALWAYS, CLOCK, Cause, Sum, blank


def as_sum(rules: RuleBase) -> Sum:
    outputs = {str(v.binding): replace(v, terms={}) for v in rules.outputs.values()}
    usual = blank(outputs, rules.options, timed=True)
    clock = usual.inputs[CLOCK]
    if faults := [*_faults(rules, usual)]:
        raise rules.located(faults)
    if CLOCK in rules.inputs:
        clock = replace(clock, terms={**clock.terms, **rules.inputs[CLOCK].terms})
    amounts, words = {ALWAYS: dict.fromkeys(outputs, 0.0)}, {}
    for rule in (rule for rule in rules.rules.values() if rule.enabled):
        cause = Cause(rule.condition)
        if cause not in usual.amounts:
            cause = Cause(rule.condition, str(rules.outputs[rule.conclusions[0].variable].binding))
        row = amounts.setdefault(cause, {} if cause.parameter else dict.fromkeys(outputs, 0.0))
        for clause in rule.conclusions:
            output = rules.outputs[clause.variable]
            name = str(output.binding)
            row[name] = row.get(name, 0) + rule.weight * output.terms[clause.term].numbers[0]
            words[cause, name] = clause.term, row[name]
    inputs = {CLOCK: clock, **rules.inputs} | {CLOCK: clock}
    return Sum(inputs, outputs, amounts, rules.options, rules.operators, words)


def _faults(rules: RuleBase, usual: Sum) -> Iterator[Fault]:
    must = "to start a discovery,"
    for name, v in rules.outputs.items():
        is_plain = all(term.shape == "constant" and not term.lower for term in v.terms.values())
        if not (is_plain and v.defuzzifier == "wtsum" and (v.scale, v.offset) == (1, 0)):
            form = 'constant terms, defuzzifier = "wtsum", and neither scale nor offset'
            yield Fault(f"{must} the output {name} must have {form}", ("outputs", name))
        if not v.binding:
            yield Fault(f"{must} the output {name} must set a parameter", ("outputs", name))
    for label, rule in rules.rules.items():
        is_chained = any(c.variable not in rules.inputs for c in clauses(rule.condition))
        if is_chained or any(clause.hedges for clause in rule.conclusions):
            what = "may neither read an output nor have a hedge in its consequent"
            yield Fault(f"{must} the rule {label} {what}", ("rules", label))
    if time := rules.inputs.get(CLOCK):
        ours = usual.inputs[CLOCK]
        is_other = any(time.terms.get(word, term) != term for word, term in ours.terms.items())
        if is_other or replace(time, terms=ours.terms) != ours:
            words = ", ".join(ours.terms)
            why = f"a discovery has an input {CLOCK} of its own, from 0 to 1 with the terms {words}"
            yield Fault(f"{why}; give yours another name", ("inputs", CLOCK))
