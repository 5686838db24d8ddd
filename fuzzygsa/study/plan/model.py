"""A study, resolved: arms and problems that are ready to run, and how to judge the outcome."""

import functools
import hashlib
import io
import operator
import pickle
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PosixPath, WindowsPath
from typing import Any

import cloudpickle
import numpy as np

from ...files.text import plain_data
from ...files.userfile import FileFunction
from ...methods import Setup
from ...methods.libraries import CMAES
from ...methods.setup import DEFAULT_AGENTS
from ...optimize.budget import DEFAULT_ITERATIONS, check_budget
from ...optimize.fingerprint import fingerprint
from ...population.protocol import Clock
from ...problems import Problem
from ...problems.constraints import parse
from ...problems.equalities import with_pairs_as_equalities
from ...problems.problem import is_users
from .settings import settings_of

Record = dict[str, Any]  # plain data, as the store keeps it in JSON

STATISTICS = ("mean", "median", "std", "variance", "best", "worst")
TESTS = ("signed-rank", "t", "paired-t")  # beside the rank-sum test
AUDIT_BASELINES = ("plain", "constant", "replay")

# Marks runs that read the size of a fitness under constraints, which release 0.2.0 gave otherwise.
RANKING = "/2"


@dataclass(frozen=True)
class Budget:
    agents: int | None = None
    iterations: int | None = None
    max_evals: int | None = None

    def __post_init__(self) -> None:
        self.clock()

    def clock(self) -> Clock:
        agents = DEFAULT_AGENTS if self.agents is None else self.agents
        return check_budget(agents, self.iterations, self.max_evals)

    @property
    def length(self) -> str:
        iterations = self.iterations or (None if self.max_evals else DEFAULT_ITERATIONS)
        limits = ((iterations, "iterations"), (self.max_evals, "evaluations"))
        return " or ".join(f"{n:,} {unit}" for n, unit in limits if n)


@dataclass(frozen=True)
class Held:
    """What cannot be pickled, and so stays in this process."""

    thing: Any
    reason: str


Packed = bytes | Held


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A path arrives as the worker's own kind, since Linux cannot make a `WindowsPath`."""

    def reducer_override(self, thing: Any) -> Any:
        if type(thing) in (PosixPath, WindowsPath):
            return Path, (thing.as_posix(),)
        return super().reducer_override(thing)


def _packed(thing: object, subject: str) -> Packed:
    try:
        _Pickler(file := io.BytesIO()).dump(thing)
        return file.getvalue()
    except Exception as error:
        return Held(thing, f"{subject} cannot be sent to a worker process: {error}")


def unpacked(packed: Packed) -> Any:
    return packed.thing if isinstance(packed, Held) else pickle.loads(packed)


