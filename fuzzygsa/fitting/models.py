"""A rule base evaluated on many rows, with other numbers each time, in little memory."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..controller import FuzzyController
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats, Ints

CHUNK_NUMBERS = 2_000_000  # that one part of the rows may take


class Rows(NamedTuple):
    """A row for each case, with a column for each input in `x` and for each output in `y`."""

    x: Floats
    y: Floats

    def part(self, places: Ints | slice) -> "Rows":
        return Rows(self.x[places], self.y[places])


class Evaluated(NamedTuple):
    """Some of the rows. `x` is within the ranges, and `outputs` is NaN where no rule fires."""

    x: Floats
    y: Floats
    outputs: Floats
    firing: Floats


def evaluated(
    controller: FuzzyController, rules: RuleBase, rows: Rows, width: int = 0
) -> Iterator[Evaluated]:
    """`rules` need only have the controller's variables and rules. `width` is how many numbers the
    caller makes of each row."""
    inputs, outputs = rows.x.shape[1], rows.y.shape[1]
    size = max(CHUNK_NUMBERS // max(controller.row_length, width), 4 * width, 1)
    for start in range(0, len(rows.x), size):
        x, y = rows.part(slice(start, start + size))
        table = np.empty((len(x), controller.row_length))
        table[:, :inputs] = x
        controller.complete(table, 0, len(table))
        found = table[:, inputs : inputs + outputs], table[:, -len(rules.rules) :]
        yield Evaluated(table[:, :inputs], y, *found)


def outputs_at(controller: FuzzyController, rules: RuleBase, rows: Rows) -> Floats:
    return np.concatenate([part.outputs.copy() for part in evaluated(controller, rules, rows)])


def filled(outputs: Floats, rules: RuleBase) -> Floats:
    """Where no rule fires, an output counts as its default, or else as the middle of its range."""
    defaults = [v.middle if v.default is None else v.default for v in rules.outputs.values()]
    return np.where(np.isnan(outputs), defaults, outputs)


def error_of(controller: FuzzyController, rules: RuleBase, rows: Rows) -> float:
    return root_mean_square(filled(outputs_at(controller, rules, rows), rules) - rows.y)


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors * errors)))


def linear_model(rows: Rows) -> Floats:
    """By least squares: a row of constants, then a row of slopes for each input."""
    centre, spread = rows.x.mean(axis=0), rows.x.std(axis=0)
    spread[np.ptp(rows.x, axis=0) == 0] = np.inf
    slopes = np.linalg.lstsq((rows.x - centre) / spread, rows.y - rows.y.mean(axis=0))[0]
    slopes /= spread[:, None]
    return np.vstack((rows.y.mean(axis=0) - centre @ slopes, slopes))
