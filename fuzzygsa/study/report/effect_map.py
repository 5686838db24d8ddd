"""A map of effect sizes, with a row for each arm and a column for each problem."""

from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from ...errors import import_quietly
from ...plots.rendering import styled
from ...plots.style import (
    COLUMN,
    PAGE,
    label,
    new_axes,
    text_width,
)

Hatched = tuple[str, Container[tuple[str, str]]]  # what the hatching means; its arms and problems


@styled
def effect_map(
    table: pd.DataFrame,
    rows: Mapping[str, str],
    problems: Sequence[str],
    meaning: str,
    ax: Axes | None = None,
    hatched: Hatched | None = None,
    width: float = PAGE,
) -> Axes:
    """The `a12`, `verdict` and `negligible` of each `arm` and `problem` in the table. `rows` has
    each arm's label."""
    arms, names = [*rows], [*map(label, rows.values())]
    heads = [label(problem) for problem in problems]
    margin, head = 0.3 + 1.1 * max(map(text_width, names)), 1.1 * max(map(text_width, heads))
    width = max(width, margin + 0.14 * len(problems))
    is_long = (head + 0.05) * len(problems) > width - margin
    cell = (width - margin) / len(problems)
    is_alone, has_numbers = ax is None, ax is None and cell > 0.7
    ax = new_axes(width, 1.35 + head * is_long + (0.16 + 0.06 * has_numbers) * len(arms), ax)
    a12 = table.set_index(["problem", "arm"]).a12.to_dict()
    cells = np.array([[a12.get((problem, arm), np.nan) for problem in problems] for arm in arms])
    is_hatched = [[bool(hatched and (a, p) in hatched[1]) for p in problems] for a in arms]
    import_quietly("seaborn").heatmap(
        cells,
        mask=np.array(is_hatched),
        cmap="RdBu",
        vmin=-0.35,
        vmax=1.35,
        linewidths=0.8,
        annot=has_numbers,
        fmt=".2f",
        cbar=False,
        xticklabels=False,
        yticklabels=False,
        ax=ax,
    )
    mesh, beside = ax.collections[-1], 0.23 / cell * has_numbers
    hatching: Any = {"facecolor": "white", "edgecolor": "#a0a0a0", "hatch": "////", "linewidth": 0}
    marks: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for row in table.itertuples():
        x, y = problems.index(row.problem), arms.index(row.arm)
        if is_hatched[y][x]:
            ax.add_patch(Rectangle((x + 0.01, y + 0.06), 0.98, 0.88, **hatching))
        elif row.verdict != "same":
            marks.setdefault((row.verdict, row.negligible), []).append((x + 0.5 + beside, y + 0.5))
    for kind, places in marks.items():
        ax.plot(*np.transpose(places), **_mark(*kind))
    ax.set_xticks(np.arange(len(problems)) + 0.5, heads, rotation=90 * is_long)
    ax.set_yticks(np.arange(len(arms)) + 0.5, names, rotation=0)
    ax.set(xlim=(0, len(problems)), ylim=(len(arms), 0))
    ax.tick_params(length=0, top=False, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    bar = ax.figure.colorbar(
        mesh,
        ax=ax,
        location="bottom",
        ticks=[0, 0.5, 1],
        fraction=0.3,
        pad=0.03,
        shrink=min(1, COLUMN / width),
        aspect=28,
    )
    bar.ax.set(xlim=(0, 1), xlabel=label(meaning, 52))
    keys: dict[str, Artist] = {
        f"significantly {word}": Line2D([], [], **_mark(word, False))
        for word in ("better", "worse")
    }
    if any(is_hollow for _, is_hollow in marks):
        keys["all values within 1e-8"] = Line2D([], [], **_mark("worse", True))
    if hatched:
        keys[hatched[0]] = Patch(**hatching)
    if is_alone:
        ax.figure.legend(
            keys.values(), keys, loc="outside lower center", ncols=2 if width < PAGE else 4
        )
    else:
        ax.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _mark(verdict: str, is_negligible: bool) -> dict[str, Any]:
    face, marker = "white" if is_negligible else "black", "^" if verdict == "better" else "v"
    return {"marker": marker, "mfc": face, "mec": "black", "mew": 0.6, "ms": 5, "linestyle": ""}
