"""Compiled kernels on disk, with a file for each that is named after all that it was made from.

Numba's own index looks at a kernel's file alone, and so misses an edit to what it inlines from
another. It is also written apart from the code that it points to, so two first runs can race.
"""

import contextlib
import functools
import hashlib
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from pathlib import Path

import numba
from numba.core import caching, serialize

_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class Cache(caching.FunctionCache):
    """Raises RuntimeError where no folder can be written."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        source = Path(function.__code__.co_filename)
        self._cache_file = _Files(Path(self.cache_path), source, function.__name__)  # type: ignore[assignment]


class _Files:
    """In place of Numba's index. A cache that fails only costs time, so its errors are dropped."""

    def __init__(self, folder: Path, source: Path, name: str) -> None:
        self.folder, self.source, self.stem = folder, source, f"{source.stem}.{name}"

    def _path(self, key: object) -> Path:
        variant = _digest(repr((key, numba.__version__, sys.version)).encode())
        return self.folder / f"{self.stem}-{stamp(self.source)}-{variant}.nbc"

    def load(self, key: object) -> object:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(self._path(key).read_bytes())
        return None

    def save(self, key: object, data: object) -> None:
        draft = self.folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(serialize.dumps(data))
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)
            self.flush(keep=stamp(self.source))

    def flush(self, keep: str = "nothing") -> None:
        for path in self.folder.glob(f"{self.stem}-*.nbc"):
            if keep not in path.name:
                path.unlink(missing_ok=True)


@functools.cache
def stamp(source: Path) -> str:
    """Of a module's text, and of that of every module of its package that it imports."""
    texts: dict[Path, str] = {}
    waiting = [source]
    while waiting:
        path = waiting.pop()
        if path in texts or not path.is_file():
            continue
        texts[path] = path.read_text("utf-8")
        for dots, module, names in _IMPORT.findall(texts[path]):
            home = path.parents[len(dots) - 1].joinpath(*module.split("."))
            waiting += home.with_suffix(".py"), home / "__init__.py"
            waiting += (home / f"{name}.py" for name in re.findall(r"\w+", names))
    return _digest("".join(sorted(texts.values())).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
