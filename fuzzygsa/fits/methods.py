"""The methods paragraph of a fit, with the marks of its citations."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ..files.text import counted, listed
from ..fitting.learning import Training
from ..fitting.models import Rows
from ..fitting.selection import Course
from ..fitting.sugeno import solves_consequents
from ..methods.registry import SOURCES
from ..study.report.algorithms import ALL
from ..study.report.bibliography import cite
from ..version import __version__
from .findings import PARTS

_KINDS = {
    "terms": "membership functions",
    "consequents": "consequents",
    "weights": "rule weights",
    "rules": "choice of active rules",
    "options": "options",
}


def on_rows(
    course: Course,
    training: Training,
    errors: pd.DataFrame,
    rows: Mapping[str, Rows],
    folds: int,
    sizes: pd.DataFrame | None,
    is_clustered: bool,
) -> Iterator[str]:
    yield _system(course)
    if is_clustered:
        yield f"Each rule began as a fuzzy c-means cluster{cite('bezdek1981')} of the rows."
    yield f"We fitted {_moved(training)} to {counted(len(rows['train'].x), 'training row')}."
    if course.trained.search:
        yield from _search(course, training, "root mean square error")
        if solves_consequents(course.start, training.fit, training.fixed):
            yield "For each candidate, least squares solved the consequents."
    else:
        yield (
            f"The hybrid learning rule of ANFIS{cite('jang1993')} ran for "
            f"{counted(training.epochs, 'epoch')}, with a first step length of {training.step:g}."
        )
    judge = f"Cross-validation with {folds} folds" if folds else "The training error"
    if "validation" in rows:
        judge = f"The error on {counted(len(rows['validation'].x), 'validation row')}"
    size = (
        "" if sizes is None else f", and the size from systems of {listed(sizes.rules, ALL)} rules"
    )
    yield f"{judge} chose {course.history.index.name} {course.epoch}{size}."
    part, error = [*rows][-1], errors[f"{[*rows][-1]}_error"]
    unused = ", which took no part in any choice," * (part == "test")
    yield (
        f"On {counted(len(rows[part].x), f'{PARTS[part]} row')}{unused} the root mean square "
        f"error was {error['fitted']:.4g}, against {error['linear model']:.4g} for a linear model "
        f"fitted to the training rows by least squares. We used fuzzygsa {__version__}."
    )


def on_cost(course: Course, training: Training, errors: pd.DataFrame) -> Iterator[str]:
    yield f"{_system(course)} We tuned {_moved(training)}."
    yield from _search(course, training, "cost")
    for column, (ours, start) in errors.items():
        cost = (
            "A second cost, which took no part in the search,"
            if column == "test_error"
            else "The cost"
        )
        before = "" if pd.isna(start) else f", against {start:.6g} at the start"
        yield f"{cost} was {ours:.6g}{before}."
    yield f"We used fuzzygsa {__version__}."


def _system(course: Course) -> str:
    rules = course.start
    inputs = (f"{name} ({counted(len(v.terms), 'term')})" for name, v in rules.inputs.items())
    kinds = {"Sugeno" if v.is_sugeno else "Mamdani" for v in rules.outputs.values()}
    kind = "interval type-2 " * any("type-2" in own for own in rules.kinds) + listed(sorted(kinds))
    shapes = sorted({term.shape for v in rules.inputs.values() for term in v.terms.values()})
    return (
        f"The {kind} fuzzy system has {counted(len(rules.rules), 'rule')}, which "
        f"map {listed(inputs, ALL)} to {listed(rules.outputs, ALL)}. The inputs' membership "
        f"functions have the shape{'s' * (len(shapes) > 1)} {listed(shapes)}, and “and” is the "
        f"operator {rules.operators.conjunction}."
    )


def _moved(training: Training) -> str:
    held = f", except for {listed(training.fixed, ALL)}," if training.fixed else ""
    return f"its {listed(_KINDS[kind] for kind in training.fit)}{held}".removesuffix(",")


def _search(course: Course, training: Training, goal: str) -> Iterator[str]:
    search, settings = course.trained.search, training.search
    assert search
    sources = cite(*SOURCES[search.method][1:]) if search.method in SOURCES else ""
    name = f"{search.method} (“auto”)" if training.method == "auto" else search.method
    stated = {
        k: settings[k]
        for k in ("agents", "options", "rules", "rng")
        if isinstance(settings.get(k), int | str | dict)
    }
    words = listed((f"{'seed' if k == 'rng' else k} {value}" for k, value in stated.items()), ALL)
    yield (
        f"The method {name}{sources} minimised the {goal} over "
        f"{counted(len(search.x), 'number')} in {counted(search.nfev, 'evaluation')}"
        f"{', under constraints' * bool(settings.get('constraints'))}"
        f"{f', with {words}' * bool(stated)}."
    )
    if "init" not in settings:
        guess = ", with each rule concluding the term nearest to the rows that fire it"
        yield f"One of its first candidates was the start{guess * course.trained.is_guessed}."
