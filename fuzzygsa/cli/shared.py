"""Arguments and output that several commands share.

An argument's callback refuses a wrong value at once, before the slow imports of the library.
"""

import tomllib
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError, check_choice, check_number
from ..files.locating import locate, method_sources
from ..files.writing import FIGURE_FORMATS
from ..limits import ENGINES, MAX_AGENTS, ON_ERROR

if TYPE_CHECKING:
    from ..fuzzy.rulebase import RuleBase

INTERRUPTED = 130


def _checked(check: Callable[[Any], object], is_a_name: bool = False) -> Callable[..., Any]:
    """A callback. A name is left to the library if the user's code may yet register it."""

    def callback(ctx: typer.Context, value: Any) -> Any:
        if value is not None and not (is_a_name and ctx.meta.get("names_code")):
            check(value)
        return value

    return callback


def _count(name: str, *limits: int) -> Callable[..., Any]:
    return _checked(lambda value: check_number(name, value, *limits, whole=True))


def _check_problem(name: str) -> None:
    from ..problems.catalogue import kind_of

    kind_of(name)


def _check_signals(references: Iterable[str]) -> None:
    for reference in (reference for reference in references if ".py:" not in reference):
        raise InputError(f"--signal takes file.py:function, not {reference!r}")


def _asked_method(ctx: typer.Context, value: str | None) -> str | None:
    """None if it is only the default, so that a rule file can name its own."""
    source = ctx.get_parameter_source("method")
    return None if source and source.name == "DEFAULT" else IS_METHOD(ctx, value)


IS_METHOD = _checked(lambda name: check_choice("method", name, method_sources()), is_a_name=True)
IS_PROBLEM = _checked(_check_problem, is_a_name=True)
IS_STUDY = _checked(lambda name: locate(name, "experiments", "study file"))
IS_RULES = _checked(lambda name: locate(name, "rules", "rule file"))
IS_FORMAT = _checked(lambda name: check_choice("figure format", name, FIGURE_FORMATS))
IS_POLICY = _checked(lambda name: check_choice("on_error", name, ON_ERROR))

Rules = Annotated[
    str,
    typer.Argument(
        metavar="RULES",
        help="A rule file, or the name of a built-in one, such as fgsa.",
        callback=IS_RULES,
    ),
]
ProblemName = Annotated[
    str,
    typer.Argument(
        metavar="PROBLEM",
        help="A built-in problem such as f9, or your own as file.py:function.",
        callback=IS_PROBLEM,
    ),
]
MethodName = Annotated[
    str | None,
    typer.Option(
        "--method",
        help="The algorithm to run: one of ours (see: fuzzygsa list methods), or your own as "
        "file.py:Class. A rule file may name another default.",
        callback=_asked_method,
    ),
]
Signals = Annotated[
    list[str] | None,
    typer.Option(
        "--signal",
        metavar="FILE.py:NAME",
        help="A signal of your own. It allows the rules to use code from that file. Repeatable.",
        callback=_checked(_check_signals),
    ),
]
OtherRules = Annotated[
    str | None,
    typer.Option(
        "--rules",
        help="A rule file that controls the method, in place of its own rules.",
        callback=IS_RULES,
    ),
]
Bindings = Annotated[
    list[str] | None,
    typer.Option(
        "--bind",
        metavar="NAME=TARGET[:LOW:HIGH]",
        help="Connect an input of the rules to a signal, or an output to a parameter. LOW:HIGH "
        "is the range of that signal or parameter. Repeatable.",
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The text encoding of a rule file that is not UTF-8, such as cp1250 or gbk.",
    ),
]
Bounds = Annotated[
    str | None,
    typer.Option(
        metavar="LOW:HIGH,...",
        help="The search range: one pair for each dimension, or one pair for all with --dim.",
    ),
]
Dim = Annotated[
    int | None,
    typer.Option(
        help="The number of dimensions. [default: 30; BBOB: 10]", callback=_count("dim", 1)
    ),
]
Shift = Annotated[
    float,
    typer.Option(
        help="Move a built-in problem's optimum in each dimension, by up to this share of half "
        "the search range."
    ),
]
Seed = Annotated[
    int | None, typer.Option(min=0, help="The random seed. The same seed gives the same result.")
]
Agents = Annotated[
    int | None,
    typer.Option(
        help="The number of agents in the swarm. [default: 50, or the method's own]",
        callback=_count("agents", 2, MAX_AGENTS),
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(
        help="The number of iterations in a run. [default: 1000]", callback=_count("iterations", 1)
    ),
]
MaxEvals = Annotated[
    int | None,
    typer.Option(
        help="The budget of a run, in evaluations of the objective.",
        callback=_count("max_evals", 1),
    ),
]
Format = Annotated[
    str,
    typer.Option(
        "--format", help="The file format of the figures: png, pdf or svg.", callback=IS_FORMAT
    ),
]
Engine = Annotated[
    str,
    typer.Option(
        help="The fuzzy inference engine: compiled, or skfuzzy for scikit-fuzzy.",
        callback=_checked(lambda name: check_choice("engine", name, ENGINES)),
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
At = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUE", help="Fix an input at this value in the figures. Repeatable."
    ),
]
AxisInput = Annotated[
    str | None, typer.Option(help="The input along this axis of a control surface.")
]


def assignments(items: Iterable[str] | None) -> dict[str, str]:
    pairs = {}
    for item in items or ():
        name, equals, value = item.rpartition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {item!r}")
        pairs[name.strip()] = value.strip()
    return pairs


def number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None


def numbers(items: Iterable[str] | None) -> dict[str, float]:
    return {name: number(name, text) for name, text in assignments(items).items()}


def toml_value(text: str, splits: bool = True) -> object:
    """Spelt as in TOML, where a bare word is a string and words with commas are a list."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.split(",") if splits and "," in text else text


def option_values(items: Iterable[str] | None) -> dict[str, object]:
    return {name: toml_value(text) for name, text in assignments(items).items()}


def open_rules(
    source: str, bindings: Iterable[str] | None = None, encoding: str | None = None
) -> "RuleBase":
    from ..fuzzy.rulebase import bound, load_rules

    return bound(load_rules(source, encoding), assignments(bindings))


def rules_to_run(
    source: str, bindings: Iterable[str] | None, encoding: str | None, signals: Iterable[str] | None
) -> "RuleBase":
    """Open the rules, and allow them the files that --signal and --bind name."""
    from ..methods.named_code import bind_signals
    from ..observer import register_signal

    rules, functions = bind_signals(open_rules(source, None, encoding), assignments(bindings))
    for function in functions:
        register_signal(f"{function.path}:{function.name}", function)
    for reference in signals or ():
        register_signal(reference)
    return rules


def print_table(rows: Iterable[Sequence[object]], indent: str = "") -> None:
    """Aligned plain text, which stays the same in a pipe."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print((indent + "  ".join(map(str.ljust, row, widths))).rstrip())


def method_name(asked: str | None) -> str:
    """The method that was asked for, or else a default that gives way to the rule file's."""
    from ..methods.setup import DEFAULT_METHOD

    return asked or DEFAULT_METHOD
