"""A table laid out for reading, and its spelling in Markdown and LaTeX."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ...files import text

PAGE_LETTERS = 150  # what a table may have across a window of 1366 pixels


@dataclass(frozen=True)
class Cell:
    text: str
    bold: bool = False
    tone: str = ""  # "better" or "worse", for the page
    is_number: bool = False

    @property
    def pieces(self) -> list[str]:
        """The parts between which the page may break a line."""
        return self.text.split()

    def latex(self) -> str:
        words = text.latex(self.text.replace("-", "−") if self.is_number else self.text)
        return rf"\textbf{{{words}}}" if self.bold else words


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    head: list[str]
    rows: list[list[Cell]]

    @property
    def numeric(self) -> list[bool]:
        return [any(row[n].is_number for row in self.rows) for n in range(len(self.head))]

    def blocks(self) -> Iterator["Table"]:
        """Parts that each fit the page's width. Every part repeats the columns of labels."""
        widths = [  # of the longest piece, and of the padding
            min(max((len(piece) for cell in column for piece in cell.pieces), default=0), 40) + 3
            for column in zip(map(Cell, self.head), *self.rows, strict=True)
        ]
        labels = [0] if any(self.numeric[1:2]) else [*range(len(widths))][:2]
        parts = [[*labels]]
        for n in range(len(labels), len(widths)):
            if sum(widths[k] for k in (*parts[-1], n)) > PAGE_LETTERS:
                parts.append([*labels])
            parts[-1].append(n)
        for part in parts:
            rows = [[row[n] for n in part] for row in self.rows]
            yield Table(self.name, self.title, self.caption, [self.head[n] for n in part], rows)

    def markdown(self) -> str:
        rule = ["--:" if is_number else ":--" for is_number in self.numeric]
        body = [
            [("**{}**" if c.bold else "{}").format(text.markdown(c.text)) for c in r]
            for r in self.rows
        ]
        lines = (
            f"| {' | '.join(row)} |\n" for row in ([*map(text.markdown, self.head)], rule, *body)
        )
        return f"{text.markdown(self.caption)}\n\n{''.join(lines)}"

    def latex(self) -> str:
        columns = "".join("r" if is_number else "l" for is_number in self.numeric)
        rows = ([cell.latex() for cell in row] for row in self.rows)
        table = text.latex_table(columns, [*map(text.latex, self.head)], rows)
        return f"% {' '.join(self.caption.split())}\n{table}"


def number(value: float, digits: int = 4, bold: bool = False) -> Cell:
    if math.isnan(value):
        return Cell("", is_number=True)
    is_plain = value == 0 or 0.01 <= abs(value) < 1e5
    shown = f"{float(f'{value:.{digits}g}'):.10g}" if is_plain else f"{value:.{digits - 1}e}"
    return Cell(shown, is_number=True, bold=bold)


def plain(frame: pd.DataFrame) -> list[list[Cell]]:
    def cell(value: object) -> Cell:
        if isinstance(value, float):
            return number(value)
        return Cell(str(value), is_number=not isinstance(value, str))

    return [[*map(cell, row)] for row in frame.itertuples(index=False)]
