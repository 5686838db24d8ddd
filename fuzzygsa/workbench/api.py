"""What the page can ask of the library. Each method takes and returns plain data."""

import base64
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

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
from . import views
from .comparison import Comparer, Comparison, OvertakenError
from .document import Document, savable, state_of
from .edits import EDITS, SWEEPING
from .edits.terms import EVEN_SHAPES, NEW_SHAPES
from .edits.uses import touched
from .form import option_rows
from .handover import ablate_command, study_archive
from .sketch import missing_parts, whole
from .suggestions import suggestions
from .trial import Trial, first_trial, fitting_method, problems, steered_methods
from .verdicts import FLOOR, feasible_curves, summary
from .views import Data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CALLS = (
    *("open", "version", "offers", "view", "probe", "review", "save", "export", "figure"),
    *("compare", "begin", "progress", "cancel", "options", "study"),
)
PATIENCE = 0.2  # seconds that `progress` waits for the end


class Api:
    def __init__(
        self,
        document: Document,
        problem: Problem | None = None,
        method: str | None = None,
        table: Data | None = None,
        words: Sequence[str] = (),
        signals: Sequence[str] = (),
    ) -> None:
        """`problem` is the user's own, which `table` states for a study file and `words` for a
        command. Without a `method`, one is found that suits the rules.

        The code that `method` and `signals` name is registered here. The page can only choose
        among what is registered, so it can make us run no other file.
        """
        for function in map(FileFunction.read, signals):
            name = f"{path_from(document.path.parent, function)}:{function.name}"
            register_signal(name, function)
        if method is not None:
            if names_code(method):
                register_method(method, find_method(method, steered=True)[1])
            check_choice("method that rules can steer", method, steered_methods())
        self.document, self.comparer, self._method = document, Comparer(problem), method
        self._table, self._words, self._drawing = table, words, threading.Lock()
        self._signals = signals

    def open(self) -> Data:
        document, problem = self.document, self.comparer.problem
        version = document.load()
        trial = first_trial(problem, self._method or fitting_method(document.saved))
        return {
            "name": document.path.name,
            "path": str(document.path),
            "isCopy": document.is_copy,
            "version": version,
            "state": state_of(document.saved),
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

    def version(self) -> Data:
        return {"version": self.document.version()}

    def offers(self, method: str) -> Data:
        check_choice("method", method, steered_methods())
        return suggestions(method)

    def options(self, state: str, method: str) -> Data:
        check_choice("method", method, steered_methods())
        return {"rows": option_rows(self.document.rules(state), method)}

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
        return summary(self._begin(self.document.rules(state), trial).finished())

    def begin(self, state: str, trial: Data) -> Data:
        return {"number": self._begin(self.document.rules(state), trial).number}

    def _begin(self, rules: RuleBase, trial: Data) -> Comparison:
        return self.comparer.begin(rules, self.document.saved, Trial(**trial))

    def progress(self, number: int) -> Data:
        """How far this comparison has come, and its results so far."""
        compared = self.comparer.latest
        if not compared or compared.number != number:
            raise OvertakenError
        has_ended = compared.ended.wait(PATIENCE)
        return {
            "hasEnded": has_ended,
            "isCancelled": isinstance(compared.error, OvertakenError),
            "error": str(compared.error or ""),
            "share": compared.done / compared.due,
            "secondsLeft": compared.seconds_left,
            "results": summary(compared),
            "command": ablate_command(
                compared.trial, self._words, self.document.path, self._signals
            ),
        }

    def cancel(self) -> Data:
        self.comparer.cancel()
        return {}

    def save(self, state: str, version: str) -> Data:
        version, notes = self.document.save(self.document.rules(state), version)
        return {"version": version, "notes": notes}

    def export(self, state: str, extension: str) -> Data:
        content, notes = serialize(savable(self.document.rules(state), extension), extension)
        return self._file(
            extension, content.encode() if isinstance(content, str) else content, notes
        )

    def study(self, state: str, trial: Data) -> Data:
        """The comparison as a study file, in an archive with the rule files that it runs."""
        compared = self._begin(self.document.rules(state), trial).finished()
        content, name = study_archive(compared, self._table, self.document.path, self._signals)
        advice = (
            f"put the files from this archive in {Path.cwd()}, and run there: fuzzygsa run {name}"
        )
        return self._file("-study.zip", content, [advice])

    def figure(self, state: str, kind: str, form: str, probe: Data, trial: Data) -> Data:
        from .. import plots
        from ..plots.rendering import render
        from ..plots.runs import bands

        rules = whole(self.document.rules(state))
        point, plane, output = views.placed(rules, probe)
        across, up, *_ = *plane.axes, None

        def comparison() -> "Axes":
            compared = self._begin(rules, trial).finished()
            evaluations = compared.arms["edited"][0].evaluations
            is_known, curves = compared.problem.optimum is not None, {}
            sign = -1 if compared.problem.maximize else 1
            is_mixed = any(run.violation for arm in compared.arms.values() for run in arm)
            for name, runs in feasible_curves(compared).items():
                values = np.maximum(runs, FLOOR) if is_known else sign * runs
                label = f"{name} ({len(runs)} of {compared.trial.runs} feasible)"
                curves[label if is_mixed else name] = pd.DataFrame(values.T, evaluations)
            ax = bands(curves)
            quantity = "error" if is_known else "value"
            ax.set(title=compared.problem.name, ylabel=f"median {quantity} of feasible runs")
            return ax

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
