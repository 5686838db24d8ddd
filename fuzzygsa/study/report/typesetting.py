"""The paper's table as an ordinary LaTeX table, laid out to fit the page of an article."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...files.latex import NEEDS_BOOKTABS, latex, latex_file, latex_row, tabular
from .layout import Cell, Table

WIDTH, HEIGHT = 345, 550  # of the text of an A4 or letter article; all lengths are in points
RULES = 12  # the height that a tabular's rules take
MAX_WAITING = 15  # LaTeX holds back only so many tables

# The widths of characters in LaTeX's own font, in digits. Any other counts as 1.1.
_WIDTHS = {
    **dict.fromkeys("0123456789/aog", 1.0),
    **dict.fromkeys(".,:' ilfj", 0.62),
    **dict.fromkeys("()rst-", 0.8),
    **dict.fromkeys("cez", 0.9),
    **dict.fromkeys("+−=%mwABCDEFGHKLNOPQRTUVXY", 1.55),
    **dict.fromkeys("MW", 2.0),
}


class Font(NamedTuple):
    name: str
    digit: float
    line: float
    padding: float  # on each side of a column
    has_short_exponents: bool = False


FONTS = (
    Font("small", 4.63, 11, 5),
    Font("footnotesize", 4.25, 9.5, 3),
    Font("scriptsize", 3.99, 8, 2),
    Font("scriptsize", 3.99, 8, 1.5, has_short_exponents=True),
)


@dataclass(frozen=True)
class Statistics(Cell):
    """A cell of the paper's table: a mean, its standard deviation, the share of feasible runs and
    the verdict's sign. Any but the first may be empty."""

    parts: tuple[str, str, str, str] = ("", "", "", "")

    @classmethod
    def of(
        cls, mean: str, deviation: str, share: str, sign: str, bold: bool = False, tone: str = ""
    ) -> "Statistics":
        cell = cls("", bold, tone, bool(re.search(r"\d", mean)), (mean, deviation, share, sign))
        return replace(cell, text=" ".join(cell.pieces))

    @property
    def pieces(self) -> list[str]:
        mean, deviation, share, sign = self.parts
        rest = " ".join(
            filter(None, [deviation and f"± {deviation}", share and f"({share})", sign])
        )
        return [mean, rest] if deviation else [f"{mean} {rest}".strip()]


@dataclass(frozen=True)
class Entry(Cell):
    sign: str = ""

    def latex(self) -> str:
        return super().latex() + (f"$^{{{self.sign.replace('−', '-')}}}$" if self.sign else "")

    @property
    def width(self) -> float:
        text = self.text.replace("-", "−") if self.is_number else self.text
        digits = sum(_WIDTHS.get(letter, 1.1) for letter in text)
        return digits * (1.15 if self.bold else 1) + 1.45 * bool(self.sign)


Row = list[Entry]


@dataclass(frozen=True)
class Grid:
    """One tabular. The rows of a group stay together on a page."""

    head: list[Row]
    groups: list[list[Row]]
    foot: list[Row]

    @property
    def rows(self) -> list[Row]:
        return [*self.head, *(row for group in self.groups for row in group), *self.foot]

    def is_narrow(self, font: Font) -> bool:
        widths = [max(entry.width for entry in column) for column in zip(*self.rows, strict=True)]
        return font.digit * sum(widths) + 2 * font.padding * (len(widths) - 1) <= WIDTH

    def height(self, font: Font) -> float:
        gaps = sum(0.9 + (len(group) > 1) for group in self.groups)  # a raised sign takes 0.9
        return font.line * len(self.rows) + gaps + RULES + 5 * bool(self.foot)

    def pieces(self, font: Font, room: float) -> Iterator["Grid"]:
        """Itself, in pieces that are no higher than `room`. The last one has the foot."""
        piece = replace(self, groups=[])
        for group in self.groups:
            if piece.groups and replace(piece, groups=[*piece.groups, group]).height(font) > room:
                yield replace(piece, foot=[])
                piece = replace(self, groups=[])
            piece.groups.append(group)
        yield piece

    def latex(self) -> str:
        def spelled(rows: list[Row]) -> list[str]:
            return [latex_row(entry.latex() for entry in row) for row in rows]

        lines = [*spelled(self.head), r"\midrule"]
        for n, group in enumerate(self.groups):
            lines += [r"\addlinespace[1pt]"] * (n > 0 and len(group) > 1) + spelled(group)
        lines += [r"\midrule"] * bool(self.foot) + spelled(self.foot)
        return tabular(f"@{{}}l{'c' * (len(self.head[0]) - 1)}@{{}}", lines)


