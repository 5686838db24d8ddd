"""The tests of an audit, in which each controller meets baselines of its own."""

from collections.abc import Collection, Iterator

import pandas as pd

from ...files.text import counted, listed
from .frames import Frames
from .judgement import audited_pairs
from .verdicts import standing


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


def against(results: Frames, controller: str, baselines: Collection[str]) -> pd.DataFrame:
    """The verdicts on one algorithm against these others, in the columns of `tests`."""
    table = results.verdicts.rename(columns={"arm": "controller", "reference": "baseline"})
    return table[(table.controller == controller) & table.baseline.isin(baselines)]


def feedback(rows: pd.DataFrame) -> str:
    """A clause that says where one controller beats both of its baselines without feedback."""
    helped, count = beats_both(rows), rows.problem.nunique()
    if not helped:
        return "no benefit of its feedback from the search was detected"
    where = f"{len(helped)} of {count} problems ({listed(helped, 7)})" if count > 1 else helped[0]
    return f"its feedback from the search helps on {where}"


def verdict(table: pd.DataFrame) -> str:
    """The audit's answer in one sentence."""
    controllers = dict(iter(table.groupby("controller", sort=False)))
    if len(controllers) == 1 and len(plain := table[table.baseline == "plain"]):
        gain = standing(
            plain, "its algorithm without rules", f"The controller “{table.controller.iloc[0]}”"
        )
        return f"{gain}, and {feedback(table)}."
    helped = [
        f"“{name}” on {counted(len(problems), 'problem')}"
        for name, rows in controllers.items()
        if (problems := beats_both(rows))
    ]
    audited = counted(len(controllers), "audited controller")
    if not helped:
        return f"No benefit of feedback from the search was detected for the {audited}."
    return f"Feedback from the search helps {len(helped)} of the {audited}: {listed(helped, 5)}."


def findings(table: pd.DataFrame) -> Iterator[str]:
    yield (
        "Each audited controller was compared with three baselines. “plain” is its algorithm "
        "without rules, “constant” holds every output at its mean, and “replay” follows the "
        "outputs' average over the pilot runs, at each point of the run. "
        "Feedback helps where the rules beat the last two."
    )
    for name, rows in table.groupby("controller", sort=False):
        helped, total = beats_both(rows), counted(rows.problem.nunique(), "problem")
        scores = (
            f"{(words == 'better').sum()}–{(words == 'worse').sum()} against “{kind}”"
            for kind, words in rows.groupby("baseline", sort=False).verdict
        )
        benefit = (
            f"Its feedback helps on {listed(helped)}."
            if helped
            else "No benefit of its feedback was detected."
        )
        yield f"On {total}, the wins and losses of {name} are {listed(scores)}. {benefit}"
