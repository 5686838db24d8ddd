"""A paper's numbers, set beside ours."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..plan.model import STATISTICS, Record
from ..plan.published import COLUMNS


def beside_ours(published: Sequence[Record], summary: pd.DataFrame) -> pd.DataFrame:
    """`factor` is the larger of the two divided by the smaller; it is NaN across signs."""
    table = pd.DataFrame([*published], columns=[*COLUMNS])
    table = table[table.problem.isin(summary.problem)].rename(columns={"value": "published"})
    ours = summary.melt(["problem", "arm"], [*STATISTICS], "statistic", "ours")
    table = table.merge(ours, how="left", on=["problem", "arm", "statistic"])
    with np.errstate(all="ignore"):
        ratio = (table.ours.astype(float) / table.published).mask(table.ours == table.published, 1)
        table["factor"] = np.maximum(ratio, 1 / ratio).where(ratio >= 0)
    return table[["table", "problem", "arm", "statistic", "ours", "published", "factor", "note"]]
