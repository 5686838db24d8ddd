"""Showing how far work has come: a bar in a terminal or a notebook, and lines in a log file."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from datetime import timedelta

from ..errors import log

Show = Callable[[float, str], None]  # takes the share that is done, and words on it

LOG_INTERVAL = 30  # seconds


@contextlib.contextmanager
def showing(first: float, words: str, waits: bool = False) -> Iterator[Show]:
    """With `waits`, the time left is judged from the first news on, since processes start and
    kernels compile before it."""
    is_notebook = type(sys.stdout).__module__.startswith("ipykernel")
    if sys.stderr is None:  # as under pythonw
        yield lambda share, words: None
    elif is_notebook or sys.stderr.isatty():
        yield from _bar(first, words, is_notebook, waits)
    else:
        yield from _lines(first, words, waits)


def _bar(first: float, words: str, is_notebook: bool, waits: bool) -> Iterator[Show]:
    from tqdm import tqdm

    file = sys.stdout if is_notebook else sys.stderr  # a notebook paints stderr as an error
    layout = "{percentage:3.0f}% |{bar:20}| {elapsed}, {remaining} left  {desc}"
    with tqdm(
        desc=words, total=1, initial=first, file=file, bar_format=layout, miniters=0, smoothing=0
    ) as bar:

        def show(share: float, words: str) -> None:
            nonlocal waits
            bar.set_description_str(words, refresh=False)
            if waits:
                bar.unpause()
                bar.initial = bar.n = bar.last_print_n = share
                waits = False
                bar.refresh()
            else:
                bar.update(min(share, 1) - bar.n)

        def make_room(note: object) -> bool:
            bar.clear()
            return True

        log.addFilter(make_room)
        try:
            yield show
        finally:
            log.removeFilter(make_room)


def _lines(first: float, words: str, waits: bool) -> Iterator[Show]:
    start = said = time.monotonic()
    unsaid = ""

    def show(share: float, words: str) -> None:
        nonlocal said, unsaid, start, first, waits
        now, unsaid = time.monotonic(), words
        if waits:
            start, said, first, waits = now, now, share, False
        if now > said + LOG_INTERVAL and share > first:
            left = timedelta(seconds=round((now - start) * max(1 - share, 0) / (share - first)))
            print(f"{words}, {left} left", file=sys.stderr, flush=True)
            said, unsaid = now, ""

    print(words, file=sys.stderr, flush=True)
    yield show
    if unsaid:
        print(unsaid, file=sys.stderr, flush=True)


@contextlib.contextmanager
def counting(total: int, unit: str, quiet: bool) -> Iterator[Callable[[], None]]:
    """For work in equal pieces: call what it gives after each."""
    if quiet or not total:
        yield lambda: None
        return
    with showing(0, f"0/{total} {unit}", waits=True) as show:
        counts = iter(range(1, total + 1))
        yield lambda: show((done := next(counts, total)) / total, f"{done}/{total} {unit}")
