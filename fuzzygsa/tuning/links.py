"""The rule bases of a discovery, in which the rules' amounts are added up.

One rule always fires, and gives every parameter its usual value. Rules of time bend that into a
schedule. Any other rule is a *link*. Those that a discovery finds read one signal, and change one
parameter.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..fuzzy.model.language import Condition, Is, Rule, clauses
from ..fuzzy.model.membership import Term
from ..fuzzy.rulebase import Operators, RuleBase, Variable, rounded
from ..jit import Floats
from .genes import DIGITS, Genes

# Together these give any curve that is straight between five evenly spaced points.
TIMES = {
    "any": Term("trapezoid", (0, 0, 1, 1)),
    "very_early": Term("triangle", (0, 0, 0.25)),
    "early": Term("triangle", (0, 0, 0.5)),
    "late": Term("triangle", (0.5, 1, 1)),
    "very_late": Term("triangle", (0.75, 1, 1)),
}
KNOTS = np.linspace(0, 1, 5)
TIME, HIGH = "progress", "high"
CLOCK = "time"  # the input that reads the progress
STEP, TIME_STEP = 0.3, 0.2  # of the search, as shares of `unit`
GIVEN_STEP = 0.1  # as a share of an amount that the user gave
RATES = -0.5, 0.5  # powers of ten in one iteration


class Cause(NamedTuple):
    """A rule's condition. A link also has the first `parameter` that it changes."""

    condition: Condition
    parameter: str = ""

    @property
    def clause(self) -> Is:
        return next(clauses(self.condition))


ALWAYS = Cause(Is(CLOCK, "any"))
Profile = Mapping[Cause, float]  # a curve over time, as a weight for each rule of time


def unit(output: Variable) -> float:
    """A change that is large enough to matter, and small enough to do no great harm."""
    if output.mode == "add":
        return 0.12
    return min(output.width / 4, 1.5) if output.log else output.width / 4


