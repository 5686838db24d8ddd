"""A function from a user's Python file, held as source so that it can travel to any worker."""

import ast
import contextlib
import functools
import importlib.machinery
import importlib.util
import io
import operator
import os
import sys
import tempfile
import tokenize
import traceback
import types
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cloudpickle

from ..errors import InputError, unknown
from ..limits import MAX_SOURCE_BYTES
from .installed import lies_in_library
from .locating import is_clutter
from .pickles import portable

_MODULE_PREFIX = "fuzzygsa_user_"


@portable
@dataclass(frozen=True)
class FileFunction:
    """`sources` has the file first, then the modules beside it that it imports, by path."""

    name: str
    sources: tuple[tuple[str, str], ...]
    folder: str = field(compare=False)  # a Path from Windows could not be unpickled elsewhere

    @classmethod
    def read(
        cls, reference: str, base: Path = Path(), *, any_object: bool = False
    ) -> "FileFunction":
        """From `file.py:function`. The file is run once, to see that the function is there."""
        function = cls.without_running(reference, base)
        if not callable(function.resolve()) and not any_object:
            path = base / reference.rpartition(":")[0]
            raise InputError(f"{path}: {function.name} is not a function")
        return function

    @classmethod
    def without_running(cls, reference: str, base: Path = Path()) -> "FileFunction":
        file, _, name = reference.rpartition(":")
        if not file.endswith(".py") or not name:
            raise InputError(f"expected file.py:function, not {reference!r}")
        path = base / file
        sources: dict[str, str] = {}
        _collect(path.parent, path.name, sources)
        _check_imports(path.parent, path.name)
        return cls(name, tuple(sources.items()), str(path.parent.resolve()))

    @property
    def path(self) -> Path:
        return Path(self.folder, self.sources[0][0])

    def resolve(self) -> Any:
        module = _load(self.sources, Path(self.folder))
        if not hasattr(module, self.name.partition(".")[0]):
            names = [name for name, value in vars(module).items() if callable(value)]
            raise InputError(f"{module.__file__}: {unknown('function', self.name, names)}")
        try:
            return operator.attrgetter(self.name)(module)
        except AttributeError as error:
            raise InputError(f"{module.__file__}: {self.name}: {error}") from None

    def __call__(self, *args: object) -> Any:
        return self._function(*args)

    @functools.cached_property
    def _function(self) -> Any:
        return self.resolve()

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_function"}


def names_code(name: object) -> bool:
    """Whether it is spelt file.py:name."""
    return isinstance(name, str) and name.rpartition(":")[0].endswith(".py")


def users_line(error: BaseException) -> str:
    """The last file:line that the error passed in a file read here. Empty if there is none."""
    places = [
        f"{Path(frame.f_code.co_filename).name}:{line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(_MODULE_PREFIX)
    ]
    return places[-1] if places else ""


def _source(path: Path) -> str:
    try:
        with tokenize.open(path) as file:
            text = file.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except (SyntaxError, UnicodeError) as error:
        raise InputError(f"{path}: not UTF-8 text") from error
    if len(text) > MAX_SOURCE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_SOURCE_BYTES // 10**6} MB")
    return text


def _parsed(path: Path) -> tuple[str, ast.AST]:
    text = _source(path)
    try:
        return text, ast.parse(text)
    except (SyntaxError, ValueError, RecursionError) as error:
        place, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise InputError(f"{path}:{place}: {cause}") from error


def _collect(folder: Path, name: str, sources: dict[str, str]) -> None:
    sources[name], tree = _parsed(folder / name)
    for module in imported(tree):
        collect_module(folder, module, sources)


def _check_imports(folder: Path, name: str) -> None:
    """Refuse a broken file that this one imports, directly or through others."""
    reached = [Path(name)]
    for file in reached:
        for module in _import_paths(_parsed(folder / file)[1], file):
            for stem in (module, *module.parents[:-1]):
                files = (Path(f"{stem}.py"), stem / "__init__.py")
                reached += [f for f in files if f not in reached and _is_users(folder, f)]


