"""Short HTML for a notebook's cell, in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape

MAX_ROWS = 30
MAX_LETTERS = 400


def card(title: str, *parts: str) -> str:
    """`parts` are HTML already. The classes keep MathJax from reading `$` as a formula."""
    heading = f"<p><strong>{_text(title)}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{"".join(parts)}</div>'


def paragraph(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def table(head: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    """The first rows, and a count of the rest."""
    top = f"<thead>{_row('th', head)}</thead>" if head else ""
    body = "".join(_row("td", row) for row in rows[:MAX_ROWS])
    rest = paragraph(f"and {len(rows) - MAX_ROWS} more") if len(rows) > MAX_ROWS else ""
    return f"<table>{top}<tbody>{body}</tbody></table>{rest}"


def _row(tag: str, cells: Iterable[object]) -> str:
    joined = "".join(f'<{tag} style="text-align:left">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{joined}</tr>"


def _text(value: object) -> str:
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return escape(text if len(text) <= MAX_LETTERS else text[: MAX_LETTERS - 1] + "…")
