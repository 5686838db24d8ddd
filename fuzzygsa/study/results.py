"""A study's results as users meet them: the data frames, the conclusion and the report."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..compat.descriptions import upgrade
from ..compat.names import ReleasedResults
from ..methods.registry import SOURCES
from .analysis import verdicts
from .analysis.frames import Frames
from .plan.model import Record
from .report.controllers import controllers
from .report.layout import Table
from .report.notebook import html_summary
from .report.tables import tables
from .store import open_store

if TYPE_CHECKING:
    from .report.gallery import Picture


# A special kind of study has a subclass, which recognises it by the roles of the arms.
class Results(Frames, ReleasedResults):
    """The results of a study: its tables as pandas DataFrames, and its conclusion.

    Get them from `run_study`, `ablate`, `tune`, `discover` or `load_results`. Begin with
    `conclusion`, `summary` and `comparison`. In every table, `arm` is the name of an algorithm, and
    an error is the amount by which a value is worse than the known optimum. Failed runs enter no
    table but `failures`.

    Parameters
    ----------
    folder : pathlib.Path
        The folder with the stored runs.
    document : str, default "study"
        The stage to open. An ablation or a tuning also stores its preparatory runs.
    **changes : object
        Settings of the analysis, as for `load_results`.

    Attributes
    ----------
    runs : pandas.DataFrame
        One row for each finished run: `arm`, `problem`, `run` (from 1), `seed`, the `best` value,
        its `error` (NaN if infeasible or without an optimum), `evaluations` and `seconds`.
        Constraints add `violation`, and ``on_error="skip"`` the number of `failed` evaluations.
    failures : pandas.DataFrame
        One row for each failed run: `arm`, `problem`, `run`, `seed` and the `failure` message.
    skipped : pandas.DataFrame
        The finished runs in which evaluations failed under ``on_error="skip"``: `arm`, `problem`,
        `run`, the number that `failed`, and the `first_error`.
    name : str
        The study's name.
    folder : pathlib.Path
        The folder with the stored runs.
    arms, problems : dict
        The description of each algorithm and each problem, by name.
    planned_runs : int
        The number of runs planned for each algorithm on each problem.
    missing : int
        The number of runs, in the whole study, that have not been made yet.
    analysis : Analysis
        The `reference`, `level`, `tolerance`, `tests` and `figures` in use.
    notes : list of str
        Remarks on how the study was set up.
    versions : list
        The software versions with which the runs were made.
    is_constrained, is_ablation : bool
        Whether any problem has constraints, and whether the results come from `ablate`.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> study = dict(name="demo", problems=["f1"], arms=["fgsa", "random"])
    >>> study |= dict(dim=2, iterations=5, runs=3)
    >>> results = fg.run_study(study, "results", jobs=1, report=False, quiet=True)
    >>> results.summary[["problem", "arm", "runs"]]
      problem     arm  runs
    0      f1    fgsa     3
    1      f1  random     3
    >>> sentences = results.conclusion
    """

    def __new__(
        cls, folder: Path | None = None, document: str = "study", **changes: object
    ) -> Self:
        if folder is None:  # pickle and copy
            return super().__new__(cls)
        with open_store(folder) as store:
            manifest = upgrade(store.manifest(document), SOURCES)
        reference = str(changes.get("reference") or manifest["analysis"]["reference"])
        kinds = (kind for kind in cls.__subclasses__() if kind._suits(manifest["arms"], reference))
        return super().__new__(next(kinds, cls))

    @classmethod
    def _suits(cls, arms: Record, reference: str) -> bool:
        return False

    @property
    def conclusion(self) -> list[str]:
        """What the study found, as a list of sentences.

        The first is the verdict. The cautions that weaken it follow, and then the details.
        """
        verdict, cautions, details = self._conclusion()
        return [verdict, *cautions, *details]

    def _conclusion(self) -> verdicts.Conclusion:
        verdict = self._verdict() if len(self.comparison) else ""
        return verdicts.conclusion(self, verdict, self._findings(), self._main_arms())

    def _verdict(self) -> str:
        return verdicts.overall(self)

    def _repr_html_(self) -> str:
        return html_summary(self, self.conclusion)

    def _findings(self) -> Iterable[str]:
        return verdicts.against_reference(self)

    def _drawn_arms(self) -> list[str]:
        """Those that get a curve and a row of dots."""
        return self._main_arms()

    def _leads_with_solutions(self) -> bool:
        """Whether the study is about solving one problem of the user's own."""
        has_roles = any(arm["role"] for arm in self.arms.values())
        return not has_roles and [case["own"] for case in self.problems.values()] == [True]

    def _arms_with_rules_shown(self) -> list[str]:
        return [*self.arms]

    def _own_tables(self) -> Iterable[Table]:
        return ()

    def _own_pictures(self) -> Iterable[Picture]:
        return ()

    def _hatched(self) -> tuple[str, set[tuple[str, str]]] | None:
        """Arms and problems to mark in the map of effects, and what the mark means."""
        return None


def write_report(results: Results) -> None:
    from .report import gallery, page  # matplotlib loads only when it is needed

    shown = [*tables(results, results._own_tables(), results._leads_with_solutions())]
    drawn = gallery.pictures(results, results._drawn_arms(), results._hatched())
    drawn = itertools.chain(results._own_pictures(), drawn)
    panels = gallery.single_panels(results, results._drawn_arms(), results._hatched())
    rule_bases = controllers(results, results._arms_with_rules_shown())
    page.write_report(results, results._conclusion(), shown, drawn, panels, rule_bases)
