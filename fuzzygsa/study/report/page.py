"""Writing a results folder: CSV files, tables for a paper, figures, and one page with it all."""

import base64
import json
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

import jinja2
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...files.ledger import publish
from ...files.text import csv_text, listed
from ...files.writing import file_stems
from ...plots.rendering import figure_of, render
from ...plots.terms import memberships
from ..analysis.frames import Frames
from ..analysis.verdicts import Conclusion, direction, tolerance_rule
from .controllers import MAX_CONTROLLERS, Controller
from .gallery import Picture
from .layout import Table
from .methods import methods_files, methods_paragraph

_STEMS = {"published": "beside-paper"}  # "published.csv" is what a user would call the input
_INDEXED = ("targets", "targets_by_setting")
_WITHOUT_FRAME = ("paper", "best_solutions")
_BESIDE = ("*.toml", "rules/*.toml", "training.csv")  # what an ablation or a tuning has written
_GROUPS = {"": "Data", "tables": "Tables and text for a paper", "figures": "Figures"}

PAGE_WIDTH, WINDOW_HEIGHT = 1280, 720  # pixels
MIN_SCALE, MAX_SCALE = 130, 220  # pixels for an inch of a figure, at which its lettering reads well


def write_report(
    results: Frames,
    conclusion: Conclusion,
    shown: Sequence[Table],
    pictures: Iterable[Picture],
    panels: Iterable[tuple[str, Axes]] = (),
    controllers: Sequence[Controller] = (),
) -> None:
    folder, form = results.folder, results.analysis.figures
    files: dict[str, str | bytes] = {
        f"{_STEMS.get(name, name)}.csv": csv_text(getattr(results, name), index=name in _INDEXED)
        for name in (
            "runs",
            "comparison",
            *(table.name for table in shown if table.name not in _WITHOUT_FRAME),
        )
    }
    solutions = results.solutions
    as_json = solutions.x.map(lambda x: json.dumps(x, ensure_ascii=False))
    files["solutions.csv"] = csv_text(solutions.assign(x=as_json))
    for table in shown:
        files |= {
            f"tables/{table.name}.md": table.markdown(),
            f"tables/{table.name}.tex": table.latex(),
        }
    methods = "" if results.runs.empty else methods_paragraph(results)
    if methods:
        files |= methods_files(results)

    def image(name: str, caption: str, drawn: Figure | Axes) -> dict[str, object]:
        """Add a figure to the files, and return what the page needs to show it."""
        across, down = figure_of(drawn).get_size_inches()
        scale = PAGE_WIDTH / across
        if scale > MAX_SCALE:  # a narrow figure would be huge at the page's width
            scale = min(max(WINDOW_HEIGHT / down, MIN_SCALE), MAX_SCALE)
        width, path = round(across * scale), f"figures/{name}.{form}"
        picture = render(drawn, "png", max(round(scale), 150))
        files[path] = picture if form == "png" else render(drawn, form)
        data = base64.b64encode(picture).decode()
        return {"caption": caption, "width": width, "data": data, "path": path}

    images = [image(*picture) for picture in pictures]
    files |= {f"figures/{name}.{form}": render(panel, form) for name, panel in panels}
    drawn, stems = controllers[:MAX_CONTROLLERS], file_stems(c.arms[0] for c in controllers)
    caption = "The membership functions of the controller's inputs and outputs."
    terms = [image(f"membership-{stems[c.arms[0]]}", caption, memberships(c.rules)) for c in drawn]
    beside = [p.relative_to(folder).as_posix() for glob in _BESIDE for p in folder.glob(glob)]

    pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    pages.filters["listed"] = listed
    files["report.html"] = pages.get_template("report.html").render(
        results=results,
        conclusion=conclusion,
        tolerance_rule=tolerance_rule(results),
        direction=direction(results),
        methods=methods,
        tables=shown,
        figures=images,
        controllers=[*zip(drawn, terms, strict=True)],
        undrawn=[arm for c in controllers[MAX_CONTROLLERS:] for arm in c.arms],
        files=_grouped([*files, *beside]),
    )
    publish(folder, "report", files)


def _grouped(paths: Iterable[str]) -> dict[str, list[str]]:
    """The paths under the headings of the page's list of files."""
    groups: dict[str, list[str]] = {title: [] for title in (*_GROUPS.values(), "TOML files")}
    for path in sorted(paths):
        top = "".join(PurePosixPath(path).parent.parts[:1])
        groups["TOML files" if path.endswith(".toml") else _GROUPS[top]].append(path)
    return {title: group for title, group in groups.items() if group}
