"""One run of a method: it asks for points, takes their values, counts the budget, and ends."""

import contextlib
import copy
import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..jit import Floats
from ..methods import Setup, set_up
from ..methods.control.recording import recorder
from ..methods.driven import SelfDriven
from ..population.box import Box
from ..population.protocol import Report, Start
from ..population.ranking import Ranking
from ..population.scores import Scores
from ..problems.calls import Call
from ..problems.equalities import with_pairs_as_equalities
from ..problems.problem import Objective
from ..problems.space import Space
from ..processes.worker import sendable
from .evaluation.batch import Batch, values_in
from .evaluation.screen import Screen, guard_for
from .record import ConstrainedRecord, Record
from .settings import LIMITS, Handling, Settings
from .state import FORMAT, State, converted, restore, snapshot

Listener = Callable[["Run", Batch, float, bool], None]  # gets the noise, and whether a row ended


class Run:
    """Its `listeners` are called after each batch, to save the run or to tell the user of it."""

    STATE = (
        *("clock", "rng", "noise", "entropy", "search", "control", "record", "rows", "recent"),
        *("screen", "pending", "failed", "error", "ending", "is_whole", "unmoved", "stages"),
        "recorder",
    )
    stderr: float | None = None  # of the best value, under noise
    maxcv_stderr: float | None = None

    def __init__(
        self, settings: Settings, rng: np.random.Generator, first: Floats | None = None
    ) -> None:
        """`first` has the user's points, which take the first places in the first swarm."""
        self.settings, self.rng = settings, rng
        self.space = space = Space(settings.bounds, settings.integrality, settings.shows_fixed)
        self.clock = settings.clock()
        self.entropy = int(rng.integers(2**63))
        self.noise = np.random.default_rng(self.entropy)
        box, sign = Box(space.low, space.high), -1.0 if settings.maximize else 1.0
        x = box.sample(settings.agents, rng)
        if first is not None:
            x[:, : first.shape[1]] = first[space.free]
        count = settings.setup.method.FIRST_POINTS or settings.agents
        ranking = Ranking(settings.equality_tolerance, count) if settings.is_constrained else None
        facts = space.is_binary, settings.setup.signals, space.is_stepped, settings.noisy
        self.recorder = recorder(settings.recorded) if settings.recorded else None
        start = Start(box, x, self.clock, rng, ranking, *facts, self.recorder)
        self.control = settings.setup.new_control()
        self.search = settings.setup.method.start(start, self.control)
        lead = space.decode(x)[:, 0]
        confirms_levels = settings.noisy and not settings.is_from_0_3
        needs_levels = confirms_levels or settings.setup.method.needs_levels()
        self.has_levels = settings.is_constrained and needs_levels
        columns = settings.setup.method._columns()
        self.record = (
            ConstrainedRecord(sign, lead, columns, ranking, self.has_levels)
            if ranking
            else Record(sign, lead, columns)
        )
        is_screened = settings.cache or settings.is_guarded
        self.screen = Screen(space, settings.cache) if is_screened else None
        self._decode, self._batch_of = space.decoder(), self.screen.batch if self.screen else Batch
        self._aim()
        self.batch: Batch | None = None
        self.rows: list[float] = []
        self.unmoved: list[int] = []  # the rows that end where a step of local search begins
        self.stages: list[float] = []  # the progress at each move
        self.recent: deque[tuple[Floats, Floats]] = deque(maxlen=settings.agents)  # latest batches
        self.failed, self.objective_seconds = 0, 0.0  # the time is that of this process
        self.first_error: BaseException | None = None
        self.ending, self.is_whole = "", False  # why it has ended, and whether at a limit
        self.is_stopped = False  # by the callback; that is not saved, so a later call can go on
        self.is_at_rest = True  # false in the midst of a step, where it cannot be saved
        self.handling, self.listeners = Handling(), tuple[Listener, ...]()
        self._began: float | None = None

    def handle(self, handling: Handling) -> None:
        self.handling = handling
        if self.screen:
            self.screen.guard = guard_for(self.call(), self.space, handling.policy.on_error)

    def call(self, function: Objective | None = None, vectorized: bool = False) -> Call:
        """What is evaluated at each point: this objective, if any, and the constraints."""
        limits = self.handling.constraints
        if not self.settings.is_from_0_3:
            limits = with_pairs_as_equalities(limits, len(self.space.ends))
        forgives = bool(limits) and self.space.has_round_numbers
        return Call(function, self.handling.args, limits, vectorized, forgives, self.has_levels)

    @property
    def is_done(self) -> bool:
        return self.is_stopped or bool(self.ending)

    def repeat(self, advance: Callable[[], bool]) -> None:
        """Call `advance`, which answers one batch, until it returns False. A method that keeps its
        own loop makes these calls from within that loop."""
        if isinstance(self.search, SelfDriven) and not self.is_confirming:
            self.search.drive(lambda: advance() and not self.is_confirming)
            if self.is_done or not self.is_confirming:
                return
        while advance():
            pass

    def _aim(self) -> None:
        target = self.settings.target
        self._target = -math.inf if target is None else self.record.sign * target

    def extend(self, settings: Settings) -> None:
        """Take on the limits and the target of these settings, and go on if they allow it."""
        limits = {name: getattr(settings, name) for name in LIMITS}
        if limits == {name: getattr(self.settings, name) for name in LIMITS}:
            return
        self.settings, clock = replace(self.settings, **limits), self.clock
        new = self.settings.clock()
        clock.iterations, clock.max_evals = new.iterations, new.max_evals
        clock.max_seconds = new.max_seconds
        self._aim()
        clock.progress = min(max(self.share(), self._spent()), 1.0)
        self.is_whole = clock.is_spent = clock.progress >= 1 or self._has_reached_target()
        self.ending = self._limit() if self.is_whole else ""
        if self.batch and not self.is_confirming:  # the old budget may have cut it short
            cut, self.batch = self.batch, None
            batch = self.ask()
            batch.answers, batch.failures = cut.answers, cut.failures

    @property
    def agents(self) -> int:
        return self.search.headcount() or self.settings.agents

    def ask(self) -> Batch:
        """The points to evaluate next. It is the same batch until `tell` is called."""
        if self.batch is None:
            room = self.clock.max_evals - self.clock.evaluations
            self.batch = self._batch_of(self._decode(self.search.ask()), room)
        if self._began is None:
            self._start_watch()
        return self.batch

    @property
    def is_confirming(self) -> bool:
        """Whether the search is over, and a noisy objective is being evaluated again."""
        return False

    def remark(self) -> str:
        """What the result's message should add."""
        return ""

    def _start_watch(self) -> None:
        if self.settings.max_seconds:
            load_kernels([self.settings.setup])
        self._began = time.monotonic() - self.clock.seconds

    def share(self) -> float:
        """The share of the run that has passed, counting the answers to the present batch."""
        clock, early = self.clock, len(self.batch.answers) if self.batch else 0
        iterations = clock.iteration - 1 + early / self.agents
        by_cost = (clock.evaluations + early) / clock.max_evals
        return max(iterations / clock.iterations, by_cost, self._seconds() / clock.max_seconds)

    def is_out_of_time(self) -> bool:
        return self._seconds() >= self.clock.max_seconds

    def _seconds(self) -> float:
        return self.clock.seconds if self._began is None else time.monotonic() - self._began

    def tell(self, noise: float = 0.0, seconds: float | None = None) -> None:
        """Take the batch's answers. `noise` is the problem's, and `seconds` is the time of the run
        at which the answers came, if that was not now."""
        batch, clock, record = self.batch, self.clock, self.record
        assert batch is not None
        self.is_at_rest = False
        scores, self.batch = self._book(batch, noise), None
        by_count, spent = clock.iteration / clock.iterations, clock.evaluations / clock.max_evals
        if self.settings.max_seconds or self.screen:
            spent = self._spent_at(seconds)
        clock.progress = by_count if by_count > spent else spent
        is_over = spent >= 1.0 or (record.best <= self._target and record.is_feasible)
        report = self._cut_short(scores) if is_over else self.search.tell(scores)
        if report is not None:
            self._close_iteration(report)
            if clock.is_spent or by_count >= 1.0:
                self._end(self._limit())
        elif clock.iterations == math.inf and (report := self.search.interim()):
            self.unmoved.append(self.count_rows())
            self.rows += record.row(clock, report)
        self.is_at_rest = True
        for listener in self.listeners:
            listener(self, batch, noise, report is not None)

    def _spent_at(self, seconds: float | None) -> float:
        if seconds is not None:
            self._began, self.clock.seconds = None, seconds
        self.clock.seconds = self._seconds() if self.settings.max_seconds else 0.0
        return self._spent()

    def count_rows(self) -> int:
        """The iterations that users see. The clock counts only those in which the swarm moved."""
        return len(self.rows) // (1 + len(self.record.columns))

    def _spent(self) -> float:
        clock = self.clock
        screened = self.screen.progress(clock.max_evals) if self.screen else 0.0
        by_time = clock.seconds / clock.max_seconds
        return min(max(clock.evaluations / clock.max_evals, by_time, screened), 1.0)

    def _has_reached_target(self) -> bool:
        return self.record.best <= self._target and self.record.is_feasible

    def _limit(self) -> str:
        clock = self.clock
        if self._has_reached_target():
            return "reached the target"
        if clock.iteration > clock.iterations:
            return "reached the limit of iterations"
        if clock.evaluations >= clock.max_evals:
            return "reached the limit of evaluations"
        return (self.screen and self.screen.ending(clock.max_evals)) or "reached the limit of time"

    def end_early(self, why: str) -> None:
        """End the run because the method has stopped by itself."""
        self.clock.is_spent = True
        if not self.rows or self.rows[-1 - len(self.record.columns)] < self.clock.evaluations:
            self._close_iteration((math.nan, math.nan, math.nan))
        self._end(why)

    def _end(self, why: str) -> None:
        self.ending, self.is_whole = why, True

    def _book(self, batch: Batch, noise: float) -> Scores:
        points, table, evaluated = batch.points, batch.table(), None
        if batch.failures:
            self.failed += len(batch.failures)
            self.first_error = self.first_error or next(iter(batch.failures.values()))
        self.clock.evaluations += len(table)
        if noise:
            table = table.copy()
            values_in(table)[:] += noise * self.noise.random(len(table))
        if self.screen is not None and self.screen.sources is not None:
            points, table, evaluated = self.screen.merged(table)
        if len(table) >= self.agents:
            self.recent.clear()
        self.recent.append((points, table))
        return self.record.score(points, table, evaluated)

    def _cut_short(self, scores: Scores) -> Report:
        """The iteration ends as if the points that are left were the worst."""
        self.clock.is_spent, report = True, None
        while report is None:
            report, scores = self.search.tell(scores.padded(self.search.ask().shape[1])), scores[:0]
        return report

    def _close_iteration(self, report: Report) -> None:
        clock = self.clock
        self.rows += self.record.last_row(clock, report)
        self.stages.append(clock.progress)
        clock.iteration += 1

    def so_far(self) -> "Run":
        """A copy of the run that also counts the answers to the present batch."""
        if not (self.batch and self.batch.answers):
            return self
        twin = copy.copy(self)
        twin.clock, twin.record = copy.copy(self.clock), copy.deepcopy(self.record)
        twin.recent, twin.screen = self.recent.copy(), copy.copy(self.screen)
        if twin.screen:
            twin.screen.known = {}
        Run._book(twin, self.batch, 0.0)  # the twin shares what a subclass would book
        return twin

    @property
    def pending(self) -> tuple[Any, ...] | None:
        """The batch as plain data: its points, their answers so far, and the failures."""
        if self.batch is None:
            return None
        failures = {n: sendable(error) for n, error in self.batch.failures.items()}
        return self.batch.points, [*self.batch.answers], failures

    @pending.setter
    def pending(self, plain: tuple[Any, ...] | None) -> None:
        self.batch = None if plain is None else Batch(plain[0])
        if self.batch and plain:
            self.batch.answers += plain[1]
            self.batch.failures.update(*plain[2:])

    @property
    def error(self) -> BaseException | None:
        return self.first_error and sendable(self.first_error)

    @error.setter
    def error(self, error: BaseException | None) -> None:
        self.first_error = error

    def saved(self) -> State:
        return {
            "terms": vars(self.settings),
            "rng": self.rng,
            "format": FORMAT,
            "state": snapshot(self),
        }

    @classmethod
    def restored(cls, saved: State, **changes: Any) -> "Run":
        saved = converted(saved)
        run = cls(Settings(**saved["terms"] | changes), saved["rng"])
        restore(run, saved["state"])
        return run


def load_kernels(setups: Iterable[Setup] | None = None) -> None:
    """Compile or load the kernels of these methods now, so that the time is not charged to a run.
    It takes three small iterations of each, and leaves out any method with code of the user's."""
    for setup in [set_up("fgsa")] if setups is None else setups:
        if not setup.is_built_in:
            continue
        bare = setup.bare()
        with contextlib.suppress(InputError):
            run = Run(Settings(bounds=[(0, 1)] * 2, setup=bare, agents=8), np.random.default_rng(0))
            while run.clock.iteration < 4 and run.search.headcount():
                batch = run.ask()
                batch.whole = run.rng.random(batch.points.shape[1:])
                run.tell()
