"""Evaluating an objective for the rest of a run, with its progress shown and its work saved."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from time import perf_counter

from ..errors import InputError, warn
from ..methods.driven import SelfDriven
from ..problems import Problem
from ..problems.problem import Objective, as_tuple
from .evaluation.evaluator import Evaluator
from .progress import showing
from .result import Result, result_of
from .run import Run
from .saving.checkpoint import Checkpoint


def finish(run: Run, func: Objective | Problem, checkpoint: Checkpoint | None) -> Result:
    """An exception leaves with the result so far, as its attribute `partial_result`."""
    vectorized, noise = run.handling.vectorized, 0.0
    if isinstance(func, Problem):
        run.handle(replace(run.handling, args=run.handling.args or as_tuple(func.args)))
        vectorized, noise, func = func.vectorized, func.noise, func.function
    elif not callable(func):
        raise InputError(f"the objective must be a function or a Problem, not {func!r:.80}")
    evaluator = Evaluator(run.call(func, vectorized), run.space, run.handling.policy)

    def advance() -> bool:
        batch, start = run.ask(), perf_counter()
        evaluator.fill(batch, run.entropy + run.clock.evaluations)
        run.objective_seconds += perf_counter() - start
        run.tell(noise)
        if show:
            show()
        return not (run.ending or run.is_stopped)

    try:
        with (
            contextlib.closing(evaluator),
            _saving(run, checkpoint, evaluator, noise),
            _watching(run, evaluator) as show,
        ):
            if not run.is_done:
                run.repeat(advance)
                if isinstance(run.search, SelfDriven):
                    _after_foreign_loop(run, run.search)
                if not run.is_done:  # the end of that loop has begun a confirmation
                    run.repeat(advance)
    except BaseException as error:
        with contextlib.suppress(Exception):  # a frozen exception must still get through
            error.partial_result = result_of(run, f"stopped by {type(error).__name__}")  # type: ignore[attr-defined]
        raise
    return result_of(run)


def _after_foreign_loop(run: Run, search: SelfDriven) -> None:
    if not (run.clock.evaluations or run.recent):
        raise InputError("the optimiser returned without evaluating any point")
    if not run.is_done:
        run.end_early("the optimiser stopped before its budget was spent")
    if search.remark:
        warn(search.remark)


@contextlib.contextmanager
def _saving(
    run: Run, checkpoint: Checkpoint | None, evaluator: Evaluator, noise: float
) -> Iterator[None]:
    """Save the run at the start and at the end, also if an exception cuts a batch short."""
    if checkpoint:
        checkpoint.admit(run, evaluator, noise)
        checkpoint.save(run)
    try:
        yield
    finally:
        if checkpoint and run.is_at_rest:
            checkpoint.leave(run, evaluator.call)


@contextlib.contextmanager
def _watching(run: Run, evaluator: Evaluator) -> Iterator[Callable[[], object] | None]:
    """Look at the time, and show the progress, after every evaluation."""
    record = run.record
    if not run.handling.shows_progress:
        evaluator.watch = run.is_out_of_time if run.settings.max_seconds else None
        yield None
        return

    def words() -> str:
        count = run.clock.evaluations + (len(run.batch.answers) if run.batch else 0)
        best = f", best {record.sign * record.best:.6g}" if record.best < math.inf else ""
        return f"{count} evaluations{best}{' (infeasible)' * (bool(best) > record.is_feasible)}"

    with showing(run.clock.progress, words()) as show:

        def watch() -> bool:
            show(run.share(), words())
            return run.is_out_of_time()

        evaluator.watch = watch
        yield watch
