"""Edits to the inputs and outputs."""

from dataclasses import replace

from ...errors import InputError, check_choice
from ...fuzzy.formats.metadata import renamed
from ...fuzzy.rulebase import RuleBase, Variable
from .shared import free_name, noting_rename, number, variable_of
from .terms import spread
from .uses import with_terms


def add_variable(
    rules: RuleBase,
    side: str,
    name: str,
    binding: str,
    low: object,
    high: object,
    count: object = 3,
    shape: str = "triangle",
) -> RuleBase:
    """Without a name, it is called after its signal or parameter."""
    check_choice("side", side, ("inputs", "outputs"))
    taken, usual = {*rules.inputs, *rules.outputs}, binding or side[:-1]
    name = name.strip() or (free_name(usual, taken, 2) if usual in taken else usual)
    _check_free(rules, name)
    bare = Variable(number(low, "the start"), number(high, "the end"), {}, binding or None)
    if bare.low >= bare.high:
        raise InputError(
            f"the start of the range, {bare.low:g}, must be below its end, {bare.high:g}"
        )
    new = replace(bare, terms=spread(rules, bare, count, shape))
    if side == "inputs":
        return replace(rules, inputs={**rules.inputs, name: new})
    return replace(rules, outputs={**rules.outputs, name: new})


def _check_free(rules: RuleBase, name: str) -> None:
    if name in rules.inputs or name in rules.outputs:
        raise InputError(f"there is a variable {name!r} already")


def rename_variable(rules: RuleBase, side: str, name: str, to: str) -> RuleBase:
    variable_of(rules, side, name)
    if (to := to.strip()) == name:
        return rules
    _check_free(rules, to)
    return noting_rename(renamed(rules, {(side, name): (to, {})}), side, name, to)


def delete_variable(rules: RuleBase, side: str, name: str) -> RuleBase:
    """Its clauses go, and with them the rules that have no other condition or conclusion."""
    variable_of(rules, side, name)
    return (
        rules.without_input(name) if side == "inputs" else with_terms(rules, side, name, None, {})
    )


def set_output(rules: RuleBase, name: str, part: str, to: str) -> RuleBase:
    """Its aggregation, its defuzzifier, or its default, which an empty text removes."""
    check_choice("part", part, ("aggregation", "defuzzifier", "default"))
    if part == "default":
        default = number(to, "the default") if to.strip() else None
        return rules.with_variable("outputs", name, default=default)
    return rules.with_variable("outputs", name, **{part: to})


def set_delivery(
    rules: RuleBase,
    name: str,
    mode: str | None,
    sharing: str | None,
    low: str | None = "",
    high: str | None = "",
) -> RuleBase:
    """Set how an output reaches its parameter. What is None stays as it is, and with two empty
    limits those of the parameter hold."""
    old = variable_of(rules, "outputs", name)
    mode, limits = mode or old.mode, None
    lower, upper = (
        present if text is None else text.strip()
        for text, present in zip((low, high), old.limits or ("", ""), strict=True)
    )
    if mode == "add" and (lower, upper) != ("", ""):
        if "" in (lower, upper):
            raise InputError("one limit alone cannot be kept; give both limits, or clear both")
        limits = number(lower, "the lower limit"), number(upper, "the upper limit")
    sharing = sharing or old.sharing
    return rules.with_variable("outputs", name, mode=mode, limits=limits, sharing=sharing)


def set_range(rules: RuleBase, side: str, name: str, low: object, high: object) -> RuleBase:
    old = variable_of(rules, side, name)
    start, end = number(low, "the start", old.low), number(high, "the end", old.high)
    return rules.with_variable(side, name, low=start, high=end)


def span_of(variable: Variable) -> tuple[float, float]:
    """The values of its signal or parameter at the two ends of its range."""
    start, end = ((x - variable.offset) / variable.scale for x in (variable.low, variable.high))
    return float(f"{start:.12g}"), float(f"{end:.12g}")


def set_binding(
    rules: RuleBase, side: str, name: str, to: str | None, low: object, high: object
) -> RuleBase:
    """Set the signal or parameter, and its span. What is None stays as it is."""
    old = variable_of(rules, side, name)
    if not (to := old.binding if to is None else to):
        return rules.with_variable(side, name, binding=None, scale=1.0, offset=0.0)
    start, end = span_of(old)
    ends = number(low, "the start", start), number(high, "the end", end)
    rules = rules.with_variable(side, name, log=old.log and to == old.binding)
    return rules.bind(f"{side}.{name}", to, ends)
