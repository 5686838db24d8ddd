"""What follows each batch of a run: its checkpoint, the first warnings, and the user's callback."""

import inspect
from collections.abc import Callable, Iterator

from ..errors import InputError, warn
from ..methods.libraries import DifferentialEvolution
from .evaluation.batch import Batch
from .record import ConstrainedRecord
from .result import Result, summary
from .run import Run
from .saving.checkpoint import Checkpoint


def attach_listeners(run: Run, checkpoint: Checkpoint | None) -> None:
    callback = run.handling.callback
    run.listeners = (
        *([checkpoint.note] if checkpoint else []),
        *[_after_first_iteration] * (run.clock.iteration == 1),
        *([] if callback is None else [Callback(callback)]),
    )


def _after_first_iteration(run: Run, batch: Batch, noise: float, ends_iteration: bool) -> None:
    if run.clock.iteration == 1:
        return
    run.listeners = tuple(other for other in run.listeners if other is not _after_first_iteration)
    if run.failed == run.clock.evaluations and isinstance(run.first_error, InputError):
        raise run.first_error  # no answer could be read, which skipping will not mend
    for caution in _cautions(run):
        warn(caution)


def _cautions(run: Run) -> Iterator[str]:
    record, handling = run.record, run.handling
    if handling.warns and (caution := run.search.caution()):
        yield caution
    is_loose = isinstance(record, ConstrainedRecord) and record.ranking.covers_box
    if is_loose and "init" not in handling.stated:
        yield (
            f"An equality holds to within {run.settings.equality_tolerance:g} at most points of "
            "the box, so it hardly limits the search. Give a smaller equality_tolerance."
        )
    is_serial = len(run.recent) == run.settings.agents and run.search.headcount() is None
    if handling.policy.workers != 1 and is_serial:
        is_de = isinstance(run.settings.setup.method, DifferentialEvolution)
        advice = ' For de, add options={"updating": "deferred"}.' if is_de else ""
        yield f"This method asks for one point at a time, so workers gain nothing.{advice}"


class Callback:
    """SciPy's two forms: `callback(intermediate_result)` and `callback(x, convergence)`."""

    def __init__(self, function: Callable[..., object]) -> None:
        if not callable(function):
            raise InputError(f"the callback must be a function, not {function!r:.80}")
        self.function = function
        try:
            signature = inspect.signature(function)
            self.by_name = set(signature.parameters) == {"intermediate_result"}
            self.takes_two = len(signature.parameters) > 1 or "*args" in str(signature)
        except ValueError:
            self.by_name = self.takes_two = False

    def __call__(self, run: Run, batch: Batch, noise: float, ends_iteration: bool) -> None:
        if ends_iteration and self._stops(summary(run), run.clock.progress):
            run.is_stopped = True

    def _stops(self, state: Result, progress: float) -> bool:
        try:
            if self.by_name:
                return bool(self.function(intermediate_result=state))
            return bool(
                self.function(state.x, progress) if self.takes_two else self.function(state)
            )
        except StopIteration:
            return True
