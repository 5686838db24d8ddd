"""Arms with `audit = true`: each controller against its plain algorithm, constants and replay."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..controller import FuzzyController
from ..files.ledger import publish
from ..files.writing import file_stems
from ..fuzzy.formats import toml
from .analysis import audit
from .analysis.verdicts import outcome
from .controls import baselines, run_pilot
from .plan.model import AUDIT_BASELINES, Arm, Record, Study
from .report.layout import Table
from .results import Results
from .running.workers import Workers

if TYPE_CHECKING:
    from .report.gallery import Picture

MAX_DRAWN = 12  # with more algorithms, each controller and its baselines get a figure of their own


def with_baselines(
    plan: Study, folder: Path, workers: Workers, quiet: bool, fresh: bool = False
) -> Study:
    """The study with three more arms after each audited one. Pilot runs give their numbers."""
    audited = {name: arm for name, arm in plan.arms.items() if "audit" in arm.role}
    if not audited:
        return plan
    analysis = replace(plan.analysis, reference=next(iter(audited)))
    piloted = {name: replace(arm, seed=None) for name, arm in audited.items()}
    pilot = run_pilot(replace(plan, arms=piloted, analysis=analysis), folder, workers, quiet, fresh)
    stems = file_stems(f"{name} {kind}" for name in audited for kind in AUDIT_BASELINES)
    arms, files = dict[str, Arm](), {}
    for name, arm in plan.arms.items():
        arms[name] = arm
        if name not in audited:
            continue
        made = baselines(pilot, name, arm.setup)
        for kind in AUDIT_BASELINES:
            label, about, setup = f"{name} {kind}", arm.setup.method.PLAIN, made.plain
            if kind != "plain":
                files[path := f"rules/{stems[label]}.toml"] = toml.write(getattr(made, kind), [])
                setup = replace(arm.setup, controller=FuzzyController(getattr(made, kind)))
                about += f", rules {path}"
            role, rule_file = {"audit": name, "kind": kind}, "" if kind == "plain" else path
            arms[label] = replace(arm, setup=setup, about=about, role=role, rule_file=rule_file)
    publish(folder, "rules", files)
    return replace(plan, arms=arms)


class AuditResults(Results):
    """The results of a study in which some arms have ``audit = true``."""

    @classmethod
    def _suits(cls, arms: Record, reference: str) -> bool:
        return any("audit" in arm.get("role", {}) for arm in arms.values())

    @functools.cached_property
    def audit(self) -> pd.DataFrame:
        """The test of each `controller` against each `baseline` of its own, on each `problem`.

        `verdict` says that the rules are significantly "better" or "worse" than the baseline, or
        else "same". `p_holm` is corrected over all the tests of the study, as in `verdicts`.
        """
        return audit.tests(self)

    def _verdict(self) -> str:
        return audit.verdict(self.audit) if len(self.audit) else super()._verdict()

    def _drawn_arms(self) -> list[str]:
        return [*self.arms] if len(self.arms) <= MAX_DRAWN else self._main_arms()

    def _findings(self) -> Iterator[str]:
        yield from audit.findings(self.audit)
        others = self.comparison[self.comparison.arm.isin(self._main_arms())]
        for arm, rows in others.groupby("arm", sort=False):
            if "audit" not in self.arms[arm]["role"]:
                yield outcome(rows, self.analysis.reference, arm)

    def _main_arms(self) -> list[str]:
        return [k for k, arm in self.arms.items() if arm["role"].get("kind") not in AUDIT_BASELINES]

    _arms_with_rules_shown = _main_arms

    def _own_tables(self) -> Iterator[Table]:
        from .report.audit import audit_table  # matplotlib loads only when it is needed

        yield audit_table(self, self.audit)

    def _own_pictures(self) -> Iterator["Picture"]:
        from .report.audit import audit_pictures

        if len(self.audit):
            yield from audit_pictures(self, self.audit, self._drawn_arms())
