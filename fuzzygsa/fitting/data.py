"""The rows to fit: named columns of numbers, from a file, a DataFrame, a dict or an array."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import Fault, FaultsError, InputError, log, unknown
from ..files import PathLike
from ..files.tables import SPACES, DataTable, is_number, read_data
from ..files.text import counted, listed
from ..files.workbook import Row
from ..jit import Floats
from .models import Rows

Data: TypeAlias = PathLike | pd.DataFrame | Mapping[str, ArrayLike] | np.ndarray
Ranges = dict[str, tuple[float, float]]

_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class _Columns:
    """`headers` is empty if the columns have no names. The functions take a column's place."""

    source: str
    headers: list[str]
    width: int
    numbers: Callable[[int], tuple[Floats, list[Fault]]]
    is_numeric: Callable[[int], bool]  # whether at least half of its filled cells are numbers


def read_rows(
    data: Data, inputs: Sequence[str], outputs: Sequence[str], what: str = "data"
) -> Rows:
    """The columns with these names. `what` names a source that is no file, in messages."""
    names = [*inputs, *outputs]
    columns = _opened(data, names, what)
    return _rows(columns, _places(columns, names), len(inputs))


def described(
    data: Data, outputs: Sequence[str] = (), inputs: Sequence[str] = ()
) -> tuple[Rows, Ranges, Ranges]:
    """The rows, and the ranges of the inputs and of the outputs by names that `read_rows` finds.

    By default the last column is the output, and all other columns of numbers are the inputs.
    """
    columns = _opened(data, [*inputs, *outputs], "data")
    if columns.headers:
        names = _variable_names(columns.headers)
        asked = _places(columns, [*inputs, *outputs])
        ins, outs = asked[: len(inputs)], asked[len(inputs) :] or _last(columns, asked)
        ins = ins or _other_numbers(columns, outs)
        _places(columns, [names[n] for n in ins + outs])  # refuses a header that stands twice
    else:
        count = columns.width - (len(outputs) or 1)
        names = [*(inputs or (f"x{n + 1}" for n in range(count))), *(outputs or ["y"])]
        if len({*names}) < len(names):
            raise InputError(f"{columns.source}: two of the columns {listed(names)} share a name")
        places = _places(columns, names)
        ins, outs = places[:count], places[count:]
        log.warning("%s has no header; its columns are named %s.", columns.source, listed(names))
    rows, ranges = _rows(columns, ins + outs, len(ins)), {}
    for n, values in zip(ins + outs, [*rows.x.T, *rows.y.T], strict=True):
        low, high = float(values.min()), float(values.max())
        constant = f"{columns.source}: the column {names[n]} is {low:g} in every row"
        if low < high:
            ranges[n] = low, high
        elif inputs or n in outs:
            raise InputError(f"{constant}, so it cannot be an input or an output")
        elif not columns.headers:
            raise InputError(f"{constant}; delete it, or add a header so that it can be left out")
        else:
            log.warning("%s, and is left out.", constant)
    if not any(kept := [n in ranges for n in ins]):
        raise InputError(f"{columns.source}: no column of varying numbers is left to be an input")
    return (
        Rows(np.ascontiguousarray(rows.x[:, kept]), rows.y),
        {names[n]: ranges[n] for n in ins if n in ranges},
        {names[n]: ranges[n] for n in outs},
    )


def _last(columns: _Columns, inputs: list[int]) -> list[int]:
    last = columns.width - 1
    if last in inputs or not columns.is_numeric(last):
        raise InputError(
            f"{columns.source}: the last column, {columns.headers[last]!r}, "
            f"{'is an input' if last in inputs else 'does not hold numbers'}; "
            "say which column is the output (--output)"
        )
    return [last]


def _other_numbers(columns: _Columns, outputs: list[int]) -> list[int]:
    places = []
    for n, header in enumerate(columns.headers):
        if n in outputs:
            continue
        if header and columns.is_numeric(n):
            places.append(n)
        elif header:
            log.warning(
                "%s: the column %r does not hold numbers, and is left out.", columns.source, header
            )
        elif columns.is_numeric(n):
            log.warning("%s: column %d has no header, and is left out.", columns.source, n + 1)
    return places


