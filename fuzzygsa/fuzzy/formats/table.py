"""The rules alone as a table, a row a rule and a column a variable: CSV, xlsx and LaTeX."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...errors import FaultsError, InputError, check_choice, unknown
from ...files import text
from ...files.reading import MAX_FILE_BYTES, read_bytes, read_text
from ..language import HEDGES, Condition, Is, Rule, flat, join, operands, parse_rule
from ..rulebase import MAX_RULES, RuleBase, Variable, match_case, same_but_case
from ..shapes import plain
from .dialect import number
from .draft import Draft

Row = tuple[int, list[str]]

OWN_COLUMNS = ("rule", "join", "condition", "weight", "enabled")
_BLANK = ("", "-", "–", "—")


def rows(rules: RuleBase) -> list[list[str | float]]:
    """The heading, then the rules. Columns that no rule needs are left out."""
    names = rules.column_names()
    table: list[list[str | float]] = []
    has_weights = any(rule.weight != 1 for rule in rules.rules.values())
    for label, rule in rules.rules.items():
        word, premises = flat(rule.condition)
        cells = [_cell([*(premises or {}).values()], name) for name in rules.inputs]
        cells += [_cell(rule.conclusions, name) for name in rules.outputs]
        rest = ("or" if word == "or" else "", "") if premises else ("", str(rule.condition))
        weight = plain(rule.weight) if has_weights else ""
        table.append([label, *cells, *rest, weight, "" if rule.enabled else "no"])
    taken = {name.casefold() for name in names}
    first, *last = (f"({name})" if name in taken else name.title() for name in OWN_COLUMNS)
    kept = [n for n in range(len(table[0])) if n <= len(names) or any(r[n] != "" for r in table)]
    table.insert(0, [first, *names, *last])
    return [[row[n] for n in kept] for row in table]


def _cell(used: Sequence[Is], name: str) -> str:
    return " and ".join(" ".join((*c.hedges, c.term)) for c in used if c.variable == name)


def write_csv(rules: RuleBase) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [*map(text.spreadsheet_cell, r)] for r in rows(rules)
    )
    return (
        "\ufeff" * (not out.getvalue().isascii()) + out.getvalue()
    )  # or Excel guesses a code page


def write_xlsx(rules: RuleBase) -> bytes:
    import openpyxl
    from openpyxl.styles import Font

    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in rows(rules):
        sheet.append([None if cell == "" else cell for cell in row])
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + 4, 60)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # never a formula
    sheet.title, sheet.freeze_panes = "Rules", "B2"
    book.save(out)
    return out.getvalue()


def write_latex(rules: RuleBase) -> str:
    """With If and Then halfway down, as in Table 1 of Yu et al. (2020)."""
    head, *body = ([*map(text.latex, row)] for row in rows(rules))
    split = 1 + len(rules.inputs)
    marked = [
        [row[0], "If" * is_middle, *row[1:split], "Then" * is_middle, *row[split:]]
        for n, row in enumerate((head, *body))
        for is_middle in [n == (len(body) + 1) // 2]
    ]
    return text.latex_table("l" * len(marked[0]), marked[0], marked[1:])


def read(path: Path, base: RuleBase) -> RuleBase:
    """`base` with the table's rules in place of its own."""
    draft, names = Draft(str(path)), dict(zip(base.column_names(), base.variables(), strict=True))
    sheets = _xlsx_sheets(path) if path.suffix.lower() == ".xlsx" else _csv_readings(path, draft)

    def matches(row: Row) -> int:
        return sum(same_but_case(cell, names) in names for cell in row[1])

    starts = [
        (matches(r), -n, k) for k, sheet in enumerate(sheets) for n, r in enumerate(sheet[:50])
    ]
    found, start, k = max(starts, key=lambda own: own[:2], default=(0, 0, 0))
    if not found:
        raise draft.refusal(1, f"no row names the variables ({text.listed(names)}) as a heading")
    (line, heading), *body = sheets[k][-start:]
    columns = [same_but_case(cell, names) for cell in heading]
    for n, name in enumerate(columns):
        with draft.at(line):
            if name not in names:
                columns[n] = name = name.casefold().strip("()")
                if name not in ("", "if", "then", *OWN_COLUMNS):
                    raise InputError(unknown("column", heading[n], [*names, *OWN_COLUMNS]))
                columns[n] = name = "" if name in ("", "if", "then") else f"\0{name}"
            if name and name in columns[:n]:
                raise InputError(f"the column {heading[n]!r} is given twice")
    draft.check_rule_count(len(body))
    for line, cells in body if not draft.faults else ():
        with draft.at(line):
            padded = zip([*columns, *[""] * len(cells)], cells, strict=False)
            if stray := [
                c for name, c in padded if not name and c.casefold() not in ("", "if", "then")
            ]:
                raise InputError(f"{stray[0]!r:.40} stands in a column without a heading")
            row = dict(zip(columns, cells, strict=False))
            label = row.get("\0rule") or f"R{len(draft.rules) + 1}"
            label = f"R{label}" if label.isdigit() and label not in base.rules else label
            if label in draft.rules:
                raise InputError(f"the label {label} is given twice")
            draft.add_rule(label, _read_rule(row, names, base, base.rules.get(label)), line)
    try:
        changed = replace(base, rules=draft.rules)
    except FaultsError as error:
        draft.faults += [fault for fault in error.faults if fault.key[1:] or not draft.faults]
    if draft.faults:
        raise draft.error()
    return changed


