"""Tuning a rule base on a user's cost."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from ..controller import FuzzyController
from ..errors import InputError
from ..fitting.learning import Training
from ..fitting.selection import Record
from ..fitting.space import RuleSpace
from ..fuzzy.rulebase import RuleBase
from ..problems.answers import number
from ..problems.problem import as_tuple
from . import findings, methods
from .fitted import Fitted

Cost = Callable[..., Any]


def fit_cost(start: RuleBase, training: Training, cost: Cost, test: Cost | None) -> Fitted:
    space, settings = RuleSpace(start, training.fit, training.fixed), training.search
    problem = space.problem(cost, settings.get("constraints", ()))
    args = as_tuple(settings.get("args", ()))

    def value(function: Cost, controller: FuzzyController) -> float:
        try:
            return number(function(controller, *args))
        except Exception:
            if settings.get("on_error") == "skip":
                return math.nan
            raise

    if test and settings.get("timeout"):
        raise InputError("a test cost is evaluated without a timeout; give only one of the two")
    if test:
        value(test, FuzzyController(start))  # a fault in it shows before the search
    record = Record({"test_error": lambda controller: value(test, controller)} if test else {})
    course = record.course(start, training.searched(problem, space, space.x0, record))
    search = course.trained.search
    assert search
    models = {"fitted": course.controller.rules, "start": start}
    errors = pd.DataFrame(math.nan, [*models], ["train_error", *["test_error"] * bool(test)])
    for name, rules in () if settings.get("timeout") else models.items():
        errors.loc[name] = [value(f, FuzzyController(rules)) for f in (cost, test) if f]
    if settings.get("noisy") or settings.get("timeout"):
        errors.loc["fitted", "train_error"] = search.fun
    told = " ".join(methods.on_cost(course, training, errors))
    return Fitted._of(course, errors, conclusion=[*findings.on_cost(errors, course)], _methods=told)
