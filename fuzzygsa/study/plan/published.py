"""A paper's numbers, read from a CSV file."""

import csv
from pathlib import Path

from ...errors import InputError, check_choice
from ...files.reading import read_text
from .model import STATISTICS, Record

NEEDED = ("problem", "arm", "statistic", "value")


def read_published(path: Path) -> list[Record]:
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