def typeset(table: Table) -> str:
    caption = 12 * math.ceil(len(table.caption) / 72) + 20
    font, grids = _layout(table, HEIGHT - caption)
    floats = []
    for n, page in enumerate(_pages(grids, font, HEIGHT - caption), 1):
        label = f"tab:{table.name}"
        words = latex(table.caption) if n == 1 else rf"Continuation of Table~\ref{{{label}}}."
        lines = [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{words}}}",
            rf"\label{{{label}{f'-{n}' * (n > 1)}}}",
            r"\smallskip",
            rf"\{font.name}",
            rf"\setlength{{\tabcolsep}}{{{font.padding:g}pt}}",
            "\n\n\\medskip\n".join(grid.latex() for grid in page),
            r"\end{table}",
        ]
        floats.append("\n".join(lines + [r"\clearpage"] * (n % MAX_WAITING == 0)))
    return NEEDS_BOOKTABS + latex_file("\n\n".join(floats))


def _layout(table: Table, room: float) -> tuple[Font, list[Grid]]:
    """The largest font that fits one page, or else the first that is narrow enough."""
    has_many = len(table.rows) > 4
    wide = [(font, [_column_an_algorithm(table, font)]) for font in FONTS] if has_many else []
    tall = [(font, [*_row_an_algorithm(table, font)]) for font in FONTS]
    for layouts in (wide, tall):
        narrow = [(font, grids) for font, grids in layouts if all(g.is_narrow(font) for g in grids)]
        for font, grids in narrow:
            if len([*_pages(grids, font, room)]) == 1:
                return font, grids
        if narrow:
            return narrow[0] if layouts is wide else narrow[-1]
    return tall[-1]


def _pages(grids: Iterable[Grid], font: Font, room: float) -> Iterator[list[Grid]]:
    page: list[Grid] = []
    for piece in (piece for grid in grids for piece in grid.pieces(font, room)):
        if page and sum(grid.height(font) + 7 for grid in page) + piece.height(font) > room:
            yield page
            page = []
        page.append(piece)
    yield page


def _column_an_algorithm(table: Table, font: Font) -> Grid:
    groups = []
    for label, *cells in table.rows[:-2]:
        means, *others = zip(*(_parts(cell, font) for cell in cells), strict=True)
        deviations = [replace(sd, text=f"({sd.text})") if sd.text else sd for sd in others[0]]
        below = (row for row in (deviations, others[1]) if any(entry.text for entry in row))
        groups.append([[Entry(label.text), *means], *([Entry(""), *row] for row in below)])
    totals, ranks = ([*map(_entry, row[1:])] for row in table.rows[-2:])
    head = [Entry("Problem"), *map(Entry, table.head[1:])]
    return Grid([head], groups, [[Entry("+/−/="), *totals], [Entry("Rank"), *ranks]])


def _row_an_algorithm(table: Table, font: Font) -> Iterator[Grid]:
    """The problems stand side by side, and go on in another tabular when one is full."""
    blocks = []
    for label, *cells in table.rows[:-2]:
        means, deviations, shares = zip(*(_parts(cell, font) for cell in cells), strict=True)
        if any(share.text for share in shares):
            shares = (*map(_share, means, shares),)
        parts = means, deviations, shares
        titles = (label.text, "Mean"), ("", "SD"), ("", "Feasible")
        columns = zip(titles, parts, strict=True)
        blocks.append([[*map(Entry, t), *c] for t, c in columns if any(e.text for e in c)])
    totals, ranks = ([*map(_entry, row[1:])] for row in table.rows[-2:])
    signs = [[Entry(""), Entry("+/−/="), *totals]] * (len(blocks) > 1)
    blocks.append([*signs, [Entry(""), Entry("Rank"), *ranks]])

    def grid(columns: Sequence[Row]) -> Grid:
        names = map(Entry, ["", "Algorithm", *table.head[1:]])
        rows = [[*row] for row in zip(names, *columns, strict=True)]
        head = [row for row in rows[:2] if any(entry.text for entry in row)]
        return Grid(head, [[row] for row in rows[2:]], [])

    taken: list[Row] = []
    for block in blocks:
        if taken and not grid(taken + block).is_narrow(font):
            yield grid(taken)
            taken = []
        taken += block
    yield grid(taken)


def _share(mean: Entry, share: Entry) -> Entry:
    """A cell names its share of feasible runs only if that is below 100%."""
    return Entry("100%") if mean.is_number and not share.text else share


def _entry(cell: Cell) -> Entry:
    return Entry(cell.text, cell.bold, is_number=cell.is_number)


def _parts(cell: Cell, font: Font) -> Row:
    """The mean with its sign, the standard deviation and the share of feasible runs."""
    assert isinstance(cell, Statistics)
    mean, deviation, share, sign = cell.parts
    if font.has_short_exponents:
        mean, deviation = (re.sub(r"e\+?(-?)0?(?=\d)", r"e\1", n) for n in (mean, deviation))
    first = Entry(mean, cell.bold, is_number=cell.is_number, sign=sign)
    return [first, Entry(deviation, is_number=True), Entry(share)]
