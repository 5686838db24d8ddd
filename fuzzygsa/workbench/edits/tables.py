"""Edits that make many rules at once."""

import itertools
import math
import re
from dataclasses import replace

from ...errors import Fault, FaultsError, InputError
from ...fuzzy.inference.sampling import ordered_terms
from ...fuzzy.model.language import Is, Rule, join, parse_rule
from ...fuzzy.rulebase import RuleBase
from .rules import check_variables
from .shared import free_name, noting_new_rules

MOST_COMBINATIONS = 1000

# What stands about a sentence in a rule file, in `print(rules)`, in FCL, FLL and MATLAB.
_IN_TOML = re.compile(r"""(["']?)(?P<label>.+?)\1\s*=\s*(["'])(?P<rule>if\b.*?)\3\s*(#.*)?""", re.I)
_LABELLED = re.compile(
    r"(\d+[.)]|rule\s*\d*\s*:|(?!if\b)(?P<label>.+?)\s*:)?\s*(?P<rule>if\b.*)", re.I
)
_MATLAB_WEIGHT = re.compile(r"(?<=\))\s*\(([\d.]+)\)$")


def paste_rules(rules: RuleBase, text: str, replacing: bool = False) -> RuleBase:
    """A rule a line. If any line is wrong, nothing is added, and each fault has its line."""
    check_variables(rules)
    empty, kept = replace(rules, rules={}), {} if replacing else dict(rules.rules)
    found: list[tuple[int, str, Rule]] = []
    faults, taken = [], {*kept}
    for n, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("#", "%", "//", "[rules]")):
            continue
        try:
            label, rule = _read(line, empty)
            if label and label in taken:
                raise InputError(f"there is a rule {label!r} already")
        except InputError as error:
            faults += [
                Fault(message.removeprefix("rule ?: "), line=n)
                for message in str(error).split("\n")
            ]
            continue
        found.append((n, label, rule))
        taken.add(label)
    if faults or not found:
        raise FaultsError(
            faults or [Fault("write one rule on each line, such as: if x is low then y is high")]
        )
    lines = {}
    for n, label, rule in found:
        taken.add(label := label or free_name("R", taken, len(kept) + 1))
        kept[label], lines[label] = rule, n
    try:
        return noting_new_rules(rules, replace(rules, rules=kept))
    except FaultsError as error:
        located = [replace(fault, line=lines.get(str(fault.key[-1]))) for fault in error.faults]
        raise FaultsError(located) from None


def _read(line: str, empty: RuleBase) -> tuple[str, Rule]:
    parts = _IN_TOML.fullmatch(line) or _LABELLED.fullmatch(line)
    label, sentence = (parts["label"] or "", parts["rule"]) if parts else ("", line)
    rule = parse_rule(
        _MATLAB_WEIGHT.sub(r" with \1", re.sub(r"\)\s*\((?=\w+ is )", "), (", sentence))
    )
    return label, empty.with_rule("?", rule).rules["?"]


def fill_rules(rules: RuleBase) -> RuleBase:
    """Give every combination of input terms a conclusion for every output: the middle term, where
    no rule has one yet. A rule that is switched off or has no weight gives none."""
    check_variables(rules)
    choices = [
        [Is(name, term) for term in variable.terms] for name, variable in rules.inputs.items()
    ]
    if (count := math.prod(map(len, choices))) > MOST_COMBINATIONS:
        raise InputError(
            f"the inputs' terms have {count} combinations, and the limit is {MOST_COMBINATIONS}"
        )
    middles = [
        Is(name, ordered_terms(output, rules.inputs)[len(output.terms) // 2])
        for name, output in rules.outputs.items()
    ]
    table = dict(rules.rules)
    asked = {
        label: {*premises.values()}
        for label, rule in table.items()
        if rule.enabled and rule.weight and (premises := rule.premises)
    }
    for combination in itertools.product(*choices):
        covering = [label for label, premises in asked.items() if premises <= {*combination}]
        concluded = {clause.variable for label in covering for clause in table[label].conclusions}
        if not (missing := tuple(clause for clause in middles if clause.variable not in concluded)):
            continue
        if same := next((label for label in covering if len(asked[label]) == len(choices)), None):
            table[same] = replace(table[same], conclusions=table[same].conclusions + missing)
        else:
            table[free_name("R", table, len(table) + 1)] = Rule(
                join("and", [*combination]), missing
            )
    return noting_new_rules(rules, replace(rules, rules=table))
