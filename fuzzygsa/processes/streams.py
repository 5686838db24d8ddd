"""Standard streams that may be missing, as they are under pythonw and in some graphical hosts."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path


def supply_missing() -> list[str]:
    """Put the null device in place of each missing stream, and return the names of those."""
    missing = [name for name in ("stdout", "stderr") if getattr(sys, name) is None]
    for name in missing:
        setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    return missing


@contextlib.contextmanager
def stand_ins() -> Iterator[None]:
    """Supply the missing streams for one block only, to leave the user's process as it was."""
    missing = supply_missing()
    try:
        yield
    finally:
        for name in missing:
            getattr(sys, name).close()
            setattr(sys, name, None)
