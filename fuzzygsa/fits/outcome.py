"""What a fit has found, as its report reads it."""

from dataclasses import dataclass

import pandas as pd

from ..fuzzy.rulebase import RuleBase
from ..optimize import Result


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    """See `Fitted`."""

    rules: RuleBase
    start: RuleBase
    train_error: float
    validation_error: float | None
    test_error: float | None
    history: pd.DataFrame
    epoch: int
    errors: pd.DataFrame
    sizes: pd.DataFrame | None
    predictions: pd.DataFrame | None
    search: Result | None
    conclusion: list[str]
    _methods: str  # with the marks of its citations
