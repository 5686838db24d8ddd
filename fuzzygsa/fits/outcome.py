"""What a fit has found, as its report reads it."""

from typing import Self

import pandas as pd

from ..fitting.selection import Course
from ..fuzzy.rulebase import RuleBase
from ..optimize import Result


class Outcome:
    """See `Fitted`."""

    rules: RuleBase
    start: RuleBase
    train_error: float
    validation_error: float | None = None
    test_error: float | None = None
    history: pd.DataFrame
    epoch: int
    errors: pd.DataFrame
    sizes: pd.DataFrame | None = None
    predictions: pd.DataFrame | None = None
    search: Result | None
    conclusion: list[str]
    _methods: str  # with the marks of its citations

    @classmethod
    def _of(cls, course: Course, errors: pd.DataFrame, **others: object) -> Self:
        own = cls()
        own.rules, own.start, own.search = (
            course.controller.rules,
            course.start,
            course.trained.search,
        )
        own.history, own.epoch, own.errors = course.history, course.epoch, errors
        vars(own).update(errors.loc["fitted"].to_dict(), **others)
        return own
