"""Removing the rules that never fire, without opening a gap."""

from collections.abc import Iterator

from ..fuzzy.analysis.checks import gaps
from ..fuzzy.model.chains import links
from ..fuzzy.model.language import Condition, Rule, join
from ..fuzzy.rulebase import RuleBase


def pruned(rules: RuleBase, idle: list[str]) -> RuleBase:
    """Without the idle rules, and without the terms that no rule names. Where a rule leaves a
    gap, a neighbouring rule is widened to cover it. If none can be, the rule stays."""
    before = {finding.key for finding in gaps(rules) if finding.kind == "gap"}
    for label in idle:
        for shorter in _ways_to_drop(rules, label, idle):
            if {finding.key for finding in gaps(shorter) if finding.kind == "gap"} <= before:
                rules = shorter
                break
    concluded = {
        (c.variable, c.term)
        for rule in rules.rules.values()
        for c in (*rule.conclusions, *links(rule, rules.inputs))
    }
    for name, output in rules.outputs.items():
        if used := {key: term for key, term in output.terms.items() if (name, key) in concluded}:
            rules = rules.with_variable("outputs", name, terms=used)
    return rules


def _ways_to_drop(rules: RuleBase, label: str, idle: list[str]) -> Iterator[RuleBase]:
    if len(rules.rules) == 1:
        return
    rest, premises = rules.without(label), rules.rules[label].premises
    yield rest
    for other, rule in rest.rules.items():
        theirs = rule.premises
        if other in idle or not premises or not theirs or premises.keys() != theirs.keys():
            continue
        differing = [name for name in premises if premises[name] != theirs[name]]
        if len(differing) == 1 and differing[0] in rules.inputs:
            name = differing[0]
            parts: list[Condition] = [c for key, c in theirs.items() if key != name]
            if len(rules.inputs[name].terms) > 2 or not parts:
                parts.append(join("or", [theirs[name], premises[name]]))
            widened = Rule(join("and", parts), rule.conclusions, rule.weight)
            yield rest.with_rule(other, widened)
