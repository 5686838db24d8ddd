"""The `problems` of a study file: suites expanded, objectives loaded, names told apart."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from ...files.text import listed
from ...optimize.budget import check_budget
from ...problems import Problem
from ...problems.catalogue import (
    MOVABLE,
    REGISTERED,
    SUITES,
    fixed_dim,
    get_problem,
    kind_of,
    title_of,
)
from ...problems.moved import zeroed
from ...problems.problem import settled
from .fitted import from_rules
from .model import Case
from .own import OWN_KEYS, Named, ProblemTable, as_stated, from_table, is_one_pair, several

_FORMS = {
    "dim": "{}-D",
    "shift": "shift {:g}",
    "rotate": "rotated",
    "instance": "instance {}",
    "max_evals": "{} evaluations",
    "zero_optimum": "optimum subtracted",
    "cache": "cached",
    "noisy": "noisy",
    "equality_tolerance": "equalities to {:g}",
}


def expand(table: ProblemTable, usual: Mapping[str, object], base: Path) -> Iterator[Named]:
    """`usual` has the study's own `dim`, `shift` and `instance`, which hold where they can."""
    dims = table.dim if table.dim is not None else usual["dim"]
    changes = table.model_dump(include={"cache", "noisy", "equality_tolerance"}, exclude_none=True)
    for name, traits, case in _stated(table, usual, base):
        if changes:
            instances = tuple(replace(problem, **changes) for problem in case.instances)
            settled(instances[0], (), (), False)  # refuses now what every run would
            traits, case = traits | changes, _noted(replace(case, instances=instances), changes)
        if table.zero_optimum:
            case = replace(case, instances=(*map(zeroed, case.instances),))
            case = _noted(case, {"zero_optimum": True})
            traits["zero_optimum"] = True
        if table.max_evals is not None:
            case = limited(case, table.max_evals)
            is_fixed = not isinstance(table.max_evals, str)
            traits["max_evals"] = f"{case.max_evals:,}" if is_fixed else table.max_evals
        suite = [table.name.casefold()] * (not table.is_own and _is_suite(table.name))
        if suite or (isinstance(dims, list) and len(dims) > 1):
            case = replace(case, setting=", ".join([*suite, *_words(traits | {"instance": None})]))
        yield name, traits, case


def _stated(table: ProblemTable, usual: Mapping[str, object], base: Path) -> Iterator[Named]:
    if table.tunes_rules:
        return from_rules(table, base)
    return from_table(table, usual["dim"], base) if table.is_own else _built_in(table, usual, base)


def limited(case: Case, max_evals: object) -> Case:
    """The problem with a budget of its own."""
    length = evaluations(max_evals, case.instances[0].dim)
    return _noted(replace(case, max_evals=length), {"max_evals": f"{length:,}"})


def _noted(case: Case, traits: Mapping[str, Any]) -> Case:
    """The problem with these traits added to its description."""
    numbers = traits.get("instance")
    is_long = isinstance(numbers, list) and len(numbers) > 3
    if is_long and numbers and all(b == a + 1 for a, b in itertools.pairwise(numbers)):
        traits = {**traits, "instance": f"{numbers[0]} to {numbers[-1]}"}
    return replace(case, traits=(*case.traits, *_words(traits)))


def evaluations(max_evals: Any, dim: int) -> int:
    """From a number, or from a whole number times the dimension, spelt "10000*D"."""
    if isinstance(max_evals, str):
        if not (found := re.fullmatch(r"\s*([1-9][0-9_]{0,14})\s*\*\s*[Dd]\s*", max_evals)):
            raise InputError(
                'max_evals is a number, or a whole number times the dimension as in "10000*D", '
                f"not {max_evals!r:.60}"
            )
        return int(found[1].replace("_", "")) * dim
    return int(check_budget(2, None, max_evals).max_evals)


def _is_suite(name: str) -> bool:
    return name.casefold() in SUITES and name not in REGISTERED


