"""The sheets of an xlsx file as rows of text, as a person sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from ..errors import InputError
from ..limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_MERGED_CELLS,
    MAX_TABLE_ROWS,
    MAX_UNPACKED_BYTES,
)
from .reading import read_bytes

_LAST_ROW = 2**20


@dataclass
class Row:
    """By column, `flaws` says why a cell has no value, and `merged` where its range begins."""

    line: int
    cells: list[str]
    flaws: dict[int, str] = field(default_factory=dict)
    merged: dict[int, int] = field(default_factory=dict)

    def text(self, column: int) -> str:
        if column in self.flaws:
            raise InputError(self.flaws[column])
        return self.cells[column] if column < len(self.cells) else ""


class _Cell(Protocol):
    value: object
    data_type: str
    coordinate: str


@dataclass
class _Extent:
    """How much of a workbook has been read. A tiny file can name a cell that lies very far out,
    and openpyxl then makes all the empty ones on the way."""

    cells: int = 0
    rows: int = 0

    def add(self, line: int, cells: tuple[_Cell, ...]) -> None:
        self.cells += 1 + min(len(cells), MAX_COLUMNS)
        if line > _LAST_ROW:
            raise ValueError(f"it has a cell below row {_LAST_ROW:,}, which is a sheet's last")
        if self.cells > MAX_CELLS:
            raise ValueError(
                f"by row {line:,} it spans more than the limit of {MAX_CELLS:,} cells, "
                "empty ones included; copy the table to a new file"
            )
        self.rows += any(cell.value is not None for cell in cells[:MAX_COLUMNS])
        if self.rows > MAX_TABLE_ROWS:
            raise ValueError(f"it has more than the limit of {MAX_TABLE_ROWS:,} rows")


def read_sheets(path: Path, limit: int = MAX_FILE_BYTES) -> dict[str, list[Row]]:
    """Each sheet's rows that are not empty. All cells of a merged range hold its value."""
    import openpyxl

    data = read_bytes(path, limit)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        # Libraries that cannot calculate store 0 for each formula, and ask for a calculation.
        is_stale = any(
            re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name))
            for name in archive.namelist()
            if name.endswith("workbook.xml")
        )
        sheets, extent = {}, _Extent()
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=is_values)
                for is_values in (True, False)
            )
            for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
                sheet.reset_dimensions()
                twin.reset_dimensions()
                xml = archive.read(sheet._worksheet_path)
                both: Iterable[tuple[tuple[_Cell, ...], tuple[_Cell, ...]]]
                if re.search(rb"[<:]f[\s/>]|\x00", xml):  # a formula, or XML that is not UTF-8
                    both = zip(sheet.iter_rows(), twin.iter_rows(), strict=True)
                else:
                    both = ((cells, cells) for cells in sheet.iter_rows())
                rows = {row.line: row for row in _rows(both, is_stale, extent)}
                # Only its full mode tells of merges, and that makes an object of each cell.
                _fill_merged(rows, xml)
                sheets[sheet.title] = [*rows.values()]
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{path}: not a readable xlsx file: {error}") from error
    return sheets


def _rows(
    lines: Iterable[tuple[tuple[_Cell, ...], tuple[_Cell, ...]]], is_stale: bool, extent: _Extent
) -> Iterator[Row]:
    for line, (values, formulas) in enumerate(lines, 1):
        extent.add(line, formulas)
        if not values:
            continue
        row = Row(line, [_shown(cell.value) for cell in values[:MAX_COLUMNS]])
        for n, (cell, source) in enumerate(zip(values[:MAX_COLUMNS], formulas, strict=False)):
            is_missing = cell.value is None and cell.data_type != "str"
            if cell.data_type == "e":
                row.flaws[n] = f"the cell {cell.coordinate} holds the error {cell.value}"
            elif source.data_type == "f" and (is_missing or (is_stale and row.cells[n] == "0")):
                row.cells[n] = "="
                row.flaws[n] = (
                    f"the formula in the cell {cell.coordinate} was never calculated; "
                    "open the file in a spreadsheet and save it, or type the value"
                )
        if any(row.cells):
            yield row


def _shown(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()


def _fill_merged(rows: dict[int, Row], xml: bytes) -> None:
    from openpyxl.utils import range_boundaries

    room, last = MAX_MERGED_CELLS, max(rows, default=0)
    for area in re.findall(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["'](\w+:\w+)""", xml):
        left, top, right, bottom = range_boundaries(area.decode())
        first = rows.get(top)
        if first is None or left > len(first.cells):
            continue
        columns, lines = range(left - 1, min(right, MAX_COLUMNS)), range(top, min(bottom, last) + 1)
        if (room := room - len(columns) * len(lines)) < 0:
            raise ValueError("too many of its cells are merged")
        for row in (rows[line] for line in lines if line in rows):
            row.cells += [""] * (columns.stop - len(row.cells))
            for n in columns:
                row.cells[n], row.merged[n] = first.cells[left - 1], left - 1
                if left - 1 in first.flaws:
                    row.flaws[n] = first.flaws[left - 1]
                else:
                    row.flaws.pop(n, None)
