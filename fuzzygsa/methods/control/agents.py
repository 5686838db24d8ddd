"""A rule base evaluated for every agent at once."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...controller import FuzzyController
from ...jit import Floats, lean_kernel
from ...population.parameters import Value


class AgentRules:
    """Its table has a row for each agent, laid out as the controller's rows are.

    `outputs` has, for each one that steers, its column, scale, offset and limits. `values` then
    gets a row for each, in the units of its parameter, and `singles` the value that all agents
    share, or NaN. `extremes` has each variable's least and greatest value.
    """

    def __init__(self, controller: FuzzyController, outputs: Sequence[Sequence[float]]) -> None:
        self._complete, self._inputs = controller.completer(), len(controller.rules.inputs)
        self._variables = self._inputs + len(controller.rules.outputs)
        self._outputs, self.singles = np.array(outputs, float), np.empty(len(outputs))
        self.table = np.empty((0, controller.row_length))

    def evaluate(self, row: Floats, apart: Mapping[int, Value], agents: int) -> bool:
        """`row` has the inputs that all agents share, and `apart` the others by column."""
        if len(self.table) != agents:
            self.table = np.empty((agents, row.size))
        table = self.table
        if len(apart) < self._inputs:
            table[:] = row
        for n, values in apart.items():
            table[:, n] = values
        self._complete(table, 0, agents)
        return self.summarise(row)

    def summarise(self, row: Floats) -> bool:
        """The row receives the means. False if some agent has NaN for an input or an output."""
        self.extremes = np.empty((2, self._variables))
        self.values = np.empty((len(self.singles), len(self.table)))
        return _summary(self.table, self._outputs, row, self.extremes, self.values, self.singles)


@lean_kernel
def _summary(
    table: Floats, outputs: Floats, means: Floats, extremes: Floats, values: Floats, singles: Floats
) -> bool:
    agents, is_whole = len(table), True
    for n in range(means.size):
        means[n] = 0.0
    for i in range(agents):
        for n in range(means.size):
            means[n] += table[i, n]
    for n in range(means.size):
        means[n] /= agents
    for n in range(extremes.shape[1]):
        low = high = table[0, n]
        for i in range(agents):
            low, high = min(low, table[i, n]), max(high, table[i, n])
        if np.isnan(means[n]):
            low, high, is_whole = np.nan, np.nan, False
        elif low == high:  # so that equal values give exactly that value
            means[n] = low
        extremes[0, n], extremes[1, n] = low, high
    for k in range(singles.size):
        n, scale, offset = int(outputs[k, 0]), outputs[k, 1], outputs[k, 2]
        for i in range(agents):
            values[k, i] = min(max((table[i, n] - offset) / scale, outputs[k, 3]), outputs[k, 4])
            singles[k] = values[k, i] if i == 0 or values[k, i] == singles[k] else np.nan
    return is_whole
