"""The loop around a run, and what goes with each iteration: checkpoint, callback and progress."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..errors import InputError, warn
from ..jit import Floats
from ..methods.driven import SelfDriven
from ..methods.libraries import DifferentialEvolution
from ..problems import Problem
from ..problems.calls import Call
from ..problems.constraints import Constraint, undefined_at
from ..problems.equalities import with_pairs_as_equalities
from ..problems.problem import Objective, as_tuple
from .agreement import check_agreement
from .callback import Callback
from .evaluation.batch import Batch
from .evaluation.evaluator import Evaluator, Policy
from .evaluation.screen import guard_for
from .progress import showing
from .record import ConstrainedRecord
from .result import Result, result_of, summary
from .run import Run
from .saving.checkpoint import Checkpoint
from .saving.journal import checksum


@dataclass
class Driver:
    run: Run
    checkpoint: Checkpoint | None
    shows_progress: bool
    warns: bool
    callback: Callback | None
    policy: Policy
    args: tuple[object, ...]
    constraints: tuple[Constraint, ...]
    vectorized: bool
    stated: frozenset[str] = frozenset()  # keywords that were given, and so overrule a problem's
    problem: Problem | None = None  # the one that it was set up from
    is_stopped: bool = False  # by the callback

    def __post_init__(self) -> None:
        self._guard()

    def _guard(self) -> None:
        if self.run.screen:
            self.run.screen.guard = guard_for(self._call(), self.run.space, self.policy.on_error)

    def _call(self, function: Objective | None = None, vectorized: bool = False) -> Call:
        run, limits = self.run, self.constraints
        if not run.settings.is_from_0_3:
            limits = with_pairs_as_equalities(limits, len(run.space.ends))
        forgives = bool(limits) and run.space.has_round_numbers
        return Call(function, self.args, limits, vectorized, forgives, run.has_levels)

    def _constraints_alone(self) -> Evaluator:
        return Evaluator(self._call(), self.run.space, Policy(on_error=self.policy.on_error))

    @property
    def is_done(self) -> bool:
        return self.is_stopped or bool(self.run.ending)

    def result(self) -> Result:
        run, culprit = self.run, "a constraint"
        if run.record.best == math.inf and math.isnan(run.record.maxcv) and run.rows:
            culprit = undefined_at(
                self.constraints, run.space.arguments(run.record.x[:, None])[0], self.args
            )
        is_cut = self.is_stopped and not run.ending
        return result_of(run, "stopped by the callback" if is_cut else "", culprit)

    def resume(self, checkpoint: Checkpoint, origin: object) -> None:
        """Go on from the checkpoint's run, if it has one, under the limits of this call."""
        asked = self.run.settings
        self.checkpoint = checkpoint
        self.run, told, is_asked = checkpoint.resume(self.run, origin)
        self._guard()
        run, batches = self.run, iter(told)

        def advance() -> bool:
            own = next(batches, None)
            if own is None or own.checksum != checksum((batch := run.ask()).points):
                return False  # on another processor a run may take another course
            batch.whole, batch.failures = own.table, own.failures
            checkpoint.watch(batch.points, own.table)
            run.tell(own.noise, own.seconds)
            return not run.ending

        if told:
            self._repeat(advance)
        if is_asked and not run.ending:
            run.ask()
        run.extend(asked)

    def begin_asking(self) -> None:
        """The objective is the user's to call, so only the constraints can be checked."""
        if self.checkpoint and self.checkpoint.path.exists():
            self.checkpoint.admit(self.run, self._constraints_alone(), None)
        self._pass_spared_points()

    def ask(self) -> Floats:
        """The points for the user to evaluate."""
        points = self.run.ask().points
        if self.checkpoint:
            self.checkpoint.ask(self.run)
        return points

    def take(self, values: Floats) -> None:
        """The objective's values at the points that were asked for."""
        batch = self.run.ask()
        if self.constraints:
            self._constraints_alone().fill(found := Batch(batch.points), 0)
            batch.whole, batch.failures = found.table(), found.failures
            if batch.whole.ndim == 2:
                batch.whole[:, 0] = values
        else:
            batch.whole = values
        self.tell()
        self._pass_spared_points()

    def _pass_spared_points(self) -> None:
        while self.run.screen and not self.is_done and not self.run.ask().points.size:
            self.tell()

    def tell(self, noise: float = 0.0) -> bool:
        """Pass the batch's answers on. A stop by the callback is not saved: the same call, with a
        callback that lets it, goes on."""
        run = self.run
        is_first = run.clock.iteration == 1
        if not (self.checkpoint.tell(run, noise) if self.checkpoint else run.tell(noise)):
            return False
        if is_first and run.clock.iteration == 2:
            if run.failed == run.clock.evaluations and isinstance(run.first_error, InputError):
                raise run.first_error  # no answer could be read, which skipping will not mend
            for caution in self._cautions():
                warn(caution)
        if self.callback and self.callback.stops(summary(run), run.clock.progress):
            self.is_stopped = True
        return True

    def finish(self, func: Objective | Problem) -> Result:
        """Evaluate for the rest of the run."""
        vectorized, noise = self.vectorized, 0.0
        if isinstance(func, Problem):
            if func is not self.problem:
                check_agreement(func, self.run, self.constraints, self.stated)
            self.args, vectorized, noise = (
                self.args or as_tuple(func.args),
                func.vectorized,
                func.noise,
            )
            func = func.function
            self._guard()
        elif not callable(func):
            raise InputError(f"the objective must be a function or a Problem, not {func!r:.80}")
        self._loop(Evaluator(self._call(func, vectorized), self.run.space, self.policy), noise)
        return self.result()

    def _repeat(self, advance: Callable[[], bool]) -> None:
        run = self.run
        if isinstance(run.search, SelfDriven) and not run.is_confirming:
            run.search.drive(lambda: advance() and not run.is_confirming)
            if self.is_done or not run.is_confirming:
                return
        while advance():
            pass

    def _loop(self, evaluator: Evaluator, noise: float) -> None:
        run = self.run
        is_bare = not (self.checkpoint or self.callback)  # then only the start needs attention

        def advance() -> bool:
            tell = run.tell if is_bare and run.clock.iteration > 1 else self.tell
            evaluator.fill(run.ask(), run.entropy + run.clock.evaluations)
            if tell(noise) and self.shows_progress:
                show()
            return not (run.ending or self.is_stopped)

        try:
            with (
                contextlib.closing(evaluator),
                self._saving(evaluator, noise),
                self._watching(evaluator) as show,
            ):
                if not self.is_done:
                    self._repeat(advance)
                    if isinstance(run.search, SelfDriven):
                        self._close_own_loop(run.search)
                    if not self.is_done:  # its end has begun a confirmation
                        self._repeat(advance)
        except BaseException as error:
            with contextlib.suppress(Exception):  # a frozen exception must still get through
                error.partial_result = result_of(run, f"stopped by {type(error).__name__}")  # type: ignore[attr-defined]
            raise

    def _close_own_loop(self, search: SelfDriven) -> None:
        if not (self.run.clock.evaluations or self.run.recent):
            raise InputError("the optimiser returned without evaluating any point")
        if not self.is_done:
            self.run.end_early("the optimiser stopped before its budget was spent")
        if search.remark:
            warn(search.remark)

    def _cautions(self) -> Iterator[str]:
        """What the first iteration shows."""
        if self.warns and (caution := self.run.search.caution()):
            yield caution
        record = self.run.record
        if (
            isinstance(record, ConstrainedRecord)
            and record.ranking.covers_box
            and "init" not in self.stated
        ):
            yield (
                f"An equality holds to within {record.ranking.final:g} at most points of the box, "
                "so it hardly limits the search. Give a smaller equality_tolerance."
            )
        is_serial = len(self.run.recent) == self.run.settings.agents
        if self.policy.workers != 1 and is_serial and self.run.search.headcount() is None:
            is_de = isinstance(self.run.settings.setup.method, DifferentialEvolution)
            advice = ' For de, add options={"updating": "deferred"}.' if is_de else ""
            yield f"This method asks for one point at a time, so workers gain nothing.{advice}"

    @contextlib.contextmanager
    def _saving(self, evaluator: Evaluator, noise: float) -> Iterator[None]:
        """Also saves the answers of a batch that an exception cuts."""
        run, checkpoint = self.run, self.checkpoint
        if not checkpoint:
            yield
            return
        checkpoint.admit(run, evaluator, noise)
        checkpoint.save(run)
        try:
            yield
        finally:
            if run.is_at_rest:
                checkpoint.leave(run, evaluator.call)

    @contextlib.contextmanager
    def _watching(self, evaluator: Evaluator) -> Iterator[Callable[[], object]]:
        """Look at the time, and show the progress, after every evaluation."""
        run, record = self.run, self.run.record
        if not self.shows_progress:
            evaluator.watch = run.is_out_of_time if run.settings.max_seconds else None
            yield lambda: None
            return

        def words() -> str:
            count = run.clock.evaluations + (len(run.batch.answers) if run.batch else 0)
            best = f", best {record.sign * record.best:.6g}" if record.best < float("inf") else ""
            return f"{count} evaluations{best}{' (infeasible)' * (bool(best) > record.is_feasible)}"

        with showing(run.clock.progress, words()) as show:

            def watch() -> bool:
                show(run.share(), words())
                return run.is_out_of_time()

            evaluator.watch = watch
            yield watch
