"""The tests of an audit, in which each controller meets baselines of its own."""

from collections.abc import Iterator

import pandas as pd

from ...files.text import counted, listed
from .frames import Frames
from .judgement import audited_pairs


def tests(results: Frames) -> pd.DataFrame:
    """The study's verdicts on each audited controller against its baselines."""
    pairs = pd.DataFrame(audited_pairs(results.arms), columns=["arm", "reference"])
    table = pairs.merge(results.verdicts).rename(columns={"arm": "controller"})
    table["baseline"] = [results.arms[name]["role"]["kind"] for name in table.reference]
    return table[["controller", "baseline", "problem", "p", "a12", "p_holm", "verdict"]]


def beats_both(rows: pd.DataFrame) -> list[str]:
    """The problems on which one controller beats its constants and its replay."""
    wins = rows[(rows.baseline != "plain") & (rows.verdict == "better")].problem
    return [*wins[wins.duplicated()]]


def findings(table: pd.DataFrame) -> Iterator[str]:
    yield (
        "Each audited controller was compared with three baselines. “plain” is its algorithm "
        "without rules, “constant” holds every output at its mean, and “replay” follows the "
        "outputs' mean course over time. Feedback helps where the rules beat the last two."
    )
    for name, rows in table.groupby("controller", sort=False):
        helped, total = beats_both(rows), counted(rows.problem.nunique(), "problem")
        scores = (
            f"{(own == 'better').sum()}–{(own == 'worse').sum()} against “{kind}”"
            for kind, own in rows.groupby("baseline", sort=False).verdict
        )
        benefit = (
            f"Its feedback helps on {listed(helped)}."
            if helped
            else "No benefit of its feedback was detected."
        )
        yield f"On {total}, the wins and losses of {name} are {listed(scores)}. {benefit}"
