"""A fuzzy controller within one run."""

import math
from collections.abc import Mapping
from operator import add, mul
from typing import Any

import numpy as np
from numpy import ndarray

from ...controller import FuzzyController
from ...errors import InputError
from ...fuzzy.rulebase import Variable
from ...jit import Floats
from ...observer import Signal, Signals
from ...population.parameters import Steerable, Value, collapsed, mean_of
from ...population.swarm import Swarm
from .agents import AgentRules
from .bindings import steered_parameters, whole_swarm_only
from .spread import Spread

_ANY = -math.inf, math.inf
_EXPONENTS = -150.0, 150.0  # so that the product of two such powers is a number


def _bounds(output: Variable, limits: tuple[float, float]) -> tuple[float, float]:
    """Of what an output gives, before a logarithm is undone."""
    return _EXPONENTS if output.log else _ANY if output.mode == "add" else limits


def _scaled(signal: Signal, scale: float, offset: float) -> Signal:
    return signal if (scale, offset) == (1, 0) else lambda swarm: signal(swarm) * scale + offset


def _within(value: Value, low: float, high: float) -> Value:
    if isinstance(value, ndarray):
        return collapsed(np.minimum(np.maximum(value, low), high))
    return low if value < low else high if value > high else value


class RunningRules:
    """A fuzzy controller within one run: signals in, parameters out, and a record of both."""

    STATE = ("rows", "unfired", "spread", "sums")

    def __init__(
        self, controller: FuzzyController, signals: Mapping[str, Signal], parameters: Steerable
    ) -> None:
        rules = controller.rules
        self.sets = steered_parameters(rules)
        self.controller, self._complete = controller, controller.completer()
        self._parameters, self._names = parameters, rules.column_names()
        self._inputs = [
            (n, _scaled(signals[str(v.binding)], v.scale, v.offset))
            for n, v in enumerate(rules.inputs.values())
        ]
        numbered = enumerate(rules.outputs.values(), len(rules.inputs))
        bound = [(n, v, v.binding) for n, v in numbered if v.binding]
        limits = {name: (float(p.low), float(p.high)) for name, p in parameters.items()}
        self._outputs = [
            (n, name, float(v.scale), float(v.offset), *_bounds(v, limits[name]))
            for n, v, name in bound
        ]
        self._powers = [
            (name, *(_ANY if v.mode == "add" else limits[name])) for _, v, name in bound if v.log
        ]
        self._added = [
            (
                self._names[n],
                name,
                signals[name],
                mul if v.log else add,
                *(v.limits or limits[name]),
            )
            for n, v, name in bound
            if v.mode == "add"
        ]
        self._shared = [(n, v.sharing) for n, v, _ in bound if v.sharing != "own"]
        self.unfired = {name: 0 for name, v in rules.outputs.items() if v.binding}
        self._width = controller.row_length
        self.rows = np.empty((0, self._width))
        self._agents = AgentRules(controller, [(n, *rest) for n, _, *rest in self._outputs])
        self.spread = Spread()
        self.sums: dict[str, list[float]] = {column: [] for column, *_ in self._added}

    @property
    def rows(self) -> Floats:
        """A row an iteration so far: the inputs, the outputs and the rules' strengths."""
        return self._rows[: self._count]

    @rows.setter
    def rows(self, rows: Floats) -> None:
        self._count, self._rows = len(rows), np.empty((2 * len(rows) + 1024, self._width))
        self._rows[: len(rows)] = rows
        self._cells: Any = self._rows.ravel().data  # single numbers, in a third of NumPy's time

    def steer(self, signals: Signals, parameters: dict[str, Value]) -> None:
        """Put this iteration's outputs among the parameters."""
        r, swarm, apart = self._count, signals.swarm, {}
        if r == len(self._rows):
            self.rows = self._rows  # which makes more room
        cells, first = self._cells, r * self._width
        for n, signal in self._inputs:
            if type(value := signal(swarm)) is ndarray:
                apart[n] = value
            elif value == value:
                cells[first + n] = value
            else:
                raise self._not_a_number(n, r)
        if apart:
            self._for_each_agent(r, apart, swarm, parameters)
        else:
            self._complete(self._rows, r, r + 1)
            for n, parameter, scale, offset, low, high in self._outputs:
                value = cells[first + n]
                if value != value:
                    value = cells[first + n] = self._fall_back(r, n)
                value = (value - offset) / scale
                parameters[parameter] = low if value < low else high if value > high else value
        self._count = r + 1
        for name, low, high in self._powers:
            parameters[name] = _within(10.0 ** parameters[name], low, high)
        for column, name, present, join, low, high in self._added:
            parameters[name] = _within(join(present(swarm), parameters[name]), low, high)
            self.sums[column].append(mean_of(parameters[name]))

    def _not_a_number(self, n: int, r: int) -> InputError:
        return InputError(f"the input {self._names[n]} is NaN at iteration {r + 1}")

    def _for_each_agent(
        self, r: int, apart: Mapping[int, Value], swarm: Swarm, parameters: dict[str, Value]
    ) -> None:
        row, rules = self._rows[r], self._agents
        if not rules.evaluate(row, apart, swarm.agents) or self._shared:
            self._fill_and_share(r, swarm)
            rules.summarise(row)
        self.spread.note(r, self._names, rules.extremes)
        for k, single in enumerate(rules.singles.tolist()):
            n, parameter = self._outputs[k][:2]
            if single == single:
                parameters[parameter] = single
            elif self._parameters[parameter].per_agent:
                parameters[parameter] = rules.values[k]
            else:
                raise InputError(whole_swarm_only(f"the output {self._names[n]}", parameter))

    def _fill_and_share(self, r: int, swarm: Swarm) -> None:
        """Give a value to the agents for which no rule fires, and then share the outputs out."""
        table, outputs = self._agents.table, [*self.controller.rules.outputs.values()]
        for n in range(len(self._inputs)):
            if np.isnan(table[:, n]).any():
                raise self._not_a_number(n, r)
        for n, parameter, scale, offset, *_ in self._outputs:
            if (is_missing := np.isnan(table[:, n])).any():
                output, value = outputs[n - len(self._inputs)], self._fall_back(r, n)
                if output.default is None and output.mode == "set" and swarm.age > 1:
                    value = swarm.parameters[parameter]  # each agent's own
                    value = (
                        np.log10(np.maximum(value, 1e-150)) if output.log else value
                    ) * scale + offset
                np.copyto(table[:, n], value, where=is_missing)
        order = None
        for n, sharing in self._shared:
            if sharing == "mean":
                table[:, n] = mean_of(collapsed(table[:, n]))
            else:  # one order for all outputs, so that an agent gets another's whole set
                order = swarm.rng.permutation(swarm.agents) if order is None else order
                table[:, n] = table[order, n]

    def _fall_back(self, r: int, n: int) -> float:
        """An output's value where no rule reaches it: its default, or else what leaves its
        parameter as it was."""
        _, name, output = list(self.controller.rules.variables())[n]
        self.unfired[name] += 1
        if output.default is not None:
            return output.default
        if output.mode == "add":
            return output.offset
        return self._rows.item(r - 1, n) if r else output.middle

    def totals(self) -> dict[str, Floats]:
        """For each output that is added to its parameter, the course of that parameter."""
        return {column: np.array(sums) for column, sums in self.sums.items()}

    def record(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """The course of each variable and of each rule's strength."""
        rules = self.controller.rules
        columns = self.rows.T
        return (
            dict(zip(rules.column_names(), columns, strict=False)),
            dict(zip(rules.rules, columns[-len(rules.rules) :], strict=True)),
        )
