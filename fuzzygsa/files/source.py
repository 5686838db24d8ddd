"""Places in a user's Python code, as file:line for a message."""

import dis
import inspect
import sys
import traceback
from pathlib import PureWindowsPath
from types import CodeType


def _place(code: CodeType, line: int | None = None) -> str:
    return f"{PureWindowsPath(code.co_filename).name}:{line or code.co_firstlineno}"


def place_of_caller() -> str:
    """The latest line that is not ours."""
    for frame, line in traceback.walk_stack(sys._getframe()):
        is_ours = frame.f_globals.get("__name__", "").startswith("fuzzygsa.")
        if not is_ours:
            return _place(frame.f_code, line)
    return "your code"


def place_of(function: object) -> str:
    """The line at which a function returns, or its first line if it returns at several."""
    if not isinstance(code := getattr(function, "__code__", None), CodeType):
        return "your code"
    steps = (step for step in dis.get_instructions(code) if step.opname.startswith("RETURN_"))
    lines = {step.positions and step.positions.lineno for step in steps}
    return _place(code, lines.pop() if len(lines) == 1 else None)


def place_of_attribute(thing: object, name: str) -> str:
    """The first line in its class that sets this attribute."""
    for _, function in inspect.getmembers(type(thing), inspect.isfunction):
        for step in dis.get_instructions(function):
            if (step.opname, step.argval) == ("STORE_ATTR", name):
                return _place(function.__code__, step.positions and step.positions.lineno)
    return place_of_class(type(thing))


def place_of_class(kind: type) -> str:
    """Its first line, as far as that is known."""
    codes = [member.__code__ for member in vars(kind).values() if inspect.isfunction(member)]
    try:
        name, line = inspect.getsourcefile(kind), inspect.getsourcelines(kind)[1]
    except (OSError, TypeError):
        return _place(codes[0]) if codes else kind.__name__
    return f"{PureWindowsPath(name or kind.__name__).name}:{line}"
