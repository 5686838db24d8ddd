"""What the page can ask of the library. Each method takes and returns plain data."""

import base64
import threading
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ..core.parameters import PARAMETERS
from ..errors import InputError, check_choice
from ..fuzzy.formats import SYSTEMS, TABLES, spelt
from ..fuzzy.rulebase import RuleBase
from ..observer import SIGNALS
from ..problems.catalogue import CATALOGUE, SUITES
from ..review import check_rules
from . import views
from .comparison import Comparer, Digest, Trial, can_steer, summary
from .document import Document, state_of
from .edits import EDITS
from .edits.terms import NEW_SHAPES
from .views import Data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CALLS = ("open", "version", "view", "review", "compare", "save", "export", "figure")


class Api:
    def __init__(self, document: Document) -> None:
        self.document, self.comparer = document, Comparer()
        self._drawing = threading.Lock()

    def open(self) -> Data:
        document = self.document
        version = document.load()
        problems = [(k, f"{k} {e.title}" if k != e.title else k) for k, e in CATALOGUE.items()]
        if find_spec("ioh"):
            problems += [(name, name) for name in SUITES["bbob"]]
        return {
            "name": document.path.name,
            "path": str(document.path),
            "isCopy": document.is_copy,
            "version": version,
            "state": state_of(document.saved),
            "choices": {
                "problems": problems,
                "inputs": [*SIGNALS],
                "outputs": [*PARAMETERS],
                "shapes": [*NEW_SHAPES],
                "formats": [*SYSTEMS, *TABLES],
            },
        }

    def version(self) -> Data:
        return {"version": self.document.version()}

    def view(self, state: str, probe: Data, edit: Data | None = None) -> Data:
        rules = self.document.rules(state)
        if edit:
            check_choice("edit", edit["kind"], EDITS)
            rules = EDITS[edit.pop("kind")](rules, **edit)
            self.comparer.cancel()
        return {
            "state": state_of(rules),
            **views.outline(rules),
            "probe": views.probed(rules, probe),
        }

    def review(self, state: str) -> Data:
        """The findings, and the file's text for the page to keep in case the server stops."""
        rules = self.document.rules(state)
        return {"findings": check_rules(rules), "text": spelt(rules, ".toml")[0]}

    def compare(self, state: str, trial: Data) -> Data:
        return summary(self._arms(self.document.rules(state), trial))

    def _arms(self, rules: RuleBase, trial: Data) -> dict[str, Digest]:
        if not can_steer(rules):
            raise InputError(
                "To steer a run, each input needs a signal and some output a parameter. "
                "Choose them under “Range and binding” on the left."
            )
        return self.comparer.arms(
            rules, self.document.saved, Trial(**trial), self.comparer.cancel()
        )

    def save(self, state: str, version: str) -> Data:
        version, notes = self.document.save(self.document.rules(state), version)
        return {"version": version, "notes": notes}

    def export(self, state: str, extension: str) -> Data:
        content, notes = spelt(self.document.rules(state), extension)
        return self._file(
            extension, content.encode() if isinstance(content, str) else content, notes
        )

    def figure(self, state: str, kind: str, form: str, probe: Data, trial: Data) -> Data:
        from .. import plots
        from ..plots.rendering import render
        from ..plots.runs import bands

        rules = self.document.rules(state)
        point, plane, output = views.placed(rules, probe)
        across, up, *_ = *plane.axes, None

        def comparison() -> "Axes":
            ax = bands({name: arm.errors for name, arm in self._arms(rules, trial).items()})
            ax.set(title=trial["problem"], ylabel="error")
            return ax

        draw: dict[str, Callable[[], Figure | Axes]] = {
            "membership": lambda: plots.memberships(rules),
            "table": lambda: plots.rule_table(rules),
            "inference": lambda: plots.inference(rules, point),
            "surface": lambda: plots.surface(rules, output, across, up, plane.held),
            "comparison": comparison,
        }
        check_choice("figure", kind, draw)
        with self._drawing:  # matplotlib keeps its settings in a global
            return self._file(f"-{kind}.{form}", render(draw[kind](), form), [])

    def _file(self, ending: str, content: bytes, notes: list[str]) -> Data:
        name = self.document.path.stem + ending
        return {"name": name, "content": base64.b64encode(content).decode(), "notes": notes}
