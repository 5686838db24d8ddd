"""Fitting rule bases to rows: parting the rows, choosing a size, and measuring the result."""

import functools
import numbers
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..controller import FuzzyController
from ..errors import InputError, check_number, warn
from ..fitting.clusters import cluster_rules
from ..fitting.data import Data, read_rows
from ..fitting.learning import Training
from ..fitting.models import Rows, error_of, filled, linear_model, outputs_at, root_mean_square
from ..fitting.selection import Course, Start, course_of
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats, Ints
from . import findings, methods
from .fitted import Fitted


class Selection(NamedTuple):
    """What chooses the epoch and the size, as the arguments of `fit` say."""

    validation: Data | float | None
    folds: int | None
    clusters: int | Sequence[int] | None
    rng: Any

    def parts(self, rows: Rows, rules: RuleBase) -> tuple[dict[str, Rows], list[Ints]]:
        """The training and validation rows by name, and the folds of the former."""
        count, share = len(rows.x), self.validation
        order = np.random.default_rng(0 if self.rng is None else self.rng).permutation(count)
        if self.folds is not None:
            if share is not None:
                raise InputError("give either validation or folds")
            check_number("folds", self.folds, 2, count, whole=True)
            return {"train": rows}, np.array_split(order, self.folds)
        if share is None:
            return {"train": rows}, []
        if not isinstance(share, numbers.Real):
            return {"train": rows, "validation": _read(share, rules, "validation")}, []  # type: ignore[arg-type]
        if not 0 < float(share) < 1 or not 0 < (held := round(float(share) * count)) < count:
            raise InputError(
                f"validation must be a share between 0 and 1 that leaves some of the {count} rows "
                f"on each side, not {share!r}"
            )
        train, validation = (rows.part(np.sort(part)) for part in (order[held:], order[:held]))
        return {"train": train, "validation": validation}, []

    def starts(self, given: Sequence[RuleBase]) -> list[Start]:
        if self.clusters is None:
            return [functools.partial(lambda rules, rows: rules, rules) for rules in given]
        counts = np.ravel(self.clusters).tolist()
        if len(given) > 1 or not counts:
            raise InputError("give one rule base and one or more numbers of clusters")
        sides = given[0].inputs, given[0].outputs
        ins, outs = ({name: (v.low, v.high) for name, v in side.items()} for side in sides)
        return [functools.partial(cluster_rules, inputs=ins, outputs=outs, count=n) for n in counts]


def fit_rows(
    given: Sequence[RuleBase], training: Training, data: Data, test: Data | None, choice: Selection
) -> Fitted:
    if len({((*rules.inputs,), (*rules.outputs,)) for rules in given}) > 1:
        raise InputError("the rule bases must have the same inputs and outputs, in the same order")
    rows, folds = choice.parts(_read(data, given[0], "data"), given[0])
    starts, is_validated = choice.starts(given), bool(folds) or "validation" in rows
    if len(starts) > 1 and not is_validated:
        raise InputError("choosing among sizes needs validation or folds; test rows never choose")
    for name in ("checkpoint", "constraints", "noisy"):
        if is_validated and training.search.get(name):
            raise InputError(f"{name} does not go with validation or folds")
    if test is not None:
        rows["test"] = _read(test, given[0], "test")

    courses = [course_of(start, training, rows, folds) for start in starts]
    course = min(courses, key=lambda course: course.validation_error or 0)
    rules, linear = course.controller.rules, linear_model(rows["train"])
    predictions = pd.concat(_predictions(rules, linear, rows), ignore_index=True)
    errors = _errors(course, linear, rows)
    if folds:
        crossed = _crossed_linear(rows["train"], folds)
        errors.insert(1, "validation_error", [course.validation_error, np.nan, crossed])
    sizes = None
    if len(courses) > 1:
        tried = [(len(c.start.rules), c.epoch, c.validation_error) for c in courses]
        sizes = pd.DataFrame(tried, columns=["rules", "epoch", "validation_error"])
    faults = [*findings.on_training(course, training, rows["train"])]
    for fault in faults:
        warn(fault)
    is_clustered = choice.clusters is not None
    told = methods.on_rows(course, training, errors, rows, len(folds), sizes, is_clustered)
    conclusion = [*findings.on_rows(errors, predictions, course, rows), *faults]
    return Fitted._of(
        course,
        errors,
        sizes=sizes,
        predictions=predictions,
        conclusion=conclusion,
        _methods=" ".join(told),
    )


def _read(data: Data, rules: RuleBase, what: str) -> Rows:
    return read_rows(data, [*rules.inputs], [*rules.outputs], what)


def _linear(model: Floats, rows: Rows) -> Floats:
    return model[0] + rows.x @ model[1:]


def _crossed_linear(rows: Rows, folds: Sequence[Ints]) -> float:
    errors = []
    for fold in folds:
        model = linear_model(rows.part(np.setdiff1d(np.arange(len(rows.x)), fold)))
        errors.append(_linear(model, rows.part(fold)) - rows.y[fold])
    return root_mean_square(np.concatenate(errors))


def _errors(course: Course, linear: Floats, rows: Mapping[str, Rows]) -> pd.DataFrame:
    """The rule bases are measured as a user will load them."""
    table = {}
    for name, rules in {"fitted": course.controller.rules, "start": course.start}.items():
        controller = FuzzyController(rules)
        table[name] = [error_of(controller, rules, part) for part in rows.values()]
    table["linear model"] = [root_mean_square(_linear(linear, r) - r.y) for r in rows.values()]
    return pd.DataFrame.from_dict(table, "index", columns=[f"{name}_error" for name in rows])


def _predictions(
    rules: RuleBase, linear: Floats, rows: Mapping[str, Rows]
) -> Iterator[pd.DataFrame]:
    controller = FuzzyController(rules)
    low, high = np.transpose([(v.low, v.high) for v in rules.inputs.values()])
    for name, part in rows.items():
        outputs = outputs_at(controller, rules, part)
        values = {
            "actual": part.y,
            "predicted": filled(outputs, rules),
            "linear": _linear(linear, part),
            "unfired": np.isnan(outputs),
        }
        for n, output in enumerate(rules.outputs):
            place = {"part": name, "row": np.arange(len(part.x)) + 1, "output": output}
            own = {key: columns[:, n] for key, columns in values.items()}
            yield pd.DataFrame(
                place | own | {"outside": ((part.x < low) | (part.x > high)).any(axis=1)}
            )
