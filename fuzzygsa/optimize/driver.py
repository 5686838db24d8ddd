"""The loop around a run, and what goes with each iteration: checkpoint, callback and progress."""

import contextlib
from collections.abc import Callable, Iterator

from ..errors import InputError, warn
from ..methods.driven import SelfDriven
from .callback import Callback
from .checkpoint import Checkpoint
from .evaluation import Evaluator
from .progress import showing
from .result import result_of, summary
from .run import Run

STOPPED = "stopped by the callback"


class Driver:
    def __init__(
        self, run: Run, checkpoint: Checkpoint | None, shows_progress: bool, warns: bool
    ) -> None:
        self.run, self.checkpoint = run, checkpoint
        self.shows_progress, self.warns = shows_progress, warns
        self.callback: Callback | None = None
        self.warn: Callable[[str], None] = warn
        self._has_workers = False

    def tell(self, noise: float = 0.0) -> bool:
        """Pass the batch's answers on. A stop by the callback is not saved: the same call, with a
        callback that lets it, goes on."""
        run, checkpoint = self.run, self.checkpoint
        if checkpoint:
            checkpoint.watch(run)
        if not run.tell(noise):
            return False
        if checkpoint:
            checkpoint.save(run)
        if run.clock.iteration == 2:
            for caution in self._cautions():
                self.warn(caution)
        if self.callback and self.callback.stops(summary(run), run.clock.progress):
            run.ending = run.ending or STOPPED
        return True

    def finish(self, evaluator: Evaluator, noise: float) -> None:
        """Evaluate for the rest of the run."""
        run, self._has_workers = self.run, evaluator.policy.workers != 1

        is_bare = not (self.checkpoint or self.callback)  # then only the start needs attention

        def advance() -> bool:
            tell = run.tell if is_bare and run.clock.iteration > 1 else self.tell
            evaluator.fill(run.ask(), run.entropy + run.clock.evaluations)
            if tell(noise) and self.shows_progress:
                show()
            return not run.ending

        try:
            with (
                contextlib.closing(evaluator),
                self._saving(evaluator),
                self._watching(evaluator) as show,
            ):
                if isinstance(run.search, SelfDriven) and not run.ending:
                    run.search.drive(advance)
                    self._close_own_loop(run.search)
                while not run.ending:
                    advance()
        except BaseException as error:
            with contextlib.suppress(Exception):  # a frozen exception must still get through
                error.partial_result = result_of(run, f"stopped by {type(error).__name__}")  # type: ignore[attr-defined]
            raise

    def _close_own_loop(self, search: SelfDriven) -> None:
        if not self.run.clock.evaluations:
            raise InputError("the optimiser returned without evaluating any point")
        if not self.run.ending:
            self.run.end_early("the optimiser stopped before its budget was spent")
        if search.remark:
            self.warn(search.remark)

    def _cautions(self) -> Iterator[str]:
        """What the first iteration shows."""
        if self.warns and (caution := self.run.search.caution()):
            yield caution
        if self._has_workers and len(self.run.recent) == self.run.terms.agents:
            yield (
                "This method asks for one point at a time, so workers gain nothing. "
                'For de, add options={"updating": "deferred"}.'
            )

    @contextlib.contextmanager
    def _saving(self, evaluator: Evaluator) -> Iterator[None]:
        """Also saves the answers of a batch that an exception cuts."""
        run, checkpoint = self.run, self.checkpoint
        if not checkpoint:
            yield
            return
        checkpoint.admit(evaluator)
        checkpoint.save(run)
        try:
            yield
        finally:
            if run.is_at_rest:
                ending, run.ending = run.ending, run.ending.replace(STOPPED, "")
                checkpoint.leave(run, evaluator.call)
                run.ending = ending

    @contextlib.contextmanager
    def _watching(self, evaluator: Evaluator) -> Iterator[Callable[[], object]]:
        """Look at the time, and show the progress, after every evaluation."""
        run, record = self.run, self.run.record
        if not self.shows_progress:
            evaluator.watch = run.is_out_of_time if run.terms.max_seconds else None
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
