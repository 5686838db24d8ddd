"""A study's outcome in plain words, with whatever should make its reader careful."""

import itertools
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from ...files.text import counted, listed
from .frames import Frames
from .judgement import is_random_search
from .statistics import smallest_p

MAX_ARMS_TOLD = 20
OFTEN = 0.2  # the share of infeasible runs from which a conclusion cautions of them
NO_DIFFERENCE = "no difference detected"

_INFEASIBLE_RUNS = "An infeasible run ranks below all feasible runs, and is left out of the means."
_SAME_BUDGET = "Give every algorithm the same max_evals for a fair comparison."
_EARLY_ENDS = (
    "With cache or keep_feasible a run may end before its budget is spent; the comparison is fair "
    "if all algorithms have the same max_evals."
)


class Conclusion(NamedTuple):
    """A study's answer in one sentence, whatever weakens it, and all else that it found."""

    verdict: str
    cautions: list[str]
    details: list[str]


def conclusion(
    results: Frames, verdict: str, findings: Iterable[str], arms: Collection[str]
) -> Conclusion:
    """`arms` are the reference and its baselines. If the runs are too few for the tests to find
    anything, that is the verdict."""
    cautions = [
        *_too_few_runs(results, results.analysis.tests),
        *_covered_by_tolerance(results, arms),
        *_weak(results, arms),
        *_often_infeasible(results, arms),
        *_cautions(results),
        *seen_in_training(results),
    ]
    too_few = [*_too_few_runs(results, ["rank-sum"])]
    if results.comparison.empty:
        lone = "There is nothing to compare, because the study has only one algorithm."
        verdict = lone if len(results.arms) == 1 else "There are no finished runs to compare."
        findings = ()
    elif too_few and (results.verdicts.verdict == "same").all():
        verdict = too_few.pop()
    details = [sentence for sentence in findings if sentence != verdict]
    details += *_shares(results, arms), *_remarks(results, arms), *_suggestion(results)
    return Conclusion(verdict, too_few + cautions, details + results.notes)


def tolerance_rule(results: Frames) -> str:
    """The one statement of the tolerance, for every part of a report. It is empty without one."""
    tolerance = results.analysis.tolerance
    rule = f"Values that differ by no more than the tolerance of {tolerance:g} count as equal."
    return rule if tolerance else ""


def direction(results: Frames) -> str:
    """Says where higher values are better. It is empty if all problems are minimised."""
    names = [name for name, problem in results.problems.items() if problem["maximize"]]
    return f"On {listed(names, 7)}, higher objective values are better." if names else ""


def seen_in_training(results: Frames) -> Iterator[str]:
    """What the test of a tuning shares with its training."""
    training = results._manifest["training"]
    if training.get("same_problem"):
        yield (
            "The test results are from the same problem with other seeds, so they do not show how "
            "the rules do on other problems."
        )
    elif names := training.get("same_functions"):
        which = "The test problems are" if len(names) == len(results.problems) else ""
        yield (
            f"{which or f'Some test problems ({listed(names, 7)}) are'} new instances of the "
            "functions that were used in training, so their results do not show how the rules do "
            "on other functions."
        )


def in_words(verdict: str) -> str:
    """A verdict for a reader. A test cannot show that two algorithms are the same."""
    return NO_DIFFERENCE if verdict == "same" else verdict


def _too_few_runs(results: Frames, tests: Iterable[str]) -> Iterator[str]:
    count, level = len(results.verdicts) // 2, results.analysis.level
    if not count:
        return
    runs = int(results.runs.groupby(["problem", "arm"]).size().max())
    for test in tests:
        count = count if test == "rank-sum" else len(results.comparison)
        if not smallest_p(runs, test) * count < level:
            needed = next(n for n in itertools.count(runs) if smallest_p(n, test) * count < level)
            purpose = "to judge" if test == "rank-sum" else f"for the {test} test"
            yield (
                f"Too few runs {purpose}: with "
                f"{counted(runs, 'run')} and {counted(count, 'comparison')}, even samples that do "
                f"not overlap may show no significant difference. Use at least {needed}."
            )


def against_random_search(results: Frames, arms: Collection[str]) -> pd.DataFrame:
    """The study's verdicts on these algorithms against random search."""
    rivals = [name for name in arms if not is_random_search(results.arms[name])]
    table = results.verdicts[results.verdicts.reference == results._random_search]
    return pd.DataFrame({"arm": rivals}, dtype=str).merge(table.astype({"arm": str}))


def _covered_by_tolerance(results: Frames, arms: Collection[str]) -> Iterator[str]:
    """If even random search ties with the others, the objective's values are too small."""
    if not (tolerance := results.analysis.tolerance):
        return
    covered = [
        row.problem
        for row in against_random_search(results, arms).itertuples()
        if row.verdict == "same"
        and abs(results._a12_within(0, row.problem, row.arm, row.reference) - row.a12) > 0.1
    ]
    for problem, runs in results._table.groupby("problem", sort=False):
        is_flat = (
            runs.feasible.all() and 0 < runs.loss.max() / 2 - runs.loss.min() / 2 <= tolerance / 2
        )
        covered += [problem] * bool(is_flat and results.problems[problem]["own"])
    if covered:
        yield (
            f"Caution: on {listed(dict.fromkeys(covered), 7)}, the tolerance of {tolerance:g} "
            "covers the differences between the algorithms, so they count as equal. If such small "
            "differences matter, lower the tolerance or scale the objective up."
        )


