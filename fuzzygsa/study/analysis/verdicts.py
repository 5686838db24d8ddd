"""A study's outcome in plain words, with whatever should make its reader careful."""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from ...ablation.effects import CONTROLS, DORMANT, MATTERS
from ...files.text import counted, listed
from .statistics import smallest_p

if TYPE_CHECKING:
    from .frames import Results

MAX_ARMS_TOLD = 20


def conclusion(results: "Results") -> list[str]:
    if results.comparison.empty:
        lone = "There is nothing to compare: the study has one arm."
        found = [lone if len(results.arms) == 1 else "There are no finished runs to compare."]
    elif results.is_ablation:
        found = [*_ablation(results)]
    else:
        found = [*_comparison(results)]
    return [*_too_few_runs(results), *found, *_shares(results), *_cautions(results), *results.notes]


def _too_few_runs(results: "Results") -> Iterator[str]:
    """This comes first, because it takes the force out of every "no difference" after it."""
    runs, count = results.planned_runs, len(results.comparison)
    enough = (n for n in itertools.count(2) if smallest_p(n) * count < results.analysis.level)
    if count and runs < (needed := next(enough)):
        yield (
            f"Too few runs to judge: with {counted(runs, 'run')} and "
            f"{counted(count, 'comparison')}, even samples that do not overlap may count as the "
            f"same. Use at least {needed}."
        )


def _shares(results: "Results") -> Iterator[str]:
    if len(results.targets) > 1:
        shares = results.targets.mean().sort_values(ascending=False, kind="stable")
        if results.is_ablation:
            shares = shares[[results.arms[arm]["role"]["kind"] in CONTROLS for arm in shares.index]]
        words = (f"{arm} {share:.2f}" for arm, share in shares.items())
        yield f"Share of the targets reached, on average: {listed(words, 8)}."


def _outcome(rows: pd.DataFrame, reference: str, subject: str) -> str:
    """ "X is better than Y on ...", from the rows of one arm."""
    better, worse = (rows.problem[rows.verdict == word].tolist() for word in ("better", "worse"))
    total = counted(len(rows), "problem")
    if not better and not worse:
        where = f"any of the {total}" if len(rows) > 1 else rows.problem.iloc[0]
        return f"{subject} does not differ detectably from {reference} on {where}."
    if len(rows) == 1:
        return f"{subject} is {rows.verdict.iloc[0]} than {reference} on {rows.problem.iloc[0]}."
    sides = [(word, names) for word, names in (("better", better), ("worse", worse)) if names]
    parts = [
        f"{word}{f' than {reference}' if n == 0 else ''} on {len(names)}"
        f"{f' of {total}' if n == 0 else ''} ({listed(names, 7)})"
        for n, (word, names) in enumerate(sides)
    ]
    return f"{subject} is {' and '.join(parts)}."


def _comparison(results: "Results") -> Iterator[str]:
    groups = dict(iter(results.comparison.groupby("arm", sort=False)))
    for arm, rows in list(groups.items())[:MAX_ARMS_TOLD]:
        yield _outcome(rows, results.analysis.reference, arm)
    if len(groups) > MAX_ARMS_TOLD:
        yield f"The score table has the other {len(groups) - MAX_ARMS_TOLD} arms."


def _ablation(results: "Results") -> Iterator[str]:
    table, full = results.ablation, "the full rule base"
    arms = dict(iter(table.groupby("arm", sort=False)))
    roles = {arm: results.arms[arm]["role"] for arm in arms}
    blind = [rows for arm, rows in arms.items() if roles[arm]["kind"] in ("constant", "replay")]
    if blind:
        beaten = set.intersection(*({*rows.problem[rows.verdict == "worse"]} for rows in blind))
        helped = [problem for problem in results.problems if problem in beaten]
        total = counted(table.problem.nunique(), "problem")
        yield (
            f"The feedback helps on {len(helped)} of {total} "
            f"({listed(helped)}): there the rules beat both a constant and their own mean schedule."
            if helped
            else f"This study found nothing that the feedback does better: on {total}, the rules "
            "never beat both a constant and their own mean schedule."
        )
    for kind, subject in (
        ("constant", "Holding every output at its mean"),
        ("replay", "The mean schedule, replayed without feedback,"),
        ("plain", "Plain GSA"),
    ):
        yield from (_outcome(arms[a], full, subject) for a in arms if roles[a]["kind"] == kind)

    rules = {roles[a]["subject"]: arms[a] for a in arms if roles[a]["kind"] == "rule"}
    if dormant := [label for label, rows in rules.items() if (rows.status == DORMANT).all()]:
        yield f"Dormant, that is without effect because they never fire: {listed(dormant, 30)}."
    rare = [label for label, rows in rules.items() if 0 < rows.fired.mean() < 0.01]
    if rare:
        yield f"Firing in less than 1% of the iterations: {listed(rare, 30)}."
    quiet = [k for k, rows in rules.items() if k not in dormant and MATTERS not in {*rows.status}]
    if quiet:
        runs = counted(results.planned_runs, "run")
        yield f"These rules fire, but {runs} show no effect of removing one: {listed(quiet, 30)}."

    others = [arm for arm in arms if roles[arm]["kind"] not in CONTROLS]
    found = [arm for arm in others if MATTERS in {*arms[arm].status}]
    for arm in found[:MAX_ARMS_TOLD]:
        sentence, share = _outcome(arms[arm], full, f"“{arm}”"), arms[arm].fallback.mean()
        if share >= 0.01 and roles[arm]["kind"] != "output":
            sentence += f" In {share:.0%} of its iterations an output had no rule, and fell back."
        yield sentence
    if found[MAX_ARMS_TOLD:]:
        yield f"These arms matter too: {listed(found[MAX_ARMS_TOLD:], 30)}."
    if rest := [arm for arm in others if arm not in found and roles[arm]["kind"] != "rule"]:
        yield f"No effect was detected for: {listed(rest)}."


def _cautions(results: "Results") -> Iterator[str]:
    table, analysis = results.comparison, results.analysis
    if len(results.failures):
        yield (
            f"{counted(len(results.failures), 'run')} failed and entered no statistic, which may "
            f"flatter {listed(results.failures.arm.unique())}. "
            f"The first said: {results.failures.failure.iloc[0]}"
        )
    if results.missing:
        yield f"The study is incomplete: {counted(results.missing, 'run')} still to do."
    if table.negligible.any():
        yield (
            f"In {table.negligible.sum()} of the {(table.verdict != 'same').sum()} differences "
            f"(on {listed(table.problem[table.negligible].unique())}) every error of both arms is "
            "below 1e-8. A tolerance of 1e-8 would count them as equal."
        )
    if len(uneven := table[table.evaluations_ratio != 1]):
        ratios = uneven.groupby("arm", sort=False).evaluations_ratio.mean()
        words = (f"{arm} used {ratio:.3g} times as many" for arm, ratio in ratios.items())
        yield (
            f"The arms used unequal numbers of evaluations: against {analysis.reference}, "
            f"{listed(words)}. Give all the same max_evals for a fair comparison."
        )
    runs = results.runs
    if len(below := runs.problem[runs.error < -1e-9 * (1 + runs.best.abs())].unique()):
        yield f"Runs went beyond the stated optimum of {listed(below)}, so it must be wrong."
    if analysis.tolerance and len(unknown := runs.problem[runs.error.isna()].unique()):
        yield f"The tolerance does not apply to {listed(unknown)}, for want of a known optimum."
    if len(results.versions) > 1:
        yield "The runs were made with different versions of the packages."
