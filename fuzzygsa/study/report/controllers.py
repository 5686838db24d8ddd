"""The fuzzy controllers of a study, as the report shows them."""

from collections.abc import Iterable
from typing import NamedTuple

from ...fuzzy.rulebase import RuleBase
from ..analysis.frames import Frames
from .layout import Cell, Table

MAX_CONTROLLERS = 4  # each takes about a second to draw


class Controller(NamedTuple):
    arms: list[str]  # those that ran with it
    rules: RuleBase

    def table(self) -> Table:
        rows = [
            [Cell(label), Cell(f"{rule}{'' if rule.enabled else ' (switched off)'}")]
            for label, rule in self.rules.rules.items()
        ]
        return Table("rules", "Rules", "", ["label", "rule"], rows)


def controllers(results: Frames, arms: Iterable[str]) -> list[Controller]:
    """The distinct rule bases of these arms, with that of the reference first."""
    found: list[Controller] = []
    for arm in sorted(arms, key=lambda arm: arm != results.analysis.reference):
        if (rules := results.rules(arm)) is None:
            continue
        if equal := next((known for known in found if known.rules == rules), None):
            equal.arms.append(arm)
        else:
            found.append(Controller([arm], rules))
    return found
