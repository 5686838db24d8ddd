"""Following runs while they go on, and cancelling them without ending their processes.

A worker and the main process talk through small files in one folder. Each run writes its progress
there, and stops when it finds the file `stop`.
"""

import contextlib
import math
import time
from collections.abc import Callable
from pathlib import Path

PAUSE = 0.05  # seconds between two reports of a run
_STOP = "stop"


class CancelledError(Exception):
    """The runs were cancelled. Those that had finished are stored."""


def reporter(folder: Path, run: str) -> Callable[[float], None]:
    """For a worker: a function that reports the run's progress, and raises if it is to stop."""
    due = 0.0

    def report(share: float) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + PAUSE
            if (folder / _STOP).exists():
                raise CancelledError
            with contextlib.suppress(OSError):
                (folder / f"{run}.share").write_text(f"{share:.6f}")

    return report


class Monitor:
    """The main process's side. `cancel` may be called from any thread.

    `on_progress` is often told how many runs are done, with a fraction for those that go on.
    A run that has not stopped `grace` seconds after `cancel` is given up, with its process.
    """

    def __init__(self, folder: Path, on_progress: Callable[[float], None], grace: float) -> None:
        self.folder, self._on_progress, self._grace = folder, on_progress, grace
        self.finished, self.first_failure = 0, ""
        self.is_cancelled, self._is_urgent, self._deadline = False, False, math.inf

    def cancel(self, at_once: bool = False) -> None:
        """With `at_once`, not even a worker that is starting is waited for."""
        self.is_cancelled = True
        self._is_urgent |= at_once
        self._deadline = min(self._deadline, time.monotonic() + self._grace)
        with contextlib.suppress(OSError):
            (self.folder / _STOP).touch()

    def check(self) -> None:
        if self.is_cancelled:
            raise CancelledError

    def look(self) -> None:
        """Call this while waiting for the workers."""
        shares = [*map(_share, self.folder.glob("*.share"))]
        if not self.is_cancelled:
            self._on_progress(self.finished + sum(shares))
        elif self._is_urgent or (shares and time.monotonic() > self._deadline):
            raise CancelledError

    def note_end(self, run: str, failure: str | None) -> None:
        with contextlib.suppress(OSError):
            (self.folder / f"{run}.share").unlink()
        self.finished += 1
        self.first_failure = self.first_failure or failure or ""


def _share(file: Path) -> float:
    try:
        return float(file.read_text())
    except (OSError, ValueError):  # it is being written
        return 0.0
