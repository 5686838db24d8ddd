"""Writing a results folder: CSV files, tables for a paper, figures, and one page with it all."""

import json
from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from ...files.text import csv_text
from ...files.writing import file_stems
from ...plots.rendering import render
from ...plots.terms import memberships
from ..analysis.frames import Frames
from ..analysis.verdicts import Conclusion, direction, tolerance_rule
from .controllers import MAX_CONTROLLERS, Controller
from .gallery import Picture
from .layout import Table
from .methods import methods_files, methods_paragraph
from .sheet import Sheet

_STEMS = {"published": "beside-paper"}  # "published.csv" is what a user would call the input
_INDEXED = ("targets", "targets_by_setting")
_WITHOUT_FRAME = ("paper", "best_solutions")
_BESIDE = ("*.toml", "rules/*.toml", "training.csv")  # what an ablation or a tuning has written


def write_report(
    results: Frames,
    conclusion: Conclusion,
    shown: Sequence[Table],
    pictures: Iterable[Picture],
    panels: Iterable[tuple[str, Axes]] = (),
    controllers: Sequence[Controller] = (),
) -> None:
    folder, form = results.folder, results.analysis.figures
    sheet = Sheet(folder, form)
    files, image = sheet.files, sheet.image
    files |= {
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
        sheet.add_table(table)
    methods = "" if results.runs.empty else methods_paragraph(results)
    if methods:
        files |= methods_files(results)

    images = [image(*picture) for picture in pictures]
    files |= {f"figures/{name}.{form}": render(panel, form) for name, panel in panels}
    drawn, stems = controllers[:MAX_CONTROLLERS], file_stems(c.arms[0] for c in controllers)
    caption = "The membership functions of the controller's inputs and outputs."
    terms = [image(f"membership-{stems[c.arms[0]]}", caption, memberships(c.rules)) for c in drawn]
    beside = [p.relative_to(folder).as_posix() for glob in _BESIDE for p in folder.glob(glob)]

    sheet.publish(
        "report.html",
        beside,
        title=results.name,
        results=results,
        conclusion=conclusion,
        tolerance_rule=tolerance_rule(results),
        direction=direction(results),
        methods=methods,
        tables=shown,
        figures=images,
        controllers=[*zip(drawn, terms, strict=True)],
        undrawn=[arm for c in controllers[MAX_CONTROLLERS:] for arm in c.arms],
    )