def _import_paths(tree: ast.AST, file: Path) -> Iterator[Path]:
    """Whatever the file's imports may name, as paths without a suffix."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (Path(*alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = file.parts[: -node.level] if node.level else ()
            package = Path(*start, *(node.module or "").split("."))
            yield from (package / alias.name for alias in node.names)


def _is_users(folder: Path, file: Path) -> bool:
    top = file.parts[0]
    is_there = os.path.isfile(folder / file)  # noqa: PTH113 (Path.is_file may raise)
    return is_there and top != "fuzzygsa" and not lies_in_library(folder / top)


def imported(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield str(node.module)


def collect_module(folder: Path, module: str, sources: dict[str, str]) -> None:
    """Add a module in the folder, or its whole package, and what they import from there.
    Files that are not sound Python are left out, since nothing that works can import them."""
    top = module.partition(".")[0]
    if any(
        home.exists() and lies_in_library(home) for home in (folder / top, folder / f"{top}.py")
    ):
        return
    for path in [folder / f"{top}.py", *sorted((folder / top).rglob("*.py"))]:
        name = path.relative_to(folder).as_posix()
        if top != "fuzzygsa" and name not in sources and not any(map(is_clutter, name.split("/"))):
            with contextlib.suppress(InputError):
                _collect(folder, name, sources)


def _holds(path: Path, text: str) -> bool:
    with contextlib.suppress(InputError):
        return _source(path) == text
    return False


class _EarlierVersions:
    """Imports modules from the text that they had when they were read. They keep their real
    paths, so they still find the files beside them."""

    def __init__(self) -> None:
        self.texts: dict[str, tuple[Path, str]] = {}  # by the module's name

    def find_spec(self, name: str, *_: object) -> importlib.machinery.ModuleSpec | None:
        if name not in self.texts:
            return None
        path, text = self.texts[name]

        class Loader(importlib.machinery.SourceFileLoader):
            def get_code(self, fullname: str) -> types.CodeType:
                return compile(text, path, "exec")

        return importlib.util.spec_from_file_location(name, path, loader=Loader(name, str(path)))


_earlier = _EarlierVersions()
_copies: list[tempfile.TemporaryDirectory[str]] = []  # removed when the process ends


@functools.lru_cache(maxsize=64)
def _load(sources: tuple[tuple[str, str], ...], folder: Path) -> types.ModuleType:
    """Once for all the functions of a file, so that they can share what it holds."""
    beside = {name.partition("/")[0].removesuffix(".py") for name, _ in sources[1:]}
    _earlier.texts = {k: v for k, v in _earlier.texts.items() if k.partition(".")[0] not in beside}
    has_changed = not all(_holds(folder / name, text) for name, text in sources)
    if has_changed and all(os.path.isfile(folder / name) for name, _ in sources):  # noqa: PTH113
        for name, text in sources[1:]:
            dotted = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            _earlier.texts[dotted] = folder / name, text
        if _earlier not in sys.meta_path:
            sys.meta_path.insert(0, _earlier)
    elif has_changed:  # as on another machine
        _copies.append(tempfile.TemporaryDirectory(prefix="fuzzygsa-"))
        folder = Path(_copies[-1].name)
        for name, text in sources:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            declared, _ = tokenize.detect_encoding(io.BytesIO(text.encode()).readline)
            (folder / name).write_text(text, encoding=declared)
    for name in [name for name in sys.modules if name.partition(".")[0] in beside]:
        del sys.modules[name]  # an earlier study may have imported another version
    if str(folder) in sys.path:
        sys.path.remove(str(folder))
    sys.path.insert(0, str(folder))

    path = folder / sources[0][0]
    module = types.ModuleType(_MODULE_PREFIX + path.stem)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses and pickle look it up there
    try:
        exec(compile(sources[0][1], path, "exec"), vars(module))
    except InputError:
        raise
    except SyntaxError as error:  # of the kinds that parsing alone does not find
        raise InputError(f"{error.filename or path}:{error.lineno}: {error.msg}") from error
    except SystemExit as error:
        advice = 'put such code under if __name__ == "__main__":'
        place = users_line(error) or path
        raise InputError(f"{place}: the file exits when it is loaded; {advice}") from error
    except Exception as error:
        place = users_line(error) or path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    cloudpickle.register_pickle_by_value(module)  # a worker could not import it
    return module
