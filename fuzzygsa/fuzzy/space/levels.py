"""How the constant and linear terms of a Sugeno output move."""

from collections.abc import Container, Mapping, Sequence

import numpy as np

from ..model.membership import Floats
from ..model.numbers import Function
from ..model.variables import Variable
from .coordinates import Coordinates

STEP = 0.03  # of the output's range
STEEPEST = 2  # a slope may take the output across its range this many times


class Levels:
    """A term's first coordinate is its value at the middle of the inputs, so that its slopes turn
    it about that point. Both ends of a type-2 term move alike."""

    def __init__(
        self,
        name: str,
        output: Variable,
        inputs: Mapping[str, Variable],
        functions: Sequence[Function],
        held: Container[str],
        coordinates: Coordinates,
    ) -> None:
        read = [key for key in inputs if key in output.slope_inputs]
        labels, start = [label for label in output.terms if label not in held], len(coordinates)
        middle, margin = {key: inputs[key].middle for key in read}, output.width / 2 * bool(read)
        ends, group = (output.low - margin, output.high + margin), name
        if output.defuzzifier == "wtsum":  # a term is one of several summands, of either sign
            ends, group = (
                (min(output.low, 0) - output.width, max(output.high, 0) + output.width),
                "",
            )
        for label in labels:
            term = output.terms[label]
            coordinates.add(
                f"{name}.{label}", term.level(middle), *ends, STEP * output.width, group=group
            )
            for key, slope in zip(read, term.slopes_for(read), strict=True):
                unit = output.width / inputs[key].width
                coordinates.add(
                    f"{name}.{label}.{key}", slope, -STEEPEST * unit, STEEPEST * unit, STEP * unit
                )
        self._coordinates = slice(start, len(coordinates))
        self._first = np.array([c.value for c in coordinates[start:]]).reshape(-1, 1 + len(read))
        moving, rows = (
            [f for f in functions if f.label not in held],
            {k: n for n, k in enumerate(labels)},
        )
        self._rows = np.array([rows[f.label] for f in moving], int)
        columns = [n for n, key in enumerate(inputs) if key in read]
        places = [[f.begin, *(f.end + 1 + n for n in columns)] for f in moving]
        self._places = np.array(places, int).reshape(-1, 1 + len(read))
        self._mixing = np.eye(1 + len(read))
        self._mixing[1:, 0] = [-value for value in middle.values()]

    def write(self, x: Floats, numbers: Floats) -> None:
        """Change the numbers, which are still the first ones, to those of this vector."""
        changes = x[self._coordinates].reshape(self._first.shape) - self._first
        numbers[self._places] += (changes @ self._mixing)[self._rows]
