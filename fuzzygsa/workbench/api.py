"""What the page can ask of the library. Each method takes and returns plain data."""

import base64
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import check_choice
from ..files.userfile import FileFunction, names_code
from ..fuzzy.formats import SYSTEMS, TABLES, serialize
from ..fuzzy.model import variables
from ..fuzzy.rulebase import RuleBase
from ..methods import METHODS, find_method
from ..methods.named_code import path_from
from ..methods.registry import register_method
from ..methods.setup import DEFAULT_HOST
from ..observer import SIGNALS, register_signal
from ..problems import Problem
from ..review import check_rules
from ..study.running.monitor import CancelledError
from . import views
from .comparer import Comparer
from .comparison import Comparison
from .document import Document, savable, state_of
from .edits import EDITS, SWEEPING
from .edits.method import chosen_method, with_opening_method
from .edits.terms import EVEN_SHAPES, NEW_SHAPES
from .edits.uses import touched
from .form import option_rows
from .handover import ablate_command, study_archive
from .sketch import missing_parts, whole
from .suggestions import suggestions
from .summary import convergence_figure
from .trial import OWN, ComparisonSettings, first_settings, problems, steered_methods
from .usercode import changed_files
from .views import Data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CALLS = (
    *("open", "version", "offers", "view", "probe", "review", "save", "export", "figure"),
    *("compare", "begin", "progress", "outdated", "cancel", "options", "study", "afresh"),
)
PATIENCE = 0.2  # seconds that `progress` waits for the end
DOWNLOADS = "downloads"  # in place of a page's name, so that no edit cancels a download


