"""Edits to single rules."""

from dataclasses import replace

from ...errors import InputError
from ...fuzzy.language import Is, Rule, flat, join
from ...fuzzy.rulebase import RuleBase
from .shared import free_name, number


def table_row(rule: Rule) -> tuple[str, dict[str, Is], dict[str, Is]] | None:
    """The joining word and the clauses by variable, if the rule fits a row of the table."""
    word, premises = flat(rule.condition)
    conclusions = {clause.variable: clause for clause in rule.conclusions}
    fits = len(conclusions) == len(rule.conclusions)
    return (word, premises, conclusions) if premises and fits else None


def set_cell(
    rules: RuleBase, label: str, side: str, name: str, term: str | None, hedges: list[str]
) -> RuleBase:
    if not (row := table_row(rules.rules[label])):
        raise InputError(f"{label} does not fit the table; edit it as a sentence")
    word, premises, conclusions = row
    cells = premises if side == "inputs" else conclusions
    if term is None:
        cells.pop(name, None)
    else:
        cells[name] = Is(name, term, tuple(hedges))
    if not cells:
        raise InputError(f"a rule needs at least one of the {side}; to drop {label}, delete it")
    condition = join(word, [*premises.values()])
    changed = replace(rules.rules[label], condition=condition, conclusions=(*conclusions.values(),))
    return rules.with_rule(label, changed)


def set_sentence(rules: RuleBase, label: str, text: str) -> RuleBase:
    changed = rules.with_rule(label, text)
    return set_enabled(changed, label, rules.rules[label].enabled)


def set_weight(rules: RuleBase, label: str, weight: object) -> RuleBase:
    return rules.with_rule(label, replace(rules.rules[label], weight=number(weight, "the weight")))


def set_enabled(rules: RuleBase, label: str, enabled: bool) -> RuleBase:
    return rules.with_rule(label, replace(rules.rules[label], enabled=bool(enabled)))


def add_rule(rules: RuleBase) -> RuleBase:
    """A rule to start from. It is off, so that it changes nothing until it is ready."""
    condition, conclusion = (
        Is(name, next(iter(variable.terms)))
        for name, variable in (next(iter(side.items())) for side in (rules.inputs, rules.outputs))
    )
    label = free_name("R", rules.rules, len(rules.rules) + 1)
    return rules.with_rule(label, Rule(condition, (conclusion,), enabled=False))


def delete_rule(rules: RuleBase, label: str) -> RuleBase:
    if len(rules.rules) == 1:
        raise InputError("a rule file needs at least one rule; switch this one off instead")
    return rules.without(label)
