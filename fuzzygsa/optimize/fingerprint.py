"""What determines a run, as a short text. Comments, layout and names of arms do not enter it,
nor does the place of our own code.
"""

import ast
import contextlib
import dataclasses
import dis
import functools
import hashlib
import importlib.util
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from ..compat.keys import key_prefix
from ..controller import FuzzyController
from ..files.userfile import FileFunction, collect_module
from ..fuzzy.rulebase import RuleBase

# Raise this in any release after which a seed gives another run, so that old runs are not reused.
REVISION = 1

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def fingerprint(*things: object) -> str:
    return hashlib.sha256(repr((REVISION, _meaning(things, ()))).encode()).hexdigest()[:24]


def _meaning(thing: object, within: tuple[int, ...]) -> object:
    """Plain nested data that is the same in every process."""
    if thing is None or isinstance(thing, str | bytes | bool):
        return thing
    if isinstance(thing, int | float | np.integer | np.floating):
        return float(thing) if float(thing) == thing else str(thing)
    if id(thing) in within:
        return "cycle"

    def inner(*parts: object) -> list[object]:
        return [_meaning(part, (*within, id(thing))) for part in parts]

    if isinstance(thing, np.ndarray) and thing.dtype.kind != "O":
        return thing.shape, thing.dtype.str, hashlib.sha256(thing.tobytes()).hexdigest()
    if isinstance(thing, FileFunction):
        return thing.name, _code(thing.sources)
    if isinstance(thing, FuzzyController):
        return inner(thing.rules, thing.engine)
    if isinstance(thing, RuleBase):
        return inner(thing.inputs, thing.outputs, thing.rules, thing.operators, thing.options)
    if isinstance(thing, Mapping | set | frozenset):
        return sorted(inner(*(thing.items() if isinstance(thing, Mapping) else thing)), key=repr)
    if isinstance(thing, list | tuple | np.ndarray):
        return inner(*thing)
    if isinstance(thing, types.ModuleType):
        return _module_meaning(thing.__name__)
    if isinstance(thing, type | types.FunctionType) and _is_installed(thing.__module__):
        is_ours = str(thing.__module__).partition(".")[0] == "fuzzygsa"
        return key_prefix(thing.__qualname__) if is_ours else thing.__module__, thing.__qualname__
    return inner(*_pieces(thing))


def _pieces(thing: object) -> tuple[object, ...]:
    """What a function, a class or another object is made of."""
    if isinstance(thing, types.FunctionType):
        used = {n: thing.__globals__[n] for n in _names(thing.__code__) if n in thing.__globals__}
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        return thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, used
    if isinstance(thing, types.CodeType):
        imported = (op.argval for op in dis.get_instructions(thing) if op.opname == "IMPORT_NAME")
        return thing.co_code, thing.co_consts, thing.co_names, [*map(_module_meaning, imported)]
    if isinstance(thing, type):
        kept = ("__call__", "__init__", "__post_init__")
        return thing.__bases__, {k: v for k, v in vars(thing).items() if k in kept or k[:2] != "__"}
    if isinstance(thing, types.MethodType):
        return thing.__func__, thing.__self__
    if isinstance(thing, functools.partial):
        return thing.func, thing.args, thing.keywords
    if isinstance(thing, property):
        return (thing.fget,)
    if hasattr(thing, "__dict__") and not _is_installed(type(thing).__module__):
        return type(thing), vars(thing)
    if hasattr(thing, "__wrapped__"):
        return (thing.__wrapped__,)
    if dataclasses.is_dataclass(thing):  # without defaults, so that a new field changes no key
        values = {f.name: (getattr(thing, f.name), f.default) for f in dataclasses.fields(thing)}
        return type(thing), {k: v for k, (v, default) in values.items() if repr(v) != repr(default)}
    try:
        return (pickle.dumps(thing, protocol=5),)
    except Exception:  # an open file, a lock: nothing that could be compared
        return (type(thing),)


def _names(code: types.CodeType) -> set[str]:
    nested = (_names(const) for const in code.co_consts if isinstance(const, types.CodeType))
    return set(code.co_names).union(*nested)


def _is_installed(module: str | None) -> bool:
    if str(module).partition(".")[0] in ("fuzzygsa", *sys.stdlib_module_names):
        return True
    file = getattr(sys.modules.get(str(module)), "__file__", None) or ""
    return module != "__main__" and file.startswith(_LIBRARIES)


def _module_meaning(module: str) -> object:
    """A library's name, or the code of a user's module with all of their own that it imports."""
    top, sources = module.partition(".")[0], dict[str, str]()
    with contextlib.suppress(ImportError, ValueError):
        spec = importlib.util.find_spec(top)
        home = spec and next(iter(spec.submodule_search_locations or ()), spec.origin)
        if home and not home.startswith(_LIBRARIES) and top not in sys.stdlib_module_names:
            collect_module(Path(home).parent, top, sources)
    return module, _code(sources.items())


def _code(sources: Iterable[tuple[str, str]]) -> list[str]:
    return [ast.unparse(ast.parse(source)) for _, source in sources]
