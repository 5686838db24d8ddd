"""What an ablation found, in sentences."""

from collections.abc import Iterator

import pandas as pd

from ..files.text import counted, listed
from ..study.analysis.audit import against, feedback
from ..study.analysis.frames import Frames
from ..study.analysis.verdicts import MAX_ARMS_TOLD, outcome
from .effects import CONTROLS, DORMANT, MATTERS

_AVERAGING = "Giving every agent the mean of the settings"
_SWAPPING = "Giving each agent the settings of another agent"


def verdict(results: Frames, table: pd.DataFrame) -> str:
    """Which changes matter, and whether feedback helps, in one sentence."""
    changes = table[~table.kind.isin(CONTROLS)]
    total = f"{counted(changes.arm.nunique(), 'change')} to the rule base"
    somewhere = " on some problem" * (table.problem.nunique() > 1)
    sides = [
        f"{len(names)} make{'s' * (len(names) == 1)} it {word}{somewhere} "
        f"({listed((f'“{name}”' for name in names), 4)})"
        for word in ("better", "worse")
        if len(names := changes.arm[changes.verdict == word].unique())
    ]
    effect = f"Of {total}, {' and '.join(sides) or 'none has a detectable effect'}"
    blind = against(results, results.analysis.reference, ("constant", "replay"))
    return f"{effect}; {feedback(blind)}." if blind.baseline.nunique() == 2 else f"{effect}."


def findings(results: Frames, table: pd.DataFrame) -> Iterator[str]:
    full = "the full rule base"
    arms = dict(iter(table.groupby("arm", sort=False)))
    roles = {arm: results.arms[arm]["role"] for arm in arms}
    yield (
        "Feedback from the search helps where the rules beat two baselines that have none. "
        "“constant” holds every output at its mean, and “replay” follows the outputs' average over "
        "the pilot runs, at each point of the run."
    )
    for kind, subject in (
        ("constant", "The baseline “constant”"),
        ("replay", "The baseline “replay”"),
    ):
        yield from (outcome(arms[a], full, subject) for a in arms if roles[a]["kind"] == kind)
    if shared := [arm for arm in arms if roles[arm]["kind"] == "sharing"]:
        yield (
            "The rules give each agent settings of its own. Two baselines test whether that helps: "
            "every agent gets the mean of the settings (“swarm mean”), or each agent gets the "
            f"settings of another agent, chosen at random (“{shared[-1]}”)."
        )
        for arm in shared:
            yield outcome(arms[arm], full, _AVERAGING if arm == "swarm mean" else _SWAPPING)
    for arm in (arm for arm in arms if roles[arm]["kind"] in ("plain", "random")):
        yield outcome(arms[arm], full, arm[0].upper() + arm[1:])

    rules = {roles[a]["subject"]: arms[a] for a in arms if roles[a]["kind"] == "rule"}
    if dormant := [label for label, rows in rules.items() if (rows.status == DORMANT).all()]:
        yield f"These rules have no effect, because they never fire: {listed(dormant, 30)}."
    rare = [label for label, rows in rules.items() if 0 < rows.fired.mean() < 0.01]
    if rare:
        yield f"These rules fire in less than 1% of the iterations: {listed(rare, 30)}."
    quiet = [k for k, rows in rules.items() if k not in dormant and MATTERS not in {*rows.status}]
    if quiet:
        runs = counted(results.planned_runs, "run")
        yield (
            f"These rules fire, but with {runs} no difference was detected when one of them was "
            f"removed: {listed(quiet, 30)}."
        )

    others = [arm for arm in arms if roles[arm]["kind"] not in CONTROLS]
    found = [arm for arm in others if MATTERS in {*arms[arm].status}]
    for arm in found[:MAX_ARMS_TOLD]:
        sentence, share = (
            outcome(arms[arm], full, f"The configuration “{arm}”"),
            arms[arm].fallback.mean(),
        )
        if share >= 0.01 and roles[arm]["kind"] != "output":
            sentence += (
                f" In {share:.0%} of its iterations no rule set some output, which then kept its "
                "previous value or took its default."
            )
        yield sentence
    if found[MAX_ARMS_TOLD:]:
        yield f"These configurations also differ from {full}: {listed(found[MAX_ARMS_TOLD:], 30)}."
    if rest := [arm for arm in others if arm not in found and roles[arm]["kind"] != "rule"]:
        yield f"No difference was detected for these configurations: {listed(rest)}."
