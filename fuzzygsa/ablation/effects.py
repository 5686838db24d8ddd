"""What each arm of an ablation did, told apart from what it could have done."""

import pandas as pd

from ..study.analysis.frames import Frames

# The kinds of the reference and its baselines.
CONTROLS = ("full", "constant", "replay", "sharing", "plain", "random")

DORMANT = "dormant"  # no effect, because the rule never fires
UNCHANGED = "unchanged"  # the change was in play, and every run came out the same
UNDETECTED = "no effect detected"
MATTERS = "matters"


def effects(results: Frames) -> pd.DataFrame:
    """`fired` is the share of the full rule base's iterations in which the changed rule fired (of
    a group, the busiest one). `fallback` is the share of the arm's iterations in which some output
    had no rule."""
    reference, rows = results.analysis.reference, []
    full = {
        problem: [*results.details(reference, problem).values()] for problem in results.problems
    }
    for row in results.comparison.itertuples():
        role, runs = results.arms[row.arm]["role"], results.details(row.arm, row.problem).values()
        length = sum(run["iterations"] for run in full[row.problem])
        counts = [sum(run["fired"][r] for run in full[row.problem]) for r in role.get("rules", ())]
        fired = max(counts) / length if counts else float("nan")
        gaps = sum(max(run["unfired"].values(), default=0) for run in runs)
        fallback = gaps / sum(run["iterations"] for run in runs)
        status = DORMANT if fired == 0 else UNCHANGED if row.identical else UNDETECTED
        rows.append((role["kind"], MATTERS if row.verdict != "same" else status, fired, fallback))
    added = pd.DataFrame(rows, columns=["kind", "status", "fired", "fallback"])
    kept = ["problem", "arm", "a12", "a12_low", "a12_high", "p", "p_holm", "verdict", "negligible"]
    return results.comparison[kept].join(added)
