"""The hybrid learning rule of ANFIS (Jang 1993).

Each epoch solves the consequents by least squares, and then moves the numbers of all the inputs'
membership functions together down the gradient of the squared error, by a step of length κ.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..fuzzy.inference.shapes import CODES, grade
from ..fuzzy.model.membership import SHAPES
from ..fuzzy.model.numbers import Function
from ..jit import Floats, Ints, lean_kernel
from .models import Evaluated, evaluated
from .sugeno import SugenoFit

DIFFERENCE = 1e-6  # the relative step of a grade's derivative


def epochs(fit: SugenoFit, step: float, moves_terms: bool) -> Iterator[Floats]:
    """The numbers of the terms after each epoch's least squares, without end."""
    gradient, numbers, errors = _Gradient(fit, moves_terms), fit.layout.values, list[float]()
    while True:
        numbers = fit.solved(numbers)
        yield numbers
        squares, direction = gradient.at(numbers)
        if (length := np.linalg.norm(direction)) > 0:
            numbers = gradient.moved(numbers, -step / length * direction)
        errors.append(squares)
        signs = [np.sign(new - old) for old, new in pairwise(errors[-5:])]
        if signs in ([-1, -1, -1, -1], [1, -1, 1, -1]):
            step, errors = step * (1.1 if signs[0] < 0 else 0.9), errors[-1:]


class _Gradient:
    """A coordinate is one number, or a corner that several terms share and go on sharing."""

    def __init__(self, fit: SugenoFit, moves_terms: bool) -> None:
        rules, self._fit = fit.rules, fit
        self._functions = [f for f in fit.layout.functions if f.side == "inputs"]
        places = {(f.variable, f.label): n for n, f in enumerate(self._functions)}
        self._reads = np.zeros((len(rules.rules), len(places)))
        for r, (label, rule) in enumerate(rules.rules.items()):
            premises = rule.premises if moves_terms else {}
            if premises is None or any(clause.hedges for clause in premises.values()):
                raise _refusal(f"rule {label} is not a plain list of terms joined by “and”")
            self._reads[r, [places[name, c.term] for name, c in premises.items()]] = 1
        if moves_terms and rules.operators.conjunction not in ("product", "min"):
            raise _refusal(f"“and” is {rules.operators.conjunction}, and neither product nor min")
        keys = {place: key for f in self._functions for place, key in self._keys(f)}
        held = {
            keys.get(n)
            for f in self._functions
            if f.label in fit.held.terms[f[:2]]
            for n in range(f.begin, f.end)
        }
        self._moving = {
            place: key for place, key in keys.items() if key not in held and moves_terms
        }
        indices = {key: n for n, key in enumerate(dict.fromkeys(self._moving.values()))}
        self._coordinate, self._size = (
            {n: indices[key] for n, key in self._moving.items()},
            len(indices),
        )

    def _keys(self, function: Function) -> Iterator[tuple[int, object]]:
        """Each number that may move, with what it has in common with those that move with it."""
        variable, shape = self._fit.rules.inputs[function.variable], SHAPES[function.term.shape]
        for place in function.places("x" if shape.linear else "xwsn"):
            x = self._fit.layout.values.item(place)
            if not (shape.ordered or shape.linear):
                yield place, place
            elif variable.low < x < variable.high:
                yield place, (function.variable, x)

    def at(self, numbers: Floats) -> tuple[float, Floats]:
        """The sum of the squared errors, and its gradient."""
        fit, squares, gradient = self._fit, 0.0, np.zeros(self._size)
        for part in evaluated(fit.controller(numbers), fit.rules, fit.rows):
            errors = np.nan_to_num(part.outputs - part.y)
            squares += float(np.square(errors).sum())
            if self._size:
                self._add(gradient, part, self._by_firing(part, errors, numbers), numbers.copy())
        return squares, gradient

    def _by_firing(self, part: Evaluated, errors: Floats, numbers: Floats) -> Floats:
        """The derivatives by the logarithm of each rule's strength, a column each."""
        slopes = np.zeros(part.firing.shape)
        for output in self._fit.outputs:
            levels, error = output.levels(part.x, numbers), errors[:, [output.column]]
            if output.is_mean:
                total = (part.firing @ output.concludes).sum(axis=1, keepdims=True)
                levels -= np.nan_to_num(part.outputs[:, [output.column]])
                error = error / np.where(total > 1e-300, total, np.inf)
            slopes += error * (part.firing * (levels @ output.concludes.T))
        return slopes

    def _add(self, gradient: Floats, part: Evaluated, by_firing: Floats, numbers: Floats) -> None:
        """A strength is in proportion to each of its grades under the product, and to the least
        of them under min."""
        rules, columns = self._fit.rules, [*self._fit.rules.inputs]
        by_grade = by_firing @ self._reads
        for n, f in enumerate(self._functions):
            function, column = (
                np.array([CODES[f.term.shape], f.begin, f.end]),
                columns.index(f.variable),
            )
            x, grades = np.ascontiguousarray(part.x[:, column]), np.empty(len(part.x))
            _grades(function, numbers, x, grades)
            slopes = by_grade[:, n]
            if rules.operators.conjunction == "min":
                is_least = part.firing >= grades[:, None] * self._fit.weights * (1 - 1e-12)
                slopes = (by_firing * is_least) @ self._reads[:, n]
            slopes = slopes / np.where(grades > 1e-300, grades, np.inf)
            for place in (place for place in range(f.begin, f.end) if place in self._coordinate):
                is_position = f.term.kinds[place - f.begin] == "x"
                h = DIFFERENCE * (
                    rules.inputs[f.variable].width if is_position else abs(numbers[place]) or 1
                )
                gradient[self._coordinate[place]] += _slope(function, numbers, place, h, x, slopes)

    def moved(self, numbers: Floats, step: Floats) -> Floats:
        """An input whose corners would pass one another, or leave its range, stays as it is."""
        moved = numbers.copy()
        moved[[*self._coordinate]] += step[[*self._coordinate.values()]]
        for name, variable in self._fit.rules.inputs.items():
            cornered = (
                f
                for f in self._functions
                if f.variable == name and not {*f.term.kinds} & {"w", "s"}
            )
            places = [place for f in cornered for place in f.places("x")]
            old, new = (
                np.append(n[places], (variable.low, variable.high)) for n in (numbers, moved)
            )
            if (np.sign(old[:, None] - old) != np.sign(new[:, None] - new)).any():
                moved[places] = numbers[places]
        return moved


def _refusal(why: str) -> InputError:
    return InputError(f'anfis cannot fit these rules, since {why}; use a method such as "auto"')


@lean_kernel
def _grades(function: Ints, numbers: Floats, x: Floats, grades: Floats) -> None:
    for n in range(x.size):
        grades[n] = grade(function, numbers, x[n])


@lean_kernel
def _slope(
    function: Ints, numbers: Floats, place: int, h: float, x: Floats, weights: Floats
) -> float:
    """The derivative of a weighted sum of grades by one number, from a central difference."""
    value, total = numbers[place], 0.0
    for n in range(x.size):
        numbers[place] = value + h
        above = grade(function, numbers, x[n])
        numbers[place] = value - h
        total += weights[n] * (above - grade(function, numbers, x[n]))
    numbers[place] = value
    return total / (2 * h)
