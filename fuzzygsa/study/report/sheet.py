"""The files of a report as they are gathered, and the page that shows them."""

import base64
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

import jinja2
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...files.ledger import publish
from ...files.text import listed
from ...plots.rendering import figure_of, render
from .layout import Table

_GROUPS = {"": "Data", "tables": "Tables and text for a paper", "figures": "Figures"}

PAGE_WIDTH, WINDOW_HEIGHT = 1280, 720  # pixels
MIN_SCALE, MAX_SCALE = 130, 220  # pixels for an inch of a figure, at which its lettering reads well


class Sheet:
    """`form` is the file format of the figures."""

    def __init__(self, folder: Path, form: str) -> None:
        self.folder, self.form = folder, form
        self.files: dict[str, str | bytes] = {}

    def add_table(self, table: Table) -> None:
        self.files[f"tables/{table.name}.md"] = table.markdown()
        self.files[f"tables/{table.name}.tex"] = table.latex()

    def image(self, name: str, caption: str, drawn: Figure | Axes) -> dict[str, object]:
        """Add a figure to the files, and return what the page needs to show it."""
        across, down = figure_of(drawn).get_size_inches()
        scale = PAGE_WIDTH / across
        if scale > MAX_SCALE:  # a narrow figure would be huge at the page's width
            scale = min(max(WINDOW_HEIGHT / down, MIN_SCALE), MAX_SCALE)
        width, path = round(across * scale), f"figures/{name}.{self.form}"
        picture = render(drawn, "png", max(round(scale), 150))
        self.files[path] = picture if self.form == "png" else render(drawn, self.form)
        data = base64.b64encode(picture).decode()
        return {"caption": caption, "width": width, "data": data, "path": path}

    def publish(self, template: str, beside: Iterable[str] = (), /, **shown: object) -> None:
        """`template` is a path in the package, and `beside` has other files to list."""
        loaders = [jinja2.PackageLoader(name, ".") for name in (__package__, "fuzzygsa")]
        pages = jinja2.Environment(loader=jinja2.ChoiceLoader(loaders), autoescape=True)
        pages.filters["listed"] = listed
        page = pages.get_template(template).render(files=_grouped([*self.files, *beside]), **shown)
        publish(self.folder, "report", {**self.files, "report.html": page})


def _grouped(paths: Iterable[str]) -> dict[str, list[str]]:
    """The paths under the headings of the page's list of files."""
    groups: dict[str, list[str]] = {title: [] for title in (*_GROUPS.values(), "TOML files")}
    for path in sorted(paths):
        top = "".join(PurePosixPath(path).parent.parts[:1])
        groups["TOML files" if path.endswith(".toml") else _GROUPS[top]].append(path)
    return {title: group for title, group in groups.items() if group}
