"""An ablation's results: a study's, with the effects, their table and their sentences."""

import functools
import math
from collections.abc import Iterator

import pandas as pd

from ..study.analysis.verdicts import NO_DIFFERENCE
from ..study.plan.model import Record
from ..study.report.layout import Cell, Table, number
from ..study.report.tables import a12_cell
from ..study.results import Results
from .effects import CONTROLS, DORMANT, UNCHANGED, UNDETECTED, effects
from .findings import findings, verdict


class AblationResults(Results):
    is_ablation = True

    @classmethod
    def _suits(cls, arms: Record, reference: str) -> bool:
        return arms.get(reference, {}).get("role", {}).get("kind") == "full"

    @functools.cached_property
    def ablation(self) -> pd.DataFrame:
        return effects(self)

    ablation.__doc__ = Results.ablation.__doc__

    def _verdict(self) -> str:
        return verdict(self, self.ablation)

    def _findings(self) -> Iterator[str]:
        yield from findings(self, self.ablation)

    def _main_arms(self) -> list[str]:
        return [name for name, arm in self.arms.items() if arm["role"]["kind"] in CONTROLS]

    def _arms_with_rules_shown(self) -> list[str]:
        return [self.analysis.reference]

    def _own_tables(self) -> Iterator[Table]:
        yield _effects(self)

    def _hatched(self) -> tuple[str, set[tuple[str, str]]]:
        dormant = self.ablation[self.ablation.status == DORMANT]
        return "rule never fires", {*zip(dormant.arm, dormant.problem, strict=True)}


def _effects(results: AblationResults) -> Table:
    words = {
        DORMANT: "the rule never fires",
        UNCHANGED: "every run is unchanged",
        UNDETECTED: NO_DIFFERENCE,
    }
    rows = []
    for arm, group in results.ablation.groupby("arm", sort=False):
        for n, row in enumerate(group.itertuples()):
            status = words.get(row.status, row.status)
            if row.verdict != "same":
                status = row.verdict + (
                    ", but all values are within 1e-8" if row.negligible else ""
                )
            shares = [
                Cell("" if math.isnan(v) else f"{v:.1%}", is_number=True)
                for v in (row.fired, row.fallback)
            ]
            cells = (
                a12_cell(row),
                number(row.p_holm, 3),
                Cell(status, tone=a12_cell(row).tone),
                *shares,
            )
            rows.append([Cell("" if n else arm), Cell(row.problem), *cells])
    caption = (
        "Each configuration is a changed copy of the rule base, or a baseline. The result says "
        "whether it is significantly better or worse than the full rule base, after Holm's "
        "correction of p. A12 is the probability that one of its runs beats a run of the full rule "
        f"base, with the uncorrected {1 - results.analysis.level:.0%} confidence interval. "
        "“Rule fires” is the share of the full rule base's iterations in which the changed rule "
        "fires. “No rule fires” is the share of the configuration's iterations in which no rule "
        "set some output, which then kept its previous value or took its default."
    )
    head = [
        "configuration",
        "problem",
        "A12",
        "corrected p",
        "result",
        "rule fires",
        "no rule fires",
    ]
    return Table("ablation", "Effects of the changes", caption, head, rows)
