"""The one reader of users' tables, in CSV or xlsx: it finds the heading and the rows below."""

import csv
import functools
import io
import itertools
import re
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import Fault, FaultsError, InputError, log, unknown
from ..limits import MAX_TABLE_ROWS, MAX_TITLE_ROWS, MAX_UNPACKED_BYTES
from .reading import read_text
from .text import from_spreadsheet_cell, listed
from .workbook import Row, read_sheets

SEPARATORS = ",;\t|"
SPACES = " +"  # as a separator: any run of spaces and tabs
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")

_ERROR = r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)"
_EITHER_WAY = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"  # a fraction, or thousands
_PLAIN = re.compile(rf"(?!{_EITHER_WAY}$)[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_NUMBER = re.compile(r"[-+−–]?[.,]?\d+(?:[.,]\d+|[\s'\u2019]\d{3})*\.?(?:[eE][-+−–]?\d+)?")
_WORKBOOKS = (".xlsx", ".xlsm")
_END = "\0"  # no text file holds it


@dataclass(frozen=True)
class Wanted:
    """How to know a table's heading: `count` says how many of a row's cells are its names."""

    count: Callable[[Sequence[str]], int]
    enough: int  # for a sheet to hold such a table
    about: str
    sheet_option: str  # how the user chooses a sheet
    labels: tuple[str, ...] = ()  # first columns in which "#1" is a label, and no comment


@dataclass
class Table:
    source: str
    heading: Row
    separator: str = ""
    rows: list[Row] = field(default_factory=list)

    def check_width(self, row: Row, filler: Sequence[str] = ()) -> None:
        """Refuse a cell that has no heading, unless it is one of the words in `filler`."""
        for n, cell in enumerate(row.cells):
            if cell and not self.heading.text(n) and cell.casefold() not in filler:
                is_split = self.separator == "," and cell[0].isdigit()
                hint = "; write a decimal comma as a point" * is_split
                raise InputError(f"{row.text(n)!r:.40} stands in a column without a heading{hint}")

    def number(self, row: Row, column: int) -> float:
        """With a decimal point or comma, where the cell or its column shows which is meant."""
        given = row.text(column)
        self._check_unsplit(row, column)
        if _PLAIN.fullmatch(given):
            return float(given.replace(",", "."))
        text = re.sub(
            r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", re.sub("^[−–]|(?<=[eE])[−–]", "-", given)
        )
        if re.fullmatch(_EITHER_WAY, text):
            marks = self._marks_of(column)
            if marks - {text[-4]} or ("," in text and not marks):
                raise InputError(
                    f"{given!r} may be a fraction or thousands; write "
                    f"{text[:-4]}{text[-4]}{text[-3:]}0 or {text[:-4]}{text[-3:]}"
                )
        elif grouped := re.fullmatch(
            r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", text
        ):
            text = text.replace(grouped[1], "")
        try:
            return float(text.replace(",", ".").replace("_", "?"))
        except ValueError:
            name = self.heading.text(column)
            raise InputError(f"{name} must be a number, not {given!r:.40}") from None

    def _check_unsplit(self, row: Row, column: int) -> None:
        """Among commas, a decimal comma moves a number's second half into the next column."""
        whole, rest = [*row.cells[column : column + 2], "", ""][:2]
        if self.separator != "," or not re.fullmatch(
            r"[-+−]?\d+,\d+([eE][-+]?\d+)?", f"{whole},{rest}"
        ):
            return
        is_remark = self.heading.text(column + 1).casefold() in REMARKS
        if is_remark or not rest.isdigit() or len(row.cells) > len(self.heading.cells):
            raise InputError(
                f"{whole},{rest} looks like one number in two cells; write {whole}.{rest}, "
                f"or {whole}.0,{rest} if they are two"
            )

    def _marks_of(self, column: int) -> set[str]:
        return self._decimal_marks.get(column, set())

    @functools.cached_property
    def _decimal_marks(self) -> dict[int, set[str]]:
        marks: dict[int, set[str]] = {}
        for row in self.rows:
            for n, cell in enumerate(row.cells):
                found = re.fullmatch(r"[-+−]?(?:\d*|\d+[.,\s]\d{3})([.,])\d+([eE].+)?", cell)
                is_grouped = re.fullmatch(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+", cell)
                if found and not is_grouped:
                    marks.setdefault(n, set()).add(found[1])
        return marks


class DataTable(Table):
    """Columns of numbers. In a file without a heading, `heading` has no cells."""

    def _check_unsplit(self, row: Row, column: int) -> None:
        """Whole numbers side by side are usual here, so only those before a remark are doubted."""
        if column + 1 in self._remarks:
            super()._check_unsplit(row, column)

    def _marks_of(self, column: int) -> set[str]:
        """A column that does not show its decimal mark has that of the others."""
        return super()._marks_of(column) or set().union(*self._decimal_marks.values())

    @functools.cached_property
    def _remarks(self) -> set[int]:
        return {n for n, cell in enumerate(self.heading.cells) if cell.casefold() in REMARKS}


def read_table(
    path: Path, wanted: Wanted, sheet: str | None = None, encoding: str | None = None
) -> Table:
    """The table under the row that is most like the heading, without empty rows and comments."""
    if path.suffix.lower() in _WORKBOOKS:
        separator, rows = "", _chosen_sheet(path, wanted, sheet)
    elif sheet is not None:
        raise InputError(f"{path}: only an xlsx file has sheets")
    else:
        text = read_text(path, encoding, has_option=True)
        text, tops = _splits(path, text, SEPARATORS)
        separator = max(tops, key=lambda mark: _heading(tops[mark], wanted))
        rows = [*_split(text, separator)]
    count, start = _heading(rows, wanted)
    if not count:
        raise FaultsError([Fault(f"no row names {wanted.about} as a heading", line=1)], str(path))
    heading, *body = rows[-start:]
    broken = [row for row in rows if row is heading or -1 in row.flaws]
    if faults := [Fault(flaw, line=row.line) for row in broken for flaw in row.flaws.values()]:
        raise FaultsError(faults, str(path))
    table = Table(str(path), heading, separator)
    table.rows = [r for r in body if r.cells != heading.cells and not _is_comment(r, table, wanted)]
    _join_merged_columns(table)
    return table


def read_data(path: Path, count: Callable[[Sequence[str]], int] | None = None) -> DataTable:
    """A table of numbers, which need not have a heading, and may be separated by spaces.

    `count` says how many of a row's cells are names that are looked for, if any are.
    """
    if path.suffix.lower() in _WORKBOOKS:
        separator, rows = "", _sheet_of_numbers(path, count)
    else:
        text, tops = _splits(path, read_text(path, limit=MAX_UNPACKED_BYTES), [*"\t;|,", SPACES])
        separator = _separator_of_numbers(tops)
        rows = [*_split(text, separator)]
    if faults := [Fault(row.flaws[-1], line=row.line) for row in rows if -1 in row.flaws]:
        raise FaultsError(faults, str(path))
    heading = _heading_of_numbers(rows[:MAX_TITLE_ROWS], separator, count)
    body = [r for r in rows if r.line > heading.line and r.cells != heading.cells]
    if not heading.cells:
        titles = [*itertools.takewhile(lambda row: _is_remark(row) or _is_text(row), body)]
        body = body[len(titles) :]
        if titles and body:
            log.warning(
                "%s: the text in line %s is taken as a title, not as names. The columns are read "
                "in order: the inputs, and then the outputs.",
                *(path, listed(row.line for row in titles)),
            )
    body = [row for row in body if not _is_remark(row)]
    table = DataTable(str(path), heading, separator, body)
    _join_merged_columns(table)
    return table


def is_number(cell: str) -> bool:
    """Whether it looks like one, in any country."""
    return bool(_NUMBER.fullmatch(cell))


def _numbers_in(row: Row) -> int:
    return sum(map(is_number, row.cells))


def _is_text(row: Row) -> bool:
    return 2 * _numbers_in(row) < sum(map(bool, row.cells))


def _is_remark(row: Row) -> bool:
    """A comment, as NumPy and MATLAB write them. A row of numbers with the label #1 is none."""
    first = row.cells[0]
    if not first.startswith(("#", "%")) or 0 in row.flaws:
        return False
    return not first[1:2].strip() or not _numbers_in(row)


def _separator_of_numbers(tops: dict[str, list[Row]]) -> str:
    """The one that gives the most numbers. Spaces stand in text too, so they must give more
    rows of nothing but numbers."""
    wide = {mark: [row for row in rows if row.cells[1:]] for mark, rows in tops.items()}
    numbers = {mark: sum(map(_numbers_in, rows)) for mark, rows in wide.items()}
    pure = {
        mark: sum(all(map(is_number, filter(None, row.cells))) for row in rows)
        for mark, rows in wide.items()
    }
    best = max(tops, key=lambda mark: (mark != SPACES, numbers[mark]))
    is_spaced = pure.get(SPACES, 0) > pure[best] or (numbers.get(SPACES) and not numbers[best])
    return SPACES if is_spaced else best


def _heading_of_numbers(
    rows: list[Row], separator: str, count: Callable[[Sequence[str]], int] | None
) -> Row:
    """Above the first usual row of numbers, the row with the most names, or else the most cells."""
    data = [row for row in rows if _numbers_in(row) and not _is_remark(row)]
    usual = statistics.median_high(map(_numbers_in, data)) if data else 1
    first = next((row for row in data if _numbers_in(row) >= usual), None)
    best, heading = (0, 1), Row(0, [])
    for row in itertools.takewhile(lambda row: row is not first, rows):
        cells = row.cells[separator == SPACES and row.cells[0] in ("#", "%") :]
        if separator == SPACES and first and len(cells) != len(first.cells):
            continue
        score = count(cells) if count else 0, len({*cells} - {""})
        may_be = score[0] or (_is_text(row) and not (count and _is_remark(row)))
        if may_be and score > best:
            best, heading = score, Row(row.line, cells, row.flaws, row.merged)
    return heading


def _sheet_of_numbers(path: Path, count: Callable[[Sequence[str]], int] | None) -> list[Row]:
    sheets = read_sheets(path, MAX_UNPACKED_BYTES)
    scores = {}
    for name, rows in sheets.items():
        top = rows[:MAX_TITLE_ROWS]
        names = count(_heading_of_numbers(top, "", count).cells) if count else 0
        scores[name] = min(sum(_numbers_in(row) > 1 for row in top), 2), names
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]][0]:
        raise InputError(
            f"{path}: the sheets {listed(map(repr, best))} each hold such rows; "
            "save the one that you mean as a file of its own"
        )
    return sheets[best[0]] if best else []


def _heading(rows: Sequence[Row], wanted: Wanted) -> tuple[int, int]:
    """The most names in one row, and minus the place of the first row that has so many."""
    counts = (wanted.count([*{*row.cells}]) for row in rows[:MAX_TITLE_ROWS])
    return max(((count, -n) for n, count in enumerate(counts)), default=(0, 0))


def _chosen_sheet(path: Path, wanted: Wanted, sheet: str | None) -> list[Row]:
    sheets = read_sheets(path)
    if sheet is not None:
        for name, rows in sheets.items():
            if name.strip().casefold() == str(sheet).strip().casefold():
                return rows
        raise InputError(f"{path}: {unknown('sheet', sheet, sheets)}")
    counts = {name: _heading(rows, wanted)[0] for name, rows in sheets.items()}
    if len(fitting := [name for name, count in counts.items() if count >= wanted.enough]) > 1:
        names = listed(map(repr, fitting), len(fitting))
        raise InputError(
            f"{path}: the sheets {names} each hold such a table; "
            f"choose one with {wanted.sheet_option}"
        )
    return sheets[max(counts, key=counts.__getitem__)] if sheets else []


def _is_comment(row: Row, table: Table, wanted: Wanted) -> bool:
    first = row.cells[0]
    if not first.startswith("#") or 0 in row.flaws:
        return False
    if table.heading.text(0).casefold() in wanted.labels and any(row.cells[1:]):
        if re.fullmatch(r"#\d+", first):
            return False
        if first[1:2].strip():
            log.warning("%s:%d: the row %.40r is taken as a comment", table.source, row.line, first)
    return True


def _join_merged_columns(table: Table) -> None:
    """The columns under one merged heading are one column."""
    heading = table.heading
    for n, first in heading.merged.items():
        if n == first or not heading.cells[n]:
            continue
        for row in (row for row in table.rows if n < len(row.cells) and row.cells[n]):
            if row.cells[first] not in ("", row.cells[n]):
                row.flaws[first] = (
                    f"both {row.cells[first]!r:.40} and {row.cells[n]!r:.40} "
                    f"stand under the heading {heading.cells[first]!r}"
                )
            if n in row.flaws:
                row.flaws[first] = row.flaws.pop(n)
            row.cells[first], row.cells[n] = row.cells[n], ""
        heading.cells[n] = ""


def _splits(
    path: Path, content: str, separators: Sequence[str]
) -> tuple[str, dict[str, list[Row]]]:
    """The text to be split, and its first rows by each separator, which show the one meant."""
    if len(re.findall(rf"[^\s{SEPARATORS}].*", content)) > MAX_TABLE_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_TABLE_ROWS:,} rows")
    declared = re.match(r'"?sep=([^"\n])"?[,;\t ]*\n', content, re.I)
    if declared:
        content = content[declared.end() - 1 :]
    content = re.sub(r"(?m)^#.*", _without_lone_quote, content)
    return content, {
        mark: [*itertools.islice(_split(content, mark), MAX_TITLE_ROWS)]
        for mark in (declared[1] if declared else separators)
    }


def _without_lone_quote(comment: re.Match[str]) -> str:
    """One that opens a cell would swallow the rows below the comment."""
    is_open = comment[0].count('"') % 2 and re.search(r'[,;\t|] *"[^"]+$', comment[0])
    return comment[0].replace('"', "") if is_open else comment[0]


def _split(content: str, separator: str) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(f"{content}\n{_END}")
    if separator == SPACES:
        lines = (" ".join(line.split()) for line in lines)
    reader, line = csv.reader(lines, delimiter=separator[0], skipinitialspace=separator != " "), 1
    try:
        for cells in reader:
            row = Row(line, [from_spreadsheet_cell(cell.strip()) for cell in cells])
            for n, cell in enumerate(row.cells):
                if cell.startswith("#") and re.fullmatch(_ERROR, cell):
                    row.flaws[n] = f"cell {n + 1} holds the error {cell}"
                elif cell.endswith(_END) and cells != [_END]:
                    row.flaws[-1] = "a quotation mark is never closed"
            if any(row.cells) and cells != [_END]:
                yield row
            line = reader.line_num + 1
    except csv.Error as error:
        yield Row(line, ["?"], {-1: f"not a table: {error}"})
