"""The user's Python files, which may be changed while the page is open."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Mapping

from ..errors import InputError
from ..files.text import listed
from ..files.userfile import FileFunction, names_code
from ..optimize.fingerprint import fingerprint
from ..processes.pool import Lost, Pool
from .views import Data


def versions(problem: object, method: str | None, signals: Iterable[str]) -> dict[str, str]:
    """For each file.py:name among these, a text that changes with its code. No file is run."""
    table: Data = problem if isinstance(problem, dict) else {}
    names = [table.get("objective"), *table.get("constraints", ()), method, *signals]
    return {name: _version(name) for name in map(str, names) if names_code(name)}


def _version(reference: str) -> str:
    try:
        return fingerprint(FileFunction.without_running(reference))
    except InputError as error:
        return str(error)


def changed_files(earlier: Mapping[str, str]) -> str:
    """The names of the files whose code no longer has these versions. Empty if there are none."""
    changed = (name for name, version in earlier.items() if _version(name) != version)
    return listed(dict.fromkeys(name.rpartition(":")[0] for name in changed))


def try_loading(references: Iterable[str], idle: Callable[[], None]) -> None:
    """Load them in another process, so that a file that hangs or crashes leaves the server alone.
    `idle` is called while waiting, and may raise."""
    read = functools.partial(FileFunction.read, any_object=True)
    with contextlib.closing(Pool(1, lambda: None)) as pool:
        for reference, answer in pool.map(read, references, idle=idle):
            if isinstance(answer, Lost):
                raise InputError(f"Loading {reference} ended its process, as by a crash.")
