"""An ablation's results: a study's, with the effects, their table and their sentences."""

import functools
import math
from collections.abc import Iterator

import pandas as pd

from ..study.plan.model import Record
from ..study.report.layout import Cell, Table, number
from ..study.report.tables import a12_cell
from ..study.results import Results
from .effects import CONTROLS, DORMANT, UNCHANGED, effects
from .findings import findings


class AblationResults(Results):
    is_ablation = True

    @classmethod
    def _suits(cls, role: Record) -> bool:
        return role.get("kind") == "full"

    @functools.cached_property
    def ablation(self) -> pd.DataFrame:
        """`comparison`, with each arm's `status` and its use of the fallback."""
        return effects(self)

    def _findings(self) -> Iterator[str]:
        yield from findings(self, self.ablation)

    def _main_arms(self) -> list[str]:
        return [name for name, arm in self.arms.items() if arm["role"]["kind"] in CONTROLS]

    def _own_tables(self) -> Iterator[Table]:
        yield _effects(self)

    def _hatched(self) -> tuple[str, set[tuple[str, str]]]:
        dormant = self.ablation[self.ablation.status == DORMANT]
        return "rule never fires", {*zip(dormant.arm, dormant.problem, strict=True)}


def _effects(results: AblationResults) -> Table:
    words = {DORMANT: "dormant: never fires", UNCHANGED: "every run is unchanged"}
    rows = []
    for arm, group in results.ablation.groupby("arm", sort=False):
        for n, row in enumerate(group.itertuples()):
            status = words.get(row.status, row.status)
            if row.verdict != "same":
                status += f": {row.verdict}" + (", below 1e-8" if row.negligible else "")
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
        "A12 is the chance that a run of the arm beats one of the full rule base, with its "
        f"uncorrected {1 - results.analysis.level:.0%} interval. Fired: the share of iterations in "
        "which the changed rule fires in the full rule base. No rule: the share in which the arm "
        "left an output to the fallback."
    )
    head = ["arm", "problem", "A12", "p_holm", "status", "fired", "no rule"]
    return Table("ablation", "Effects", caption, head, rows)
