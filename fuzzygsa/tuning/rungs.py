"""The three searches of a discovery, for constants, a schedule and rules with feedback."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..errors import log
from ..fuzzy.model.language import Is
from ..fuzzy.rulebase import Variable
from ..population.parameters import Parameter
from ..study.plan.model import Arm
from .links import HIGH, TIME, Cause, Profile, Sum, blank, output_for, unit
from .race import Entrant, Team, race
from .scope import Scope
from .search import Search, at_least
from .survey import differs_by_agent, grades, screened, survey

RACED = 0.5  # of the generations of the rules; the rest tunes their numbers
MAX_LINKS = 6
DECIDING_RUNS = 24  # between two starts
MARGIN = 2  # powers of ten by which a logarithmic parameter may pass its defaults

Strengths = Mapping[object, pd.Series]


@dataclass
class Rungs:
    """Each search has the same generations, and starts from the result of the one before it.
    `history` has their mean scores, and `tried` the signals that passed the screening."""

    search: Search
    default: Arm
    scope: Scope
    generations: int
    advance: Callable[[], None]
    history: dict[str, list[float]] = field(default_factory=dict)
    tried: list[str] = field(default_factory=list)
    entrants: int = 0

    def __post_init__(self) -> None:
        self._defaults = survey(self.search, self.default, [*self.scope.parameters])

    def constant(self) -> Sum:
        return self._tuned("constant", self._start(timed=False))

    def schedule(self, constant: Sum) -> Sum:
        """If the defaults change with time and beat the constants, it starts from them."""
        start = self._start(timed=True)
        flat = replace(start, amounts={**self._blank(True).amounts, **constant.amounts})
        if (np.ptp(self._defaults[[*self.scope.parameters]], axis=0) > 0).any():
            training = self.search.training
            tasks = at_least(DECIDING_RUNS, training, f"start {training.seed}")
            if self.search.gains(start.rules(), flat.rules(), tasks).mean() > 0:
                return self._tuned("schedule", start)
        return self._tuned("schedule", flat)

    def _tuned(self, name: str, start: Sum) -> Sum:
        rules, self.history[name] = self.search.run(start.genes({}), self.generations, self.advance)
        return start.tuned(rules).within_ranges()

    def with_feedback(self, base: Sum, most: int) -> Sum:
        """The base with at most so many new links, and with all its numbers tuned."""
        raced = range(1, math.ceil(RACED * self.generations) * (most > 0) + 1)
        found, scores = self._raced(base, min(most, MAX_LINKS), raced) if raced else (base, [])
        genes = found.genes(firing_profiles(found, firing(self.search, found)))
        rest = self.generations - len(raced)
        rules, last = self.search.run(genes, rest, self.advance, raced.stop)
        self.history["discovered"] = [*scores, *last]
        return found.tuned(rules)

    def _raced(self, base: Sum, most: int, generations: range) -> tuple[Sum, list[float]]:
        search, signals, is_asked = self.search, self.scope.signals, self.scope.is_asked
        table = survey(search, search.arm(base.rules()), signals)
        inputs = {str(v.binding): v for v in screened(table, base, signals, is_asked)}
        for signal in (signal for signal in signals if is_asked and signal not in inputs):
            log.warning(
                "the signal %s never varied in the recorded runs, so it is left out", signal
            )
        self.tried, known = [*inputs], base.inputs
        base = functools.reduce(Sum.with_input, inputs.values(), base)
        inputs = {name: v for name, v in base.inputs.items() if name not in known}
        profiles = {k: base.profile(table[TIME], grades(table, v)) for k, v in inputs.items()}
        steerable = self.default.setup.method.STEERED_BY
        entrants = [
            Entrant(Cause(Is(key, HIGH), name), is_rate)
            for key, variable in inputs.items()
            for name, output in base.outputs.items()
            if name in self.scope.linked
            if steerable[name].per_agent or not differs_by_agent(table, str(variable.binding))
            for is_rate in (False, True)[: 1 + (output.log and self._may_be_rate(base, name))]
        ]
        self.entrants = len(entrants)

        def build(team: Team) -> Sum:
            found = base
            for name in dict.fromkeys(link.parameter for link, is_rate in team if is_rate):
                iterations = table["count of iterations"].median()
                found = found.as_rate(name, iterations, self._first_option(name))
            for (link, _), strength in team.items():
                amount = strength * unit(found.outputs[link.parameter])
                found = found.with_link(link, amount, profiles[link.clause.variable])
            return found

        team, scores = race(
            search, entrants, lambda team: build(team).rules(), generations, most, self.advance
        )
        return build(team), scores

    def _may_be_rate(self, base: Sum, name: str) -> bool:
        is_linked = any(name in base.amounts[link] for link in base.links)
        return name in self.scope.parameters and base.outputs[name].mode == "set" and not is_linked

    def _blank(self, timed: bool) -> Sum:
        table = self._defaults
        outputs = {name: _output(name, p, table[name]) for name, p in self.scope.parameters.items()}
        return blank(outputs, self.scope.options, timed)

    def _start(self, timed: bool) -> Sum:
        """As near to the defaults as its rules can come."""
        table, start = self._defaults, self._blank(timed)
        for name, output in start.outputs.items():
            values = np.log10(table[name].clip(10**output.low)) if output.log else table[name]
            start = start.following(name, table[TIME], values)
        return start

    def _first_option(self, name: str) -> str | None:
        """The option that gives a parameter its first value, if there is one."""
        options, first = self.default.setup.method.options(), self._defaults[name].iloc[0]
        serving = (
            key for key in self.scope.parameters[name].options[::-1] if options.get(key) == first
        )
        return name if name in options else next(serving, None)


def firing(search: Search, found: Sum) -> Strengths:
    """The progress, and each rule's firing strength under its cause, in recorded runs."""
    table = survey(search, search.arm(rules := found.rules()), [TIME])
    strengths = zip(found.amounts, rules.rules, strict=True)
    return {TIME: table[TIME], **{cause: table[f"firing {label}"] for cause, label in strengths}}


def firing_profiles(found: Sum, strengths: Strengths) -> dict[Cause, Profile]:
    return {link: found.profile(strengths[TIME], strengths[link]) for link in found.links}


def _output(name: str, parameter: Parameter, defaults: pd.Series) -> Variable:
    """Its range holds the parameter's useful values, and its defaults."""
    low, high = parameter.span or (parameter.low, parameter.high)
    if not parameter.log:  # a default at an end of the span needs room on that side
        width = high - low
        low, high = low - width * (defaults.min() <= low), high + width * (defaults.max() >= high)
    room = 10**MARGIN if parameter.log else 1
    defaults = defaults[defaults > 0] if parameter.log else defaults
    low = max(min(low, defaults.min() / room), parameter.low)
    high = min(max(high, defaults.max() * room), parameter.high)
    if parameter.log:  # rounded inwards, so that the limits hold
        low, high = (
            math.ceil(100 * math.log10(low) - 1e-6),
            math.floor(100 * math.log10(high) + 1e-6),
        )
        low, high = low / 100, high / 100
    return output_for(name, float(low), float(high), parameter.log)
