"""The problems on which rules are trained, chosen and tested, and how they are kept apart."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self, cast

from ..errors import InputError, check_choice
from ..files.text import listed
from ..files.userfile import FileFunction
from ..problems import Problem
from ..problems.catalogue import SUITES
from ..problems.problem import is_users
from ..study.plan.model import Case, Record, Study
from ..study.plan.spec import Source, load_without_arms
from ..study.store import FILE_NAME, open_store

Problems = Source | Sequence[object] | None

SPLITS = ("functions", "instances")
DIM = 10
# BBOB's instances 1 to 5 are in neither set: they are kept for the `bbob` study.
TRAINING_INSTANCES, TEST_INSTANCES = range(101, 141), range(201, 211)


@dataclass(frozen=True)
class Plans:
    """Two studies without arms. They share their problem only if the user gave just one."""

    training: Study
    test: Study
    is_same_problem: bool

    @classmethod
    def of(
        cls,
        train: Problems,
        test: Problems,
        problem: Problem | None,
        settings: Record,
        max_evals: int,
        runs: int,
        split: str = SPLITS[0],
    ) -> Self:
        """`max_evals`, the test's `runs` and `split` are for the default problems."""
        check_choice("split", split, SPLITS)
        is_same_problem = problem is not None and test is None
        if problem is not None:
            if train is not None:
                raise InputError("give one problem to tune on, or the training problems, not both")
            train, test = [problem], test or [problem]
        if (train is None) != (test is None):
            raise InputError("give both the training and the test problems, or neither")
        if train is None:
            train, test = _from_bbob(split, settings.get("dim") or DIM, max_evals, runs)
            settings = settings | {"dim": None}
        plans = cls(plan_of(train, settings), plan_of(test, settings), is_same_problem)
        if not is_same_problem:
            check_unseen("test", plans.test, "training", plans.training)
        return plans

    @property
    def signals(self) -> tuple[FileFunction, ...]:
        return *self.training.signals, *self.test.signals

    def record(self, training: Study | None = None) -> Record:
        """What a report says of the training problems, which may have been cut down."""
        trained = [*map(_function, self.training.problems.values())]
        known = [name for name, case in self.test.problems.items() if _function(case) in trained]
        return {
            "problems": (training or self.training).manifest()["problems"],
            "seed": self.training.seed,
            "same_problem": self.is_same_problem,
            "same_functions": known,
        }


def _from_bbob(split: str, dim: Any, max_evals: int, runs: int) -> tuple[Record, Record]:
    """The odd and the even functions each cover all five groups of the suite."""
    names, other = [*SUITES["bbob"]], dim
    trained = tested = names
    if split == "functions":
        dims = [*dim] if isinstance(dim, Iterable) else [dim]
        trained, tested, other = names[::2], names[1::2], [*dims, 2 * max(dims)]
    common = {"max_evals": max_evals}
    return (
        common | {"problems": _suite(trained), "instance": TRAINING_INSTANCES, "dim": dim},
        common
        | {"problems": _suite(tested), "instance": TEST_INSTANCES, "dim": other, "runs": runs},
    )


def _suite(names: list[str]) -> list[str]:
    return ["bbob"] if len(names) == len(SUITES["bbob"]) else names


def split_begun(folder: Path) -> str:
    """That of the tuning which this folder holds, and else the default."""
    if not (folder / FILE_NAME).exists():
        return SPLITS[0]
    with open_store(folder) as store:
        pilot = store.get("pilot") or {"problems": {}}
    return SPLITS[{case["family"] for case in pilot["problems"].values()} == {*SUITES["bbob"]}]


def plan_of(problems: Problems, settings: Record) -> Study:
    is_study = isinstance(problems, str | os.PathLike | Mapping)
    source = cast(Source, problems) if is_study else {"problems": problems}
    return replace(load_without_arms(source, **settings), published=())


def check_unseen(role: str, plan: Study, earlier_role: str, earlier: Study) -> None:
    seen = {key for case in earlier.problems.values() for key in _identities(case)}
    if shared := [name for name, case in plan.problems.items() if seen & _identities(case)]:
        raise InputError(
            f"the {role} problems must be unseen, but {earlier_role} has {listed(shared)} too"
        )


def held_out(plan: Study) -> tuple[Study, Study]:
    """Training and validation problems from one set. Validation gets a quarter of the instances if
    all problems have several, or else every third problem. Fewer than three serve as both."""
    cases = plan.problems
    if all(len(case.instances) > 1 for case in cases.values()):
        cuts = {name: -max(len(case.instances) // 4, 1) for name, case in cases.items()}
        kept = {name: _with_instances(cases[name], slice(cut)) for name, cut in cuts.items()}
        held = {name: _with_instances(cases[name], slice(cut, None)) for name, cut in cuts.items()}
    elif len(cases) >= 3:
        held = {name: cases[name] for name in [*cases][1::3]}
        kept = {name: case for name, case in cases.items() if name not in held}
    else:
        return plan, plan
    return replace(plan, problems=kept), replace(plan, problems=held)


def _with_instances(case: Case, part: slice) -> Case:
    instances = case.instances[part]
    which = f"the {'last' if part.start else 'first'} {len(instances)} of these instances"
    return replace(case, instances=instances, traits=(*case.traits, which))


def _function(case: Case) -> object:
    """What the instances of a problem share, in any dimension and box."""
    return case.instances[0].function if is_users(case.instances[0]) else case.family


def _identities(case: Case) -> set[str]:
    """Another budget does not make a problem unseen."""
    return {*replace(case, max_evals=None, on_error="raise").keys}
