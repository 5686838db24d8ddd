"""Edits to single rules."""

from dataclasses import replace

from ...errors import InputError, check_choice
from ...fuzzy.model.language import Is, Rule, flat, join
from ...fuzzy.rulebase import RuleBase
from .shared import free_name, noting_new_rules, noting_rename, number, rule_of


def table_row(rule: Rule, rules: RuleBase) -> tuple[str, dict[str, Is], dict[str, Is]] | None:
    """The joining word and the clauses by variable, if the rule fits a row of the table."""
    word, premises = flat(rule.condition)
    conclusions = {clause.variable: clause for clause in rule.conclusions}
    fits = len(conclusions) == len(rule.conclusions) and {*(premises or ())} <= {*rules.inputs}
    return (word, premises, conclusions) if premises and fits else None


def set_cell(
    rules: RuleBase, label: str, side: str, name: str, term: str | None, hedges: list[str]
) -> RuleBase:
    if not (row := table_row(rule_of(rules, label), rules)):
        raise InputError(f"{label} does not fit the table; edit it as a sentence")
    word, premises, conclusions = row
    cells = premises if side == "inputs" else conclusions
    if term is None:
        cells.pop(name, None)
    else:
        cells[name] = Is(name, term, tuple(hedges))
    if not cells:
        raise InputError(
            f"a rule must use at least one of the {side}; to remove {label}, delete the whole rule"
        )
    condition = join(word, [*premises.values()])
    changed = replace(
        rule_of(rules, label), condition=condition, conclusions=(*conclusions.values(),)
    )
    return rules.with_rule(label, changed)


def set_sentence(rules: RuleBase, label: str, text: str) -> RuleBase:
    enabled = rule_of(rules, label).enabled
    return set_enabled(rules.with_rule(label, text), label, enabled)


def set_weight(rules: RuleBase, label: str, weight: object) -> RuleBase:
    return rules.with_rule(
        label, replace(rule_of(rules, label), weight=number(weight, "the weight"))
    )


def set_enabled(rules: RuleBase, label: str, enabled: bool) -> RuleBase:
    return rules.with_rule(label, replace(rule_of(rules, label), enabled=bool(enabled)))


def check_variables(rules: RuleBase) -> None:
    if not (rules.inputs and rules.outputs):
        raise InputError("a rule needs an input and an output; add those first")


def add_rule(rules: RuleBase) -> RuleBase:
    """A rule to start from. It is off, so that it changes nothing until it is ready."""
    check_variables(rules)
    condition, conclusion = (
        Is(name, next(iter(variable.terms)))
        for name, variable in (next(iter(side.items())) for side in (rules.inputs, rules.outputs))
    )
    label = free_name("R", rules.rules, len(rules.rules) + 1)
    rule = Rule(condition, (conclusion,), enabled=False)
    return noting_new_rules(rules, rules.with_rule(label, rule))


def delete_rule(rules: RuleBase, label: str) -> RuleBase:
    return rules.without(label)


def rename_rule(rules: RuleBase, label: str, to: str) -> RuleBase:
    check_choice("rule", label, rules.rules)
    if (to := to.strip()) != label and to in rules.rules:
        raise InputError(f"there is a rule {to!r} already")
    table = {to if key == label else key: rule for key, rule in rules.rules.items()}
    return noting_rename(replace(rules, rules=table), "rules", label, to)


def move_rule(rules: RuleBase, label: str, place: int) -> RuleBase:
    """To this place, counted from 0."""
    check_choice("rule", label, rules.rules)
    labels = [key for key in rules.rules if key != label]
    labels.insert(max(place, 0), label)
    return replace(rules, rules={key: rules.rules[key] for key in labels})
