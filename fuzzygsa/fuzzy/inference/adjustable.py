"""An engine for one rule base with other numbers, which is made in microseconds.

The default engine samples each term finely, which takes milliseconds. This one computes an input's
grades from the terms' numbers whenever it is asked, and samples only Mamdani outputs. The rest of
the inference is the same kernel.
"""

import functools
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from ...jit import Floats, Ints, lean_kernel
from ..model.numbers import Numbers
from ..model.system import FuzzySystem
from . import kernels, sampling
from .compiled import CompiledEngine, work_space
from .infer import infer
from .kernels import CROSSINGS, FIRST, LAST, REFINED, SIZE, SLOPES, START, STOP
from .shapes import CODES, grade


class _Area(NamedTuple):
    """An output whose terms are sampled: on `filling`, and at some numbers plus their `offsets`."""

    row: int
    first: int
    last: int
    terms: int  # the first curves; the others are lower functions
    corners: Ints
    offsets: Floats
    filling: Floats
    is_refined: bool  # whatever the widths of its terms


class AdjustableEngine:
    """`functions` has a row for each curve of the default engine. See `shapes.grade`."""

    # Set by `adjusted`: the terms' numbers, and the kernel's arguments around its curves.
    _numbers: Floats
    _curves: Floats
    _before: tuple[Any, ...]
    _after: tuple[Any, ...]
    _completers: dict[int, Callable[[Floats, int, int], None]]

    def __init__(self, base: CompiledEngine, layout: Numbers) -> None:
        rules, self._layout = base.rules, layout
        self.row_length, self.has_intervals, self._room = (
            base.row_length,
            base.has_intervals,
            base._room,
        )
        self._functions = np.array(
            [(CODES[f.term.shape], f.begin, f.end) for f in layout.functions]
        )
        self._base = base._arguments
        self._areas = [*self._find_areas(rules, base._variables)]
        length = max([2, *(area.filling.size + area.corners.size for area in self._areas)])
        self._grids, self._variables = np.zeros((len(base._grids), length)), base._variables.copy()
        self._grids[:, :2] = [(variable.low, variable.high) for *_, variable in rules.variables()]
        self._variables[:, SIZE] = 2
        places = np.arange(len(rules.inputs))
        self._terms = np.array(  # where in the numbers each entry of the table of terms lies
            [
                [f.begin, f.end, *(f.end + 1 + places if f.term.is_sugeno else 0 * places)]
                for f in layout.functions
            ]
        )
        curves = base._numbers["outputs"]
        pairs = [
            (curves[c], len(base._curves) + n)
            for n, rule in enumerate(rules.rules.values())
            for c in rule.conclusions
        ]
        self._pairs, self._lowers = np.array(pairs), base._lowers
        self._own_terms = np.array(
            [
                [*rules.outputs[c.variable].terms].index(c.term)
                for rule in rules.rules.values()
                for c in rule.conclusions
            ]
        )

    @classmethod
    def of(cls, rules: FuzzySystem, layout: Numbers) -> Self | None:
        """None for rules with hedges or chains, which need the default engine."""
        base = CompiledEngine(rules)
        has_hedges = any(c.hedges for rule in rules.rules.values() for c in rule.conclusions)
        clauses = (clause for side in base._numbers.values() for clause in side)
        if has_hedges or "chained" in rules.kinds or any(clause.hedges for clause in clauses):
            return None
        return cls(base, layout) if len(base._curves) == len(layout.functions) else None

    def _find_areas(self, rules: FuzzySystem, table: Ints) -> Iterator[_Area]:
        for row, (name, output) in enumerate(rules.outputs.items(), len(rules.inputs)):
            if table[row, kernels.DEFUZZIFIER] >= kernels.WEIGHTED_MEAN:
                continue
            rows = [n for n, f in enumerate(self._layout.functions) if f[:2] == ("outputs", name)]
            corners, edge = [], sampling._edge(output)
            for function in (self._layout.functions[n] for n in rows):
                for place in function.places("x"):
                    x = self._layout.values[place] + np.array([-edge, 0, edge])
                    jumps = abs(function.term(x) - function.term(x[1:2])) > 1e-4
                    corners += [
                        (place, side * edge) for side in (-1, 0, 1) if jumps[side + 1] or not side
                    ]
            is_plain = sampling.is_linear(output) and output.defuzzifier == "centroid"
            filling = np.linspace(
                output.low, output.high, sampling.COARSE if is_plain else sampling.FINE
            )
            is_refined = not is_plain or (rules.operators.implication, output.aggregation) != (
                "min",
                "max",
            )
            places, offsets = map(np.array, zip(*corners, strict=True))
            yield _Area(
                row, rows[0], rows[-1] + 1, len(output.terms), places, offsets, filling, is_refined
            )

    def adjusted(self, numbers: Floats, weights: Floats, conclusions: Ints | None) -> Self:
        """`conclusions` has the index of each conclusion's term, if any has changed."""
        _, _, _, table, _, lowers, program, pairs, factors, areas, _, means = self._base
        grids, variables = self._grids.copy(), self._variables.copy()
        curves, table = np.zeros((len(self._functions), grids.shape[1])), table.copy()
        for area in self._areas:
            corners = (numbers[area.corners] + area.offsets).clip(*area.filling[[0, -1]])
            grid = np.sort(np.concatenate((area.filling, corners)))
            shown = grids[area.row], variables[area.row], curves, table
            _sample(
                self._functions,
                numbers,
                area.first,
                area.last,
                area.terms,
                grid,
                area.is_refined,
                *shown,
            )
        if conclusions is not None:
            concluded = self._pairs[:, 0] + conclusions - self._own_terms
            pairs = np.empty_like(pairs)
            order = concluded.argsort(kind="stable")
            pairs[0, :, 0], pairs[1, :, 0] = concluded[order], self._lowers[concluded[order]]
            pairs[:, :, 1] = self._pairs[order, 1]
        factors = np.concatenate((factors[: len(variables)], weights))
        vars(engine := object.__new__(type(self))).update(vars(self))
        engine._numbers, engine._curves, engine._completers = numbers, curves, {}
        engine._before, engine._after = (
            (grids, variables),
            (table, numbers[self._terms], lowers, program, pairs, factors, areas, areas, means),
        )
        return engine

    def completer(self) -> Callable[[Floats, int, int], None]:
        """As in the default engine. The inputs' curves are work space here."""
        arguments = *self._before, self._curves.copy(), *self._after, *work_space(self._room)
        return functools.partial(_infer, self._functions, self._numbers, arguments)

    def complete(self, rows: Floats, first: int, last: int) -> None:
        """Each thread keeps its work space, since a simulation makes many calls."""
        if (completer := self._completers.get(thread := threading.get_ident())) is None:
            completer = self._completers[thread] = self.completer()
        completer(rows, first, last)