@dataclass(frozen=True)
class Arm:
    """One algorithm of a study. `about` is only for display. `seed` replaces the study's, and
    `role` says what the algorithm is for in an audit, an ablation or a tuning."""

    setup: Setup
    budget: Budget
    about: str = ""
    seed: int | str | None = None
    role: Mapping[str, object] = field(default_factory=dict)
    grid: tuple[str, Mapping[str, object]] | None = None  # the grid's name, and this point of it
    rule_file: str = ""  # as a report names it
    overrides: tuple[str, ...] = ()  # the options that the user gave

    @property
    def agents(self) -> int | None:
        """None if the method chooses, for each problem."""
        usual = None if self.setup.method.usual_agents(1, 1) else DEFAULT_AGENTS
        return self.budget.agents or usual

    def population(self, dimensions: Iterable[int]) -> str:
        """The size of its swarm on problems of these dimensions, in words."""
        method = self.setup.method
        if method.OWN_POPULATION:
            return "its own population"
        sizes = {
            self.agents or method.usual_agents(dim, evaluations)
            for dim in {1, *dimensions}
            for evaluations in (1, 1e4, 1e9)
        }
        return f"{sizes.pop()} agents" if len(sizes) == 1 else "as many agents as it chose"

    @property
    def length(self) -> str:
        """What a run may spend, in words."""
        if not self.setup.method.OWN_POPULATION:
            return self.budget.length
        clock = self.budget.clock()
        return f"{min(clock.max_evals, clock.iterations * (self.agents or 0)):,.0f} evaluations"

    @functools.cached_property
    def key(self) -> str:
        method = self.setup.method.without_rules()  # the controller holds their meaning
        rules, signals = self.setup.rules, self.setup.signals
        if rules or self.setup.controller is None:
            read = {variable.binding for variable in rules.inputs.values()} if rules else set()
            signals = {name: signal for name, signal in signals.items() if name in read}
        clock = self.budget.clock()
        limits = self.agents, clock.iterations, clock.max_evals
        restarts_bits = getattr(method, "units", "") == "bits" and self.setup.controller
        corrected = ["new agents are bits"] if restarts_bits else []  # since release 0.2.0
        if isinstance(method, CMAES) and method.sigma > method.STEP_LIMIT:
            corrected.append("the first step is not capped")  # since release 0.3.0
        return fingerprint(method, self.setup.controller, signals, limits, *corrected)

    @property
    def ranking(self) -> str:
        """What its runs add to the key of a problem with constraints."""
        ranks = getattr(self.setup.method, "RANKS_AGENTS", False)
        return RANKING if ranks or self.setup.controller else ""

    @functools.cached_property
    def packed(self) -> Packed:
        return _packed((self.setup, asdict(self.budget)), self.about)


def _bare(problem: Problem) -> Problem:
    """Without what is only known about the problem, since that moves no agent."""
    limits = parse(problem.constraints, problem.vectorized)
    known = replace(problem, name="", optimum=None, minimizer=None, as_published=False)
    is_ordered = isinstance(problem.bounds, Mapping)  # a fingerprint ignores a dict's order
    bounds: Any = [*problem.space.variables.items()] if is_ordered else problem.bounds
    return replace(known, constraints=limits, bounds=bounds)  # type: ignore[arg-type]


def _corrections(problem: Problem) -> Iterator[str]:
    """Marks for the problems on which an earlier release gave other runs."""
    space, limits = problem.space, parse(problem.constraints, False)
    if space.hides_fixed:
        yield "fixed variables are hidden"
    if limits and space.has_round_numbers:
        yield "rounding breaks no constraint"
    if problem.integrality is not None:
        sides: Any = space.bounds
        wholes = np.broadcast_to(problem.integrality, problem.dim)
        if any(w and getattr(side, "step", None) for w, side in zip(wholes, sides, strict=True)):
            yield "steps hold under integrality"
    if problem.noisy:
        yield "means decide feasibility" if limits else "a rejected point keeps its value"
    if any(map(operator.is_not, limits, with_pairs_as_equalities(limits, problem.dim))):
        yield "a pair of inequalities is an equality"


@dataclass(frozen=True)
class Case:
    """A problem of a study. Runs take its instances in turn; `family` decides their seeds."""

    family: str
    instances: tuple[Problem, ...]
    title: str = ""  # of a benchmark
    data: tuple[str, ...] = ()  # digests of the files that its functions read
    max_evals: int | None = None  # in place of the arms' length
    setting: str = ""  # what it shares with the rest of its suite
    on_error: str = "raise"
    traits: tuple[str, ...] = ()  # for a reader, such as "rotated"
    names: tuple[str, ...] = ()  # for a reader, of the numbers of a rule base

    @property
    def box(self) -> list[float] | None:
        """The bounds, if the variables are unnamed and all have the same."""
        space = self.instances[0].space
        sides = {tuple(side) for side in space.ends.tolist()}
        return [*sides.pop()] if len(sides) == 1 and not space.variables else None

    @property
    def about(self) -> str:
        problem = self.instances[0]
        uneven = "named variables" if problem.space.variables else "uneven box"
        box = "box [{:g}, {:g}]".format(*self.box) if self.box else uneven
        words = self.title, box, "constrained" * self.is_constrained, f"{problem.dim}-D"
        return ", ".join(filter(None, (*words, *self.traits)))

    @functools.cached_property
    def keys(self) -> list[str]:
        length = [("max_evals", self.max_evals)] if self.max_evals else []
        skips = [("on_error", self.on_error)] if self.on_error != "raise" else []
        return [
            fingerprint(_bare(problem), *self.data, *length, *skips, *_corrections(problem))
            for problem in self.instances
        ]

    @functools.cached_property
    def is_constrained(self) -> bool:
        return bool(parse(self.instances[0].constraints, False))

    @property
    def may_end_early(self) -> bool:
        """Whether some points cost no evaluation, so that a run may leave its budget unspent."""
        limits = parse(self.instances[0].constraints, False)
        return self.instances[0].cache or any(limit.keeps is not None for limit in limits)

    def key(self, instance: int, ranking: str) -> str:
        return self.keys[instance] + ranking * self.is_constrained

    @functools.cached_property
    def packed(self) -> list[Packed]:
        return [_packed(problem, f"the objective of {self.family}") for problem in self.instances]