def _weak(results: Frames, arms: Collection[str]) -> Iterator[str]:
    """The algorithms that do not beat random search. Those that fare alike share a sentence."""
    table = against_random_search(results, arms)
    alike: dict[str, list[str]] = {}
    for arm, rows in table[table.verdict != "better"].groupby("arm", sort=False):
        sides = {"worse": "significantly worse", "same": NO_DIFFERENCE}
        places = (
            f"{listed(problems, 7)} ({words})"
            for verdict, words in sides.items()
            if len(problems := rows.problem[rows.verdict == verdict])
        )
        alike.setdefault(", or on ".join(places), []).append(arm)
    groups = sorted(alike.items(), key=lambda group: results.analysis.reference not in group[1])
    for where, names in groups[:MAX_ARMS_TOLD]:
        subject = listed(_named(results, arm) for arm in names)
        yield f"Caution: {subject} did no better than random search on {where}."
    if rest := [arm for _, names in groups[MAX_ARMS_TOLD:] for arm in names]:
        yield f"On some problems, {listed(rest)} also did no better than random search."
    if groups:
        yield "Beating an algorithm says little where it does no better than random search."


def _named(results: Frames, arm: str) -> str:
    return f"{arm} (the reference)" if arm == results.analysis.reference else arm


def _infeasible(results: Frames, arms: Collection[str], often: bool) -> list[str]:
    """How many runs ended infeasible: where one of `arms` did so often, or else everywhere else."""
    if not results.is_constrained:
        return []
    return [
        f"{count} of {counted(row.runs, 'run')} of “{row.arm}”"
        + f" on {row.problem}" * (len(results.problems) > 1)
        for row in results.summary.itertuples()
        if (count := round((1 - row.feasible) * row.runs))
        and (count / row.runs >= OFTEN and row.arm in arms) == often
    ]


def _often_infeasible(results: Frames, arms: Collection[str]) -> Iterator[str]:
    if places := _infeasible(results, arms, often=True):
        yield (
            "Caution: runs often ended infeasible, that is, without any point that meets the "
            f"constraints. This happened in {listed(places)}. {_INFEASIBLE_RUNS}"
        )


def _suggestion(results: Frames) -> Iterator[str]:
    names = [name for name, problem in results.problems.items() if problem["own"]]
    if names and not any(map(is_random_search, results.arms.values())):
        yield (
            "These results do not include random search, so they cannot show whether any "
            f"algorithm does better than chance on {listed(names, 7)}. In a study file, add an arm "
            'with method = "random" and the same number of evaluations.'
        )


def _shares(results: Frames, arms: Collection[str]) -> Iterator[str]:
    """Values of different problems are never averaged. Without every optimum, ranks sum up."""
    if len(results.targets) < len(results.problems):
        if len(results.problems) > 1 and len(ranks := results.ranks.dropna()) > 1:
            places = (f"{rank:.1f} for {arm}" for arm, rank in ranks.to_numpy() if arm in arms)
            yield (
                "We ranked the algorithms by their median result on each problem; 1 is best. "
                f"The mean rank is {listed(places, 12)}."
            )
    elif len(results.targets) > 1:
        shares = results.targets.mean().sort_values(ascending=False, kind="stable")
        words = (f"{share:.0%} with {arm}" for arm, share in shares.items() if arm in arms)
        yield (
            "We set 51 accuracy targets, which are errors from 1e2 down to 1e-8. The share of "
            f"them that a run reaches is, on average, {listed(words, 8)}."
        )


def outcome(rows: pd.DataFrame, reference: str, subject: str) -> str:
    return f"{standing(rows, reference, subject)}."


def standing(rows: pd.DataFrame, reference: str, subject: str) -> str:
    """A clause such as "X is better than Y on f1", from the verdicts on one algorithm."""
    better, worse = (rows.problem[rows.verdict == word].tolist() for word in ("better", "worse"))
    total = counted(len(rows), "problem")
    if not better and not worse:
        where = f"any of the {total}" if len(rows) > 1 else rows.problem.iloc[0]
        return f"{subject} shows no detectable difference from {reference} on {where}"
    if len(rows) == 1:
        return f"{subject} is {rows.verdict.iloc[0]} than {reference} on {rows.problem.iloc[0]}"
    sides = [(word, names) for word, names in (("better", better), ("worse", worse)) if names]
    parts = [
        f"{word}{f' than {reference}' if n == 0 else ''} on {len(names)}"
        f"{f' of {total}' if n == 0 else ''} ({listed(names, 7)})"
        for n, (word, names) in enumerate(sides)
    ]
    return f"{subject} is {' and '.join(parts)}"