def _read_rule(
    row: dict[str, str],
    names: Mapping[str, tuple[str, str, Variable]],
    base: RuleBase,
    old: Rule | None,
) -> Rule:
    used: dict[str, list[Is]] = {"inputs": [], "outputs": []}
    for column, (side, name, variable) in names.items():
        used[side] += _clauses(row.get(column, ""), name, variable)
    word, enabled = (row.get(f"\0{key}", "").casefold() for key in ("join", "enabled"))
    check_choice("join", word or "and", ("and", "or"))
    check_choice("value", enabled or "yes", ("yes", "no", "true", "false", "1", "0"), "Enabled")
    premises: list[Condition] = [*used["inputs"]]
    if sentence := row.get("\0condition"):
        if premises:
            raise InputError("a rule has either a Condition or terms under its inputs")
        premises = [parse_rule(f"if {sentence} then y is y").condition]
    if not premises or not used["outputs"]:
        side = "outputs" if premises else "inputs"
        raise InputError(f"the rule has no term under any of the {side}")
    weight = number((row.get("\0weight") or "1").replace(",", "."))
    condition = join(word or "and", premises)
    rule = Rule(condition, (*used["outputs"],), weight, enabled not in ("no", "false", "0"))
    rule = match_case(rule, base.inputs, base.outputs)
    if old and {*operands(old.condition, word or "and")} == {
        *operands(rule.condition, word or "and")
    }:
        return replace(rule, condition=old.condition)  # in the order that its author chose
    return rule


def _clauses(cell: str, name: str, variable: Variable) -> Iterator[Is]:
    is_term = same_but_case(cell, variable.terms) in variable.terms
    for phrase in (
        [cell] if is_term else [] if cell in _BLANK else re.split(" and ", cell, flags=re.I)
    ):
        hedges = []
        while same_but_case(phrase, variable.terms) not in variable.terms:
            first, _, rest = phrase.partition(" ")
            if first.casefold() not in HEDGES:
                raise InputError(unknown("term", phrase, variable.terms, name))
            hedges.append(first.casefold())
            phrase = rest.strip()
        yield Is(name, same_but_case(phrase, variable.terms), (*hedges,))


def _csv_readings(path: Path, draft: Draft) -> list[list[Row]]:
    """The file as each separator would split it. The heading shows which one is meant."""
    content, readings = read_text(path), []
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
        try:
            cells = [
                (reader.line_num, [text.from_spreadsheet_cell(c.strip()) for c in r])
                for r in reader
            ]
        except csv.Error as error:
            raise draft.refusal(reader.line_num, f"not a table: {error}") from None
        readings.append([row for row in cells if any(row[1])])
    return readings


def _xlsx_sheets(path: Path) -> list[list[Row]]:
    import openpyxl

    def shown(value: object) -> str:
        return "" if value is None else str(plain(value) if type(value) is float else value).strip()

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(data).infolist()) > 10 * MAX_FILE_BYTES:
            raise ValueError("it unpacks to more than 40 MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                cells = sheet.iter_rows(max_row=2 * MAX_RULES, values_only=True)
                sheets.append([(n, [*map(shown, row[:250])]) for n, row in enumerate(cells, 1)])
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{path}: not a readable xlsx file: {error}") from error
    return [[row for row in sheet if any(row[1])] for sheet in sheets]
