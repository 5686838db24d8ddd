"""The small experiment that answers each edit: the edited rules against baselines."""

import contextlib
import itertools
import threading
import time
from dataclasses import dataclass, field, replace

import pandas as pd

from ..errors import InputError
from ..files.userfile import FileFunction, names_code
from ..fuzzy.rulebase import Origin, RuleBase
from ..methods import METHODS, set_up
from ..methods.registry import short_name
from ..observer import SIGNALS
from ..problems import Problem
from ..study.controls import schedule
from ..study.plan.model import run_seed
from ..study.running.job import failure_text
from .runs import Digest, Job, perform
from .runs import OvertakenError as OvertakenError
from .sketch import lacks, whole
from .trial import OWN, Trial
from .worker import Worker

KEPT_RUNS = 2000
RANDOM = "random search"

Algorithm = tuple[str, RuleBase | None]  # a method, and the rules that steer it

_numbers = itertools.count(1)


@dataclass
class Comparison:
    """Its thread fills it in. `due` runs were not known yet, and `done` of those are over."""

    trial: Trial
    problem: Problem
    number: int = field(default_factory=lambda: next(_numbers))
    algorithms: dict[str, Algorithm] = field(default_factory=dict)
    arms: dict[str, list[Digest]] = field(default_factory=dict)
    due: int = 1
    done: float = 0.0
    began: float = field(default_factory=time.monotonic)  # it waits for a worker's start
    error: Exception | None = None
    is_cancelled: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    def reached(self, done: float) -> None:
        if self.is_cancelled:
            raise OvertakenError
        if not done:
            self.began = time.monotonic()
        self.done = done

    @property
    def seconds_left(self) -> float | None:
        if not self.done:
            return None
        return (time.monotonic() - self.began) / self.done * (self.due - self.done)

    def finished(self) -> "Comparison":
        self.ended.wait()
        if self.error:
            raise self.error
        return self


class Comparer:
    """One comparison at a time. A finished run is kept, so a cancelled one loses little."""

    def __init__(self, problem: Problem | None = None) -> None:
        self.problem, self.worker = problem, Worker(problem) if problem else None
        self.latest: Comparison | None = None
        self._known: dict[Job, Digest] = {}
        self._one_at_a_time, self._swapping = threading.Lock(), threading.Lock()

    def begin(self, edited: RuleBase, saved: RuleBase, trial: Trial) -> Comparison:
        self.cancel()
        algorithms: dict[str, Algorithm] = {"edited": (trial.method, _steering(edited, trial))}
        with contextlib.suppress(InputError):
            algorithms["saved"] = trial.method, _steering(saved, trial)
        algorithms[_plain_name(trial)] = trial.method, None
        comparison = Comparison(trial, trial.task(self.problem), algorithms=algorithms)
        with self._swapping:
            self.cancel()
            self.latest = comparison
        threading.Thread(target=self._conduct, args=(comparison,), daemon=True).start()
        return comparison

    def cancel(self) -> None:
        if self.latest:
            self.latest.is_cancelled = True

    def close(self) -> None:
        self.cancel()
        if self.worker:
            with self._one_at_a_time:
                self.worker.close()

    def _conduct(self, comparison: Comparison) -> None:
        with self._one_at_a_time:
            try:
                self._run_all(comparison)
            except (OvertakenError, InputError) as error:
                comparison.error = error
            except Exception as error:
                comparison.error = InputError(f"The run failed with {failure_text(error)}")
            comparison.ended.set()

    def _run_all(self, comparison: Comparison) -> None:
        """Round by round, so that every arm has something to draw early."""
        trial, algorithms = comparison.trial, comparison.algorithms
        _, edited = algorithms["edited"]
        assert edited
        signals = tuple(s for s in SIGNALS.values() if isinstance(s, FileFunction))
        last = {RANDOM: ("random", None)} if trial.problem == OWN else {}

        def job(algorithm: Algorithm, run: int, seed: str = "1") -> Job:
            method, rules = algorithm
            number = run_seed(seed, comparison.problem.name, run)
            source = getattr(METHODS[method][0], "source", None)
            code = source if isinstance(source, FileFunction) else method
            return Job(rules, replace(trial, runs=2), number, code, signals)

        def unknown() -> int:
            jobs = {job(one, n) for one in (algorithms | last).values() for n in runs}
            return len(jobs - self._known.keys())

        runs, pilot = range(1, trial.runs + 1), job(algorithms["edited"], 1, "pilot")
        comparison.due = 1 + unknown() + trial.runs
        means = pd.Series(self._digest(comparison, pilot).means)
        algorithms.update(
            {
                "constant": (trial.method, schedule(edited, means.to_frame(0.5).T, "constant")),
                **last,
            }
        )
        comparison.due = max(int(comparison.done) + unknown(), 1)
        comparison.arms = {name: [] for name in algorithms}
        for run, (name, algorithm) in itertools.product(runs, algorithms.items()):
            comparison.arms[name].append(self._digest(comparison, job(algorithm, run)))

    def _digest(self, comparison: Comparison, job: Job) -> Digest:
        before, digest = comparison.done, self._known.pop(job, None)
        if digest is None:

            def watch(share: float) -> None:
                comparison.reached(before + share)

            if self.worker and job.trial.problem == OWN:
                digest = self.worker.perform(job, watch)
            else:
                digest = perform(job, comparison.problem, watch)
            comparison.done = before + 1
        self._known[job] = digest
        if len(self._known) > KEPT_RUNS:
            del self._known[next(iter(self._known))]
        return digest


def _steering(sketch: RuleBase, trial: Trial) -> RuleBase:
    """The rules, if they can steer this trial's method."""
    if missing := lacks(sketch):
        raise InputError(f"To steer a run, the rule base still needs {'; '.join(missing)}.")
    # A fault lies in the edits and not in the file, but the path of a signal starts at the file.
    reads_code = any(names_code(variable.binding) for variable in sketch.inputs.values())
    rules = replace(whole(sketch), origin=Origin(source=sketch.origin.source * reads_code))
    set_up(trial.method, rules, quiet=True).new_control()
    return rules


def _plain_name(trial: Trial) -> str:
    method = METHODS[trial.method][0]
    is_original = trial.method == method.PLAIN or names_code(trial.method)
    return short_name(method) if is_original else trial.method
