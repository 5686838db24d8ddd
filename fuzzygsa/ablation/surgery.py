"""The changed rule bases of an ablation. Each is an ordinary rule file."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import FaultsError
from ..fuzzy.inference.sampling import ordered_terms
from ..fuzzy.model.chains import links
from ..fuzzy.model.footprints import fitted
from ..fuzzy.model.language import Is
from ..fuzzy.model.membership import SHAPES, Term
from ..fuzzy.rulebase import RuleBase, Variable
from ..methods import Method
from ..methods.choices import operator_names
from ..study.controls import fixed

SHIFT, WIDENING = 0.1, 1.25  # the shift is a share of the range
SCALE_OPTIONS = ("units", "g0")  # they only say how long a step is


class Change(NamedTuple):
    """`labels` are the rules that must fire for the change to have any effect."""

    name: str
    kind: str
    rules: RuleBase
    subject: str = ""
    labels: Sequence[str] = ()


def without_rules(rules: RuleBase, labels: Sequence[str]) -> Change:
    labels = list(dict.fromkeys(labels))
    if set(labels) == set(rules.rules):  # a rule file cannot be empty, but its rules can be off
        rest = replace(rules, rules={k: replace(r, enabled=False) for k, r in rules.rules.items()})
    else:
        rest = rules.without(*labels)
    subject = "+".join(labels)
    return Change(f"without {subject}", "group" if labels[1:] else "rule", rest, subject, labels)


def without_inputs(rules: RuleBase) -> Iterator[Change]:
    for name in rules.inputs:
        try:
            yield Change(f"without input {name}", "input", rules.without_input(name), name)
        except FaultsError:  # no rule would be left, which is what the constant control shows
            continue


def without_options(rules: RuleBase, method: Method) -> Iterator[Change]:
    """Each option back at its default, each of several operators left out, and then all of them."""
    names = [name for name in rules.options if name not in SCALE_OPTIONS]
    cuts: list[tuple[str, str, dict[str, str | None]]] = [
        (f"without option {name}", name, {name: None}) for name in names
    ]
    operators = operator_names(str(rules.options.get("operators", "")))
    for name in operators if operators[1:] else ():
        rest = ", ".join(other for other in operators if other != name)
        cuts.append((f"without operator {name}", name, {"operators": rest}))
    if names[1:]:
        cuts.append(("without all options", "", dict.fromkeys(names)))
    for title, subject, options in cuts:
        changed = _without_loose_ends(rules.with_options(**options), rules, method)
        if changed.steering_outputs():
            yield Change(title, "option", changed, subject)


def _without_loose_ends(rules: RuleBase, before: RuleBase, method: Method) -> RuleBase:
    """Drop the options of a part that was removed, and unbind the output that steered it."""
    old, new = (
        method.configured({k: v for k, v in version.options.items() if k in vars(method)}, "")
        for version in (before, rules)
    )
    idle = old.steerable().keys() - new.steerable().keys()
    for name, output in rules.outputs.items():
        if output.binding in idle:
            rules = rules.with_variable("outputs", name, binding=None)
    gone = rules.options.keys() & (old.options().keys() - new.options().keys())
    return rules.with_options(**dict.fromkeys(gone))


def without_footprint(rules: RuleBase) -> Iterator[Change]:
    if (sharp := rules.to_type1()) != rules:
        yield Change("without footprint", "footprint", sharp)


def frozen(rules: RuleBase, output: str, mean: float) -> Change:
    variable = fixed(rules.outputs[output], {"mean": mean})
    variable = replace(variable, default=variable.terms["mean"].numbers[0])
    read = {link.variable for rule in rules.rules.values() for link in links(rule, rules.inputs)}
    name, outputs = output, dict(rules.outputs)
    if output in read:  # chained rules go on reading it, and a new output takes its parameter
        outputs[output] = replace(outputs[output], binding=None)
        while name in outputs:
            name = f"frozen {name}"
    outputs[name], changed = variable, {}
    for label, rule in rules.rules.items():
        kept = [c for c in rule.conclusions if c.variable == output and output in read]
        new = (Is(name, "mean") if c.variable == output else c for c in rule.conclusions)
        changed[label] = replace(rule, conclusions=(*new, *kept))
    return Change(
        f"frozen {output}", "output", replace(rules, outputs=outputs, rules=changed), output
    )


def shared_out(rules: RuleBase) -> Iterator[Change]:
    """Two baselines in which an agent gets the swarm's mean settings, or another agent's."""
    for name, sharing in (("swarm mean", "mean"), ("random agent", "random")):
        outputs = {
            key: replace(v, sharing=sharing) if v.binding and v.sharing == "own" else v
            for key, v in rules.outputs.items()
        }
        yield Change(name, "sharing", replace(rules, outputs=outputs))


def shuffled(rules: RuleBase, count: int, seed: int | str) -> Iterator[Change]:
    """Rule bases whose conditions have swapped conclusions; fewer if there are not so many."""
    rng = np.random.default_rng([*str(seed).encode()])
    original = tuple(rule.conclusions for rule in rules.rules.values())
    seen, levels = {original}, defaultdict(list)
    for n, rule in enumerate(rules.rules.values()):  # a swap across them could close a circle
        levels[frozenset(link.variable for link in links(rule, rules.inputs))].append(n)
    for _ in range(20 * count):
        order = np.arange(len(original))
        for level in levels.values():
            order[level] = rng.permutation(level)
        consequents = tuple(original[n] for n in order)
        if consequents not in seen and len(seen) <= count:
            pairs = zip(rules.rules.items(), consequents, strict=True)
            table = {label: replace(rule, conclusions=new) for (label, rule), new in pairs}
            yield Change(f"shuffled {len(seen)}", "shuffled", replace(rules, rules=table))
            seen.add(consequents)


def neighbours(rules: RuleBase) -> Iterator[Change]:
    """Each conclusion moved to the next lower and the next higher term."""
    orders = {k: ordered_terms(rules.outputs[k], rules.inputs) for k in rules.steering_outputs()}
    for label, rule in rules.rules.items():
        for n, clause in enumerate(rule.conclusions):
            if clause.variable not in orders:
                continue
            order = orders[clause.variable]
            place = order.index(clause.term)
            for term in order[max(place - 1, 0) : place] + order[place + 1 : place + 2]:
                moved = (
                    *rule.conclusions[:n],
                    replace(clause, term=term),
                    *rule.conclusions[n + 1 :],
                )
                with contextlib.suppress(FaultsError):  # a hedge has landed on a chained term
                    changed = rules.with_rule(label, replace(rule, conclusions=moved))
                    name = f"{label} with {clause.variable} {term}"
                    yield Change(name, "neighbour", changed, label, [label])


def reshaped(rules: RuleBase) -> Iterator[Change]:
    """Each term shifted down, shifted up and widened."""
    for (side, name, variable), column in zip(rules.variables(), rules.column_names(), strict=True):
        for key, term in variable.terms.items() if variable.binding else ():
            for way, new in _moves(term, variable):
                changed = rules.with_variable(side, name, terms={**variable.terms, key: new})
                yield Change(f"{column} {key} {way}", "term", changed, column)


def fixed_terms(rules: RuleBase) -> Iterator[str]:
    """The terms that `reshaped` cannot move, each after its variable."""
    for (*_, variable), column in zip(rules.variables(), rules.column_names(), strict=True):
        for key, term in variable.terms.items() if variable.binding else ():
            if not any(_moves(term, variable)):
                yield f"{column} {key}"


def _moves(term: Term, variable: Variable) -> Iterator[tuple[str, Term]]:
    step = SHIFT * variable.width
    ways = {"shifted down": (-step, 1.0), "shifted up": (step, 1.0), "widened": (0.0, WIDENING)}
    for way, amounts in ways.items():
        if (new := _within(term, term.moved(*amounts), variable)) != term and not new.flaw():
            yield way, new


def _within(old: Term, new: Term, variable: Variable) -> Term:
    """Corners on or beyond the range's ends stay there, or a moved shoulder would open a gap."""
    if old.lower and new.lower:
        lower, upper = (
            _within(a, b, variable) for a, b in zip(old.bounds, new.bounds, strict=True)
        )
        return fitted(replace(upper, lower=lower), variable)
    if not SHAPES[old.shape].ordered:
        return new
    low, high = variable.low, variable.high
    numbers = (
        min(max(moved, low), high) if kind == "x" and low < before < high else before
        for before, moved, kind in zip(old.numbers, new.numbers, old.kinds, strict=True)
    )
    return replace(new, numbers=tuple(numbers))