@lean_kernel
def _infer(
    functions: Ints, numbers: Floats, arguments: Any, rows: Floats, first: int, last: int
) -> None:
    """Each input's curves are set to their grades at its value, which interpolation then finds."""
    grids, variables, curves = arguments[0], arguments[1], arguments[2]
    for r in range(first, last):
        for v in range(arguments[4].shape[1] - SLOPES):
            x = min(max(rows[r, v], grids[v, 0]), grids[v, 1])
            for c in range(variables[v, FIRST], variables[v, LAST]):
                curves[c, 0] = curves[c, 1] = grade(functions[c], numbers, x)
        infer(*arguments, rows, r, r + 1)  # type: ignore[call-arg]


@lean_kernel
def _sample(
    functions: Ints,
    numbers: Floats,
    first: int,
    last: int,
    terms: int,
    places: Floats,
    is_refined: bool,
    grid: Floats,
    output: Ints,
    curves: Floats,
    table: Ints,
) -> None:
    """Fill in one output's grid, its row, and its curves with their rows, as the default does."""
    size, width = 0, places[-1] - places[0]
    for x in places:
        if size == 0 or x - grid[size - 1] > 0.01 * sampling.EDGE * width:
            grid[size], size = x, size + 1
    for c in range(first, last):
        start, stop = size, 0
        for n in range(size):
            curves[c, n] = grade(functions[c], numbers, grid[n])
            if curves[c, n] > 0:
                start, stop = min(start, n), n
        start, stop = max(min(start, stop) - 1, 0), min(stop + 2, size)
        table[c, START], table[c, STOP] = start, stop
        table[c, CROSSINGS] = max(table[c, CROSSINGS], functions[c, 2] - functions[c, 1]) + 2
        is_refined |= c < first + terms and grid[stop - 1] - grid[start] < sampling.NARROW * width
    output[SIZE], output[REFINED] = size, is_refined
