"""The consequents of a Sugeno system by least squares, for given membership functions."""

from collections.abc import Container, Iterable

import numpy as np
from scipy import linalg, sparse

from ..errors import InputError
from ..fuzzy.model.numbers import Numbers
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..limits import MAX_CONSEQUENTS
from .models import Evaluated, Rows, linear_model

RIDGE = 1e-3  # on a singular system; Jang's (1993) recursive estimate has about the same
NO_RIDGE = 1e-12
SINGULAR = 1e-10  # the inverse of the condition number


class Consequents:
    """Those of one output. They are solved as differences from one linear model of all the rows,
    which a rule thus keeps where the rows say nothing of it. Inputs are scaled to their ranges."""

    def __init__(
        self, rules: RuleBase, layout: Numbers, output: str, held: Container[str], rows: Rows
    ) -> None:
        variable, inputs = rules.outputs[output], [*rules.inputs.values()]
        self.column, self.is_mean = [*rules.outputs].index(output), variable.defuzzifier == "wtaver"
        functions = [f for f in layout.functions if f[:2] == ("outputs", output)]
        self._places = np.array(
            [[f.begin, *range(f.end + 1, f.end + 1 + len(inputs))] for f in functions]
        )
        terms = {f.label: n for n, f in enumerate(functions)}
        pairs = [
            (r, terms[clause.term])
            for r, rule in enumerate(rules.rules.values())
            for clause in rule.conclusions
            if clause.variable == output
        ]
        shape = len(rules.rules), len(terms)
        self.concludes = sparse.csr_array((np.ones(len(pairs)), tuple(np.transpose(pairs))), shape)
        self._free = np.array([n for label, n in terms.items() if label not in held], int)
        self._read = np.array(
            [n for n, name in enumerate(rules.inputs) if name in variable.slope_inputs], int
        )
        self._middle, self._half = np.array([(v.middle, v.width / 2) for v in inputs])[self._read].T
        self._prior = np.zeros(1 + len(inputs))
        if self.is_mean:
            part = Rows(rows.x[:, self._read], rows.y[:, [self.column]])
            self._prior[[0, *self._read + 1]] = linear_model(part)[:, 0]
        self.count = self._free.size * (1 + self._read.size)
        if self.count > MAX_CONSEQUENTS:
            raise InputError(
                f"the consequents of {output} have {self.count:,} numbers, and least squares takes "
                f"at most {MAX_CONSEQUENTS:,}; use fewer terms, or start from clusters of the rows"
            )
        self.is_singular = False

    def levels(self, x: Floats, numbers: Floats) -> Floats:
        """The value of each term, a column each."""
        coefficients = numbers[self._places]
        return coefficients[:, 0] + x @ coefficients[:, 1:].T

    def shares(self, firing: Floats) -> Floats:
        """Each term's share in the output; 0 for all where no rule fires."""
        strengths = firing @ self.concludes
        if self.is_mean:
            strengths /= np.where((total := strengths.sum(axis=1, keepdims=True)) > 0, total, 1)
        return strengths

    def solve(self, parts: Iterable[Evaluated], numbers: Floats) -> None:
        """Write the best consequents into `numbers`. The rows come in parts, which are reduced to
        one triangular system, so that their number costs no memory."""
        if not self.count:
            return
        places, count = self._places[self._free], self.count
        numbers[places] = self._prior
        triangle = np.eye(count + 1) * NO_RIDGE
        for x, y, _, firing in parts:
            shares = self.shares(firing)
            terms = np.column_stack(
                (np.ones(len(x)), (x[:, self._read] - self._middle) / self._half)
            )
            table = np.empty((count + 1, len(triangle) + len(x)))  # LAPACK's order
            table[:, : len(triangle)], new = triangle.T, table[:, len(triangle) :]
            new[:-1] = (shares.T[self._free, None] * terms.T).reshape(count, -1)
            new[-1] = y[:, self.column] - (shares * self.levels(x, numbers)).sum(axis=1)
            triangle = _triangle(table.T)
        self.is_singular = linalg.lapack.dtrcon(triangle[:-1, :-1])[0] < SINGULAR
        if self.is_singular:
            triangle = _triangle(np.vstack((triangle, RIDGE * np.eye(count, count + 1))))
        changes = linalg.solve_triangular(triangle[:-1, :-1], triangle[:-1, -1], check_finite=False)
        changes = changes.reshape(self._free.size, -1)
        slopes = changes[:, 1:] / self._half
        numbers[places[:, 1 + self._read]] += slopes
        numbers[places[:, 0]] += changes[:, 0] - slopes @ self._middle


def _triangle(table: Floats) -> Floats:
    """The R of its QR decomposition."""
    return linalg.qr(table, overwrite_a=True, mode="raw", check_finite=False)[1]
