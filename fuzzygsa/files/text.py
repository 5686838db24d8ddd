"""Users' text kept as text in spreadsheets, LaTeX, Markdown and JSON."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

import pydantic_core

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"
_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after \\ these would be read as its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "÷": r"$\div$",
    "α": r"$\alpha$",
    "\n": " ",
}


def spreadsheet_cell(value: T) -> T | str:
    """An apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(_FORMULA, value) else value


def from_spreadsheet_cell(text: str) -> str:
    return text[1:] if text[:1] == "'" and re.match(_FORMULA, text[1:]) else text


def csv_text(table: "pd.DataFrame", index: bool = False) -> str:
    safe = (table.reset_index(allow_duplicates=True) if index else table).rename(
        columns=spreadsheet_cell
    )
    for n, dtype in enumerate(safe.dtypes):
        if dtype.kind not in "biuf":
            safe.isetitem(n, safe.iloc[:, n].map(spreadsheet_cell))
    return safe.to_csv(index=False, lineterminator="\n")


def json_text(data: object) -> str:
    """Strict JSON, with null for NaN."""
    return pydantic_core.to_json(data, indent=2, inf_nan_mode="null").decode()


def plain_data(value: object) -> object:
    """A user's object as JSON can hold it; what it cannot, as text."""
    if isinstance(value, list | tuple):
        return [*map(plain_data, value)]
    if isinstance(value, dict):
        return {str(key): plain_data(own) for key, own in value.items()}
    if value is None or isinstance(value, str | int | float):
        return value
    return getattr(value, "__name__", None) or str(value)


def latex(text: object) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in str(text))


def latex_table(columns: str, head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A booktabs table of cells that are LaTeX already."""
    body = [" & ".join(row) + r" \\" for row in (head, *rows)]
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", body[0], r"\midrule", *body[1:]]
    return "\n".join([r"% needs \usepackage{booktabs}", *lines, r"\bottomrule", "\\end{tabular}\n"])


def markdown(text: object) -> str:
    plain = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", str(text).replace("\n", " "))
    return plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names as in a sentence: "a, b and c"."""
    words = [str(name) for name in names]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