def overall(results: Frames) -> str:
    """All comparisons with the reference in one sentence, from the best algorithms down."""
    reference, table = results.analysis.reference, results.comparison
    if table.arm.nunique() == 1:
        return outcome(table, reference, table.arm.iloc[0])
    score = results.score[results.score.arm.isin(table.arm)].sort_values("score", kind="stable")
    records = {arm: (wins, losses) for arm, losses, _, wins, _ in score.to_numpy()}
    problems, is_brief = table.problem.unique(), len({*records.values()}) > 4
    groups: dict[str, list[str]] = {}
    for arm, (wins, losses) in records.items():
        groups.setdefault(_record(wins, losses, len(problems), is_brief), []).append(arm)
    undetected = groups.pop("", [])
    clauses = [
        f"{listed(names, 4)} {'are' if names[1:] else 'is'} {words}"
        for words, names in groups.items()
    ]
    clauses += [f"no difference was detected for {listed(undetected, 4)}"] * bool(undetected)
    where = counted(len(problems), "problem") if len(problems) > 1 else problems[0]
    return f"Compared with {reference} on {where}, {'; '.join(clauses)}."


def _record(wins: int, losses: int, problems: int, is_brief: bool) -> str:
    if is_brief and (wins or losses):
        if wins == losses:
            return "better as often as worse"
        return "better more often than worse" if wins > losses else "worse more often than better"
    counts = (("better", wins), ("worse", losses))
    return " and ".join(word + f" on {n}" * (problems > 1) for word, n in counts if n)


def against_reference(results: Frames) -> Iterator[str]:
    groups = dict(iter(results.comparison.groupby("arm", sort=False)))
    for arm, rows in list(groups.items())[:MAX_ARMS_TOLD]:
        yield outcome(rows, results.analysis.reference, arm)
    if len(groups) > MAX_ARMS_TOLD:
        yield f"The score table has the other {len(groups) - MAX_ARMS_TOLD} algorithms."


def _cautions(results: Frames) -> Iterator[str]:
    table, analysis = results.comparison, results.analysis
    if len(results.failures):
        yield (
            f"{counted(len(results.failures), 'run')} failed. They are left out of all "
            f"statistics, which may flatter {listed(results.failures.arm.unique())}. "
            f"The first error was: {results.failures.failure.iloc[0]}"
        )
    yield from results.warnings
    if results.missing:
        yield f"The study is incomplete: {counted(results.missing, 'run')} still to do."
    if table.negligible.any():
        yield (
            f"In {table.negligible.sum()} of the {(table.verdict != 'same').sum()} significant "
            f"differences (on {listed(table.problem[table.negligible].unique())}), all values of "
            "both algorithms are within 1e-8. A tolerance of 1e-8 would count them as equal."
        )
    if len(uneven := table[table.evaluations_ratio != 1]):
        may_end_early = any(results.problems[name].get("ends_early") for name in uneven.problem)
        ratios = uneven.groupby("arm", sort=False).evaluations_ratio.mean()
        words = (f"{arm} used {ratio:.3g} times as many" for arm, ratio in ratios.items())
        yield (
            f"The numbers of evaluations were unequal. Compared with {analysis.reference}, "
            f"{listed(words)}. {_EARLY_ENDS if may_end_early else _SAME_BUDGET}"
        )
    yield from _beyond_optimum(results.beyond_optimum)


def _remarks(results: Frames, arms: Collection[str]) -> Iterator[str]:
    """What a reader should know, although it leaves the verdict standing."""
    if len(skipped := results.skipped):
        counts = skipped.groupby(["arm", "problem"], sort=False).failed.sum().reset_index()
        places = (f"{row.failed:,} of {row.arm} on {row.problem}" for row in counts.itertuples())
        yield (
            f"Of {results.runs.evaluations.sum():,} evaluations, {skipped.failed.sum():,} failed "
            f"and were skipped: {listed(places)}. They count towards the budget. "
            f"The first error was: {skipped.first_error.iloc[0]}"
        )
    if rare := _infeasible(results, arms, often=False):
        yield f"Some runs ended infeasible: {listed(rare)}. {_INFEASIBLE_RUNS}"
    if noisy := results._noisy:
        yield (
            f"On {listed(noisy)}, a run's result is a mean of noisy values, so its error can be "
            "negative and no accuracy targets are counted. A convergence curve there shows the "
            "luckiest draw so far, until its last point."
        )
    if len(results.versions) > 1:
        yield "The runs were made with different versions of the packages."


def _beyond_optimum(runs: pd.DataFrame) -> Iterator[str]:
    """Only a point that meets its equalities exactly proves an optimum wrong: what a slack gains
    depends on the units of the constraints."""
    proven = runs.problem[runs.slack < 1e-14].unique()
    if len(proven):
        yield f"Runs went beyond the stated optimum of {listed(proven)}, so it must be wrong."
    if len(rest := runs[~runs.problem.isin(proven)]):
        yield (
            f"Runs went beyond the stated optimum of {listed(rest.problem.unique())}, by up to "
            f"{-rest.error.min():.3g}. Either it is wrong, or an equality holds too loosely; "
            "a lower equality_tolerance would tell which."
        )
