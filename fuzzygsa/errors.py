"""How bad input is reported: one exception type, located faults and spelling suggestions."""

import contextlib
import difflib
import importlib
import itertools
import logging
import math
import numbers
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from types import ModuleType
from typing import cast

Key = tuple[str | int, ...]

log = logging.getLogger("fuzzygsa")

MAX_FAULTS_SHOWN = 50

_gathered: ContextVar[list[str] | None] = ContextVar("gathered", default=None)


class InputError(ValueError):
    """Something that the user gave is wrong, and the message says what.

    It is a `ValueError`. For a mistake in a file, the message names the file and, where it is
    known, the line.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> try:
    ...     fg.get_problem("rastrigen")
    ... except fg.InputError as error:
    ...     print(error)
    unknown problem 'rastrigen'; did you mean 'rastrigin'?
    """


class RunWarning(UserWarning):
    """A run goes on, but is unlikely to do what its user expects."""


@dataclass(frozen=True)
class Fault:
    """One mistake. `key` is its place in the data, `line` its place in the file."""

    message: str
    key: Key = ()
    line: int | None = None


class FaultsError(InputError):
    """All the mistakes of one file or object, a line each."""

    def __init__(self, faults: Sequence[Fault], source: str = "") -> None:
        self.faults = sorted(faults, key=lambda fault: fault.line or 0)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        lines = []
        for fault in self.faults[:MAX_FAULTS_SHOWN]:
            place = ":".join(str(part) for part in (self.source, fault.line) if part)
            lines.append(f"{place}: {fault.message}" if place else fault.message)
        if len(self.faults) > MAX_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MAX_FAULTS_SHOWN} more")
        return "\n".join(lines)


def nearest(word: str, valid: Iterable[str]) -> str | None:
    """The name that `word` is a slip for: a typo, a swap of letters, or its first part."""
    word, names = word.casefold()[:100], {name.casefold(): name for name in valid}
    for name in difflib.get_close_matches(word, names, n=5, cutoff=0.4):
        shorter = min(len(word), len(name))
        is_typo = len(word) == len(name) > 2 and sum(map(str.__ne__, word, name)) == 1
        is_part = shorter > 2 and (name.startswith(word) or word.startswith(name))
        is_close = difflib.SequenceMatcher(None, word, name).ratio() >= 0.75
        if is_close or is_typo or is_part or sorted(word) == sorted(name):
            return names[name]
    return None


def unknown(kind: str, name: object, valid: Iterable[str], owner: str = "") -> str:
    """The message for a name that does not exist, with the nearest one that does."""
    choices = {choice.casefold(): choice for choice in valid}
    message = f"unknown {kind} {name!r}" + (f" of {owner}" if owner else "")
    if near := nearest(str(name), choices):
        return f"{message}; did you mean {choices[near]!r}?"
    if not choices:
        return f"{message}; there are none"
    listed = list(choices.values())
    return f"{message}; choose from {', '.join(listed[:20])}{', ...' if listed[20:] else ''}"


def check_choice(kind: str, name: object, valid: Iterable[str], owner: str = "") -> None:
    choices = list(valid)
    if name not in choices:
        raise InputError(unknown(kind, name, choices, owner))


def check_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf, *, whole: bool = False
) -> None:
    """Refuse anything but a finite number from `low` to `high`."""
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, kind) and not isinstance(value, bool):
        number = cast(float, value)  # the types in `numbers` do not declare how they compare
        if low <= number <= high and abs(number) < 1e308:
            return
    wanted = "a whole number" if whole else "a finite number"
    if high < math.inf:
        wanted += f" from {low:g} to {high:g}"
    elif low > -math.inf:
        wanted += f" of at least {low:g}"
    raise InputError(f"{name} must be {wanted}, not {value!r}")


def warn(message: str, category: type[Warning] = RunWarning) -> None:
    """A warning that points at the user's own line."""
    if (gathered := _gathered.get()) is not None:
        gathered.append(message)
        return
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    ours = itertools.takewhile(
        lambda f: f.f_globals.get("__name__", "").startswith("fuzzygsa."), frames
    )
    with above_bars():
        warnings.warn(message, category, stacklevel=1 + sum(1 for _ in ours))


def above_bars() -> contextlib.AbstractContextManager[object]:
    """What is written meanwhile gets a line to itself, and a progress bar is drawn again below."""
    bars = getattr(sys.modules.get("tqdm"), "tqdm", None)
    return bars.external_write_mode(sys.stderr) if bars else contextlib.nullcontext()


@contextlib.contextmanager
def gathering_warnings() -> Iterator[list[str]]:
    """In this thread alone, put our warnings in a list in place of issuing them."""
    token = _gathered.set(messages := list[str]())
    try:
        yield messages
    finally:
        _gathered.reset(token)


def import_quietly(module: str) -> ModuleType:
    """Import a library without the warnings that it gives, or the filters that it adds, then."""
    if module in sys.modules:  # the filters belong to all threads, so they are touched only once
        return importlib.import_module(module)
    with warnings.catch_warnings(action="ignore"):
        return importlib.import_module(module)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_quietly(module)
    except ImportError as error:
        raise InputError(
            f"this needs the package {module!r}, which comes with the extra {extra!r}: "
            f'in a clone of fuzzygsa, run pip install ".[{extra}]"'
        ) from error