class Api:
    def __init__(
        self,
        document: Document,
        problem: Problem | None = None,
        method: str | None = None,
        table: Data | None = None,
        words: Sequence[str] = (),
        signals: Sequence[str] = (),
        agents: int | None = None,
        iterations: int | None = None,
    ) -> None:
        """`problem` is the user's own, which `table` states for a study file and `words` for a
        command. Without a `method`, one is found that suits the rules. `agents` and `iterations`
        replace those with which the comparison opens.

        The code that `method` and `signals` name is registered here. The page can only choose
        among what is registered, so it can make us run no other file.
        """
        sizes = {"agents": agents, "iterations": iterations}
        self._sizes: Data = {key: size for key, size in sizes.items() if size is not None}
        ComparisonSettings(OWN, **self._sizes)  # refuses them before the server starts
        for function in map(FileFunction.read, signals):
            name = f"{path_from(document.path.parent, function)}:{function.name}"
            register_signal(name, function)
        if method is not None:
            if names_code(method):
                register_method(method, find_method(method, steered=True)[1])
            check_choice("method that rules can steer", method, steered_methods())
        self.document, self.comparer, self._method = (
            document,
            Comparer(problem, table, method, signals),
            method,
        )
        self._words, self._drawing = words, threading.Lock()
        self._signals = signals

    def open(self) -> Data:
        document, problem = self.document, self.comparer.problem
        version = document.load()
        saved = state_of(document.saved)
        rules = with_opening_method(document.rules(saved), self._method)
        trial = replace(first_settings(problem, chosen_method(rules)), **self._sizes)
        return {
            "name": document.path.name,
            "path": str(document.path),
            "isCopy": document.is_copy,
            "version": version,
            "state": state_of(rules),
            "savedState": saved,
            "askedMethod": self._method,
            "trial": vars(trial),
            "choices": {
                "problems": [(key, title) for key, title, _ in problems(problem)],
                "settings": [(key, settings) for key, _, settings in problems(problem)],
                "methods": [(name, METHODS[name][1]) for name in steered_methods()],
                "inputs": [*SIGNALS],
                "outputs": [*METHODS[trial.method][0].STEERED_BY],
                "shapes": [*NEW_SHAPES],
                "evenShapes": [*EVEN_SHAPES],
                "formats": [*SYSTEMS, *TABLES],
                "conjunction": variables.T_NORMS,
                "disjunction": variables.S_NORMS,
                "implication": variables.T_NORMS,
                "aggregation": variables.AGGREGATIONS,
                "defuzzifier": variables.DEFUZZIFIERS,
                "sugenoDefuzzifier": variables.SUGENO_DEFUZZIFIERS,
            },
        }

    def afresh(self) -> Data:
        """Leave the present copy as it is, and open a new copy of the original."""
        self.document.start_afresh()
        return self.open()

    def version(self) -> Data:
        return {"version": self.document.version()}

    def offers(self, method: str) -> Data:
        check_choice("method", method, steered_methods())
        return suggestions(method)

    def options(self, state: str, method: str) -> Data:
        check_choice("method", method, steered_methods())
        return {"rows": option_rows(self.document.rules(state), method, self.document.saved)}

    def view(self, state: str, probe: Data, edit: Data | None = None) -> Data:
        rules = before = self.document.rules(state)
        note = ""
        if edit:
            check_choice("edit", kind := edit.pop("kind"), EDITS)
            rules = EDITS[kind](rules, **edit)
            note = touched(before, rules) if kind in SWEEPING else ""
            if state_of(rules) != state:
                self.comparer.cancel()
        return {
            "state": state_of(rules),
            "note": note,
            **views.outline(rules),
            "probe": _probed(rules, probe),
        }

    def probe(self, state: str, probe: Data) -> Data:
        """The part of `view` that follows the sliders."""
        return {"probe": _probed(self.document.rules(state), probe)}

    def review(self, state: str, method: str = DEFAULT_HOST) -> Data:
        """The findings, and the file's text for the page to keep in case the server stops."""
        check_choice("method", method, steered_methods())
        rules = self.document.rules(state)
        findings = [] if missing_parts(rules) else check_rules(whole(rules), method=method)
        return {"findings": findings, "text": serialize(rules, ".toml")[0]}

    def compare(self, state: str, trial: Data) -> Data | None:
        """`begin`, and wait for the end."""
        return self._begin(state, trial).finished().summary

    def begin(self, state: str, trial: Data, page: str = "", fresh: bool = False) -> Data:
        """Start a comparison in place of this page's last one. With `fresh`, no run is reused."""
        return {"number": self._begin(state, trial, page, fresh).number}

    def _begin(self, state: str, trial: Data, page: str = "", fresh: bool = False) -> Comparison:
        rules, settings = self.document.rules(state), ComparisonSettings(**trial)
        return self.comparer.begin(rules, self.document.saved, settings, page, fresh)

    def progress(self, number: int) -> Data:
        """How far this comparison has come, and its results so far."""
        compared = self.comparer.find(number)
        has_ended = compared.ended.wait(PATIENCE)
        return {
            "hasEnded": has_ended,
            "isCancelled": isinstance(compared.error, CancelledError),
            "error": str(compared.error or ""),
            "share": compared.share,
            "secondsLeft": compared.seconds_left,
            "results": compared.summary,
            "command": ablate_command(
                compared.settings, self._words, self.document.path, self._signals
            ),
        }

    def outdated(self, number: int) -> Data:
        """Which of the user's Python files have changed since this comparison read them."""
        return {"files": changed_files(self.comparer.find(number).code)}

    def cancel(self, page: str = "") -> Data:
        self.comparer.cancel(page)
        return {}

    def save(self, state: str, version: str) -> Data:
        version, notes = self.document.save(self.document.rules(state), version)
        self._method = None  # from now on the file says which method is meant
        return {"version": version, "notes": notes}

    def export(self, state: str, extension: str) -> Data:
        content, notes = serialize(savable(self.document.rules(state), extension), extension)
        return self._file(
            extension, content.encode() if isinstance(content, str) else content, notes
        )

    def study(self, state: str, trial: Data) -> Data:
        """The comparison as a study file, in an archive with the rule files that it runs."""
        compared = self._begin(state, trial, DOWNLOADS).finished()
        content, name = study_archive(compared.tables, self.document.path)
        advice = (
            f"put the files from this archive in {Path.cwd()}, and run there: fuzzygsa run {name}"
        )
        return self._file("-study.zip", content, [advice])

    def figure(self, state: str, kind: str, form: str, probe: Data, trial: Data) -> Data:
        from .. import plots
        from ..plots.rendering import render

        rules = whole(self.document.rules(state))
        point, plane, output = views.placed(rules, probe)
        across, up, *_ = *plane.axes, None

        def comparison() -> "Axes":
            compared = self._begin(state, trial, DOWNLOADS).finished()
            assert compared.summary
            return convergence_figure(compared.summary, compared.curves)

        draw: dict[str, Callable[[], Figure | Axes]] = {
            "membership": lambda: plots.memberships(rules),
            "table": lambda: plots.rule_table(rules),
            "inference": lambda: plots.inference(rules, point),
            "surface": lambda: plots.surface(rules, output, across, up, plane.held),
            "surface-3d": lambda: plots.surface(
                rules, output, across, up, plane.held, projection="3d"
            ),
            "comparison": comparison,
        }
        check_choice("figure", kind, draw)
        with self._drawing:  # matplotlib keeps its settings in a global
            return self._file(f"-{kind}.{form}", render(draw[kind](), form), [])

    def _file(self, ending: str, content: bytes, notes: list[str]) -> Data:
        name = self.document.path.stem + ending
        return {"name": name, "content": base64.b64encode(content).decode(), "notes": notes}


def _probed(rules: RuleBase, probe: Data) -> Data | None:
    return None if missing_parts(rules) else views.probed(rules, probe)
