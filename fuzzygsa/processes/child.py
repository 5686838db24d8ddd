"""Starting a worker process wherever we are, and making sure that it never outlives its parent."""

import contextlib
import functools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from multiprocessing.util import Finalize
from types import ModuleType
from typing import Any

import cloudpickle
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

from . import interrupts
from .streams import stand_ins

# In a spawned pool, the user's script has this name, under which our workers cannot import it.
cloudpickle.register_pickle_by_value(ModuleType("__mp_main__"))

_starting = threading.Lock()
_guards: set["subprocess.Popen[bytes]"] = set()


class Child(LokyProcess):
    """A process that ends, with the programs that it has started, when this one does.

    A separate guard process kills it (on Windows, a job object). A thread in the child could not,
    because it cannot run while compiled code holds the GIL.
    The child must begin with `worker.settle_in`.
    """

    def start(self) -> None:
        self.daemon = False  # or, like a worker of the user's pool, it could start no pool
        with _starting, _as_no_daemon(), stand_ins(), interrupts.held_back():
            super().start()
            self._untie = Finalize(self, _tie(self), exitpriority=0)

    def end(self) -> None:
        """Kill the process and its programs. It may have ended already."""
        self._untie()
        if self.is_alive():  # while it starts, it leads no group yet
            self.terminate()


class Context(LokyContext):
    """Lets an executor of one process start a `Child`."""

    child: Child

    def Process(self, **settings: Any) -> Child:
        self.child = Child(**settings)
        return self.child


@contextlib.contextmanager
def _as_no_daemon() -> Iterator[None]:
    """Let a daemon process, such as a worker of the user's pool, start a child in this block.

    Python forbids that because the child could outlive its parent, which a `Child` cannot.
    """
    process = multiprocessing.current_process()
    was_daemon, process.daemon = process.daemon, False
    try:
        yield
    finally:
        process.daemon = was_daemon


def _tie(child: Child) -> Callable[[], None]:
    """Have the child killed when this process ends. Return a function that kills it at once."""
    if sys.platform == "win32":
        from .windows import job_for

        return job_for(child.sentinel)
    # However we end, the system closes the pipe that this shell is reading.
    command = f"read _; kill -s KILL -- -{child.pid}"
    guard = subprocess.Popen(
        command,
        shell=True,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    _guards.add(guard)
    return functools.partial(_end_group, child.pid, guard)


def _end_group(leader: int, guard: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(OSError):
        os.killpg(leader, signal.SIGKILL)
    with guard:
        guard.kill()
    _guards.discard(guard)


def _forget_in_fork() -> None:
    """Close the guards' pipes in a forked process, or the guards would miss the parent's end."""
    global _starting
    _starting = threading.Lock()
    for guard in _guards:
        if guard.stdin:
            guard.stdin.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_in_fork)