@dataclass(frozen=True)
class Sum:
    """Outputs go by their parameters. `words` has the names that the user gave to amounts, each
    with its amount."""

    inputs: Mapping[str, Variable]
    outputs: Mapping[str, Variable]
    amounts: Mapping[Cause, Mapping[str, float]]
    options: Mapping[str, bool | int | float | str]
    operators: Operators = field(default_factory=Operators)
    words: Mapping[tuple[Cause, str], tuple[str, float]] = field(default_factory=dict)

    @property
    def links(self) -> list[Cause]:
        return [cause for cause in self.amounts if cause.parameter]

    def profile(self, progress: ArrayLike, values: ArrayLike) -> Profile:
        """The curve of its rules of time that comes nearest to these values."""
        causes = [cause for cause in self.amounts if not cause.parameter]
        weights = np.linalg.lstsq(_grades(causes, progress), np.asarray(values, float))[0]
        return dict(zip(causes, weights.tolist(), strict=True))

    def course(self, parameter: str, progress: ArrayLike) -> Floats:
        """What the rules of time give an output."""
        amounts = {c: row[parameter] for c, row in self.amounts.items() if not c.parameter}
        output = self.outputs[parameter]
        return curve(amounts, progress).clip(output.low, output.high)

    def shifted(self, parameter: str, profile: Profile, factor: float) -> Sum:
        amounts = {cause: dict(row) for cause, row in self.amounts.items()}
        for cause, weight in profile.items():
            amounts[cause][parameter] += factor * weight
        return replace(self, amounts=amounts)

    def following(self, parameter: str, progress: ArrayLike, values: ArrayLike) -> Sum:
        """With the rules of time set to these values of an output."""
        changed = {
            cause: {**self.amounts[cause], parameter: weight}
            for cause, weight in self.profile(progress, values).items()
        }
        return replace(self, amounts={**self.amounts, **changed})

    def with_input(self, variable: Variable) -> Sum:
        """A signal from a file goes by its function, and a parameter that is read is "present"."""
        name = str(variable.binding).rpartition(":")[2]
        while name in self.outputs or name in self.inputs:
            name = f"present_{name}"
        return replace(self, inputs={**self.inputs, name: variable})

    def with_link(self, link: Cause, amount: float, grades: Profile) -> Sum:
        """The rules of time give up what the link adds on average, so it brings feedback alone."""
        linked = replace(self, amounts={**self.amounts, link: {link.parameter: amount}})
        return linked.shifted(link.parameter, grades, -amount)

    def without(self, cause: Cause) -> Sum:
        return replace(self, amounts={c: row for c, row in self.amounts.items() if c != cause})

    def as_rate(self, parameter: str, iterations: float, first: str | None) -> Sum:
        """The same schedule of a logarithmic output, as a factor in each iteration. The option
        `first` holds the parameter's first value."""
        old, progress = self.outputs[parameter], np.linspace(0, 1, 41)
        new = replace(old, low=RATES[0], high=RATES[1], mode="add")
        new = replace(new, limits=(_short(10**old.low), _short(10**old.high)))
        course = self.course(parameter, progress)
        options = {**self.options, first: _short(10 ** course.item(0))} if first else self.options
        changed = replace(self, outputs={**self.outputs, parameter: new}, options=options)
        return changed.following(parameter, progress, np.gradient(course, progress) / iterations)

    def within_ranges(self) -> Sum:
        """With its rules of time no further out than the ends of the ranges, where a small change
        has an effect again."""
        found = self
        for name in self.outputs:
            amounts = {c: row[name] for c, row in self.amounts.items() if not c.parameter}
            if (curve(amounts, KNOTS) != (course := self.course(name, KNOTS))).any():
                found = found.following(name, KNOTS, course)
        return found

    def tidied(self) -> Sum:
        """A parameter that never leaves an end of its range has just that end as its value, and
        the rules of time leave out amounts of 0."""
        amounts = {cause: dict(row) for cause, row in self.amounts.items()}
        for name in self.outputs.keys() - {
            name for link in self.links for name in self.amounts[link]
        }:
            if np.ptp(course := self.course(name, KNOTS)) == 0:
                for row in amounts.values():
                    row.pop(name, None)
                amounts[ALWAYS] = {**self.amounts[ALWAYS], **amounts[ALWAYS], name: course.item(0)}
        for row in (
            row for cause, row in amounts.items() if cause != ALWAYS and not cause.parameter
        ):
            for name in [k for k, v in row.items() if not rounded(v, self.outputs[k], DIGITS)]:
                del row[name]
        return replace(self, amounts={cause: row for cause, row in amounts.items() if row})

    def rules(self) -> RuleBase:
        read, words = [c for cause in self.amounts for c in clauses(cause.condition)], self._words()
        inputs = {
            name: replace(v, terms={k: t for k, t in v.terms.items() if k in used})
            for name, v in self.inputs.items()
            if (used := {clause.term for clause in read if clause.variable == name})
        }
        terms: dict[str, dict[str, Term]] = {name: {} for name in self.outputs}
        for (cause, name), word in words.items():
            amount = rounded(self.amounts[cause][name], self.outputs[name], DIGITS)
            terms[name][word] = Term("constant", (amount,))
        table = {
            f"R{n}": Rule(c.condition, (*(Is(k, words[c, k]) for k in row),))
            for n, (c, row) in enumerate(self.amounts.items(), 1)
        }
        outputs = {name: replace(v, terms=terms[name]) for name, v in self.outputs.items()}
        return RuleBase(inputs, outputs, table, operators=self.operators, options=self.options)

    def genes(self, grades: Mapping[Cause, Profile]) -> Genes:
        """A change of a link's amount leaves its average effect to the rules of time."""
        names = {key: f"{key[1]}.{word}" for key, word in self._words().items()}
        directions = {}
        for (cause, name), coordinate in names.items():
            output = self.outputs[name]
            step = unit(output) * (STEP if cause.parameter or cause == ALWAYS else TIME_STEP)
            step /= 3 if output.mode == "add" and not cause.parameter else 1  # rates pile up
            if (cause, name) in self.words:
                step = min(step, GIVEN_STEP * abs(self.words[cause, name][1]))
            along = {names[c, name]: -step * weight for c, weight in grades.get(cause, {}).items()}
            directions[coordinate] = along | {coordinate: step}
        given = {c.variable for cause, _ in self.words for c in clauses(cause.condition)}
        rules = self.rules()
        return Genes(rules, fixed={CLOCK, *given} & {*rules.inputs}, directions=directions)

    def tuned(self, rules: RuleBase) -> Sum:
        """With the numbers of this rule base, which came from its `genes`."""
        amounts = {
            cause: {
                c.variable: rules.outputs[c.variable].terms[c.term].numbers[0]
                for c in rule.conclusions
            }
            for cause, rule in zip(self.amounts, rules.rules.values(), strict=True)
        }
        inputs = {**self.inputs, **rules.inputs, CLOCK: self.inputs[CLOCK]}
        return replace(self, inputs=inputs, amounts=amounts, options=rules.options)

    def _words(self) -> dict[tuple[Cause, str], str]:
        """The name of each amount. Those that would share a name are told apart by their cause."""
        words = {}
        for cause, row in self.amounts.items():
            for name, amount in row.items():
                pair = (
                    ("lower", "higher") if self.outputs[name].mode == "set" else ("shrunk", "grown")
                )
                words[cause, name] = "usual" if cause == ALWAYS else pair[amount >= 0]
                word, first = self.words.get((cause, name), ("", 0))
                if amount * first > 0:  # the user's word holds unless the sign has turned
                    words[cause, name] = word
        counts = Counter((name, word) for (_, name), word in words.items())
        for (cause, name), word in words.items():
            if counts[name, word] > 1:
                why = f"by_{cause.clause.variable}" if cause.parameter else cause.clause.term
                word = f"{word}_{why}"
                while word in (w for (_, other), w in words.items() if other == name):
                    word += "_too"
                words[cause, name] = word
        return words


def output_for(parameter: str, low: float, high: float, log: bool) -> Variable:
    return Variable(low, high, {}, parameter, defuzzifier="wtsum", clamp=True, log=log)


def blank(
    outputs: Mapping[str, Variable], options: Mapping[str, bool | int | float | str], timed: bool
) -> Sum:
    """Constants, or with `timed` a schedule, in which every amount is still 0."""
    causes = [Cause(Is(CLOCK, term)) for term in TIMES] if timed else [ALWAYS]
    amounts = {cause: dict.fromkeys(outputs, 0.0) for cause in causes}
    return Sum({CLOCK: Variable(0, 1, TIMES, TIME)}, outputs, amounts, options)


def curve(profile: Profile, progress: ArrayLike) -> Floats:
    return _grades([*profile], progress) @ np.array([*profile.values()])


def _grades(causes: list[Cause], progress: ArrayLike) -> Floats:
    return np.column_stack([TIMES[c.clause.term](np.asarray(progress, float)) for c in causes])


def _short(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")
