"""Edits to the whole system: its operators, its options and its kind."""

from dataclasses import replace

from ...errors import InputError, check_choice
from ...fuzzy.model.membership import Term, plain
from ...fuzzy.rulebase import Option, RuleBase, Variable
from ..sketch import Sketch
from .shared import check_unambiguous, number

USUAL_FOOTPRINT = 0.2


def set_operator(rules: RuleBase, role: str, to: str) -> RuleBase:
    check_choice("operator", role, vars(rules.operators))
    return replace(rules, operators=replace(rules.operators, **{role: to}))


def set_option(rules: RuleBase, name: str, to: str) -> RuleBase:
    """Of the steered method: a number, true, false or a word. An empty text removes it."""
    if not (name := name.strip().casefold()):
        raise InputError("the option needs a name")
    check_unambiguous(to, name)
    try:
        value: Option | None = plain(number(to, name))
    except InputError:
        value = {"true": True, "false": False, "": None}.get(to.strip(), to.strip())
    return rules.with_options(**{name: value})


def convert(rules: RuleBase, to: str, footprint: object = USUAL_FOOTPRINT) -> RuleBase:
    check_choice("kind", to, ("sugeno", "type2", "type1"))
    if not (rules.outputs or (rules.inputs and to != "sugeno")):
        raise InputError("there are no membership functions to convert yet; add an output first")
    if to == "type2":
        return rules.to_type2(number(footprint, "the footprint"))
    return rules.to_sugeno() if to == "sugeno" else rules.to_type1()


def blurred(term: Term, variable: Variable, footprint: float) -> Term:
    """The term as `to_type2` makes it."""
    alone = Sketch({}, {"y": Variable(variable.low, variable.high, {"term": term})}, {})
    return alone.to_type2(footprint).outputs["y"].terms["term"]


def footprint_of(term: Term) -> float:
    drop = 1 - term.bounds[0].height / term.height
    return round(drop, 6) if 0.01 < drop < 0.99 else USUAL_FOOTPRINT


def present_footprint(rules: RuleBase) -> float | None:
    """The footprint of the first type-2 membership function, if the rule base has one."""
    terms = (term for _, _, variable in rules.variables() for term in variable.terms.values())
    return next((footprint_of(term) for term in terms if term.lower and not term.is_sugeno), None)


def of_its_kind(term: Term, variable: Variable, rules: RuleBase) -> Term:
    """A new membership function gets a footprint if the rule base has any."""
    footprint = present_footprint(rules)
    return blurred(term, variable, footprint) if footprint else term
