"""A rule base evaluated for every agent, in one compiled call."""

from collections.abc import Mapping

import numpy as np

from ...controller import FuzzyController
from ...jit import Floats, lean_kernel
from ...population.parameters import Value


class AgentRules:
    """Its table has a row for each agent, laid out as the controller's rows are."""

    def __init__(self, controller: FuzzyController) -> None:
        self._complete, self._inputs = controller.completer(), len(controller.rules.inputs)
        self._variables = self._inputs + len(controller.rules.outputs)
        self.table = np.empty((0, controller.row_length))

    def evaluate(self, row: Floats, apart: Mapping[int, Value], agents: int) -> Floats:
        """`row` has the inputs that all agents share, and `apart` the others by column. The row
        receives the means over the agents, and each variable's least and greatest value are
        returned. An output is NaN in all three if no rule fires for some agent."""
        if len(self.table) != agents:
            self.table = np.empty((agents, row.size))
        table = self.table
        if len(apart) < self._inputs:
            table[:, : self._inputs] = row[: self._inputs]
        for n, values in apart.items():
            table[:, n] = values
        self._complete(table, 0, agents)
        return self.summarise(row)

    def summarise(self, row: Floats) -> Floats:
        _summary(self.table, row, extremes := np.empty((2, self._variables)))
        return extremes

    def column(self, n: int, scale: float, offset: float, low: float, high: float) -> Floats:
        """An output in the units of its parameter, and within its limits."""
        _column(self.table, n, scale, offset, low, high, values := np.empty(len(self.table)))
        return values


@lean_kernel
def _column(
    table: Floats, n: int, scale: float, offset: float, low: float, high: float, out: Floats
) -> None:
    for i in range(out.size):
        out[i] = min(max((table[i, n] - offset) / scale, low), high)


@lean_kernel
def _summary(table: Floats, means: Floats, extremes: Floats) -> None:
    agents, variables = len(table), extremes.shape[1]
    for n in range(means.size):
        means[n] = 0.0
    for i in range(agents):
        for n in range(means.size):
            means[n] += table[i, n]
    for n in range(means.size):
        means[n] /= agents
    for n in range(variables):
        low = high = table[0, n]
        for i in range(agents):
            low, high = min(low, table[i, n]), max(high, table[i, n])
        if np.isnan(means[n]):
            low = high = np.nan
        elif low == high:  # so that equal values give exactly that value
            means[n] = low
        extremes[0, n], extremes[1, n] = low, high