class Variants(NamedTuple):
    """The lists that one problem of a table is expanded by. None stands for its default."""

    name: str
    dims: list[Any]
    shifts: list[Any]
    instances: list[Any]
    inherited: set[str]  # the study's keys that it takes


def variants(table: ProblemTable, usual: Mapping[str, object]) -> Iterator[Variants]:
    """What `expand` would make, without making it."""
    if table.is_own:
        takes = {"dim": is_one_pair(table.bounds), "shift": False, "instance": False}
        yield _variants(table.name, table, usual, takes)
        return
    for name in SUITES[table.name.casefold()] if _is_suite(table.name) else [table.name]:
        kind, is_free = kind_of(name, SUITES), fixed_dim(name) is None
        takes = {"dim": is_free, "shift": kind in MOVABLE, "instance": kind == "bbob"}
        found = _variants(name, table, usual, takes)
        yield found if is_free or name == table.name else found._replace(dims=[None])


def _variants(
    name: str, table: ProblemTable, usual: Mapping[str, object], takes: Mapping[str, bool]
) -> Variants:
    inherited = {key for key in takes if takes[key] and getattr(table, key) is None}
    dims, shifts, instances = (
        several(key, usual[key] if key in inherited else getattr(table, key)) for key in takes
    )
    return Variants(name, dims, [0] if shifts == [None] else shifts, instances, inherited)


def _built_in(table: ProblemTable, usual: Mapping[str, object], base: Path) -> Iterator[Named]:
    for key in sorted(OWN_KEYS & table.model_fields_set):
        raise InputError(f"{key} is for a problem with an objective of its own")
    for name, dims, shifts, instances, _ in variants(table, usual):
        for dim, shift in itertools.product(dims, shifts):
            settings = {"shift": shift, "rotate": table.rotate, "bounds": table.bounds}
            problems = [get_problem(name, dim, instance=n, **settings) for n in instances]
            problems = [as_stated(p, table, {"maximize", "integrality"}, base) for p in problems]
            traits: dict[str, object] = {
                "dim": problems[0].dim,
                "shift": shift,
                "rotate": table.rotate,
                "instance": usual["instance"] if table.instance is None else table.instance,
            }
            if instances == [None]:
                traits["instance"] = None
            changed = ("maximised",) * table.maximize + ("whole numbers",) * bool(table.integrality)
            case = Case(problems[0].name, tuple(problems), title_of(name), traits=changed)
            yield table.label or name, traits, _noted(case, traits | {"dim": None})


def passed_over(
    entries: Sequence[ProblemTable | Problem], usual: Mapping[str, object]
) -> Iterator[str]:
    """Notes on the study's `dim`, `shift` and `instance`, where one reaches no problem at all, or
    passes over one of the user's own."""
    for key in (key for key in ("dim", "shift", "instance") if usual[key]):
        is_taken, passed = False, []
        for entry in entries:
            if isinstance(entry, Problem):
                passed.append(entry.name or "problem")
            elif any(key in found.inherited for found in variants(entry, usual)):
                is_taken = True
            elif getattr(entry, key) is None and (entry.is_own or entry.name in REGISTERED):
                passed.append(entry.name)
        if not is_taken:
            yield f"the study's {key} has no effect: every problem has its own, or takes none"
        elif passed and key != "instance":
            yield f"the study's {key} does not apply to {listed(passed)}"


def _words(traits: Mapping[str, object]) -> list[str]:
    return [_FORMS[key].format(value) for key, value in traits.items() if value]


def told_apart(found: list[Named]) -> dict[str, Case]:
    """Each case by its name, followed by whatever differs among those of that name."""
    names, values = [], defaultdict(set)
    for name, traits, _ in found:
        for key in _FORMS:
            value = traits.get(key) or None
            values[name, key].add((*value,) if isinstance(value, list) else value)
    for name, traits, _ in found:
        differing = {key: value for key, value in traits.items() if len(values[name, key]) > 1}
        names.append(" ".join([name, *_words(differing)]))
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{name!r} is listed twice; if the two differ, add label = "..."')
    return {name: case for name, (_, _, case) in zip(names, found, strict=True)}
