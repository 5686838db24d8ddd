"""The parts of a rule base that a user holds fixed, by their names."""

from collections.abc import Iterable
from typing import NamedTuple

from ...errors import check_choice
from ..model.system import FuzzySystem


class Held(NamedTuple):
    terms: dict[tuple[str, str], set[str]]  # their labels, by side and variable
    rules: set[str]


def held_parts(rules: FuzzySystem, names: Iterable[str]) -> Held:
    """A name is that of a variable, a term as "variable.term", or a rule. The Sugeno terms that a
    rule concludes are its consequents, so they are held with it."""
    meanings: dict[str, list[tuple[str, str, str]]] = {label: [] for label in rules.rules}
    for side, name, variable in rules.variables():
        for prefix in (name, f"{side}.{name}"):
            for label in variable.terms:
                for key in (prefix, f"{prefix}.{label}"):
                    meanings.setdefault(key, []).append((side, name, label))
    for label, rule in rules.rules.items():
        concluded = (c for c in rule.conclusions if rules.outputs[c.variable].is_sugeno)
        meanings[label] += [("outputs", clause.variable, clause.term) for clause in concluded]
    held = Held({(side, name): set() for side, name, _ in rules.variables()}, set())
    for key in [names] if isinstance(names, str) else names:
        check_choice("variable, term or rule", key, meanings)
        held.rules.update({key} & rules.rules.keys())
        for side, name, label in meanings[key]:
            held.terms[side, name].add(label)
    return held