def _plain(header: str) -> str:
    """A name that needs no quotes in a rule or a command: "weight (kg)" gives weight_kg."""
    return re.sub(r"(?:\s|[^\w\xa0-\U0010ffff])+", "_", header).strip("_") or header


def _folded(name: str) -> str:
    return _plain(unicodedata.normalize("NFKC", name)).replace("_", "").casefold()


def _variable_names(headers: list[str]) -> list[str]:
    names = [*map(_plain, headers)]
    return [a if names.count(a) == 1 else b for a, b in zip(names, headers, strict=True)]


def _places(columns: _Columns, names: list[str]) -> list[int]:
    """Each name's column: the one spelt the same, or else but for case, spaces and signs."""
    source, headers = columns.source, columns.headers
    if not headers:
        if columns.width != len(names):
            raise InputError(
                f"{source}: without a header there must be exactly "
                f"{counted(len(names), 'column')}, for {listed(names)} in this order, "
                f"not {columns.width}"
            )
        return [*range(len(names))]
    spellings = [(spell, [*map(spell, headers)]) for spell in (str.strip, _plain, _folded)]
    places: list[int] = []
    for name in names:
        matches = ([n for n, h in enumerate(all_) if h == spell(name)] for spell, all_ in spellings)
        if not (found := next(filter(None, matches), None)):
            raise InputError(f"{source}: {unknown('column', name, filter(None, headers))}")
        if len(found) > 1:
            both = listed(f"{n + 1} ({headers[n]!r})" for n in found)
            raise InputError(f"{source}: the columns {both} each match {name!r}; rename one")
        if found[0] in places:
            raise InputError(
                f"{source}: the column {headers[found[0]]!r} is asked for twice, "
                f"as {names[places.index(found[0])]!r} and as {name!r}"
            )
        places += found
    return places


def _rows(columns: _Columns, places: list[int], inputs: int) -> Rows:
    read = [columns.numbers(n) for n in places]
    if faults := [fault for _, found in read for fault in found]:
        raise FaultsError(faults, columns.source)
    table = np.column_stack([values for values, _ in read])
    return Rows(np.ascontiguousarray(table[:, :inputs]), np.ascontiguousarray(table[:, inputs:]))


def _opened(data: Data, names: list[str], what: str) -> _Columns:
    if not isinstance(data, str | os.PathLike):
        return _of_frame(_frame(data, what), what)
    wanted = {*map(_folded, names)}

    def count(cells: Sequence[str]) -> int:
        return len(wanted & {*map(_folded, cells)})

    return _of_table(read_data(Path(data), count if names else None))


def _fault(column: str, cell: str) -> str:
    if not cell:
        return f"the cell in column {column} is empty; fill it in, or delete the row"
    return f"the cell in column {column} must be a finite number, not {cell!r:.40}"


def _may_be_thousands(cells: list[str]) -> bool:
    """As in 950 beside 1.200."""
    pointed = [cell for cell in cells if "." in cell]
    return 0 < len(pointed) < len(cells) and all(map(_THOUSANDS.fullmatch, pointed))


def _width(row: Row) -> int:
    width = len(row.cells)
    while width and not row.cells[width - 1]:
        width -= 1
    return width