@dataclass(frozen=True)
class Analysis:
    reference: str = ""
    level: float = 0.05
    tolerance: float = 0.0
    tests: tuple[str, ...] = ()
    figures: str = "png"


@dataclass(frozen=True)
class Study:
    name: str
    arms: Mapping[str, Arm]
    problems: Mapping[str, Case]
    runs: int
    seed: int | str
    budget: Budget
    analysis: Analysis
    published: tuple[Record, ...] = ()
    notes: tuple[str, ...] = ()
    timeout: float | None = None  # seconds for one run
    signals: tuple[FileFunction, ...] = ()  # from the files whose code its rules may use
    training: Record = field(default_factory=dict)  # how a tuning found the rules

    def described(self, arm: Arm) -> str:
        return "{}; {population}, {length}".format(arm.about, **self.effort(arm))

    def effort(self, arm: Arm) -> Record:
        """The `population` and the `length` of the algorithm's runs, in words."""
        length, is_limited = arm.length, [bool(case.max_evals) for case in self.problems.values()]
        if all(is_limited):
            length = "each problem's own number of evaluations"
        elif any(is_limited):
            length += " unless a problem has its own number"
        dimensions = (case.instances[0].dim for case in self.problems.values())
        return {"population": arm.population(dimensions), "length": length}

    def manifest(self) -> Record:
        """All that a report needs to know beside the runs, as plain data."""
        arms = {
            name: {
                "key": arm.key,
                "ranking": arm.ranking,
                "seed": self.seed if arm.seed is None else arm.seed,
                "about": self.described(arm),
                **self.effort(arm),
                "settings": settings_of(
                    arm.setup, arm.rule_file, arm.overrides, arm.agents or sys.maxsize
                ),
                "role": dict(arm.role),
                "grid": plain_data(arm.grid),
            }
            for name, arm in self.arms.items()
        }
        problems = {
            name: {
                "family": case.family,
                "dim": case.instances[0].dim,
                "keys": case.keys,
                "optima": [None if p.optimum is None else float(p.optimum) for p in case.instances],
                "maximize": case.instances[0].maximize,
                "constrained": case.is_constrained,
                "own": is_users(case.instances[0]),
                "about": case.about,
                "title": case.title,
                "box": case.box,
                "traits": [*case.traits],
                "names": [*case.names],
                "setting": case.setting,
                "on_error": case.on_error,
                "noisy": case.instances[0].noisy,
                "ends_early": case.may_end_early,
                "equality_tolerance": case.instances[0].equality_tolerance,
            }
            for name, case in self.problems.items()
        }
        keys = "name", "runs", "published", "notes", "training"
        plain = {key: getattr(self, key) for key in keys}
        return plain | {"arms": arms, "problems": problems, "analysis": asdict(self.analysis)}


def run_seed(seed: int | str, family: str, run: int) -> int:
    """The seed of a run, counted from 1. It has few enough digits to survive a spreadsheet."""
    return int.from_bytes(hashlib.sha256(f"{seed}/{family}/{run}".encode()).digest()[:5])
