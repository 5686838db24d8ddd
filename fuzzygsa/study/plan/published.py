"""A paper's numbers, read from a CSV file and set beside ours."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, check_choice
from ...files.reading import read_text
from ..analysis.statistics import STATISTICS

NEEDED = ("problem", "arm", "statistic", "value")


def read_published(path: Path) -> list[dict[str, Any]]:
    lines = [
        (n, t) for n, t in enumerate(read_text(path).split("\n"), 1) if t.strip()[:1] not in "#"
    ]
    cells = [(n, [cell.strip() for cell in next(csv.reader([text]))]) for n, text in lines]
    if not cells or not set(NEEDED) <= set(cells[0][1]):
        raise InputError(f"{path}: needs the comma-separated columns {', '.join(NEEDED)}")
    rows = []
    for line, values in cells[1:]:
        row = dict.fromkeys(NEEDED, "") | dict(zip(cells[0][1], values, strict=False))
        try:
            check_choice("statistic", row["statistic"], STATISTICS)
            rows.append({"table": "", "note": "", **row, "value": float(row["value"])})
        except ValueError as error:
            raise InputError(f"{path}:{line}: {error}") from None
    return rows


def beside_ours(published: Sequence[dict[str, Any]], summary: pd.DataFrame) -> pd.DataFrame:
    """`factor` is the larger of the two divided by the smaller; it is NaN across signs."""
    table = pd.DataFrame([*published], columns=["table", *NEEDED, "note"])
    table = table[table.problem.isin(summary.problem)].rename(columns={"value": "published"})
    ours = summary.melt(["problem", "arm"], [*STATISTICS], "statistic", "ours")
    table = table.merge(ours, how="left", on=["problem", "arm", "statistic"])
    with np.errstate(all="ignore"):
        ratio = (table.ours.astype(float) / table.published).mask(table.ours == table.published, 1)
        table["factor"] = np.maximum(ratio, 1 / ratio).where(ratio >= 0)
    return table[["table", "problem", "arm", "statistic", "ours", "published", "factor", "note"]]
