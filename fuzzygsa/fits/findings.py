"""What a fit shows, in sentences: its verdict first, and then every caution."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import stats

from ..files.text import counted, listed
from ..fitting.learning import ANFIS, Training
from ..fitting.models import Rows
from ..fitting.selection import Course
from ..fitting.space import RuleSpace
from ..fitting.sugeno import is_solvable, solves_consequents
from ..fuzzy.rulebase import RuleBase

LEVEL = 0.05
OVERFIT = 1.5  # the error on new rows, over that on the training rows
LATE = 1.2  # the test error at the chosen epoch, over its lowest before
SAMPLED = 0.05  # by which the error of the file may differ from that of the exact terms
LONG = 0.2  # the share of an input's range beyond which a step of anfis is too long
NOTHING = 1e-4  # of the outputs' standard deviation
PARTS = {"train": "training", "validation": "validation", "test": "test"}


def on_rows(
    errors: pd.DataFrame, predictions: pd.DataFrame, course: Course, rows: Mapping[str, Rows]
) -> Iterator[str]:
    judge, own = [*rows][-1], errors.loc["fitted"]
    floor = NOTHING * float(rows["train"].y.std(axis=0).max())
    yield _verdict(errors[f"{judge}_error"], predictions[predictions.part == judge], judge, floor)
    if judge != "test":
        yield "There are no test rows. The error on new rows is likely to be higher than these."
    elif _overlap(rows["test"], rows) > 0.5:
        yield "Most test rows are also rows of the data, so they say little about new rows."
    if "validation_error" in errors:
        is_last = course.epoch == len(course.history) > 1
        yield (
            f"Validation chose {course.history.index.name} {course.epoch} of the system with "
            f"{counted(len(course.start.rules), 'rule')}."
            + " That is the last one, so a longer training may do better."
            * is_last
        )
    new = [name for name in errors if name != "train_error"][-1:]
    if new and own[new[0]] > max(OVERFIT * own.train_error, floor):
        yield (
            f"The fuzzy system overfits: its {new[0].replace('_', ' ')} is {own[new[0]]:.4g}, "
            f"and its training error only {own.train_error:.4g}. Try fewer rules, or more rows."
        )
    elif judge == "test":
        tested = course.history.test_error.loc[: course.epoch]
        if tested.iloc[-1] > max(LATE * tested.min(), floor):
            yield (
                f"The fuzzy system overfits: its test error rose from {tested.min():.4g} as the "
                "training went on. Let validation rows or folds choose the epoch."
            )
    if own[f"{judge}_error"] >= errors.loc["start", f"{judge}_error"]:
        yield f"On the {PARTS[judge]} rows the fitted rules do no better than the start."
    for part, table in predictions.groupby("part", sort=False):
        outside, unfired = map(int, table.groupby("row")[["outside", "unfired"]].any().sum())
        if outside or unfired or part == "test":
            yield (
                f"Of the {counted(len(rows[part].x), f'{PARTS[part]} row')}, {outside or 'none'} "
                f"lie{'s' * (outside < 2)} outside the ranges of the inputs, and "
                + (f"no rule fires for {unfired}." if unfired else "some rule fires for each.")
                + " An input outside its range counts as the nearest end." * bool(outside)
                + " Where no rule fires, an output counts as its default, or else as the middle of "
                "its range." * bool(unfired)
            )
    if course.trained.is_singular:
        yield (
            "The rows do not determine all the consequents. Those left open were kept close to a "
            "linear model of all the rows."
        )
    yield from _common(own.train_error, course, floor)


def _verdict(errors: pd.Series, rows: pd.DataFrame, part: str, floor: float) -> str:
    """On test rows, a paired t-test compares the squared errors of the two models."""
    ours, linear = errors["fitted"], errors["linear model"]
    gains = (rows.linear - rows.actual) ** 2 - (rows.predicted - rows.actual) ** 2
    gains, end = gains.groupby(rows.row).sum(), ""
    if not ours < linear - floor:
        words = "does no better than"
    elif part != "test":
        words = "has a lower error than"
    else:
        p = stats.ttest_1samp(gains, 0).pvalue if gains.std() > 1e-9 * gains.mean() else math.nan
        words = "does better than" if p < LEVEL else "does not clearly do better than"
        end = "" if math.isnan(p) else f" (paired t-test of the squared errors, p = {p:.2g})"
    return (
        f"On the {PARTS[part]} rows the fuzzy system {words} a linear model: its error is "
        f"{ours:.4g}, against {linear:.4g}{end}."
    )


def _overlap(test: Rows, rows: Mapping[str, Rows]) -> float:
    seen = {row.tobytes() for k, part in rows.items() if k != "test" for row in np.hstack(part)}
    return float(np.mean([row.tobytes() in seen for row in np.hstack(test)]))


def on_training(course: Course, training: Training, rows: Rows) -> Iterator[str]:
    """What makes a fit doubtful whatever its errors are."""
    rules = course.start
    for name, column in zip([*rules.inputs, *rules.outputs], np.hstack(rows).T, strict=True):
        if np.ptp(column) == 0:
            yield f"{name} is {column[0]:g} in every training row, so the rows say nothing of it."
    for (name, output), y in zip(rules.outputs.items(), rows.y.T, strict=True):
        if not output.is_sugeno and (beyond := np.sum((y < output.low) | (y > output.high))):
            yield (
                f"In {counted(int(beyond), 'training row')}, {name} lies outside its range, which "
                "a Mamdani output cannot leave."
            )
    yield from _unsuited(rules, training)
    count = len(RuleSpace(rules, training.fit, training.fixed).bounds)
    if count > rows.y.size:
        yield (
            f"There are {count:,} numbers to fit and only {counted(len(rows.x), 'training row')}, "
            "so the rules can follow the noise. Use fewer terms, or start from clusters."
        )


def _unsuited(rules: RuleBase, training: Training) -> Iterator[str]:
    if training.method == ANFIS:
        narrow = [name for name, v in rules.inputs.items() if training.step > LONG * v.width]
        if narrow and "terms" in training.fit:
            yield (
                f"The step {training.step:g} of anfis is too long for the range of "
                f"{listed(narrow)}. Give a smaller step, or scale the rows."
            )
    elif (
        "consequents" in training.fit
        and is_solvable(rules)
        and not solves_consequents(rules, training.fit, training.fixed)
    ):
        yield (
            "The search had to find the consequents itself, since rules may be switched off or "
            "nothing else may move. Least squares does that far better, so fit the result again "
            "with anfis."
        )


def on_cost(errors: pd.DataFrame, course: Course) -> Iterator[str]:
    changes = []
    for column, (ours, start) in errors.items():
        cost = "test cost" if column == "test_error" else "cost"
        if math.isnan(start):
            changes.append(f"have the {cost} {ours:.6g}, and that of the start is not known")
        elif ours < start:
            changes.append(f"lower the {cost} from {start:.6g} to {ours:.6g}")
        else:
            changes.append(f"do not lower the {cost}: it is {ours:.6g}, and was {start:.6g}")
    yield f"The fitted rules {'. They '.join(changes)}."
    if "test_error" not in errors:
        yield (
            "This cost chose the rules, so it flatters them. Give a second cost as the test, such "
            "as a simulation from other starting states."
        )
    yield from _common(
        errors.loc["fitted", "train_error"], course, 1e-6 * abs(errors.train_error).max()
    )


def _common(measured: float, course: Course, floor: float) -> Iterator[str]:
    search, exact = course.trained.search, course.history.train_error[course.epoch]
    if search and search.maxcv > 0 and not search.success:
        yield f"The fitted rules break a constraint by {search.maxcv:.3g}."
    if search and (search.invalid or search.failed):
        yield f"Of the candidates, {search.invalid} had no finite cost."
    if not (search and search.stderr) and not abs(measured - exact) <= SAMPLED * abs(exact) + floor:
        yield (
            f"The training reached {exact:.4g}, but the saved rules give {measured:.4g}. Either "
            "the result is random, or it depends on the last digits of the membership grades."
        )
