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
from typing import Any

import numba

_IMPORT = re.compile(r"\nfrom (\.+)([\w.]*) import (\([^)]*\)|.*)")  # "^" would be far slower


def use_own_cache(dispatcher: Any) -> bool:
    """False if this Numba lacks what that takes. Raises RuntimeError where no folder can be
    written."""
    function, source = dispatcher.py_func, Path(dispatcher.py_func.__code__.co_filename)
    try:
        from numba.core.caching import FunctionCache
        from numba.core.serialize import dumps

        cache: Any = FunctionCache(function)
        if not (hasattr(cache, "_cache_file") and hasattr(dispatcher, "_cache")):
            return False
        cache._cache_file = _Files(Path(cache.cache_path), source, function.__name__, dumps)
    except (ImportError, AttributeError, TypeError):
        return False
    _load_quickly(cache)
    dispatcher._cache = cache
    stamp(source)  # now, while the text is the one imported
    return True


def _load_quickly(cache: Any) -> None:
    """Before it loads a kernel, Numba imports all that it could compile, which takes a third of a
    second. Our kernels need only its runtime."""
    with contextlib.suppress(ImportError, AttributeError):
        from numba.core.runtime.nrt import rtsys

        initialize, load = rtsys.initialize, cache._load_overload

        def load_overload(signature: object, context: object) -> object:
            initialize(context)
            return load(signature, context)

        cache.load_overload = load_overload


class _Files:
    """In place of Numba's index. A cache that fails only costs time, so its errors are dropped."""

    def __init__(
        self, folder: Path, source: Path, name: str, dumps: Callable[[object], bytes]
    ) -> None:
        self.dumps = dumps
        self.folder, self.source, self.stem = folder, source, f"{source.stem}.{name}"

    def _path(self, key: object) -> Path:
        variant = _digest(repr((key, numba.__version__, sys.version)).encode())
        return self.folder / f"{self.stem}-{stamp(self.source)}-{variant}.nbc"

    def load(self, key: object) -> object:
        with contextlib.suppress(OSError):
            checksum, _, body = self._path(key).read_bytes().partition(b"\n")
            if checksum == _digest(body).encode():  # damaged machine code would crash the process
                return pickle.loads(body)
        return None

    def save(self, key: object, data: object) -> None:
        draft = self.folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                body = self.dumps(data)
                draft.write_bytes(_digest(body).encode() + b"\n" + body)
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
    found, waiting = dict[Path, str](), [source]
    while waiting:
        if (path := waiting.pop()) not in found:
            found[path], imported = _read(path)
            waiting += imported
    return _digest("".join(sorted(found.values())).encode())


@functools.cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A module's digest, and the files that it imports by relative names."""
    if not path.is_file():
        return "", []
    text, paths = path.read_text("utf-8"), []
    for dots, module, names in _IMPORT.findall("\n" + text):
        home = path.parents[len(dots) - 1].joinpath(*module.split("."))
        paths += [home.with_suffix(".py"), home / "__init__.py"]
        if home.is_dir():
            paths += [home / f"{name}.py" for name in re.findall(r"\w+", names)]
    return _digest(text.encode()), paths


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