def _of_table(table: DataTable) -> _Columns:
    rows, source = table.rows, table.source
    if not rows:
        raise InputError(f"{source}: there are no rows of numbers")
    widths = np.array([*map(_width, rows)])
    headers = table.heading.cells[: _width(table.heading)]
    width = len(headers) or int(np.bincount(widths).argmax())
    # A cell too many, or among spaces one too few, moves the rest into the wrong columns.
    is_odd = widths != width if table.separator == SPACES else widths > width
    if (table.separator or not headers) and is_odd.any():
        hint = "; write a decimal comma as a point" * (table.separator == ",")
        usual = f"the {'header has' if headers else 'other rows have'} {width}{hint}"
        faults = [
            Fault(f"this row has {counted(widths[i], 'cell')}, but {usual}", line=rows[i].line)
            for i in np.flatnonzero(is_odd)
        ]
        raise FaultsError(faults, source)
    places = [*range(width)]
    if not headers:
        places = [n for n in places if any(any(row.cells[n : n + 1]) for row in rows)]
        if [*filter(None, rows[0].cells)] == [*map(str, range(width - (not rows[0].cells[0])))]:
            log.warning(
                "%s:%d: the row 0, 1, ... is read as data; delete it if it numbers the columns.",
                *(source, rows[0].line),
            )
    if rows[-1].cells[0].casefold().rstrip(":") in _SUMMARIES:
        log.warning(
            "%s:%d: the row %r is read as data; delete it if it sums up the others.",
            *(source, rows[-1].line, rows[-1].cells[0]),
        )

    def numbers(n: int) -> tuple[Floats, list[Fault]]:
        column, values, faults = places[n], np.empty(len(rows)), []
        label = repr(headers[n]) if headers else str(column + 1)
        for i, row in enumerate(rows):
            try:
                values[i] = table.number(row, column)
            except InputError as error:
                values[i] = np.nan
                if column in row.flaws or is_number(row.text(column)):
                    values[i] = 0
                    faults.append(Fault(f"in column {label}, {error}", line=row.line))
        for row in (rows[i] for i in np.flatnonzero(~np.isfinite(values))):
            faults.append(Fault(_fault(label, row.text(column)), line=row.line))
        if table.separator == ";" and _may_be_thousands([row.text(column) for row in rows]):
            log.warning("%s: in column %s, the point is read as a decimal mark.", source, label)
        return values, faults

    def is_numeric(n: int) -> bool:
        cells = [cell for row in rows for cell in row.cells[n : n + 1] if cell]
        return 2 * sum(map(is_number, cells)) >= max(len(cells), 1)

    return _Columns(source, headers, len(places), numbers, is_numeric)


def _frame(data: object, what: str) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, np.ndarray) and (data.ndim == 2 or (data.ndim == 1 and data.dtype.names)):
        return pd.DataFrame(data)  # which makes masked cells NaN
    if not isinstance(data, Mapping):
        raise InputError(
            f"{what} must be a file's path, a DataFrame, a dict of columns or an array of two "
            f"dimensions, not {data!r:.60}"
        )
    indexes = [cells.index for cells in data.values() if isinstance(cells, pd.Series)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(
            f"{what}: the Series have different indexes; pass a DataFrame to pair them by label, "
            "or arrays to pair them by position"
        )
    columns = {}
    for name, cells in data.items():
        if np.ma.is_masked(cells):
            cells = np.where(cells.mask, np.nan, cells)
        column = np.asarray(cells, None if hasattr(cells, "dtype") else object)
        if column.ndim == 0 or column.size != len(column):
            raise InputError(f"{what}: the column {name!r} must hold one number for each row")
        columns[str(name)] = column.ravel()
    if len({*map(len, columns.values())}) > 1:
        lengths = listed(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(f"{what}: the columns must have the same number of rows, but {lengths}")
    return pd.DataFrame(columns)


def _float(cell: object) -> float:
    try:
        return float(cell if isinstance(cell, bool) else str(cell).replace("_", "?"))
    except ValueError:
        return np.nan


def _of_frame(frame: pd.DataFrame, what: str) -> _Columns:
    if frame.empty:
        raise InputError(f"{what}: there are no rows of numbers")
    width = frame.shape[1]
    is_named = [*frame.columns] != [*range(width)]
    headers = [str(name).strip() for name in frame.columns if is_named]

    def floats(n: int) -> Floats:
        column = frame.iloc[:, n]
        if column.dtype.kind not in "biuf":
            return np.array([*map(_float, column)])
        values: Floats = column.to_numpy(float, na_value=np.nan)
        return values

    def numbers(n: int) -> tuple[Floats, list[Fault]]:
        values, label = floats(n), repr(headers[n]) if headers else f"{n} (counted from 0)"
        return values, [
            Fault(f"in the row with the index {index}, {_fault(label, str(cell))}")
            for index, cell in frame.iloc[~np.isfinite(values), n].items()
        ]

    def is_numeric(n: int) -> bool:
        return bool(2 * np.sum(~np.isnan(floats(n))) >= max(frame.iloc[:, n].count(), 1))

    return _Columns(what, headers, width, numbers, is_numeric)
