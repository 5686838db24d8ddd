"""Writing a results folder: CSV files, tables for a paper, figures, and one page with it all."""

import base64
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2

from ...ablation.effects import CONTROLS
from ...files import PathLike
from ...files.ledger import publish
from ...files.text import csv_text
from ..analysis.frames import Results
from ..store import locked
from .tables import tables

PANELS = 24  # to a figure
MAX_LINES = 20
_STEMS = {"published": "beside-paper"}  # "published.csv" is what a user would call the input


def report(folder: PathLike, **analysis: Any) -> Results:
    """Write the report again from the stored runs. The keywords are those of `load_results`."""
    results = Results(Path(folder), **analysis)
    with locked(results.folder):
        write_report(results)
    return results


def write_report(results: Results) -> None:
    from ...plots.style import render

    folder, form, shown, images = results.folder, results.analysis.figures, [*tables(results)], []
    files: dict[str, str | bytes] = {
        f"{_STEMS.get(name, name)}.csv": csv_text(getattr(results, name), index=name == "targets")
        for name in ("runs", "comparison", *(table.name for table in shown))
    }
    for table in shown:
        files |= {
            f"tables/{table.name}.md": table.markdown(),
            f"tables/{table.name}.tex": table.latex(),
        }
    for name, caption, drawn in _figures(results):
        picture = render(drawn, "png", 150)
        files[f"figures/{name}.{form}"] = picture if form == "png" else render(drawn, form)
        width = round(drawn.figure.get_figwidth() * 100)
        images.append(
            {"caption": caption, "width": width, "data": base64.b64encode(picture).decode()}
        )
    pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = pages.get_template("report.html")
    files["report.html"] = page.render(results=results, tables=shown, figures=images)
    publish(folder, "report", files)


def _figures(results: Results) -> Iterator[tuple[str, str, Any]]:
    from ...plots.runs import MAX_BANDS
    from . import figures

    if results.runs.empty:
        return
    arms = results.finished_arms[:MAX_LINES]
    if results.is_ablation:
        arms = [a for a in results.finished_arms if results.arms[a]["role"]["kind"] in CONTROLS]
    some = "" if len(arms) == len(results.arms) else f" {len(arms)} of the arms are shown."
    if len(results.comparison) and len(results.arms) <= 300:
        caption = (
            "Blue: the arm tends to beat the reference. Triangles mark what the tests confirm."
        )
        yield "effects", caption, figures.effects(results)
    problems = [*results.problems]
    for n in range(math.ceil(len(problems) / PANELS)):
        page, own = f"-{n + 1}" if n else "", problems[n * PANELS : (n + 1) * PANELS]
        band = ", between the quartiles" if len(arms) <= MAX_BANDS else ""
        yield (
            f"convergence{page}",
            f"The median run{band}.{some}",
            figures.convergence_grid(results, own, arms),
        )
        caption = f"Where the runs ended: a dot a run, over the quartiles and extremes.{some}"
        yield f"distribution{page}", caption, figures.distribution_grid(results, own, arms)
    if results.targets.size:
        caption = f"The share of 51 errors from 1e2 to 1e-8 reached, over all problems.{some}"
        yield "targets", caption, figures.targets(results, arms)
    if (
        len(results.arms) <= MAX_LINES
        and not results.is_ablation
        and results.friedman.pairs is not None
    ):
        caption = "Mean ranks. A bar joins arms that Nemenyi's test cannot tell apart."
        yield "ranks", caption, figures.critical_difference(results)
