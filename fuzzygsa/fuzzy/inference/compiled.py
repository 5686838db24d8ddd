"""The default engine: a rule base laid out as arrays for the kernels."""

import functools
from collections.abc import Callable, Iterable

import numpy as np

from ...jit import Floats, Ints, unchecked
from ..model.language import Is
from ..model.system import FuzzySystem
from ..model.variables import AGGREGATIONS, DEFUZZIFIERS, T_NORMS, Variable
from . import kernels
from .infer import infer
from .program import Program
from .sampling import is_refined, is_weighted_mean, rounding_scale, sample

_METHODS = {name: code for code, name in enumerate(DEFUZZIFIERS)}
_METHODS |= {"wtaver": kernels.WEIGHTED_AVERAGE, "wtsum": kernels.WEIGHTED_SUM}


class CompiledEngine:
    """Holds no state between calls, so threads can share it.

    Given the inputs at the start of rows[first:last], `complete` fills in the rest: the outputs
    next, and the rules' strengths at the end. If it `has_intervals`, the ends of each output and
    the rules' lower strengths lie between those.
    """

    def __init__(self, rules: FuzzySystem) -> None:
        self.rules, self.has_intervals = rules, bool(rules.kinds)
        self.row_length = len(rules.inputs) + len(rules.outputs) + len(rules.rules)
        if self.has_intervals:
            self.row_length += 2 * len(rules.outputs) + len(rules.rules)
        self._lay_out()
        factors = [rounding_scale(variable) for _, _, variable in rules.variables()]
        factors += [rule.active_weight for rule in rules.rules.values()]
        program = Program(rules, self._numbers["inputs"], len(self._curves))
        upper = self._conclusions(program.strengths.values())
        lower = np.column_stack((self._lowers[upper[:, 0]], upper[:, 1]))
        outputs = self._variables[len(rules.inputs) :]
        areas = outputs[outputs[:, kernels.DEFUZZIFIER] < kernels.WEIGHTED_MEAN]
        is_plain = not (
            self.has_intervals or areas[:, [kernels.DEFUZZIFIER, kernels.REFINED]].any()
        )
        self._arguments = (
            self._grids,
            self._variables,
            self._curves,
            self._curve_table,
            self._terms,
            self._lowers if self.has_intervals else None,
            np.array(program.steps, np.int64),
            np.array((upper, lower)),
            np.array(factors, float),
            True if areas.size else None,
            True if areas.size and not is_plain else None,
            True if kernels.WEIGHTED_MEAN in outputs[:, kernels.DEFUZZIFIER] else None,
        )
        # Each step writes a register of its own, and one stays 0.
        self._room = max(len(self._curves) + len(program.steps) + 1, len(upper))

    def completer(self) -> Callable[[Floats, int, int], None]:
        """`complete` with work space of its own, for many calls in one thread. The rows must be a
        contiguous array of floats, which is not checked."""
        return functools.partial(self._infer, *self._arguments, *work_space(self._room))

    def complete(self, rows: Floats, first: int, last: int) -> None:
        infer(*self._arguments, *work_space(self._room), rows, first, last)

    @functools.cached_property
    def _infer(self) -> Callable[..., None]:
        return unchecked(infer, *self._arguments, *work_space(self._room), np.empty((1, 1)), 0, 1)

    def _lay_out(self) -> None:
        """The tables of variables and of curves. A variable's lower curves follow its own."""
        rules = self.rules
        sampled = [own for side in sample(rules) for own in side.values()]
        length = max(own.grid.size for own in sampled)
        count = sum(len(own.curves) + len(own.lowers) for own in sampled)
        self._grids = np.zeros((len(sampled), length))
        self._variables = np.zeros((len(sampled), 8), np.int64)
        self._curves, self._curve_table = np.zeros((count, length)), np.zeros((count, 3), np.int64)
        self._terms = np.zeros((count, kernels.SLOPES + len(rules.inputs)))
        self._lowers = np.arange(count, dtype=np.int64)
        self._numbers: dict[str, dict[Is, int]] = {"inputs": {}, "outputs": {}}
        c = 0
        for v, (side, name, variable) in enumerate(rules.variables()):
            own, numbers, first = sampled[v], self._numbers[side], c
            self._grids[v, : own.grid.size] = own.grid
            for clause, curve in (*own.curves.items(), *own.lowers.items()):
                term = variable.terms[clause.term]
                if numbers.setdefault(clause, c) != c:
                    self._lowers[numbers[clause]], term = c, term.bounds[0]
                self._curves[c, : curve.size], self._curve_table[c] = curve, _describe(curve)
                self._terms[c] = term.numbers[0], curve.max(), *term.slopes_for(rules.inputs)
                c += 1
            self._variables[v, :3] = own.grid.size, first, c
            if side == "outputs":
                implication = T_NORMS.index(rules.operators.implication)
                aggregation = AGGREGATIONS.index(variable.aggregation)
                method, refined = _method(variable, own.curves), is_refined(rules, name)
                self._variables[v, 3:] = implication, aggregation, method, refined, variable.clamp

    def _conclusions(self, by_output: Iterable[list[tuple[Is, int]]]) -> Ints:
        """Pairs of a curve and the place of its strength. Each output's row gets its slice."""
        pairs: list[tuple[int, int]] = []
        for v, concluded in enumerate(by_output, len(self.rules.inputs)):
            self._variables[v, 1:3] = len(pairs), len(pairs) + len(concluded)
            pairs += sorted((self._numbers["outputs"][clause], n) for clause, n in concluded)
        return np.array(pairs, np.int64)

    def aggregate(self, output: str, firing: Floats, lower: bool = False) -> tuple[Floats, Floats]:
        """What is defuzzified for a Mamdani `output` when the rules fire with these strengths: the
        joined curve of its terms or, with `lower`, of their lower functions."""
        v = len(self.rules.inputs) + list(self.rules.outputs).index(output)
        implication, aggregation = self._variables[v, [kernels.IMPLICATION, kernels.AGGREGATION]]
        pairs = sorted(
            (self._numbers["outputs"][clause], r)
            for r, rule in enumerate(self.rules.rules.values())
            for clause in rule.conclusions
            if clause.variable == output
        )
        used, cuts = np.empty(len(pairs), np.int64), np.empty(len(pairs))
        n = kernels.gather(
            firing, np.array(pairs, np.int64).reshape(-1, 2), aggregation, used, cuts
        )
        if n == 0:
            return np.empty(0), np.empty(0)
        used = self._lowers[used[:n]] if lower else used[:n]
        tables = self._grids[v], self._curves, self._curve_table
        return kernels.aggregate(*tables, used, cuts[:n], implication, aggregation)


def work_space(room: int) -> tuple[Floats, Ints]:
    """The arguments `scratch` and `used` of `infer`."""
    return np.zeros((6, room)), np.empty(room, np.int64)


def _method(output: Variable, concluded: Iterable[Is]) -> int:
    if is_weighted_mean(output) and not any(clause.hedges for clause in concluded):
        return kernels.WEIGHTED_MEAN
    return _METHODS[output.defuzzifier]


def _describe(curve: Floats) -> tuple[int, int, int]:
    """The slice of the grid where the curve is not zero, and how often it can cross one level."""
    inside = np.flatnonzero(curve) if curve.any() else np.zeros(1, int)
    slopes = np.sign(np.diff(curve))
    turns = np.count_nonzero(np.diff(slopes[slopes != 0]))
    return max(inside[0] - 1, 0), min(inside[-1] + 2, curve.size), int(turns) + 1
