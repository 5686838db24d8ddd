"""Edits to the inputs and outputs."""

from ...fuzzy.rulebase import RuleBase
from .shared import number


def set_range(rules: RuleBase, side: str, name: str, low: object, high: object) -> RuleBase:
    return rules.with_variable(
        side, name, low=number(low, "the start"), high=number(high, "the end")
    )


def set_binding(
    rules: RuleBase, side: str, name: str, to: str, low: object, high: object
) -> RuleBase:
    if not to:
        return rules.with_variable(side, name, binding=None, scale=1.0, offset=0.0)
    ends = number(low, "the start"), number(high, "the end")
    return rules.bind(f"{side}.{name}", to, ends)
