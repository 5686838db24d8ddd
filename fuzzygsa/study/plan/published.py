"""A paper's numbers, read from a table and given the names that a study uses."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from ...errors import MAX_FAULTS_SHOWN, Fault, FaultsError, InputError, check_choice, log
from ...files.locating import shipped_folder
from ...files.tables import Table, Wanted, read_table
from ...files.text import listed
from ...files.workbook import Row
from ...problems.catalogue import CATALOGUE
from .model import STATISTICS, Case, Record

NEEDED = ("problem", "arm", "statistic", "value")
COLUMNS = ("table", *NEEDED, "note")

_WANTED = Wanted(
    lambda cells: len({*map(_column, cells)} & {*NEEDED}),
    len(NEEDED),
    f"the columns {listed(NEEDED)}",
    'published = { file = "...", sheet = "..." }',
)


def published_for(
    source: str | Mapping[str, str], base: Path, arms: Collection[str], problems: Mapping[str, Case]
) -> list[Record]:
    """The figures that a study's `published` key points to, under the study's own names."""
    keys = {"file": source} if isinstance(source, str) else source
    for key in keys:
        check_choice("key", key, ("file", "sheet", "encoding"))
    if "file" not in keys:
        raise InputError('the key "file" is missing')
    path = base / keys["file"]
    rows = read_published(path, keys.get("sheet"), keys.get("encoding"))
    spellings = {
        "arm": {name: {_folded(name)} for name in arms},
        "problem": {name: _spellings(name, case) for name, case in problems.items()},
    }
    # The shipped tables quote methods that their papers did not run either.
    is_shipped = path.resolve().is_relative_to(
        shipped_folder("experiments").resolve() / "published"
    )
    for kind, known in spellings.items():
        ours = {name: _matched(name, known) for name in dict.fromkeys(row[kind] for row in rows)}
        rows = [row | {kind: ours[row[kind]] or row[kind]} for row in rows]
        strays = [repr(name) for name, own in ours.items() if own is None]
        if strays and known and not is_shipped:
            fate = "are left out" if kind == "problem" else "stand alone"
            log.warning(
                "%s: no single %s of the study (%s) matches %s; those figures %s",
                path, kind, listed(known, 6), listed(strays), fate,
            )  # fmt: skip
    return rows


def read_published(
    path: Path, sheet: str | None = None, encoding: str | None = None
) -> list[Record]:
    table = read_table(path, _WANTED, sheet, encoding)
    names, line = [*map(_column, table.heading.cells)], table.heading.line
    faults = [Fault(f"the column {n!r} is missing", line=line) for n in NEEDED if n not in names]
    faults += [
        Fault(f"the column {n!r} is given twice", line=line) for n in COLUMNS if names.count(n) > 1
    ]
    columns, records = {name: names.index(name) for name in COLUMNS if name in names}, []
    for row in () if faults else table.rows:
        try:
            records.append(_record(table, row, columns))
        except InputError as error:
            faults.append(Fault(str(error), line=row.line))
        if len(faults) == MAX_FAULTS_SHOWN:
            break
    if faults:
        raise FaultsError(faults, str(path))
    if not records:
        log.warning("%s:%d: there are no figures below the heading", path, line)
    return records


def _column(cell: str) -> str:
    return "note" if cell.casefold() == "notes" else cell.casefold()


def _record(table: Table, row: Row, columns: Mapping[str, int]) -> Record:
    table.check_width(row)
    cells = {"table": "", "note": ""} | {name: row.text(n) for name, n in columns.items()}
    if empty := [name for name in NEEDED if not cells[name]]:
        raise InputError(f"the row has no {listed(empty)}")
    check_choice("statistic", statistic := cells["statistic"].casefold(), STATISTICS)
    return {**cells, "statistic": statistic, "value": table.number(row, columns["value"])}


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", name).casefold())


def _spellings(name: str, case: Case) -> set[str]:
    """A benchmark goes by its number and by its title, each with the suffix that it has here."""
    first, space, suffix = name.partition(" ")
    stems: Sequence[str] = [first]
    for number, entry in CATALOGUE.items():
        if {_folded(first), _folded(case.title)} <= {number, entry.title}:
            stems = [number, entry.title]
    return {_folded(stem + space + suffix) for stem in stems}


def _matched(name: str, known: Mapping[str, set[str]]) -> str | None:
    if name in known:
        return name
    found = [own for own in known if _folded(own) == _folded(name)]
    found = found or [own for own, spellings in known.items() if _folded(name) in spellings]
    return found[0] if len(found) == 1 else None
