"""What determines a run, as a short text. Comments, layout and names of arms do not enter it,
nor does the place of our own code.
"""

import ast
import contextlib
import dataclasses
import dis
import functools
import hashlib
import io
import pickle
import types
from collections.abc import Mapping

import numpy as np

from ..compat.keys import key_prefix
from ..controller import FuzzyController
from ..errors import InputError
from ..files.installed import build_of, home_of, is_library
from ..files.userfile import FileFunction, collect_module, imported
from ..fuzzy.rulebase import RuleBase
from ..methods.hosted import Hosted

# Raise this in any release after which a seed gives another run, so that old runs are not reused.
REVISION = 1


def fingerprint(*things: object) -> str:
    try:
        return hashlib.sha256(repr((REVISION, _meaning(things, ()))).encode()).hexdigest()[:24]
    except RecursionError:
        raise InputError(
            "a function of yours refers to objects that are nested too deeply to tell whether they "
            "have changed; let it build or load them itself"
        ) from None


def _meaning(thing: object, within: tuple[int, ...]) -> object:
    """Plain nested data that is the same in every process."""
    if thing is None or isinstance(thing, str | bytes | bool):
        return thing
    if isinstance(thing, int | float | np.integer | np.floating):
        if isinstance(thing, int) and abs(thing) > 1e308:
            return hex(thing)
        return float(thing) if float(thing) == thing else str(thing)
    if id(thing) in within:
        return "cycle"

    def inner(*parts: object) -> list[object]:
        return [_meaning(part, (*within, id(thing))) for part in parts]

    if isinstance(thing, np.ndarray) and thing.dtype.kind != "O":
        return thing.shape, thing.dtype.str, hashlib.sha256(thing.tobytes()).hexdigest()
    if isinstance(thing, FileFunction):
        return thing.name, _code(dict(thing.sources))
    if isinstance(thing, Hosted):
        return _meaning(thing.identity(), within)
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
    if isinstance(thing, type | types.FunctionType) and not _is_own(thing):
        is_ours = str(thing.__module__).partition(".")[0] == "fuzzygsa"
        name = key_prefix(thing.__qualname__) if is_ours else thing.__module__, thing.__qualname__
        return *name, *build_of(thing.__module__), *inner(*_enclosed(thing))
    return inner(*_pieces(thing))


def _is_own(thing: type | types.FunctionType) -> bool:
    """A wrapper takes the module's name from what it wraps, so the code's globals are asked."""
    module = getattr(thing, "__globals__", {}).get("__name__", thing.__module__)
    return not is_library(module)


def _enclosed(thing: type | types.FunctionType) -> list[object]:
    """What a library's function was made around: a function of the user's, or their data."""
    if isinstance(thing, type) or (
        is_library(thing.__module__) and "<locals>" not in thing.__qualname__
    ):
        return []
    return [thing.__wrapped__] if hasattr(thing, "__wrapped__") else _cells(thing)


def _cells(function: types.FunctionType) -> list[object]:
    return [_contents(cell) for cell in function.__closure__ or ()]


def _pieces(thing: object) -> tuple[object, ...]:
    """What a function, a class or another object is made of."""
    if isinstance(thing, types.FunctionType):
        used = {n: thing.__globals__[n] for n in _names(thing.__code__) if n in thing.__globals__}
        return thing.__code__, thing.__defaults__, thing.__kwdefaults__, _cells(thing), used
    if isinstance(thing, types.CodeType):
        imported = (op.argval for op in dis.get_instructions(thing) if op.opname == "IMPORT_NAME")
        return thing.co_code, thing.co_consts, thing.co_names, [*map(_module_meaning, imported)]
    if isinstance(thing, type):
        kept = ("__call__", "__init__", "__post_init__")
        members = vars(thing).items()
        return thing.__bases__, {
            k: v for k, v in members if k in kept or k[:2] != "__" or _is_written(v)
        }
    if isinstance(thing, types.MethodType):
        return thing.__func__, thing.__self__
    if isinstance(thing, functools.partial):
        return thing.func, thing.args, thing.keywords
    if isinstance(thing, property):
        return (thing.fget,)
    if hasattr(thing, "__dict__") and _is_own(type(thing)):
        return type(thing), vars(thing)
    if hasattr(thing, "__wrapped__"):
        return (thing.__wrapped__,)
    if dataclasses.is_dataclass(thing):  # without defaults, so that a new field changes no key
        values = {f.name: (getattr(thing, f.name), f.default) for f in dataclasses.fields(thing)}
        stated = {k: v for k, (v, default) in values.items() if repr(v) != repr(default)}
        is_fitted = type(thing).__module__.startswith("fuzzygsa.fitting.")
        orders = [_order(v) for v in stated.values() if is_fitted and isinstance(v, RuleBase)]
        return type(thing), stated, *orders
    return _pickled(thing)


def _order(rules: RuleBase) -> list[object]:
    """It means nothing to a controller, but it lays out the vector of rules that are fitted."""
    return [*rules.rules, *((name, *variable.terms) for _, name, variable in rules.variables())]


def _is_written(member: object) -> bool:
    """By the user, and not generated for a dataclass."""
    if not isinstance(member, types.FunctionType) or hasattr(member, "__wrapped__"):
        return False
    return (
        _is_own(member)
        and member.__code__.co_filename != "<string>"
        and "annotate" not in member.__name__
    )


def _pickled(thing: object) -> tuple[object, ...]:
    """A library's object as its pickle, and beside that the user's code that it holds."""
    held: list[object] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            is_code = isinstance(part, type | types.FunctionType)
            if not (is_code and (_is_own(part) or _enclosed(part))):  # type: ignore[arg-type]
                return None
            held.append(part)
            return len(held)

    try:
        Pickler(file := io.BytesIO(), 5).dump(thing)
    except Exception:  # an open file, a lock: nothing that could be compared
        return type(thing), *held
    return file.getvalue(), *held


def _names(code: types.CodeType) -> set[str]:
    nested = (_names(const) for const in code.co_consts if isinstance(const, types.CodeType))
    return set(code.co_names).union(*nested)


def _contents(cell: types.CellType) -> object:
    with contextlib.suppress(ValueError):  # the variable has no value yet
        return cell.cell_contents
    return None


def _module_meaning(module: str) -> object:
    """A library's name, or the code of a user's module with all of their own that it imports."""
    sources: dict[str, str] = {}
    if not is_library(module) and (home := home_of(module)):
        collect_module(home.parent, module, sources)
    return module, [*_code(sources), *build_of(module)]


def _code(sources: dict[str, str]) -> list[str]:
    """These modules, and then those of the user's that they import from other folders."""
    code: list[str] = []
    sources, seen = dict(sources), {name.partition("/")[0].removesuffix(".py") for name in sources}
    while len(code) < len(sources):
        tree = ast.parse([*sources.values()][len(code)])
        code.append(ast.unparse(tree))
        for top in sorted({module.partition(".")[0] for module in imported(tree)} - seen):
            seen.add(top)
            if is_library(top):
                if build := build_of(top):
                    sources[top] = repr(build)
            elif home := home_of(top):
                collect_module(home.parent, top, sources)
    return code
