"""Ctrl-C while workers start: it must reach the main process, and no worker."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def held_back() -> Iterator[None]:
    """A process that is started in this block ignores Ctrl-C until it calls `release`."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # its first start would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def release() -> None:
    """Drop a Ctrl-C that was held back, and lift the block, which programs would inherit."""
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    signal.signal(signal.SIGINT, handler)


@contextlib.contextmanager
def never_lost() -> Iterator[None]:
    """Raise, at the end of this block, a Ctrl-C that Python has dropped within it.

    Python drops one that arrives in a finalizer or in a callback from C. LLVM makes such callbacks
    while kernels load.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual, dropped = sys.unraisablehook, threading.Event()

    def notice(event: "sys.UnraisableHookArgs") -> None:
        if issubclass(event.exc_type, KeyboardInterrupt):
            dropped.set()
        else:
            usual(event)

    sys.unraisablehook = notice
    try:
        yield
    finally:
        sys.unraisablehook = usual
        if dropped.is_set():
            raise KeyboardInterrupt
