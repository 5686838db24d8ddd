"""Removing rules: those that never fire, and those that validation problems do not miss."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..fuzzy.analysis.checks import gaps
from ..fuzzy.model.chains import links
from ..fuzzy.model.language import Condition, Rule, join
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..optimize.progress import counting
from .links import ALWAYS, TIME, Cause, Sum
from .rungs import Strengths, firing
from .search import Search, Task

RARE = 0.25  # the share of the iterations below which a rule has no average effect to speak of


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


@dataclass(frozen=True)
class Validation:
    """Choices among a discovery's rule bases, which all make the runs of `tasks`."""

    search: Search
    tasks: list[Task]
    quiet: bool

    def gains(self, one: Sum, other: Sum) -> Floats:
        return self.search.gains(one.rules(), other.rules(), self.tasks)

    def beats(self, one: Sum, other: Sum, errors: float = 1) -> bool:
        """Whether it is ahead by more than so many standard errors."""
        gains = self.gains(one, other)
        return bool(gains.mean() > errors * gains.std(ddof=1) / math.sqrt(gains.size))

    def choice(self, rules: Sum, schedule: Sum, constant: Sum, most: int) -> Sum:
        """The simplest of the three that the others do not beat. The rules are pruned first."""
        is_ahead = all(self.beats(rules, other) for other in (schedule, constant))
        if is_ahead and (rules := self.winnowed(rules, most)).links:
            return rules
        if len(schedule.amounts) > most:
            schedule = self.winnowed(schedule, most)
        return schedule if self.beats(schedule, constant) else constant

    def winnowed(self, whole: Sum, most: int) -> Sum:
        """With at most so many rules, each of which is missed if it is removed. Small losses are
        accepted, unless one is certain or all together exceed one standard error."""
        found = whole
        while causes := [cause for cause in found.amounts if cause != ALWAYS]:
            strengths, before, worths = firing(self.search, found), found, {}
            with counting(len(causes), "rules validated", self.quiet) as advance:
                for cause in causes:
                    worths[cause] = self.gains(found, averaged(found, cause, strengths)).mean()
                    advance()
            for cause in sorted(causes, key=worths.__getitem__):
                rest = averaged(found, cause, strengths)
                is_missed = self.beats(found, rest, 2) or (
                    self.beats(found, rest, 0) and self.beats(whole, rest)
                )
                if len(found.amounts) > most or not is_missed:
                    found = rest
                elif found is before and self.gains(found, found.without(cause)).mean() <= 0:
                    found = found.without(cause)  # even its average effect is of no use
            if found is before:
                break
        return found


def averaged(found: Sum, cause: Cause, strengths: Strengths) -> Sum:
    """Without this rule, whose average effect goes to the rules of time. A rule that seldom fires
    leaves nothing behind. So the runs that never needed it stay the same, and add no noise."""
    rest = found.without(cause)
    if (strengths[cause] > 0).mean() < RARE:
        return rest
    profile = rest.profile(strengths[TIME], strengths[cause])
    for parameter, amount in found.amounts[cause].items():
        rest = rest.shifted(parameter, profile, amount)
    return rest
